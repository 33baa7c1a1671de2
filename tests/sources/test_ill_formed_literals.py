"""One bad literal is loaded as best it can be, and named, in every syntax."""

import json

import pytest

from rdf_files import read
from support import EX, run
from termhub import SourceError
from termhub.rdf.namespaces import RDF

LANG_STRING = RDF + "langString"


def turtle(literal):
    return f'@prefix r: <{RDF}> . # "a"@b_c\n<{EX}a> <{EX}p> {literal}.'


def quads(literal):
    return f"\r\n<{EX}a> <{EX}p> {literal} <{EX}g> .\r\n"


def xml(attributes):
    return f'<r:Description xmlns:r="{RDF}">\n<p xmlns="{EX}" {attributes}>oak</p></r:Description>'


def jsonld(value, **context):
    context = {"@vocab": EX} | {key.replace("_", "@"): item for key, item in context.items()}
    return json.dumps({"@context": context, "@id": EX + "a", "p": value})


def oak(**entries):
    return {"@value": "oak"} | {f"@{key}": value for key, value in entries.items()}


@pytest.mark.parametrize(
    ("content", "language", "cause"),
    [
        (turtle('"oak"^^r:langString'), None, "without a language tag"),
        (turtle("'''oak'''@en_US"), "en-us", "'en_US' is not a language tag"),
        (turtle('"oak"@'), None, "'' is not a language tag"),
        (turtle('"oak"@Portuguese'), None, "loaded without one"),
        (turtle('"oak"@français'), None, "loaded without one"),
        (turtle('"oak"@ar--rtl'), "ar", "direction"),
        (turtle('"oak"@en^^r:langString'), "en", "both"),
        (quads(f'"oak"^^<{LANG_STRING}>'), None, "without a language tag"),
        (quads('"oak"@de_DE'), "de-de", "loaded as de-de"),
        (turtle('"oak"@de_DE.UTF-8'), "de-de", "loaded as de-de"),
        (xml('xml:lang="en_US"'), "en-us", "loaded as en-us"),
        (xml('xml:lang="en, fr"'), None, "loaded without one"),
        (xml(f'r:datatype="{LANG_STRING}"'), None, "without a language tag"),
        (jsonld(oak(language="en_US")), "en-us", "loaded as en-us"),
        (jsonld(oak(language="")), None, "loaded without one"),
        (jsonld(oak(language=None)), None, "loaded without one"),
        (jsonld(oak(language="en", type=LANG_STRING)), "en", "both"),
        (jsonld(oak(type=LANG_STRING)), None, "without a language tag"),
        (jsonld(oak(direction="rtl")), None, "direction"),
        (jsonld(oak(language="ar", direction="up")), "ar", "direction"),
        (jsonld("oak", _language="ar", _direction="rtl"), "ar", "direction"),
        (jsonld("oak", p={"@type": LANG_STRING}), None, "without a language tag"),
        (jsonld({"en_GB": "oak"}, p={"@container": "@language"}), "en-gb", "loaded as en-gb"),
        (jsonld({"v": "oak", "l": "en_GB"}, v="@value", l="@language"), "en-gb", "as en-gb"),
    ],
)
def test_an_ill_formed_literal_is_loaded_and_named(tmp_path, content, language, cause):
    [quad], [warning] = read(tmp_path / "a", content)
    assert (quad.object.value, quad.object.language, quad.object.direction) == (
        "oak",
        language,
        None,
    )
    assert quad.object.language or quad.object.datatype.value.endswith("#string")
    place = f"'oak' of '{EX}a'" if content.startswith("{") else "line 2, 'oak'"
    assert warning.startswith(f"{tmp_path / 'a'}, {place}: ")
    assert cause in warning


def test_a_bad_default_language_is_named_once(tmp_path):
    found, [warning] = read(tmp_path / "a", jsonld(["oak", "ash"], _language="en_US"))
    assert [quad.object.language for quad in found] == ["en-us", "en-us"]
    assert "the context: 'en_US'" in warning


@pytest.mark.parametrize("content", [turtle(r'"\uD83C\uDF33 \uD83C"'), jsonld("🌳 \ud83c")])
def test_utf16_pairs_are_joined_and_a_half_is_named(tmp_path, content):
    [quad], [warning] = read(tmp_path / "a", content)
    assert quad.object.value == "🌳 \ufffd"
    assert "half" in warning


@pytest.mark.parametrize(
    ("literal", "text"),
    [
        ('"""say "a"@en_US\n"b"^^r:langString"""', 'say "a"@en_US\n"b"^^r:langString'),
        (r'"\"@en_US \\uD83C"', r'"@en_US \uD83C'),
        ("'@ home'@en-GB", "@ home"),
    ],
)
def test_text_that_only_looks_ill_formed_is_untouched(tmp_path, literal, text):
    [quad], warnings = read(tmp_path / "a", turtle(literal))
    assert (quad.object.value, warnings) == (text, [])


def test_mending_keeps_the_line_of_a_later_error(tmp_path):
    with pytest.raises(SourceError, match="line 4"):
        read(tmp_path / "a", turtle('"""a\nb"""@en_US') + "\nnope:a a 1 .")


def test_many_alike_make_one_warning_and_the_command_succeeds(tmp_path):
    (tmp_path / "a.ttl").write_text(turtle(",\n".join(f'"{n}"@en_US' for n in range(30))))
    done = run("export", tmp_path / "a.ttl", "--no-bundled")
    assert (done.returncode, done.stdout.count("@en-us"), done.stderr.count("warning")) == (
        0,
        30,
        1,
    )
    assert "line 11, '9'; and 20 more" in done.stderr
