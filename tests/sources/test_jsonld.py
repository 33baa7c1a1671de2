"""JSON-LD 1.1, with PyLD as the second opinion."""

import copy
import json
import re

import pyoxigraph as ox
import pytest
from pyld import jsonld
from pyld.context_resolver import ContextResolver

from rdf_files import canonical, read
from support import EX
from termhub import SourceError
from termhub.rdf.namespaces import MINTED

CONTEXTS = {
    "old.jsonld": {"@vocab": EX + "old/", "p": {"@type": "@id"}, "q": EX + "q"},
    "based.jsonld": {"@base": EX + "elsewhere/", "@vocab": EX},
    "both.jsonld": ["old.jsonld", {"r": {"@id": EX + "r", "@context": "based.jsonld"}}],
    "locked.jsonld": {"p": EX + "locked"},
    "loop.jsonld": ["loop.jsonld"],
}


def node(context, **entries):
    """`_id` stands for `@id`, and so on."""
    context = {"@version": 1.1, "@vocab": EX} | context if isinstance(context, dict) else context
    said = {key.replace("_", "@"): value for key, value in entries.items()}
    return {"@context": context, "@id": EX + "a"} | said


VALID = {
    "import": node({"@import": "old.jsonld", "@vocab": EX + "new/"}, p=EX + "b", q=1),
    "import overridden": node({"@import": "locked.jsonld", "@protected": True, "p": EX + "p"}, p=1),
    "scoped import": node({"s": {"@context": {"@import": "old.jsonld"}}}, s={"p": EX + "b"}),
    "remote base": node("based.jsonld", p={"@id": "b"}),
    "remote in remote": node(["both.jsonld", {"z": EX + "z"}], r={"y": 1}, z=2, p="b"),
    "type scope": node({"T": {"@context": {"p": EX + "t"}}}, _type="T", p={"p": 1}),
    "propagate": node({}, p={"@context": {"@propagate": False, "q": EX + "x"}, "q": {"q": 1}}),
    "null context": node({}, p={"@context": None, EX + "q": 1}),
    "json": node(
        {"p": {"@type": "@json"}}, p={"@context": "x", "@language": "a b", "a": [1, None]}
    ),
    "json value": node({"v": "@value"}, p={"v": {"@context": "x"}, "@type": "@json"}),
    "nest": node({"labels": "@nest"}, labels={"p": "a", "q": ["b", True]}),
    "included": node({}, p=1, _included=[{"@id": EX + "b", "p": 2}]),
    "reverse": node({"r": {"@reverse": EX + "p"}}, r={"@id": "b"}, _reverse={"q": {"@id": "c"}}),
    "lists": node({"p": {"@container": "@list"}}, p=[[1, 2], []], q={"@list": ["a"]}),
    "language map": node(
        {"p": {"@container": "@language"}}, p={"de-CH": ["a", None], "@none": "b"}
    ),
    "id map": node({"p": {"@container": "@id"}}, p={"b": {"q": 1}}),
    "type map": node({"p": {"@container": "@type"}}, p={"T": {"q": 1}}),
    "index": node({"p": {"@container": "@index", "@index": "q"}}, p={"x y": {"@id": "b"}}),
    "graphs": node({"p": {"@container": "@graph"}}, p={"q": 1}, _graph=[{"@id": "b", "q": 2.5}]),
    "aliases": node({"lang": "@language", "value": "@value"}, p={"lang": "en", "value": "é😀"}),
    "a map out of its scope": node(
        {"s": {"@context": {"p": {"@container": "@language"}}}},
        s={"p": {"en": "a"}},
        p={"long_name": "b"},
    ),
    "an alias out of its scope": node(
        {"s": {"@context": {"v": "@value", "l": "@language"}}}, s={"v": "a"}, v="b", l="no tag"
    ),
    "a term redefined within": node(
        {"p": {"@container": "@language"}},
        q={"@context": {"p": EX + "p"}, "p": {"long_name": "a"}},
        p={"en": "b"},
    ),
}


def beside_contexts(folder, document):
    for name, context in CONTEXTS.items():
        (folder / name).write_text(json.dumps({"@context": context}))
    return read(folder / "a.jsonld", json.dumps(document))


def by_pyld(document):
    def local(url, _options):
        context = copy.deepcopy(CONTEXTS[url.rpartition("/")[2]])
        return {"contextUrl": None, "documentUrl": url, "document": {"@context": context}}

    options = {"base": MINTED + "a.jsonld", "documentLoader": local}
    options["contextResolver"] = ContextResolver({}, local)  # The shared cache mixes up imports.
    lines = jsonld.to_rdf(document, options | {"format": "application/n-quads"})
    return canonical(ox.parse(lines, ox.RdfFormat.N_QUADS))


@pytest.mark.parametrize("name", VALID)
def test_valid_jsonld_is_read_as_pyld_reads_it(tmp_path, name):
    quads, warnings = beside_contexts(tmp_path, VALID[name])
    assert canonical(quads) == by_pyld(VALID[name]) != []
    assert warnings == []


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (node({"@vocab": None}, note={EX + "p": 1}), f"'{EX}a': .*key 'note' no IRI"),
        (node({}, p={"@id": EX + "b c"}), f"'{EX}b c': it is not an IRI"),
    ],
)
def test_what_jsonld_drops_is_named(tmp_path, document, message):
    quads, [warning] = beside_contexts(tmp_path, document | {EX + "kept": 1})
    assert [quad.predicate.value for quad in quads] == [EX + "kept"]
    assert re.search(f"a.jsonld, {message}", warning)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (node({"@import": EX + "absent.jsonld"}), "absent.jsonld is not fetched"),
        (node({"@import": "both.jsonld"}), "both.jsonld cannot be imported"),
        (node("loop.jsonld"), "form a loop"),
    ],
)
def test_a_context_that_cannot_be_had_is_refused(tmp_path, document, message):
    with pytest.raises(SourceError, match=message):
        beside_contexts(tmp_path, document)


def test_a_literal_over_16_mb_is_refused(tmp_path):
    with pytest.raises(SourceError, match=f"longer than 16 MB, in '{EX}a'"):
        beside_contexts(tmp_path, node({}, p="x" * (17 << 20)))
