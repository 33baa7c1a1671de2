"""termhub validate"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from termhub.cli.options import NoBundled, Sources, open_hub
from termhub.cli.output import report_findings


def validate(
    sources: Sources = None,
    shapes: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Your own SHACL shapes, run after the bundled ones."),
    ] = None,
    format: Annotated[
        Literal["text", "json", "turtle"], typer.Option(help="turtle is the SHACL report.")
    ] = "text",
    no_bundled: NoBundled = False,
) -> None:
    """Check the data against the SKOS and ROF shapes."""
    with open_hub(sources, no_bundled) as hub:
        report = hub.validate(*shapes or ())
    if format == "turtle":
        print(report.graph.serialize(format="turtle"))
    report_findings(report.findings, format)
