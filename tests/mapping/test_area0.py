import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import termhub
from support import run
from termhub.mapping.area0.grammar import FORM, MEDIA, QUALIFIER, Part, write
from termhub.mapping.area0.parser import parse

# The distinct statements in Bertolini (2012), in normal form.
PAPER = """
Dataset (cartographic) : electronic
Dataset : electronic
Image (still ; 2-dimensional ; visual). Movement (notated ; visual) : unmediated
Image (still ; 2-dimensional ; visual ; tactile) : unmediated
Image (cartographic ; moving ; 2-dimensional ; visual). Spoken word : electronic
Image (still ; 2-dimensional ; visual) : unmediated
Image (cartographic ; still ; 2-dimensional ; visual) : projected
Image (cartographic). Text (visual) : electronic
Image (cartographic ; moving ; 2-dimensional) : video
Image (moving ; 2-dimensional) : projected
Image (cartographic ; still ; 2-dimensional ; visual) : unmediated
Image (cartographic ; still ; 2-dimensional ; visual ; tactile) : unmediated
Image (still ; 3-dimensional ; visual) : stereographic
Image (still ; 2-dimensional ; visual ; tactile ; olfactory) : unmediated
Image (moving ; 3-dimensional) : video
Image (moving ; 2-dimensional) : video
Image (still ; 2-dimensional ; visual) : projected
Movement (notated ; tactile) : unmediated
Movement (notated ; visual) : unmediated
Music (notated ; tactile) : unmediated
Music (performed) : audio
Music (performed) : electronic
Music (notated ; visual) : unmediated
Music (notated ; visual) : electronic
Object (visual) : unmediated
Object (cartographic ; visual ; tactile) : unmediated
Object (cartographic ; visual) : unmediated
Program : electronic
Sounds : audio
Spoken word : audio
Text (tactile) : unmediated
Text (visual) : electronic
Text (visual) : unmediated + Text (visual) : microform
Text (visual) : unmediated
Text (visual) : projected
Text (visual). Image (cartographic ; visual) : electronic
Multiple content forms : multiple media
Image (moving ; 2-dimensional ; visual) : video + Program : electronic + Text (visual) : unmediated
""".strip().splitlines()

MISSING, ORDER, CONTRARY = "missing-qualifier", "content-form-order", "contradictory-qualifier"
# Two of them fall short of the paper's own rules.
PAPER_NOTES = {
    "Image (cartographic). Text (visual) : electronic": [MISSING] * 3,
    "Text (visual). Image (cartographic ; visual) : electronic": [ORDER, MISSING, MISSING],
}


def faults(parsed):
    """The rules of all findings but the advice."""
    return [f.rule for f in parsed.findings if f.rule not in (MISSING, ORDER, CONTRARY)]


def following(typed, note):
    return typed[: note.start] + note.suggestion + typed[note.end :]


@pytest.mark.parametrize("statement", PAPER)
def test_the_papers_examples_are_valid_and_map_to_rda(hub, statement):
    for typed in (statement, statement.replace(" ;", ";").replace("moving", "movement")):
        parsed = hub.area0(typed)
        assert parsed.written() == statement
        assert [f.rule for f in parsed.findings] == PAPER_NOTES.get(statement, [])
    assert bool(hub.map(statement, "rda-content").unmapped) == statement.startswith("Multiple")


@pytest.mark.parametrize(
    ("typed", "normal", "notes"),
    [
        ("  TEXT(Visual):Unmediated. ", "Text (visual) : unmediated", []),
        ("text\u00a0(visual)\u202f:\u00a0unmediated", "Text (visual) : unmediated", []),
        ("text\uff08visual\uff09\uff1aunmediated", "Text (visual) : unmediated", []),
        ("image (still, 2D), text : video", "Image (still ; 2-dimensional). Text : video", []),
        ("image (three dimensional) : video", "Image (3-dimensional) : video", []),
        ("image (2\u2011dimensional) : video", "Image (2-dimensional) : video", []),
        ("movement (visual) : video", "Movement (visual) : video", []),
        ("other content form : other media", "Other content form : other media", []),
        ("text : audio + music : audio", "Text. Music : audio", []),
        ("image (visual; still) : video", "Image (still ; visual) : video", ["qualifier-order"]),
        ("text (visual; visual) : video", "Text (visual) : video", ["repeated-qualifier"]),
        (
            "Object (visual) + Image (still ; 2-dimensional; visual; tactile; olfactive)"
            " : unmediated",
            "Object (visual). Image (still ; 2-dimensional ; visual ; tactile ; olfactory)"
            " : unmediated",
            ["shared-media-type"],
        ),
    ],
)
def test_what_people_type(hub, typed, normal, notes):
    parsed = hub.area0(typed)
    assert (parsed.written(), faults(parsed)) == (normal, notes)


@pytest.mark.parametrize(
    ("typed", "rule", "at", "advice"),
    [
        ("Text (visual)", "missing-media-type", "", "mandatory"),
        ("Object + Image (olfactory)", "missing-media-type", "", "mandatory"),
        ("Txet : audio", "unknown-term", "Txet", "Did you mean 'text'"),
        ("Text : computer", "unknown-term", "computer", "electronic"),
        ("Text (audio) : audio", "unknown-term", "audio", "follows a colon"),
        ("Text (still) : video", "misplaced-qualifier", "still", "for image only"),
        ("Object (3D) : unmediated", "misplaced-qualifier", "3D", "for image only"),
        ("Multiple content forms (visual) : video", "misplaced-qualifier", "visual", "cannot"),
        ("Image (still ; moving) : video", "conflicting-qualifiers", "moving", "'still'"),
        ("Text : multiple media + Text : audio", "multiple-with-others", "multiple media", "audio"),
        ("Text (visual : video", "punctuation", ":", "')'"),
        ("Text () : video", "punctuation", ")", "a qualifier"),
        ("Text : video : audio", "punctuation", ":", "'+'"),
        ("Text : video +", "punctuation", "", "a content form"),
        ("", "punctuation", "", "a content form"),
    ],
)
def test_an_error_points_at_its_place(hub, typed, rule, at, advice):
    parsed = hub.area0(typed)
    [error] = parsed.errors
    assert (error.rule, typed[error.start : error.end], parsed.written()) == (rule, at, None)
    assert advice in error.message


@pytest.mark.parametrize(
    ("typed", "at", "advice", "suggestion"),
    [
        ("Text : unmediated", "Text", "sense: visual or tactile", None),
        ("text:microform", "text", "sense: visual or tactile", "Text (visual)"),
        ("Music : audio", "Music", "type: notated or performed", "Music (performed)"),
        ("Music : electronic", "Music", "type: notated or performed", None),
        ("Music (aural) : video", "Music (aural)", "type: performed", "Music (performed ; aural)"),
        ("Music (notated) : unmediated", "Music (notated)", "sense: visual or tactile", None),
        ("Dataset. Movement : electronic", "Movement", "type: notated or performed", None),
        ("Object : unmediated", "Object", "aural, tactile, olfactory or gustatory", None),
        ("Image (moving) : video", "Image (moving)", "dimensionality: 2-dimensional or 3-", None),
        ("Image (2D)(visual) : video", "Image (2D)(visual)", "motion: moving or still", None),
        ("Image (still, 2D) : unmediated", "Image (still, 2D)", "sense: visual or tactile", None),
    ],
)
def test_a_missing_qualifier_is_noted_with_its_choices(hub, typed, at, advice, suggestion):
    [note] = hub.area0(typed).findings
    assert (note.severity, note.rule, note.suggestion) == ("info", MISSING, suggestion)
    assert (typed[note.start : note.end], advice in note.message) == (at, True)


@pytest.mark.parametrize(
    ("typed", "at", "rival", "suggestion"),
    [
        ("Spoken word (tactile) : audio", "tactile", "spoken word", "aural"),
        ("Sounds (visual) : audio", "visual", "sounds", "aural"),
        ("Sounds (notated ; aural) : audio", "notated", "sounds", None),
        ("Text (aural) : audio", "aural", "text", None),
        ("Text (visual ; aural) : microform", "aural", "text", None),
        ("Text (performed ; tactile) : unmediated", "performed", "text", None),
        ("Music (notated ; aural) : unmediated", "aural", "notated", None),
        ("Music (performed ; tactile) : audio", "tactile", "performed", None),
        ("Music (cartographic) : audio", "cartographic", "music", "performed"),
        ("Image (still ; 2D ; aural) : projected", "aural", "still", "visual"),
    ],
)
def test_a_contradiction_is_a_warning(hub, typed, at, rival, suggestion):
    parsed = hub.area0(typed)
    [note] = parsed.findings
    assert (note.severity, note.rule, note.suggestion) == ("warning", CONTRARY, suggestion)
    assert typed[note.start : note.end] == at
    assert f"contradicts '{rival}'" in note.message
    assert at in parsed.written()


@pytest.mark.parametrize(
    ("typed", "suggestion"),
    [
        ("Spoken word. Sounds : audio", "Sounds. Spoken word : audio"),
        ("Program. Dataset : electronic", "Dataset. Program : electronic"),
        ("Sounds : audio + Program : electronic", "Program : electronic + Sounds : audio"),
        ("Ruidos. Habla : para oír", "Habla. Ruidos : para oír"),
        ("Rumori. Discorso : da ascoltare", "Discorso. Rumori : da ascoltare"),
        (
            "Tablica brojeva. Računalni kod : na računalu",
            "Računalni kod. Tablica brojeva : na računalu",
        ),
    ],
)
def test_forms_are_alphabetical_in_the_language_typed_but_are_not_moved(
    translated_hub, typed, suggestion
):
    parsed = translated_hub.area0(typed)
    [note] = parsed.findings
    assert (note.severity, note.rule, following(typed, note)) == ("info", ORDER, suggestion)
    mended = translated_hub.area0(suggestion)
    assert (mended.findings, mended.parts) == ((), parsed.parts[::-1])


@pytest.mark.parametrize(
    "typed",
    [
        "Music (notated ; performed ; visual ; aural) : electronic",
        "Music (performed ; visual) : video",
        "Image (moving ; 2D ; visual ; aural) : video",
        "Spoken word (performed ; aural) : audio",
        "Text (visual ; olfactory) : unmediated",
        "Text (tactile). Text (visual) : unmediated",
        "Dataset. Text (visual) : electronic + Sounds : audio",
        "Other content form : other media",
    ],
)
def test_a_correct_statement_gets_no_advice(hub, typed):
    assert hub.area0(typed).findings == ()


def test_advice_spares_fragments_and_parts_with_errors(hub):
    def rules(typed, **options):
        return [f.rule for f in parse(typed, hub.crosswalk.knowledge.grammar, **options).findings]

    assert rules("Text (aural). Music") == [ORDER, CONTRARY, MISSING, "missing-media-type"]
    assert rules("Text (aural). Music", fragment=True) == []
    assert rules("Text (visaul). Music : audio") == ["unknown-term", MISSING]


def test_a_warning_leaves_the_result_and_the_exit_status_alone():
    done = run("area0", "text (aural) : audio")
    assert (done.returncode, done.stdout) == (0, "Text (aural) : audio\n")
    assert "warning: Character 7: 'aural' contradicts 'text'" in done.stderr


def test_a_translation_is_written_and_understood(translated_hub):
    assert translated_hub.area0("Sounds : audio").written(("es",)) == "Ruidos : para oír"
    assert translated_hub.area0("ruidos : para oir").written() == "Sounds : audio"


@pytest.mark.long
def test_every_official_translation_is_understood(official_hub):
    grammar = official_hub.crosswalk.knowledge.grammar
    languages = {label.language for word in grammar.words.values() for label in word.labels}
    assert len(languages) >= 10
    for statement in PAPER:
        for language in languages:
            translated = official_hub.area0(statement).written((language,))
            assert official_hub.area0(translated).written() == statement, translated
    assert official_hub.area0("Texto (visual) : sin mediacion").written() == PAPER[-5]


@given(data=st.data())
def test_round_trip(hub, data):
    grammar = hub.crosswalk.knowledge.grammar
    forms, media = ([w for w in grammar.with_role(r) if not w.stands_alone] for r in (FORM, MEDIA))
    parts = []
    for medium in data.draw(st.lists(st.sampled_from(media), min_size=1, max_size=3, unique=True)):
        for form in data.draw(
            st.lists(st.sampled_from(forms), min_size=1, max_size=3, unique=True)
        ):
            allowed = st.sampled_from(
                [q for q in grammar.with_role(QUALIFIER) if q.goes_with(form)]
            )
            chosen = st.lists(allowed, unique_by=lambda q: q.uri if q.is_repeatable else q.scheme)
            parts.append(Part(form, tuple(sorted(data.draw(chosen))), medium))
    parsed = hub.area0(write(parts))
    assert (list(parsed.parts), faults(parsed)) == (parts, [])
    for note in (f for f in parsed.findings if f.suggestion):
        mended = hub.area0(following(parsed.typed, note))
        before, after = ([f.rule for f in p.findings] for p in (parsed, mended))
        assert not mended.errors
        assert after.count(CONTRARY) <= before.count(CONTRARY) - (note.rule == CONTRARY)
        assert note.rule != ORDER or ORDER not in after


pieces = [*"():;,.+ \u00a0\x00[", "text", "image", "still", "audio", "multiple media", "2D", "x"]


@given(typed=st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=14).map("".join))
def test_any_input_gives_a_stable_normal_form_or_an_error_inside_it(hub, typed):
    parsed = hub.area0(typed)
    assert all(0 <= fault.start <= fault.end <= len(typed) for fault in parsed.findings)
    assert parsed.errors or hub.area0(parsed.written()).written() == parsed.written()


def test_overlong_input_is_refused(hub):
    with pytest.raises(termhub.TermhubError, match="1,000 characters"):
        hub.area0("text. " * 200)


def test_the_command_and_the_route_agree(server):
    good, bad = run("area0", "text:audio"), run("area0", "text (stil) : audio")
    assert (good.returncode, good.stdout) == (0, "Text : audio\n")
    assert (bad.returncode, bad.stderr.splitlines()[-1]) == (1, "          ^^^^")
    as_json = json.loads(run("area0", "text:audio", "--format", "json").stdout)
    assert as_json == server.get("/area0", params={"statement": "text:audio"}).json()
    assert as_json["parts"][0]["media_type"]["label"] == "audio"
    assert "Text : audio" in server.ask("/area0?statement=text:audio", "text/html").text
