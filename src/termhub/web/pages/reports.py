"""The validation and audit reports."""

from termhub.rdf.walks import grouped
from termhub.web.replies import Reply
from termhub.web.request import Request
from termhub.web.site import Site

_FINDINGS_A_RULE = 200


def reports_page(site: Site, request: Request) -> Reply:
    by_rule = {
        name: (findings, grouped(((f.severity, f.rule), f) for f in findings))
        for name, findings in site.reports().items()
    }
    return site.render(request, "reports.html", reports=by_rule, shown=_FINDINGS_A_RULE)
