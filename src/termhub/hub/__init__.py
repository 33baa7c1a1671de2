"""The Python API. The command line does nothing that it cannot.

Start at `core`, the `Hub`, which is opened from a `selection`. `records` and `tables` work on a
library's files, `releases` fetches and compares vocabularies, and `results` has what they give.
Every result is opened in `outputs`, once `guard` has found that it destroys nothing.
"""

from termhub.hub.core import Hub
from termhub.hub.outputs import PathName
from termhub.hub.selection import Selection

__all__ = ["Hub", "PathName", "Selection"]
