"""Write a table again, with the translations of one column."""

import sys
from collections.abc import Callable
from pathlib import Path

from termhub.errors import TermhubError
from termhub.files import read_bytes
from termhub.hub.outputs import Output, destination, path_of
from termhub.hub.results import TableResult
from termhub.mapping.columns import map_column
from termhub.mapping.results import Translation
from termhub.tables.columns import header_with
from termhub.tables.grid import Book
from termhub.tables.reading import count_formulas, read_book
from termhub.tables.writing import output_format, write_book


def map_table(
    file: Path,
    output: Output,
    column: str,
    schemes: list[str],
    translate: Callable[[str], Translation],
    encoding: str | None,
    sheet: str | None = None,
) -> TableResult:
    path = _file_named(output)
    book = read_book(read_bytes(file), file, header_with(column), encoding)
    format, formulas = output_format(book, path), count_formulas(book)
    if path and path.exists() and path.samefile(file):
        _check_nothing_is_lost(file, book, format, formulas)
    result = map_column(book, file, column, schemes, translate, sheet)
    with destination(output) as stream:
        is_standard = stream is getattr(sys.stdout, "buffer", None) or path_of(output) is not None
        is_shown = not path and (is_standard or stream.isatty())
        losses = write_book(book, result.additions, stream, path, is_shown)
    warnings = (*book.warnings, *result.warnings, *(f"{file}: {loss}" for loss in losses))
    rows = tuple(number for numbers in result.unmapped_rows.values() for number in numbers)
    return TableResult(result.mapped, rows, formulas, warnings, result.unmapped_rows)


def _file_named(output: Output) -> Path | None:
    """None for a stream, also for one with a name such as `-` or `/dev/stdout`."""
    path = path_of(output)
    if not path or str(path) == "-" or (path.exists() and not path.is_file()):
        return None
    return None if str(path.parent) in ("/dev", "/dev/fd", "/proc/self/fd") else path


def _check_nothing_is_lost(file: Path, book: Book, format: str, formulas: int) -> None:
    if formulas:
        raise TermhubError(f"{file} has formulas, which would be lost; write to another file")
    if format != book.format:
        cause = f"is {book.format} by its content, and would become {format}"
        raise TermhubError(f"{file} {cause}; write to another file")
