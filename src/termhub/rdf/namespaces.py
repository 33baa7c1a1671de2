"""The namespaces that the mechanisms rely on, and short forms of IRIs."""

import re
from collections.abc import Iterable, Mapping

MINTED = "https://termhub.example/"
"""Where identifiers without an official home live, until `--base-uri` moves them."""

DC = "http://purl.org/dc/elements/1.1/"
DCT = "http://purl.org/dc/terms/"
OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
REGAP = "http://metadataregistry.org/uri/profile/regap/"
ROF = "http://rdaregistry.info/Elements/rof/"
SKOS = "http://www.w3.org/2004/02/skos/core#"
SKOSXL = "http://www.w3.org/2008/05/skos-xl#"
VANN = "http://purl.org/vocab/vann/"
VOID = "http://rdfs.org/ns/void#"
XSD = "http://www.w3.org/2001/XMLSchema#"

TYPE = RDF + "type"
MATCHES = tuple(f"{SKOS}{kind}Match" for kind in ("exact", "close", "broad", "narrow", "related"))

STANDARD_PREFIXES = {
    "dc": DC,
    "dct": DCT,
    "dcterms": DCT,
    "foaf": "http://xmlns.com/foaf/0.1/",
    "owl": OWL,
    "rdakit": "http://metadataregistry.org/uri/profile/rdakit/",
    "rdf": RDF,
    "rdfs": RDFS,
    "regap": REGAP,
    "rof": ROF,
    "sd": "http://www.w3.org/ns/sparql-service-description#",
    "sh": "http://www.w3.org/ns/shacl#",
    "skos": SKOS,
    "skosxl": SKOSXL,
    "vann": VANN,
    "void": VOID,
    "xsd": XSD,
}

URI_SCHEMES = (
    *("http:", "https:", "urn:", "mailto:", "info:", "doi:", "ark:", "tag:", "ftp:", "file:"),
    *("tel:", "geo:", "did:", "data:", "oai:", "hdl:"),
)
"""The schemes met in vocabularies. Any other is probably a prefix that was never expanded."""

_PREFIX = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")


def split(iri: str) -> tuple[str, str]:
    """Cut an IRI after its last `/` or `#`."""
    cut = max(iri.rfind("/"), iri.rfind("#")) + 1
    return iri[:cut], iri[cut:]


def namespace_of(scheme: str) -> str:
    """What the IRIs of a scheme's terms start with."""
    return scheme if scheme.endswith(("/", "#")) else scheme + "/"


class Prefixes:
    """Prefixes and their namespaces; where a namespace has two, the first is used to shorten.

    >>> prefixes = Prefixes(STANDARD_PREFIXES)
    >>> prefixes.shorten(DCT + "title"), prefixes.expand("dcterms:title") == DCT + "title"
    ('dct:title', True)
    """

    def __init__(self, namespaces: Mapping[str, str], avoid: Iterable[str] = ()) -> None:
        """No short form may look like an IRI in `avoid`: JSON-LD could not tell them apart."""
        taken = {iri.partition(":")[0] for iri in avoid} | {s[:-1] for s in URI_SCHEMES}
        self.namespaces = {p: ns for p, ns in namespaces.items() if _PREFIX.fullmatch(p)}
        self.by_namespace = {ns: p for p, ns in reversed(self.namespaces.items()) if p not in taken}

    def for_writing(self) -> dict[str, str]:
        """One prefix for each namespace."""
        return dict(sorted((prefix, namespace) for namespace, prefix in self.by_namespace.items()))

    def shorten(self, iri: str) -> str:
        namespace, local = split(iri)
        prefix = self.by_namespace.get(namespace)
        return f"{prefix}:{local}" if prefix else iri

    def expand(self, name: str) -> str:
        prefix, colon, local = name.partition(":")
        if colon and prefix in self.namespaces and not local.startswith("//"):
            return self.namespaces[prefix] + local
        return name
