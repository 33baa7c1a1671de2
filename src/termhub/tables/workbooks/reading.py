"""Tell a workbook's format by its content, and hand it to that format's reader."""

import io
from collections.abc import Callable

from termhub.errors import SourceError
from termhub.tables.grid import Book
from termhub.tables.workbooks.ods import read_ods
from termhub.tables.workbooks.packages import opened
from termhub.tables.workbooks.xlsx import read_xlsx

_ADVICE = "save the table as .xlsx, .ods or CSV"
_LOCKED = "the workbook is protected by a password; save a copy without one"
_OTHER_PARTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "xl/workbook.bin": "a binary .xlsb workbook",
    "Index/Document.iwa": "a Numbers or Pages document",
}


def read_workbook(data: bytes, file: object, wanted: Callable[[str], bool]) -> Book:
    """A sheet whose name is not `wanted` is listed, and left empty."""
    try:
        if data.startswith(b"PK"):
            return _read_zipped(data, file, wanted)
        if data.startswith(b"\xd0"):
            return _read_compound(data, file, wanted)
        return read_ods(io.BytesIO(data), file, wanted)
    except (SourceError, MemoryError, ImportError):
        raise
    except Exception as error:  # The zip, XML and xls readers raise all kinds on damaged input.
        if "encrypted" in str(error):
            raise SourceError(file, _LOCKED) from None
        cause = str(error)[:200] or type(error).__name__
        raise SourceError(file, f"the workbook is damaged: {cause}") from None


def _read_zipped(data: bytes, file: object, wanted: Callable[[str], bool]) -> Book:
    with opened(data, file) as archive:
        names = set(archive.namelist())
        for part, kind in _OTHER_PARTS.items():
            if part in names:
                raise SourceError(file, f"this is {kind}; {_ADVICE}")
        if "content.xml" in names and "META-INF/manifest.xml" in names:
            manifest = archive.read("META-INF/manifest.xml")
            kind = archive.read("mimetype").decode() if "mimetype" in names else "spreadsheet"
            if b"encryption-data" in manifest:
                raise SourceError(file, _LOCKED)
            if "spreadsheet" not in kind:
                raise SourceError(file, f"this OpenDocument file is no spreadsheet; {_ADVICE}")
            with archive.open("content.xml") as content:
                return read_ods(content, file, wanted)
        if "encrypted-package" in names:
            raise SourceError(file, _LOCKED)
        if "[Content_Types].xml" in names or "xl/workbook.xml" in names:
            return read_xlsx(archive, file, wanted)
    cause = "this is no .xlsx or .ods workbook and no whole archive of vocabularies"
    raise SourceError(file, f"{cause}; {_ADVICE}")


def _read_compound(data: bytes, file: object, wanted: Callable[[str], bool]) -> Book:
    from termhub.tables.workbooks.xls import read_xls

    def has_stream(name: str) -> bool:
        return f"{name}\0".encode("utf-16-le") in data

    if has_stream("EncryptedPackage"):
        raise SourceError(file, _LOCKED)
    if has_stream("WordDocument") and not has_stream("Workbook"):
        raise SourceError(file, f"this is a Word document; {_ADVICE}")
    return read_xls(data, file, wanted)
