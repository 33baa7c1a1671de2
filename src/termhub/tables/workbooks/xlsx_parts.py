"""Where an xlsx workbook keeps its sheets, texts and styles."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from termhub.tables.grid import At
from termhub.tables.workbooks.excel_cells import BUILT_IN_FORMATS
from termhub.tables.workbooks.packages import attributes, elements, local

_REFERENCE = re.compile(r"\$?([A-Za-z]{0,3})\$?(\d*)")


@dataclass(frozen=True)
class SheetPart:
    name: str
    hidden: bool
    path: str


class Style(NamedTuple):
    number_format: str = "General"
    indent: int = 0
    is_struck: bool = False


class Parts:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        self.main = self._of_kind(self._links(""), "officeDocument") or "xl/workbook.xml"
        self._own = self._links(self.main)
        self.sheets: list[SheetPart] = []
        self.is_1904 = False
        for name, element in self.read(self.main, "sheet", "workbookPr"):
            own = attributes(element)
            if name == "workbookPr":
                self.is_1904 |= own.get("date1904") in ("1", "true")
            elif own.get("id") and self._own[own["id"]][0] == "worksheet":
                hidden = own.get("state", "visible") != "visible"
                self.sheets.append(SheetPart(own["name"], hidden, self._own[own["id"]][1]))

    def read(self, path: str | None, *names: str) -> Iterator[tuple[str, Element]]:
        if path:
            with self.archive.open(path) as part:
                yield from elements(part, *names)

    def path(self, kind: str) -> str | None:
        return self._of_kind(self._own, kind)

    def texts(self) -> list[str]:
        return [rich_text(item) for _, item in self.read(self.path("sharedStrings"), "si")]

    def styles(self) -> list[Style]:
        codes, styles, struck = dict(BUILT_IN_FORMATS), [], set()
        for name, group in self.read(self.path("styles"), "numFmts", "fonts", "cellXfs"):
            for place, item in enumerate(group):
                number = int(item.get("numFmtId") or 0)
                if name == "numFmts":
                    codes[number] = item.get("formatCode") or "General"
                elif name == "fonts":
                    strikes = (child.get("val") for child in item if local(child.tag) == "strike")
                    struck |= {place for value in strikes if value not in ("0", "false")}
                else:
                    indent = max((int(child.get("indent") or 0) for child in item), default=0)
                    is_struck = int(item.get("fontId") or 0) in struck
                    styles.append(Style(codes.get(number, "General"), indent, is_struck))
        return styles

    def _of_kind(self, links: dict[str, tuple[str, str]], kind: str) -> str | None:
        paths = (path for own, path in links.values() if own == kind)
        return next((path for path in paths if path.lower() in self._names), None)

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by the link's id."""
        folder, name = posixpath.split(path)
        listing = self._names.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
        links = {}
        for _, link in self.read(listing, "Relationship"):
            target = posixpath.normpath(posixpath.join(folder, unquote(link.attrib["Target"])))
            target = self._names.get(target.lstrip("/").lower(), target)
            links[link.attrib["Id"]] = (link.attrib["Type"].rpartition("/")[2], target)
        return links


def rich_text(item: Element) -> str:
    """The text of all runs, without the phonetic guide."""
    runs = (run for child in item for run in (child if local(child.tag) == "r" else [child]))
    return "".join(run.text or "" for run in runs if local(run.tag) == "t")


def position(reference: str, missing: int = 0) -> At:
    """
    >>> position("AB5"), position("C", missing=99)
    ((4, 27), (99, 2))
    """
    parts = _REFERENCE.fullmatch(reference)
    if not parts:
        raise ValueError(f"{reference[:20]!r} names no cell")
    column = 0
    for letter in parts[1].upper():
        column = column * 26 + ord(letter) - 64
    return int(parts[2]) - 1 if parts[2] else missing, column - 1 if column else missing
