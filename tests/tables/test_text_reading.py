import io
from pathlib import Path

import pytest

from termhub.errors import SourceError
from termhub.tables.reading import NoHeaderError, read_book, read_table
from termhub.tables.writing import write_table
from workbooks import as_xlsx, grid_of, score


@pytest.mark.parametrize(
    ("text", "last_row"),
    [
        ("Terms, 2024, draft\nid;label\n1;Maps, old\n", ["1", "Maps, old"]),
        ("sep=|\nid|label\n1|a;b,c\n", ["1", "a;b,c"]),
        ("label\nSmith, John\nDoe, Jane\n", ["Doe, Jane"]),
        ("1;Maps, old\n2;Books\n3;Discs, new\n", ["3", "Discs, new"]),
        ("Books\nFilms\nMaps, old\n", ["Maps, old"]),
        ('id\tlabel\r1\t"Jaws" on tape\r', ["1", '"Jaws" on tape']),
        ('id, label\n1, "Maps, old"\n', ["1", "Maps, old"]),
        ("\n" * 200 + "id;label;;\n1;a;;\n;;;\n\x1a", ["1", "a"]),
    ],
)
def test_the_separator_gives_the_best_header_or_the_evenest_rows(text, last_row):
    assert grid_of(text.encode()).rows[-1] == last_row


def test_an_error_that_was_saved_as_text_is_a_fault():
    grid = grid_of(b"id,label\n#N/A,#1 hits\n#BEZUG!,C#\n")
    assert grid.rows[1:] == [["", "#1 hits"], ["", "C#"]]
    assert grid.faults == {(1, 0): "has the error #N/A", (2, 0): "has the error #BEZUG!"}


def test_a_cell_may_have_16_mb():
    with pytest.raises(SourceError, match="t, line 2, column B: a cell is longer than 16 MB"):
        grid_of(b"id,label\n1," + b"x" * (17 << 20))


def table_of(labels):
    return "id,label\n" + "".join(f"{n},{label}\n" for n, label in enumerate(labels.split("/")))


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        *(
            ("cp1252", labels)
            for labels in (
                "Café",
                "Bücher",
                "Crème brûlée",
                "Español",
                "Œuvres",
                "Bøger/Blåbær",
                "Città",
                "Informação",
                "Children’s books",
                "“Rare” – £5",
                "België",
                "Straße/Äänite/Vidéo",
            )
        ),
        ("cp1250", "Książka/Płyta dźwiękowa/Rękopis/Czasopismo bieżące"),
        ("cp1250", "Příručka/Časopis/Zvukový záznam/Počítačová síť"),
        ("cp1251", "Книга/Журнал/Карта/Звукозапись"),
        ("cp1253", "Βιβλίο/Περιοδικό/Χάρτης/Χειρόγραφο"),
        ("mac-roman", "Vidéo/Périodique/Bibliothèque/Théâtre"),
        ("cp850", "Bücher/Hörbuch/Tonträger/Großdruck"),
        ("cp932", "図書/雑誌/ビデオ/録音資料"),
        ("gbk", "图书/期刊/地图/录音资料"),
    ],
)
def test_a_guessed_encoding_is_right_and_is_said(encoding, labels):
    book = read_book(table_of(labels).encode(encoding), "t", score)
    assert [row[1] for row in book.grids[0].rows[1:]] == labels.split("/")
    [warning] = book.warnings
    assert all(part in warning for part in (f"read as {encoding}", "--encoding"))
    assert any(label in warning for label in labels.split("/"))


@pytest.mark.parametrize(
    ("encoding", "label"),
    [
        ("cp1250", "Časopis"),
        ("cp1250", "Rękopis"),
        ("cp1250", "Hartă"),
        ("cp1250", "Időszaki"),
        ("cp1250", "Příručka"),
        ("cp1251", "Книга"),
        ("cp1253", "Βιβλίο"),
        ("cp1254", "Sözlüğü"),
        ("mac-roman", "Café"),
        ("mac-roman", "Hörbuch"),
        ("mac-roman", "Canción"),
        ("cp850", "Vidéo"),
        ("cp850", "Málaga"),
        ("cp932", "図書"),
        ("gbk", "图书"),
    ],
)
def test_one_word_is_read_rightly_or_offered_as_a_choice(encoding, label):
    try:
        outcome = grid_of(table_of(label).encode(encoding)).rows[1][1]
    except SourceError as error:
        outcome = label if f"{label!r} in {encoding}" in str(error) else str(error)
    assert outcome == label


def test_a_named_encoding_is_taken_without_a_word():
    book = read_book(table_of("Čas").encode("cp1250"), "t", score, "cp1250")
    assert (book.grids[0].rows[1], book.warnings) == (["0", "Čas"], [])


@pytest.mark.parametrize("named", [None, "cp1252"])
def test_a_mixture_of_encodings_is_refused(named):
    data = table_of("Vidéo").encode() + "1,Café\n".encode("cp1252")
    with pytest.raises(SourceError, match="line 3: this line is not UTF-8, but 'Vidéo' on line 2"):
        grid_of(data, encoding=named)


@pytest.mark.parametrize(
    ("data", "name"),
    [(b"id;label\n1;a\n", "o.csv"), (as_xlsx([["id", "label"], [1, "a"]]), "o.xlsx")],
    ids=["csv", "xlsx"],
)
def test_a_single_table_is_read_and_written_again(data, name):
    table, output = read_table(data, "t", lambda row: "id" in row), io.BytesIO()
    write_table(table, {0: ["note"], 1: ["b"]}, output, Path(name))
    assert grid_of(output.getvalue()).rows == [["id", "label", "note"], ["1", "a", "b"]]
    with pytest.raises(NoHeaderError):
        read_table(data, "t", lambda row: False)
