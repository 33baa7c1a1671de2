"""The XML parts of a zipped workbook."""

import io
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import IO, Literal
from xml.etree.ElementTree import Element, iterparse

import defusedxml.ElementTree

from termhub.errors import SourceError
from termhub.tables import limits


def opened(data: bytes, file: object) -> zipfile.ZipFile:
    """`zipfile` reads no more of a part than its stated size, so that size can be trusted."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_TABLE_BYTES:
        raise SourceError(file, f"the workbook unpacks to over {limits.MAX_TABLE_BYTES >> 20} MB")
    return archive


@lru_cache(maxsize=1024)
def local(name: str) -> str:
    """Strict and transitional workbooks differ in their namespaces alone."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def events(part: IO[bytes], *kinds: Literal["start", "end"]) -> Iterator[tuple[str, Element]]:
    """Entities are declared before the root, so the slow parser that refuses them stops there."""
    next(defusedxml.ElementTree.iterparse(part, ("start",)))
    part.seek(0)
    return iterparse(part, kinds)


def elements(part: IO[bytes], *names: str) -> Iterator[tuple[str, Element]]:
    """Each element of these names, once it is whole. It is emptied after its turn."""
    for _, element in events(part, "end"):
        if (name := local(element.tag)) in names:
            yield name, element
            element.clear()
