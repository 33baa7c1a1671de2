"""ISBD Area 0 statements.

Start at `grammar`, the terms and how they combine. `parser` reads a statement, and `advice` notes
what is doubtful in one that is well formed.
"""

from termhub.mapping.area0.parser import MAX_LENGTH, Fault, Statement, check_length, parse

__all__ = ["MAX_LENGTH", "Fault", "Statement", "check_length", "parse"]
