"""The XML parts of a zipped workbook."""

import io
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from termhub.errors import SourceError
from termhub.tables import limits


def opened(data: bytes, file: object) -> zipfile.ZipFile:
    """`zipfile` reads no more of a part than its stated size, so that size can be trusted."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_TABLE_BYTES:
        raise SourceError(file, f"the workbook unpacks to over {limits.MAX_TABLE_BYTES >> 20} MB")
    return archive


def local(name: str) -> str:
    """Strict and transitional workbooks differ in their namespaces alone."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def elements(part: IO[bytes], *names: str) -> Iterator[tuple[str, Element]]:
    """Each element of these names, once it is whole. It is emptied after its turn."""
    for _, element in iterparse(part):
        if (name := local(element.tag)) in names:
            yield name, element
            element.clear()
