import pytest

from support import run
from termhub.sparql.examples import examples

# For each example: how many rows it has, and one of them, by label.
EXPECTED = {
    "01-tactile-content": (7, ["tactile text"]),
    "02-field-336": (23, ["spoken word", "spw"]),
    "03-media-for-carrier": (48, ["microfiche", "microform"]),
    "04-gmd-to-rda": (None, ["electronic resource", "skos:closeMatch", "computer"]),
    "05-area-0-for-rda": (23, ["tactile text", "text (tactile)"]),
    "06-equipment": (8, ["audio player", "9"]),
    "07-cassettes": (6, ["videocassette"]),
    "08-deprecated": (None, ["Image", "Visual Item"]),
    "09-onix-to-338": (None, ["BB", "Hardback", "nc"]),
    "10-false-friends": (4, ["c", "computer", "microform"]),
    "11-leader-06": (2, ["sounds"]),
    "12-same-category": (4, ["audio roll", "audio belt"]),
    "13-refinements": (
        10,
        ["text", "Text is written language; language that is heard is spoken word."],
    ),
    "14-translations": (1, ["videodisc"]),
    "15-usual-content": (None, ["Paperback / softback", "text"]),
}


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.name)
def test_an_example_answers_its_question(hub, example):
    size, sample = EXPECTED[example.name]
    label = hub.crosswalk.knowledge.facts.label
    rows = [[label(str(cell)) for cell in row if cell] for row in hub.query(example.text)]
    assert sample in rows
    assert size in (None, len(rows))


def test_a_term_that_does_not_exist_gets_a_hint(server):
    query = "SELECT * { ?term rof:hasCharacter ?c ; skos:preflabel ?l }"
    for text in (
        server.ask("/sparql", "text/html", params={"query": query}).text,
        run("query", query).stderr,
    ):
        assert "Did you mean rof:hasCharacter.en?" in text
        assert "Did you mean skos:prefLabel?" in text


def test_the_examples_need_no_hints(server):
    for example in examples():
        page = server.ask("/sparql", "text/html", params={"query": example.text})
        assert (page.status_code, "does not occur" in page.text) == (200, False)
