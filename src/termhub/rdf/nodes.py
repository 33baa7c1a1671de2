"""RDF nodes as plain strings, which hash, sort and store more cheaply than pyoxigraph's."""

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

Term = NamedNode | BlankNode | Literal | Triple
Link = tuple[str, str, str]
"""A triple without literals."""


def node(name: str) -> NamedNode | BlankNode:
    """The node called `name`: an IRI, or `_:` and a label."""
    return BlankNode(name[2:]) if name.startswith("_:") else NamedNode(name)


def name_of(term: Term) -> str:
    """The reverse of `node`; of a literal, its text."""
    return term.value if isinstance(term, NamedNode | Literal) else str(term)


def as_triple(link: Link) -> Triple:
    return Triple(node(link[0]), NamedNode(link[1]), node(link[2]))


def is_iri(text: str) -> bool:
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True
