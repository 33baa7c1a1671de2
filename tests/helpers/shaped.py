"""Vocabularies that are stars, chains or wide, of any size."""

from support import turtle

SHAPES = {
    "exactMatch star": "{this} skos:exactMatch :c0 .",
    "exactMatch star on RDA": "{this} skos:exactMatch rdaco:1020 .",
    "closeMatch star on RDA": "{this} skos:closeMatch rdaco:1020 .",
    "broadMatch star on RDA": "{this} skos:broadMatch rdaco:1020 .",
    "broader chain": "{this} skos:broader {last} .",
    "broader chain under RDA": "{this} skos:broader {last} . :c0 skos:exactMatch rdaco:1020 .",
    "broader ring": "{this} skos:broader {last} . :c0 skos:broader {end} .",
    "exactMatch chain": "{this} skos:exactMatch {last} .",
    "subClassOf chain": "{this}k rdfs:subClassOf {last}k . {this} a {this}k ."
    " :c0k rdfs:subClassOf skos:Concept .",
    "wide": "{this} skos:broader :c0 .",
}


def shaped(folder, shape, size):
    """The concepts :c0 to :cN, each but the first linked as the shape says."""
    lines = ['<http://example.org/v/> a skos:ConceptScheme ; dct:title "V"@en .']
    for n in range(size + 1):
        lines.append(f':c{n} a skos:Concept ; skos:inScheme : ; skos:prefLabel "Term {n}"@en .')
    for n in range(1, size + 1):
        said = SHAPES[shape].format(this=f":c{n}", last=f":c{n - 1}", end=f":c{size}")
        lines += said.replace(" . ", " .\n").splitlines()
    return turtle(folder, "\n".join(dict.fromkeys(lines)), f"{shape.replace(' ', '-')}-{size}.ttl")
