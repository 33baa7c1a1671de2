"""termhub audit"""

from termhub.cli.loading import Loading, loads
from termhub.cli.options import Sources, TextOrJson
from termhub.cli.output import report_findings


@loads
def audit(
    loading: Loading,
    sources: Sources = None,
    format: TextOrJson = "text",
) -> None:
    """Look for faults in the maps: undefined terms, gaps, disagreements and contradictions."""
    with loading.open(sources) as hub:
        findings = hub.audit()
    report_findings(findings, format)
