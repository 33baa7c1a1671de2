import csv
import io

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill

from termhub.errors import TermhubError
from workbooks import (
    NO_VALUE,
    as_csv,
    as_ods,
    as_xls,
    as_xlsx,
    edited,
    parts_of,
    saved,
    with_merge,
    workbook,
    zipped,
)

ROWS = [["type", "n"], ["videodisc", "3"], ["microfiche", "4"]]


@pytest.fixture
def mapped(hub, tmp_path):
    def mapped(data, name="in.xlsx", out="out.xlsx", **options):
        (tmp_path / name).write_bytes(data)
        files = (tmp_path / name, tmp_path / out)
        result = hub.map_table(*files, "type", "marc-carrier", source="rda-carrier", **options)
        return result, (tmp_path / out).read_bytes()

    return mapped


def column(data, letter, sheet="Terms"):
    return [cell.value for cell in openpyxl.load_workbook(io.BytesIO(data))[sheet][letter]]


def rows(data):
    return list(csv.reader(io.StringIO(data.decode())))


def test_every_visible_sheet_with_the_column_is_mapped_and_the_others_are_named(mapped):
    book = workbook(
        Cover=[["Type", "Inventory"], ["Owner", "Town library"]],
        Main=ROWS,
        Branch=[["Holdings"], ["shelf", "Type"], ["A", "audio disc"]],
        Notes=[["Ask Ann"]],
        Old=ROWS,
        Empty=[],
    )
    book["Old"].sheet_state = "hidden"
    result, data = mapped(saved(book))
    assert (result.mapped, result.unmapped_by_sheet) == (3, {"Main": (), "Branch": ()})
    assert column(data, "D", "Branch") == [None, "marc-carrier code", "sd"]
    assert [warning.split("'")[1] for warning in result.warnings] == ["Cover", "Notes", "Old"]
    assert mapped(saved(book), sheet="Old")[0].unmapped_by_sheet == {"Old": ()}


def test_sheets_in_one_csv_share_a_header(mapped):
    book = workbook(Main=ROWS, Branch=[["shelf", "Type"], ["A", "audio disc"]])
    table = rows(mapped(saved(book), out="out.csv")[1])
    assert table[0][:5] == ["type", "n", "shelf", "sheet", "marc-carrier label"]
    assert table[3][:6] == ["audio disc", "", "A", "Branch", "audio disc", "sd"]


@pytest.mark.parametrize("title", [["Type"], ["Type", "Inventory"], ["List by", "type"]])
def test_a_title_with_the_columns_name_is_not_the_header(mapped, title):
    result, data = mapped(as_xlsx([title, ["Owner", "Ann"], *ROWS, ROWS[0], ROWS[1]]))
    assert column(data, "D") == [None, None, "marc-carrier code", "vd", "he", None, "vd"]
    assert result.unmapped_rows == ()


def test_a_merged_value_is_mapped_in_all_its_rows(mapped):
    data = with_merge(as_xlsx([*ROWS[:2], [], ["", "5"]]), "A2:A4")
    assert column(mapped(data)[1], "D")[1:] == ["vd"] * 3


def test_results_follow_the_last_value_and_any_merge_that_would_hide_them(mapped):
    book = workbook(Terms=ROWS)
    for cell in ("C1", "XFD1"):
        book["Terms"][cell].fill = PatternFill("solid", "FFFF00")
    assert column(mapped(saved(book))[1], "D")[1:] == ["vd", "he"]
    assert column(mapped(with_merge(as_xlsx(ROWS), "B1:D1"))[1], "F")[1:] == ["vd", "he"]


def test_results_in_hidden_columns_are_pointed_out(mapped):
    book = workbook(Terms=ROWS)
    book["Terms"].column_dimensions["D"].hidden = True
    assert "unhide columns C to I" in mapped(saved(book))[0].warnings[0]


def test_a_failed_formula_in_the_column_is_named(mapped):
    result, data = mapped(as_xlsx([*ROWS, ["#N/A"], ["=A2"]]))
    assert result.unmapped_rows == (4, 5)
    assert "sheet 'Terms', cell A4 has the error #N/A" in result.warnings[0]
    assert "cell A5 has a formula with no saved value" in result.warnings[1]
    assert column(data, "A")[3:] == ["#N/A", "=A2"]


def test_a_formula_becomes_its_saved_value(mapped):
    data = edited(as_xlsx([*ROWS, ["videodisc", "=3+4"]]), NO_VALUE, "<v>7</v>")
    result, data = mapped(data)
    assert (result.formulas, column(data, "B")[-1]) == (1, 7)


def test_a_workbook_that_is_mapped_in_place_keeps_all_its_other_parts(mapped):
    book, chart = workbook(Terms=ROWS), BarChart()
    chart.add_data(Reference(book["Terms"], 2, 1, 2, 3))
    book["Terms"].add_chart(chart)
    book["Terms"]["A2"].comment = Comment("Scratched", "Ann")
    before = parts_of(saved(book)) | {"xl/media/image1.png": b"picture"}
    after = parts_of(mapped(zipped(before), out="in.xlsx")[1])
    old, new = (parts.pop("xl/worksheets/sheet1.xml") for parts in (before, after))
    assert after == before
    assert new.partition(b"</sheetData>")[2] == old.partition(b"</sheetData>")[2]


def test_macros_stay_in_xlsm_and_their_loss_is_named(mapped):
    plain = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main"
    macros = "application/vnd.ms-excel.sheet.macroEnabled.main"
    data = edited(as_xlsx(ROWS), plain, macros, "[Content_Types].xml")
    data = zipped(parts_of(data) | {"xl/vbaProject.bin": b"macro"})
    assert "xl/vbaProject.bin" in parts_of(mapped(data, "in.xlsm", "in.xlsm")[1])
    assert "macros are not carried over" in mapped(data, "in.xlsm")[0].warnings[0]


@pytest.mark.parametrize(("write", "name"), [(as_ods, "in.ods"), (as_xls, "in.xls")])
def test_ods_and_xls_are_read_and_never_written(mapped, tmp_path, write, name):
    data = write(ROWS)
    result, written = mapped(data, name)
    assert column(written, "D")[1:] == ["vd", "he"]
    assert "not carried over" in result.warnings[0]
    for own, cause in ((name, "cannot be written as"), ("misnamed.xlsx", "by its content")):
        with pytest.raises(TermhubError, match=cause):
            mapped(data, own, own)
        assert (tmp_path / own).read_bytes() == data


def test_notes_that_start_like_formulas_come_back_unchanged(mapped):
    notes = ["- damaged case", "@ branch 2", "+ 2 map(s)", "= Titre parallèle", "#N/A", "-"]
    table = [["type", "note"], *(["videodisc", note] for note in notes)]
    result, data = mapped(as_csv(table), "in.csv", "in.csv")
    assert (result.mapped, [row[:2] for row in rows(data)]) == (len(notes), table)


def test_a_csv_of_one_column_comes_out_with_commas(mapped):
    for out in ("out.csv", "out.txt"):
        assert rows(mapped(b"type\nvideodisc\n", "in.csv", out)[1])[1][:3:2] == ["videodisc", "vd"]
