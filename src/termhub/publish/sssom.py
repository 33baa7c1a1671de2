"""The mappings between terms as an SSSOM/TSV mapping set (SSSOM 1.0), with embedded metadata."""

import csv
import io
import json
from functools import cache
from typing import IO

from termhub.graph.snapshot import Snapshot, graph_of
from termhub.mapping.derived import DERIVED_MAPPINGS
from termhub.mapping.maps.direct import CERTAINTIES
from termhub.mapping.maps.facts import Facts
from termhub.rdf.namespaces import MATCHES, split
from termhub.rdf.nodes import name_of
from termhub.tables.table import as_text

_COLUMNS = (
    *("subject_id", "subject_label", "predicate_id", "object_id", "object_label"),
    *("mapping_justification", "mapping_source", "comment", "other"),
)
_SEMAPV = "https://w3id.org/semapv/vocab/"
_REMARKS = {"inferred": "derived through ROF", "editorial": "model-labelled"}


def write_sssom(snapshot: Snapshot, output: IO[bytes]) -> None:
    """Stated mappings as they were stated, and the derived ones. Only the certain are SKOS's."""
    facts, derived = Facts(snapshot), f"{snapshot.base}graph/{DERIVED_MAPPINGS.name}"
    prefixes = {_SEMAPV: "semapv"}
    certainties = dict.fromkeys(MATCHES, "certain")
    certainties |= {snapshot.ours(f"{name}Match"): name for name in CERTAINTIES[1:]}

    @cache
    def remark(graph: str) -> str:
        if snapshot.values(graph, snapshot.ours("pairsFrom")):
            return "published pair; model-labelled relation"
        if any(fact.graph == graph for fact in facts.using(snapshot.ours("keyed"))):
            return "counted in records"
        return _REMARKS.get(snapshot.manifest.origins[graph], "published")

    def curie(iri: str) -> str:
        namespace, local = split(iri)
        if not (namespace and local):
            cut = max(iri.rfind(mark, 0, -1) for mark in "/#:") + 1
            namespace, local = iri[:cut], iri[cut:]
        known = snapshot.prefixes.by_namespace.get(namespace)
        return f"{prefixes.setdefault(namespace, known or f'ns_{len(prefixes)}')}:{local}"

    mappings = sorted(
        (name_of(quad.subject), predicate, name_of(quad.object), graph_of(quad))
        for predicate in certainties
        for quad in snapshot.quads(None, predicate)
        if str(quad.subject)[0] == str(quad.object)[0] == "<"
        if snapshot.is_stated(quad) or graph_of(quad) == derived
    )
    text = io.StringIO(newline="")
    table = csv.writer(text, delimiter="\t", lineterminator="\n")
    table.writerow(_COLUMNS)
    for subject, predicate, value, graph in mappings:
        why = "LogicalReasoning" if graph == derived else "UnspecifiedMatching"
        names = [as_text(" ".join(facts.label(uri).split())) for uri in (subject, value)]
        other = f"certainty={certainties[predicate]}"
        cells = (curie(subject), names[0], curie(predicate), curie(value), names[1])
        table.writerow((*cells, f"semapv:{why}", curie(graph), remark(graph), other))
    metadata = [
        "curie_map:",
        *(f"  {json.dumps(p)}: {json.dumps(ns)}" for ns, p in sorted(prefixes.items())),
        f"mapping_set_id: {json.dumps(snapshot.base + 'mappings.sssom.tsv')}",
        "mapping_set_title: termhub mappings",
        "license: https://w3id.org/sssom/license/unspecified",
        "mapping_tool: termhub",
    ]
    output.write(("".join(f"# {line}\n" for line in metadata) + text.getvalue()).encode())
