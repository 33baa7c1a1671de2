"""termhub audit"""

from termhub.cli.options import NoBundled, Sources, TextOrJson, open_hub
from termhub.cli.output import report_findings


def audit(
    sources: Sources = None, format: TextOrJson = "text", no_bundled: NoBundled = False
) -> None:
    """Look for faults in the maps: undefined terms, gaps, disagreements and contradictions."""
    with open_hub(sources, no_bundled) as hub:
        findings = hub.audit()
    report_findings(findings, format)
