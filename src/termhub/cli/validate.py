"""termhub validate"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from termhub.cli.guarding import Files
from termhub.cli.loading import Loading, loads
from termhub.cli.options import Sources
from termhub.cli.output import report_findings
from termhub.hub.escaping import escaped


@loads
def validate(
    loading: Loading,
    sources: Sources = None,
    shapes: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Your own SHACL shapes, run after the bundled ones."),
    ] = None,
    format: Annotated[
        Literal["text", "json", "turtle"], typer.Option(help="turtle is the SHACL report.")
    ] = "text",
) -> None:
    """Check the data against the SKOS and ROF shapes."""
    with loading.open(sources, files=Files(reads=shapes or ())) as hub:
        report = hub.validate(*shapes or ())
    if format == "turtle":
        print(escaped(report.graph.serialize(format="turtle")))
    report_findings(report.findings, format)
