"""Tables in each format, written by other programs' libraries."""

import csv
import io
import re
import zipfile

import openpyxl
import xlwt
from odf import opendocument, table, teletype, text

from termhub.tables.reading import read_book

NO_VALUE = "(<v ?/>|<v></v>)"
ODS_NAMESPACES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in {
        "office": "office",
        "table": "table",
        "text": "text",
        "style": "style",
        "fo": "xsl-fo-compatible",
    }.items()
)


def score(row):
    return sum(cell.strip() in ("id", "label") for cell in row)


def grid_of(data, **options):
    return read_book(data, "t", score, **options).grids[0]


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    return book


def as_xlsx(rows):
    return saved(workbook(Terms=rows))


def as_xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Terms")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    return saved(book)


def as_ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Terms")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            line.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(paragraph := text.P())
            teletype.addTextToElement(paragraph, value)
    book.spreadsheet.addElement(sheet)
    return saved(book)


def as_csv(rows, separator=",", encoding="utf-8"):
    stream = io.StringIO(newline="")
    csv.writer(stream, delimiter=separator).writerows(rows)
    return stream.getvalue().encode(encoding)


def flat_ods(tables, styles=""):
    return (
        f"<office:document {ODS_NAMESPACES} "
        'office:mimetype="application/vnd.oasis.opendocument.spreadsheet">'
        f"<office:automatic-styles>{styles}</office:automatic-styles>"
        f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        "</office:document>"
    ).encode()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return stream.getvalue()


def edited(data, old, new, part="xl/worksheets/sheet1.xml"):
    """For what openpyxl will not write."""
    parts = parts_of(data)
    content, count = re.subn(old, new, parts[part].decode())
    assert count, content
    return zipped(parts | {part: content})


def with_merge(data, cells):
    merge = f'</sheetData><mergeCells><mergeCell ref="{cells}"/></mergeCells>'
    return edited(data, "</sheetData>", merge)
