"""Reading RDF as people really save it."""

import gzip
import json
import re
import zipfile

import pyoxigraph as ox
import pytest
from hypothesis import given
from hypothesis import strategies as st

import termhub
from support import EX, run, shared
from termhub.build.batches import Batch, unescaped
from termhub.rdf.namespaces import MINTED, SKOS
from termhub.rdf.nodes import name_of
from termhub.sources.finding import find_sources
from termhub.sources.parsing import Reader

TRIPLE = f'<{EX}a> <{SKOS}prefLabel> "déjà vu"@fr'
RDF_XML = f"""<?xml version="1.0" encoding="ENCODING"?>
<!DOCTYPE rdf:RDF [ <!ENTITY ex "{EX}"> ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:skos="{SKOS}">
  <rdf:Description rdf:about="&ex;a">
    <skos:prefLabel xml:lang="fr">déjà vu</skos:prefLabel>
  </rdf:Description>
</rdf:RDF>"""
TEXTS = {
    "ttl": f'@prefix skos: <{SKOS}> .\r\n<{EX}a> skos:prefLabel "déjà vu"@fr .',
    "nt": TRIPLE + " .",
    "nq": f"{TRIPLE} <{EX}g> .",
    "trig": f"{{ {TRIPLE} }}",
    "rdf": RDF_XML.replace("ENCODING", "UTF-8"),
    "jsonld": f'{{"@id": "{EX}a", "{SKOS}prefLabel": {{"@value": "déjà vu", "@language": "fr"}}}}',
}


def read(*paths):
    reader = Reader(MINTED)
    return [str(quad.triple) for source in find_sources(paths) for quad in reader.quads(source)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("syntax", TEXTS)
def test_any_syntax_in_any_unicode_encoding_under_any_name(tmp_path, syntax, encoding):
    for name in (f"a.{syntax}", "a", "A.XML", "a.ttl"):
        (tmp_path / name).write_bytes(TEXTS[syntax].encode(encoding))
        assert read(tmp_path / name) == [TRIPLE], name


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "windows-1252", "macintosh"])
def test_xml_in_a_declared_legacy_encoding(tmp_path, encoding):
    (tmp_path / "a.rdf").write_bytes(RDF_XML.replace("ENCODING", encoding).encode(encoding))
    assert read(tmp_path / "a.rdf") == [TRIPLE]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"{TRIPLE} .\n<a> nope:b 1 .".encode(), "line 2: .*nope"),
        (f"\n\n{TRIPLE} .".encode("cp1252"), "line 3: .*save the file as UTF-8"),
        (TEXTS["rdf"][:-12].encode(), "line 6: .*ends too early"),
        (TEXTS["rdf"].replace("&ex;a", "&ex;a b").encode(), "line 4: .*IRI"),
        (RDF_XML.replace("ENCODING", "klingon").encode(), "no encoding called 'klingon'"),
        (b'{"@id": "urn:a",\n "urn:p": }', "line 2"),
        (b"<!DOCTYPE html><html></html>", "web page"),
        (b"<urn:a> <urn:p> <<( <urn:a> <urn:p> 1 )>> .", r"RDF 1\.2"),
    ],
)
def test_a_broken_file_is_named_with_its_line_and_cause(tmp_path, content, message):
    (tmp_path / "broken").write_bytes(content)
    with pytest.raises(termhub.BrokenSourcesError, match=f"broken.*{message}"):
        termhub.open(tmp_path / "broken", bundled=False)


def test_a_missing_source_ends_the_command_with_status_2():
    done = run("serve", "no-such.ttl")
    assert (done.returncode, done.stderr) == (2, "error: no-such.ttl: no such file or folder\n")


def test_an_empty_source_is_warned_of(tmp_path):
    (tmp_path / "a.ttl").touch()
    assert "a.ttl has no statements" in run("export", tmp_path / "a.ttl", "--no-bundled").stderr


def test_blank_nodes_of_two_files_stay_apart(tmp_path):
    for name in ("a.nt", "b.nt"):
        (tmp_path / name).write_text(f"_:x <{EX}p> <{EX}o> .")
    with termhub.open(tmp_path, bundled=False) as hub:
        assert len(hub.query(f"SELECT * {{ ?s <{EX}p> ?o }}")) == 2


@pytest.mark.parametrize("name", ["mapISBD2RDAU", "mapISBDU2RDAU", "mapRDAU2ISBDU"])
def test_the_registrys_utf16_maps_load(name):
    file = shared(f"data/rda/ttl/Maps/{name}.ttl")
    expected = ox.parse(file.read_text("utf-16"), ox.RdfFormat.TURTLE)
    assert read(file) == [str(quad.triple) for quad in expected] != []


def zipped(path, **members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("syntax", TEXTS)
def test_gzip_and_zip_under_any_name(tmp_path, syntax):
    packed = gzip.compress(TEXTS[syntax].encode("utf-16"))
    (tmp_path / "a").write_bytes(packed)
    members = {f"v/a.{syntax}.gz": packed, "__MACOSX/._a.ttl": b"\0", "README.md": "Words."}
    assert read(tmp_path / "a") == read(zipped(tmp_path / "b", **members)) == [TRIPLE]


def test_archives_that_are_cut_off_or_too_large(tmp_path):
    large = b" " * (2 << 20)
    (tmp_path / "cut.gz").write_bytes(gzip.compress(TEXTS["nt"].encode())[:-9])
    (tmp_path / "large.gz").write_bytes(gzip.compress(large))
    zipped(tmp_path / "large.zip", **{"a.nt": large})
    done = run("export", tmp_path, "--no-bundled", "--max-unpacked", 1)
    assert (done.returncode, done.stderr.count("over 1 MB")) == (2, 2)
    assert "cut.gz: the archive is damaged" in done.stderr


@pytest.mark.parametrize(
    ("entities", "message"),
    [
        ('<!ENTITY ex SYSTEM "other.txt">', "external entity 'ex' is refused"),
        (
            '<!ENTITY a0 "ha">'
            + "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(9))
            + '<!ENTITY ex "&a9;">',
            "expands past",
        ),
    ],
)
def test_xml_entities_are_bounded(tmp_path, entities, message):
    (tmp_path / "a.rdf").write_text(TEXTS["rdf"].replace(f'<!ENTITY ex "{EX}">', entities))
    with pytest.raises(termhub.TermhubError, match=f"a.rdf, line 2: .*{message}"):
        read(tmp_path / "a.rdf")


def test_a_remote_context_comes_from_a_local_copy_or_is_refused_by_name(tmp_path):
    document = {"@context": EX + "terms.jsonld", "@id": EX + "a", "name": "déjà vu"}
    (tmp_path / "a.jsonld").write_text(json.dumps(document))
    assert (
        f"context {EX}terms.jsonld is not fetched" in run("export", tmp_path, "--no-bundled").stderr
    )
    context = {"name": {"@id": SKOS + "prefLabel", "@language": "fr"}}
    (tmp_path / "terms.jsonld").write_text(json.dumps({"@context": context}))
    assert TRIPLE in run("export", tmp_path, "--no-bundled").stdout


def test_each_broken_file_is_reported_and_one_flag_loads_the_rest(tmp_path):
    for name, text in {"a.ttl": "<a> nope:b 1 .", "b.nt": TEXTS["nt"], "c.ttl": "<a> <b>"}.items():
        (tmp_path / name).write_text(text, "utf-8")
    done = run("export", tmp_path, "--no-bundled")
    assert (done.returncode, re.findall(r"(\w)\.ttl, line 1: ", done.stderr)) == (2, ["a", "c"])
    assert "--skip-broken" in done.stderr
    done = run("export", tmp_path, "--no-bundled", "--skip-broken")
    assert (TRIPLE in done.stdout, done.stderr.count("skipped")) == (True, 2)


@pytest.mark.long
def test_a_whole_checkout_reports_each_broken_file_and_one_flag_loads_the_rest():
    done = run("export", shared("data/rda"))
    assert (done.returncode, len(re.findall(r"/rda/\S+, line \d+: ", done.stderr))) == (2, 5)
    assert "--skip-broken" in done.stderr
    with termhub.open(shared("data/rda"), bundled=False, skip_broken=True) as hub:
        assert (
            hub.term("http://rdaregistry.info/termList/RDAContentType/1020", "fr").label == "texte"
        )
        assert sum(warning.startswith("skipped") for warning in hub.warnings) == 5


@given(st.text(st.characters(codec="utf-8") | st.sampled_from('"\\<> .\n_:@^')), st.booleans())
def test_a_batch_gives_back_any_text(text, is_blank):
    subject = ox.BlankNode("b") if is_blank else ox.NamedNode(EX + "a")
    triple = ox.Triple(subject, ox.NamedNode(EX + "p"), ox.Literal(text, language="de-ch"))
    [(name, _, target, escaped, language)] = Batch.from_triples(EX, [triple]).rows()
    assert (name, target, unescaped(escaped), language) == (name_of(subject), "", text, "de-ch")
