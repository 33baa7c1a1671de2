"""termhub records"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from termhub.cli.loading import Loading, loads
from termhub.cli.options import Language, Output, SourceOptions
from termhub.cli.output import destination, printable, say
from termhub.errors import TermhubError

if TYPE_CHECKING:
    from termhub.records.report import Report

app = typer.Typer(no_args_is_help=True, help="Check, enrich and convert MARC 21 and UNIMARC.")

File = Annotated[Path, typer.Argument(help="ISO 2709, MARCXML, .mrk or MARC-in-JSON.")]
RecordFormat = Literal["iso2709", "marcxml", "mrk", "json"]
Format = Annotated[RecordFormat | None, typer.Option(help="By default, the input's.")]
ReportFile = Annotated[
    Path | None,
    typer.Option("--report", metavar="FILE", help="Write every note here, as .csv or .json."),
]
Uris = Annotated[bool, typer.Option("--uris", help="Add each type's URI in $0.")]


@app.command()
@loads
def check(
    loading: Loading,
    file: File,
    format: Annotated[
        Literal["text", "csv", "json"], typer.Option(help="A summary, or every finding.")
    ] = "text",
    source: SourceOptions = None,
) -> None:
    """Find faults in 336, 337 and 338, and in UNIMARC's 181, 182 and 183."""
    from termhub.cli import record_files
    from termhub.records.checking import Checker
    from termhub.records.lists import Lists
    from termhub.records.report import Report

    report = Report(None if format == "text" else sys.stdout, format)
    with loading.open(source) as hub, record_files.running(file, report) as run:
        checker = Checker(Lists(hub.crosswalk))
        for record in run.records():
            report.add(record, checker(record))
    for line in report.summary() if format == "text" else ():
        print(printable(line))
    say(f"Checked {report.count:,} records.")
    raise typer.Exit(report.has("error", "warning"))


@app.command()
@loads
def enrich(
    loading: Loading,
    file: File,
    output: Output = None,
    format: Format = None,
    lang: Language = "en",
    uris: Uris = False,
    remove_gmd: Annotated[
        bool, typer.Option("--remove-gmd", help="Remove 245 $h once all three fields are there.")
    ] = False,
    explain: Annotated[bool, typer.Option("--explain", help="Say why, for each change.")] = False,
    report: ReportFile = None,
    source: SourceOptions = None,
) -> None:
    """Add missing 336, 337 and 338, and complete partial ones. No value is overwritten."""
    from termhub.cli import record_files
    from termhub.records.enriching import Enricher
    from termhub.records.keying import Keyer
    from termhub.records.lists import Lists

    with (
        loading.open(source) as hub,
        record_files.reporting(report, explain, file, output) as notes,
        record_files.running(file, notes) as run,
    ):
        enricher = Enricher(Keyer(Lists(hub.crosswalk), lang, uris), remove_gmd)
        with record_files.writing(run, file, output, format) as writer:
            run.rewrite(enricher, writer)
    _conclude(notes, f"Changed {run.changed:,} of {notes.count:,} records.")


@app.command()
@loads
def convert(
    loading: Loading,
    file: File,
    to: Annotated[Literal["area0", "rdf", "marc21", "unimarc"], typer.Option(help="What to make.")],
    output: Output = None,
    format: Format = None,
    style: Annotated[
        Literal["ifla", "sudoc", "bnf"], typer.Option(help="Whose habits UNIMARC fields follow.")
    ] = "ifla",
    replace: Annotated[
        bool, typer.Option("--replace", help="Remove the fields that were converted.")
    ] = False,
    lang: Language = "en",
    uris: Uris = False,
    report: ReportFile = None,
    source: SourceOptions = None,
) -> None:
    """Give each record's Area 0 statement or RDF, or add the other MARC's fields."""
    from termhub.cli import record_files
    from termhub.records.converting import Converter
    from termhub.records.exports import write_rdf, write_statements
    from termhub.records.keying import Keyer
    from termhub.records.lists import Lists

    with (
        loading.open(source) as hub,
        record_files.reporting(report, False, file, output) as notes,
        record_files.running(file, notes) as run,
    ):
        converter = Converter(Keyer(Lists(hub.crosswalk), lang, uris), style, replace)
        if to in ("marc21", "unimarc"):
            with record_files.writing(run, file, output, format) as writer:
                run.rewrite(converter.to_marc21 if to == "marc21" else converter.to_unimarc, writer)
        elif format:
            raise TermhubError("--format is for records: use it with --to marc21 or --to unimarc")
        else:
            record_files.spare(file, output)
            with destination(output) as stream:
                (write_rdf if to == "rdf" else write_statements)(run, converter, stream)
    _conclude(notes, f"Converted {run.changed:,} of {notes.count:,} records.")


def _conclude(report: "Report", outcome: str) -> None:
    for line in (*report.summary(), outcome):
        say(line)
    raise typer.Exit(report.has("error"))
