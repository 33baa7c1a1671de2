"""termhub map"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from termhub.cli.loading import Loading, loads
from termhub.cli.options import Language, Output, SourceOptions, TextOrJson
from termhub.cli.output import destination, print_json, printable, say
from termhub.errors import TermhubError
from termhub.mapping.results import Translation

_LISTED_ROWS = 10


@loads
def map(
    loading: Loading,
    input: Annotated[
        str | None, typer.Argument(help="A term, code, URI, category code or Area 0 statement.")
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(metavar="ID", help="A vocabulary (rda-content) or family (rda); else all."),
    ] = None,
    origin: Annotated[
        str | None, typer.Option("--from", metavar="ID", help="The vocabulary of the input.")
    ] = None,
    derived_only: Annotated[
        bool, typer.Option("--derived-only", help="Use the hub alone, not the direct maps.")
    ] = False,
    why: Annotated[
        bool, typer.Option("--why", help="Print the triples behind each match.")
    ] = False,
    format: TextOrJson = "text",
    lang: Language = "en",
    file: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", help="A CSV, TSV or xlsx file to add columns to."),
    ] = None,
    column: Annotated[str | None, typer.Option(metavar="NAME", help="Its column to map.")] = None,
    output: Output = None,
    source: SourceOptions = None,
) -> None:
    """Translate a term or statement into another vocabulary, and say why."""
    if (input is None) == (file is None) or (file and not (column and to)):
        raise TermhubError("give an INPUT, or --file TABLE with --column NAME and --to ID")
    if output and not file:
        raise TermhubError("-o is for --file; redirect the output instead")
    with loading.open(source) as hub:
        translate = partial(hub.map, to=to, source=origin, derived_only=derived_only, language=lang)
        if file and column and to:
            if origin:
                hub.crosswalk.targets.named(origin)
            schemes = [scheme.id for scheme in hub.crosswalk.targets.named(to)]
            is_whole = _map_file(file, column, schemes, translate, loading.encoding, output)
        else:
            translation = translate(input or "")
            is_whole = not translation.unmapped
            if format == "json":
                print_json(translation.as_json())
            else:
                _print(translation, why)
    if not is_whole:
        raise typer.Exit(1)


def _print(translation: Translation, with_evidence: bool) -> None:
    if translation.read_as:
        say(f"Read as '{translation.read_as}' in {translation.source or 'no vocabulary'}.")
    for part, name in enumerate(translation.parts):
        if len(translation.parts) > 1:
            print(printable(f"{name}:"))
        for match in (match for match in translation.matches if match.part == part):
            code = f" [{match.notation}]" if match.notation not in (None, match.label) else ""
            lines = [
                f"{match.label}{code}  ({match.relation}, {match.basis})",
                f"    {match.scheme}  {match.uri or ''}".rstrip(),
                f"    {match.why}",
            ]
            for evidence in match.evidence if with_evidence else ():
                lines.append(f"      - {evidence.text}  [{evidence.source}]")
                lines += [f"        {evidence.reason}"] * bool(evidence.reason)
            print(printable("\n".join(lines)))
    for unmapped in translation.unmapped:
        say(unmapped.reason)


def _map_file(
    file: Path,
    column: str,
    schemes: list[str],
    translate: Callable[[str], Translation],
    encoding: str | None,
    output: Path | None,
) -> bool:
    from termhub.mapping.columns import map_column
    from termhub.tables.writing import write_table

    result = map_column(file, column, schemes, translate, encoding)
    if result.table.formulas:
        if output and output.exists() and output.samefile(file):
            raise TermhubError(f"{file} has formulas, which would be lost; write to another file")
        say(f"warning: {result.table.formulas} formulas are written as plain values or text")
    with destination(output) as stream:
        write_table(result.table, result.added, stream, output)
    rows = ", ".join(str(number) for number in result.unmapped_rows[:_LISTED_ROWS])
    where = f" (rows {rows}{', ...' * (len(result.unmapped_rows) > _LISTED_ROWS)})" if rows else ""
    say(f"{result.mapped} rows mapped, {len(result.unmapped_rows)} not{where}.")
    return not result.unmapped_rows
