"""Save a table as separated text."""

import csv
import io
import re
from typing import IO

from termhub.tables.grid import TextForm
from termhub.tables.table import Additions, as_text, is_formula

_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\r(?!\n)")


def write_text(form: TextForm, added: Additions, output: IO[bytes], is_shown: bool) -> list[str]:
    """`is_shown` is for a terminal, which no cell may steer. Gives the warnings."""
    lines, warnings, start, controls = [form.preamble], [], added.grid.width, 0
    line = io.StringIO(newline="")  # Only with both as its terminator does csv quote both.
    writer = csv.writer(line, delimiter=form.separator, lineterminator="\r\n")
    for number, row in enumerate(form.rows):
        cells = ["'" + cell if is_formula(cell) else cell for cell in row]
        if number in added.cells:
            cells = cells[:start] + [""] * (start - len(cells))
            cells += map(as_text, added.cells[number])
        if is_shown and any(map(_CONTROLS.search, cells)):
            cells = [_CONTROLS.sub(lambda c: f"\\x{ord(c[0]):02x}", cell) for cell in cells]
            controls = controls or number + 1
        line.seek(0)
        line.truncate()
        writer.writerow(cells)
        lines.append(line.getvalue()[:-2] + form.newline)
    if controls:
        where = f"control characters, first in row {controls},"
        warnings.append(f"{where} are shown as \\x1b and the like; -o FILE keeps them")
    text = "".join(lines)
    try:
        output.write(text.encode(form.encoding))
    except UnicodeEncodeError as error:
        output.write(text.encode("utf-8-sig"))
        warnings.append(f"the result is UTF-8, since {form.encoding} has no {text[error.start]!r}")
    return warnings
