"""One RDF file, read as the build reads it."""

import pyoxigraph as ox

from termhub.rdf.namespaces import MINTED
from termhub.sources.finding import find_sources
from termhub.sources.parsing import Reader


def read(file, content):
    """Its quads and its warnings."""
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    reader = Reader(MINTED, others=find_sources(sorted(file.parent.iterdir())))
    [source] = find_sources([file])
    return list(reader.quads(source)), reader.warnings


def canonical(quads):
    dataset = ox.Dataset(quads)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))
