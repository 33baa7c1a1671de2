"""Write a table again, with the translations of one column."""

from collections.abc import Callable
from pathlib import Path

from termhub.errors import TermhubError
from termhub.hub.outputs import Output, destination, path_of
from termhub.hub.results import TableResult
from termhub.mapping.columns import map_column
from termhub.mapping.results import Translation
from termhub.tables.writing import write_table


def map_table(
    file: Path,
    output: Output,
    column: str,
    schemes: list[str],
    translate: Callable[[str], Translation],
    encoding: str | None,
) -> TableResult:
    result, path = map_column(file, column, schemes, translate, encoding), path_of(output)
    if result.table.formulas and path and path.exists() and path.samefile(file):
        raise TermhubError(f"{file} has formulas, which would be lost; write to another file")
    with destination(output) as stream:
        write_table(result.table, result.added, stream, path)
    return TableResult(result.mapped, tuple(result.unmapped_rows), result.table.formulas)
