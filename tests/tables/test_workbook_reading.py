import random
from datetime import date, datetime, time
from functools import partial

import pytest
import xlwt
from openpyxl.styles import Alignment, PatternFill

from termhub.errors import SourceError
from termhub.tables import limits
from termhub.tables.reading import OLD_EXCEL, find_header, read_book
from workbooks import (
    NO_VALUE,
    as_csv,
    as_ods,
    as_xls,
    as_xlsx,
    edited,
    flat_ods,
    grid_of,
    saved,
    score,
    with_merge,
    workbook,
    zipped,
)

PIECES = [*"aZ09,;|\t\n\"'<&é文😀", " ", "  ", "007", "1.10", "- x"]
WRITERS = [
    as_xlsx,
    as_xls,
    as_ods,
    *(partial(as_csv, separator=separator) for separator in ",;|"),
    partial(as_csv, separator="\t", encoding="utf-16"),
]


@pytest.mark.parametrize("write", WRITERS)
def test_any_grid_reads_back_cell_for_cell(write):
    for seed in range(25):
        chance = random.Random(seed)
        rows = [["id", "label"]]
        for _ in range(chance.randint(1, 6)):
            sizes = [chance.randint(0, 4) for _ in range(chance.randint(0, 4))]
            rows.append(["".join(chance.choices(PIECES, k=size)) for size in (*sizes, 1)])
        rows.insert(chance.randint(1, len(rows) - 1), [])
        assert grid_of(write(rows)).rows == rows, seed


SHOWN = [
    (20.5, "000.00", "020.50", "20.5"),
    (102, "00-00", "01-02", "102"),
    (102, r"00\-00", "01-02", "102"),
    (6, "00", "06", None),
    (6.0, "General", "6", None),
    (0.7 + 0.1, "General", "0.8", "0.7999999999999999"),
    (9780306406157, "General", "9780306406157", None),
    (0.125, "0%", "13%", "0.125"),
    (1234567.5, "#,##0.00", "1,234,567.50", "1234567.5"),
    (1234567, '0.0,,"M"', "1.2M", "1234567"),
    (-5, "0.0;[Red](0.0)", "(5.0)", "-5"),
    (-5, "0.0", "-5.0", "-5"),
    (7, '"MS "000', "MS 007", "7"),
    (12.5, "#,##0.00\\ [$€-407]", "12.50 €", "12.5"),
    (0.5, "#.0#", ".5", "0.5"),
    (5551234, "[<=9999999]###-####;(###) ###-####", "555-1234", "5551234"),
    (12345, "0.00E+00", "1.23E+04", "12345"),
    (1.75, "# ?/?", "1 3/4", "1.75"),
    (3, ";;;", "3", None),
    ("12", '"No. "@', "No. 12", "12"),
    (True, "General", "TRUE", "True"),
    (date(2024, 3, 1), "dd/mm/yyyy", "01/03/2024", "2024-03-01 00:00:00"),
    (date(2024, 3, 1), "d-mmm", "1-Mar", "2024-03-01 00:00:00"),
    (datetime(2024, 3, 1, 9, 5), "yyyy-mm-dd hh:mm", "2024-03-01 09:05", "2024-03-01 09:05:00"),
    (time(14, 5), "h:mm AM/PM", "2:05 PM", "14:05:00"),
    (1.5, "[h]:mm", "36:00", "1 day, 12:00:00"),
]


@pytest.mark.parametrize(("value", "code", "shown", "unformatted"), SHOWN)
def test_a_cell_is_read_as_it_is_shown(value, code, shown, unformatted):
    new, old = workbook(Terms=[[value]]), xlwt.Workbook()
    new["Terms"]["A1"].number_format = code
    old.add_sheet("Terms").write(0, 0, value, xlwt.easyxf(num_format_str=code))
    for grid in map(grid_of, (saved(new), saved(old))):
        assert (grid.rows, grid.unformatted.get((0, 0))) == ([[shown]], unformatted)
        assert bool(grid.dates) == (isinstance(value, date | time) or code == "[h]:mm")


def test_a_date_in_the_readers_own_form_is_iso_8601():
    book = workbook(Terms=[[date(2024, 3, 1)]])
    book["Terms"]["A1"].number_format = "mm-dd-yy"
    grid = grid_of(saved(book))
    assert (grid.rows, grid.dates) == ([["2024-03-01"]], {(0, 0): "2024-03-01"})


def test_a_formula_is_its_saved_value_and_a_failed_one_is_a_fault():
    data = as_xlsx([["=1+1", "=2+2", "#REF!", "a_x000D_b"]])
    grid = grid_of(edited(data, r"(?<=1\+1</f>)" + NO_VALUE, "<v>2</v>"))
    assert grid.rows == [["2", "", "", "a\rb"]]
    assert grid.faults == {
        (0, 1): "has a formula with no saved value",
        (0, 2): "has the error #REF!",
    }


def test_merges_are_filled_within_the_used_range():
    data = as_xlsx([["Book", "Novel"], ["", "Atlas"]])
    grid = grid_of(with_merge(data, "A1:A1048576"))
    assert (grid.rows[1:], grid.merged) == ([["Book", "Atlas"]], {(1, 0): (0, 0)})
    assert grid_of(with_merge(as_xlsx([["All"]]), "A1:XFD1048576")).rows == [["All"]]


def test_a_value_under_a_merge_is_named():
    book = read_book(with_merge(as_xlsx([["Book"], ["Map"]]), "A1:A2"), "t", score)
    assert "t, sheet 'Terms', cell A2: 'Map' is hidden" in book.warnings[0]


def test_a_merged_title_is_one_cell_when_the_header_is_sought():
    data = with_merge(as_xlsx([["label"], [], ["label", "note"]]), "A1:B1")
    assert find_header(grid_of(data), score) == 2


def test_formats_alone_are_outside_the_used_range():
    book = workbook(Terms=[["Book"], ["Novel"]])
    book["Terms"]["A2"].alignment = Alignment(indent=2)
    book["Terms"]["XFD1048576"].fill = PatternFill("solid", "FFFF00")
    grid = grid_of(saved(book))
    assert (grid.rows, grid.indents) == ([["Book"], ["Novel"]], {(1, 0): 2})


def test_sheets_come_in_order_or_by_name():
    book = workbook(**{"Old terms": [["a"]], "New": [["b"]]})
    book["Old terms"].sheet_state = "hidden"
    data = saved(book)
    grids = read_book(data, "t", score).grids
    assert [(grid.name, grid.hidden) for grid in grids] == [("Old terms", True), ("New", False)]
    chosen = grid_of(data, sheet="oldterms")
    assert (chosen.rows, chosen.hidden) == ([["a"]], False)
    with pytest.raises(SourceError, match=r"no sheet 'x'.*'Old terms' \(hidden\), 'New'"):
        grid_of(data, sheet="x")


def test_xls_has_merges_indents_errors_and_hidden_sheets():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Terms")
    sheet.write_merge(0, 1, 0, 0, "Book")
    sheet.write(1, 1, "Novel", xlwt.easyxf("align: indent 1"))
    sheet.row(0).set_cell_error(1, "#N/A!")
    book.add_sheet("Old").visibility = 1
    grid, old = read_book(saved(book), "t", score).grids
    assert (grid.rows, grid.indents) == ([["Book", ""], ["Book", "Novel"]], {(1, 1): 1})
    assert (grid.faults, old.hidden) == ({(0, 1): "has the error #N/A"}, True)


def cell(shown="", **attributes):
    own = " ".join(
        f'{name.replace("_", ":", 1).replace("_", "-")}="{value}"'
        for name, value in attributes.items()
    )
    return f"<table:table-cell {own}>{shown and f'<text:p>{shown}</text:p>'}</table:table-cell>"


def row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


def ods_sheet(*rows, name="Terms", style=""):
    return (
        f'<table:table table:name="{name}" table:style-name="{style}">{"".join(rows)}</table:table>'
    )


def test_ods_has_shown_text_repeats_merges_indents_errors_and_hidden_sheets():
    styles = (
        '<style:style style:name="in"><style:paragraph-properties fo:margin-left="0.706cm"/>'
        '</style:style><style:style style:name="off"><style:table-properties '
        'table:display="false"/></style:style>'
    )
    comment = "<office:annotation><text:p>Check</text:p></office:annotation>"
    terms = ods_sheet(
        row(
            cell("Book", table_number_rows_spanned=2),
            cell("020,50", office_value_type="float", office_value=20.5),
            cell("1.3.24", office_value_type="date", office_date_value="2024-03-01"),
            cell("#N/A", table_formula="of:=NA()"),
            cell(table_formula="of:=1+1"),
        ),
        row(
            "<table:covered-table-cell/>",
            cell("x", table_number_columns_repeated=2),
            cell("Novel", table_style_name="in").replace("<text:p>", comment + "<text:p>"),
        ),
        row(cell(table_number_columns_repeated=16384), times=1048574),
    )
    data = flat_ods(terms + ods_sheet(name="Old", style="off"), styles)
    grid, old = read_book(data, "t", score).grids
    assert grid.rows == [["Book", "020,50", "1.3.24", "", ""], ["Book", "x", "x", "Novel"]]
    assert (grid.unformatted, grid.dates) == ({(0, 1): "20.5"}, {(0, 2): "2024-03-01"})
    assert (list(grid.faults), grid.indents, old.hidden) == ([(0, 3), (0, 4)], {(1, 3): 2}, True)


REFUSED = {
    "damaged": as_xlsx([["a"]])[:-40],
    "damaged at this cell": edited(as_xlsx([[1]]), "<v>1</v>", "<v>one</v>"),
    "is damaged": as_xls([["a"]])[:700],
    "protected by a password": OLD_EXCEL + "EncryptedPackage\0".encode("utf-16-le"),
    "a password": zipped({"content.xml": "", "META-INF/manifest.xml": "<encryption-data/>"}),
    "a Word document": OLD_EXCEL + "WordDocument\0".encode("utf-16-le"),
    "Word document": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "EntitiesForbidden": b'<!DOCTYPE a [<!ENTITY b "c">]>' + flat_ods("&b;"),
    "a web page": b"<html><table><tr><td>id",
    "cell A1: merged or repeated": flat_ods(
        ods_sheet(row(cell("x", table_number_columns_repeated=16384), times=1048576))
    ),
    "cell A1: a cell is longer": flat_ods(ods_sheet(row(cell('<text:s text:c="9999999999"/>')))),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_read_is_refused_with_its_cause(message):
    with pytest.raises(SourceError, match=message):
        grid_of(REFUSED[message])


def test_a_workbook_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_BYTES", 1 << 20)
    with pytest.raises(SourceError, match="unpacks to over 1 MB"):
        grid_of(zipped({"xl/workbook.xml": " " * (2 << 20)}))


def test_a_workbook_has_a_limit_of_cells(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 10)
    with pytest.raises(SourceError, match="cell B3: the workbook spans over 10 cells"):
        grid_of(as_xlsx([["a", "b", "c"]] * 3))
