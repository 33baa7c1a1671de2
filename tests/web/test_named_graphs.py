"""A resource's TriG and N-Quads documents, with rdflib as the second opinion."""

import re
from html import unescape
from urllib.parse import urlsplit

import httpx
import pytest
import rdflib
from rdflib import DCTERMS, RDFS, SKOS, BNode, Dataset, Graph, Literal, Namespace, URIRef
from rdflib.compare import isomorphic
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID

from engines import apache, nginx, open_folder
from support import EX, RDA, long, run, serving, turtle
from termhub.rdf.walks import grouped

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

TEXT = "/termList/RDAContentType/1020"
TH, V = Namespace("https://termhub.example/ns/"), Namespace(EX + "v/")
ABOUT_GRAPHS = (TH.origin, TH.modelLabelled, TH.pairsFrom, DCTERMS.title, DCTERMS.source)
TRIG, N_QUADS = "application/trig", "application/n-quads"
SOURCE = r"""
:one dct:title "One" ; dct:source [ dct:title "A book" ] ; rdfs:comment "Not needed" ;
    <https://termhub.example/ns/pairsFrom> :two .
:one {
    :a rdfs:label "both\r\n"@en-GB ; :size 1.50 ; skos:notation "007"^^xsd:int ; :list ( 1 2 ) ;
        skosxl:prefLabel :label .
}
:two { :a rdfs:label "both\r\n"@en-GB ; :size 1.5 ; :only 2 . :label skosxl:literalForm "XL" . }
:b rdfs:label "plain" . <http://example.org/v/b.trig> rdfs:label "dotted" .
:c rdfs:label "beside" . <http://example.org/v/c.nq/d> rdfs:label "below" .
<http://example.org/h#x> rdfs:label "x" . <http://example.org/h#y> rdfs:label "y" .
<urn:isbn:1> rdfs:label "urn" . <http://example.org/dump> rdfs:label "dump" .
<http://example.org/vocab/v/a.nq> rdfs:label "like the base" .
"""


@pytest.fixture(autouse=True)
def literals_as_spelt(monkeypatch):
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return turtle(tmp_path_factory.mktemp("graphs"), SOURCE, "graphs.trig")


@pytest.fixture(scope="module")
def local(source):
    with serving(source, "--no-bundled") as server:
        yield server


def quads(reply):
    syntax = {TRIG: "trig", N_QUADS: "nquads"}[reply.headers["content-type"]]
    dataset = Dataset()
    dataset.parse(data=reply.content, format=syntax)
    return set(dataset.quads())


def ground(found):
    return {quad for quad in found if not any(isinstance(term, BNode) for term in quad)}


def union(found):
    graph = Graph()
    graph += (quad[:3] for quad in found)
    return graph


def labels(found):
    return {str(value) for _, predicate, value, _ in found if predicate == RDFS.label}


@pytest.mark.parametrize("step", [150, long(15)])
def test_each_kind_of_resource_has_its_turtle_in_the_graphs_that_state_it(hub, server, step):
    dumped = ground(quads(server.get("/dump.nq")))
    stating = {}
    for *triple, graph in dumped:
        stating.setdefault(tuple(triple), set()).add(graph)
    about = [triple for triple in stating if triple[1] in ABOUT_GRAPHS]
    kinds = grouped((r.kind, r) for r in hub.snapshot.index.resources("path IS NOT NULL"))
    assert {"concept", "scheme", "ontology"} < kinds.keys()
    for resource in (r for same in kinds.values() for r in same[::step]):
        path = urlsplit(resource.uri).path
        found, trig = (quads(server.ask(path, t, follow_redirects=True)) for t in (N_QUADS, TRIG))
        assert (ground(trig), len(trig)) == (ground(found), len(found)), path
        expected = Graph().parse(data=server.get(path, follow_redirects=True).content)
        used = {graph for *_, graph in found}
        expected += (triple for triple in about if triple[0] in used)
        assert isomorphic(union(found), expected), path
        assert ground(found) == {(*t, g) for t in ground(expected) for g in stating[t]}, path


def test_one_document_tells_the_owners_triples_from_ours(translated_server):
    found = quads(translated_server.get(TEXT + ".trig"))
    origins = {s: o for s, p, o, _ in found if p == TH.origin}
    term = URIRef(RDA + "RDAContentType/1020")
    said = {(p, origins[graph]) for s, p, _, graph in found if s == term}
    assert {origin for p, origin in said if p == SKOS.definition} == {TH.Loaded}
    assert {origin for _, origin in said} == {TH.Loaded, TH.Published, TH.Editorial, TH.Inferred}
    assert {s for s, p, _, _ in found if p == DCTERMS.title} == set(origins)


def test_spellings_blank_nodes_and_labels_stay_in_their_graphs(local):
    found = quads(local.get("/v/a.nq"))
    assert isomorphic(union(found), union(quads(local.get("/v/a.trig"))))
    assert {(str(o), g) for _, p, o, g in found if p == V["size"]} == {
        ("1.50", V.one),
        ("1.5", V.two),
    }
    assert {g for _, p, _, g in found if p == RDFS.label} == {V.one, V.two}
    assert (V.a, SKOS.notation, Literal("007", datatype=rdflib.XSD.int), V.one) in found
    assert [g for _, p, _, g in found if p == rdflib.RDF.first] == [V.one] * 2
    assert {g for s, _, _, g in found if s == V.label} == {V.two}


def test_a_sources_own_graphs_are_described(local):
    found = quads(local.get("/v/a.nq"))
    about = union(found)
    assert set(about.predicates(V.one)) == {TH.origin, TH.pairsFrom, DCTERMS.title, DCTERMS.source}
    assert about.value(about.value(V.one, DCTERMS.source), DCTERMS.title) == Literal("A book")
    assert (V.two, TH.origin, TH.Loaded, DATASET_DEFAULT_GRAPH_ID) in found
    assert {g for *_, g in found} - set(about.subjects(TH.origin)) == {DATASET_DEFAULT_GRAPH_ID}


@pytest.mark.parametrize(
    ("accept", "extension"),
    [
        (TRIG, "trig"),
        (f"{N_QUADS}, {TRIG}", "trig"),
        (f"{N_QUADS}, {TRIG};q=0.5, text/turtle;q=0", "nq"),
        ("*/*", "ttl"),
        ("application/*", "jsonld"),
        (f"{TRIG}, */*;q=0.1", "ttl"),
        (f"{TRIG}, {N_QUADS}, application/n-triples;q=0.9", "nt"),
    ],
)
def test_named_graphs_go_to_a_client_that_takes_nothing_else(server, accept, extension):
    assert server.ask(TEXT, accept).headers["location"] == f"{TEXT}.{extension}"


def test_the_formats_are_advertised(server):
    refusal = server.ask(TEXT, "image/png").text
    for path in (TEXT, "/termList/RDAContentType"):
        page = server.get(path + ".html")
        for extension, title, media_type in (("trig", "TriG", TRIG), ("nq", "N-Quads", N_QUADS)):
            assert f'<a href="{path}.{extension}">{title}</a>' in page.text
            link = f'<{path}.{extension}>; rel="alternate"; type="{media_type}"'
            assert (link in page.headers["link"], media_type in refusal) == (True, True)


@pytest.mark.parametrize("name", ["trig", "nq", "nquads"])
def test_the_format_parameter(local, name):
    reply = local.get("/resource", params={"uri": "urn:isbn:1", "format": name})
    assert labels(quads(reply)) == {"urn"}


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("/v/b", {"plain"}),
        ("/v/b.trig", {"dotted"}),
        ("/v/c", {"beside"}),
        ("/h", {"x", "y"}),
        ("/dump", {"dump"}),
    ],
)
def test_each_path_leads_to_its_own_resource(local, path, expected):
    for media_type in (TRIG, N_QUADS):
        assert labels(quads(local.ask(path, media_type, follow_redirects=True))) == expected


def test_a_uri_that_ends_like_a_document_moves_no_other_address(local):
    assert local.get("/v/b").headers["location"] == "/v/b.ttl"
    assert local.get("/v/b.trig").headers["location"] == "/v/b.trig.ttl"
    assert labels(quads(local.get("/dump.trig"))) > {"dump", "plain", "urn"}


def test_so_does_one_that_starts_like_the_base(source):
    with serving(source, "--no-bundled", "--base-uri", "https://library.example/vocab/") as server:
        assert server.get("/vocab/v/a.nq").headers["location"].endswith("/v/a.nq.ttl")
        assert "/resource?" in server.ask("/vocab/v/a", N_QUADS).headers["location"]


@pytest.mark.parametrize("engine", ["nginx", "apache"])
def test_a_static_site_keeps_such_uris_apart(source, engine):
    with open_folder() as folder:
        root = folder / "site"
        assert run("site", source, "--no-bundled", "-o", root).returncode == 0
        start = nginx(root, f"include {root}/nginx.conf;") if engine == "nginx" else apache(root)
        with start as server, httpx.Client(base_url=server.url, follow_redirects=True) as client:
            for path, accept, document in [
                ("/v/b", TRIG, "/v/b.ttl"),
                ("/v/b", N_QUADS, "/v/b.nq"),
                ("/v/b.trig", TRIG, "/v/b.trig.trig"),
                ("/v/b.trig", "*/*", "/v/b.trig.ttl"),
                ("/v/c", N_QUADS, "/v/c.ttl"),
                ("/v/c.nq/d", N_QUADS, "/v/c.nq/d.nq"),
            ]:
                reply = client.get(path, headers={"accept": accept})
                assert (reply.status_code, reply.url.path) == (200, document)
            link = re.search(f'type="{TRIG}" href="([^"]*)"', client.get("/v/b.html").text)[1]
            assert labels(quads(client.get(unescape(link)))) == {"plain"}
