"""A term as the Python API gives it."""

from collections.abc import Mapping
from dataclasses import dataclass

from termhub.errors import NotFoundError
from termhub.graph.describing import texts_of
from termhub.graph.snapshot import Snapshot
from termhub.rdf.labels import Languages, Role, best_label, in_best_language
from termhub.rdf.namespaces import SKOS
from termhub.rdf.nodes import name_of
from termhub.rdf.walks import grouped


@dataclass(frozen=True)
class Term:
    """A concept, scheme, class or property, with its texts in the best language on offer."""

    uri: str
    label: str | None
    notation: str | None
    definition: str | None
    """The owner's definition, when the official files are loaded."""
    summary: str | None
    """termhub's own one-line summary."""
    deprecated: bool
    schemes: tuple[str, ...]
    labels: Mapping[str, str]
    """The preferred label in each language."""
    properties: Mapping[str, tuple[str, ...]]
    """All that is said of the term, inferences included, by prefixed property name."""


def look_up(snapshot: Snapshot, name: str, languages: Languages) -> Term:
    index = snapshot.index
    resource = index.resource(name) or index.resource(snapshot.prefixes.expand(name))
    if resource is None:
        raise NotFoundError(f"no loaded file describes {name}")

    def text(predicate: str) -> str | None:
        texts = in_best_language(texts_of(snapshot, resource.uri, predicate), languages)
        return texts[0].text if texts else None

    labels = index.labels(resource)
    by_language = grouped((label.language, label) for label in labels)
    names = {tag: best_label(group) for tag, group in sorted(by_language.items())}
    best = best_label(labels, languages)
    said = grouped(
        (snapshot.prefixes.shorten(triple.predicate.value), name_of(triple.object))
        for triple in snapshot.triples(resource.uri)
    )
    return Term(
        uri=resource.uri,
        label=best.text if best else None,
        notation=min((label.text for label in labels if label.role == Role.NOTATION), default=None),
        definition=text(SKOS + "definition"),
        summary=text(snapshot.ours("summary")),
        deprecated=bool(resource.deprecated),
        schemes=tuple(scheme.id for scheme in index.schemes_of(resource)),
        labels={tag: label.text for tag, label in names.items() if label},
        properties={name: tuple(sorted(values)) for name, values in sorted(said.items())},
    )
