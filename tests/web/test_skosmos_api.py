"""/rest/v1, through the skosmos-client package."""

from functools import partialmethod

import pytest
import rdflib
from skosmos_client import SkosmosClient

from support import RDA

OURS = "https://termhub.example/"
TEXT, DISC = RDA + "RDAContentType/1020", OURS + "marc/007/sd"


@pytest.fixture(scope="module")
def client(translated_server):
    return SkosmosClient(translated_server.url + "/rest/v1/")


def uris(results):
    return [result["uri"] for result in results]


def test_vocabularies(client):
    titles = {entry["id"]: entry["title"] for entry in client.vocabularies("fr")}
    assert titles["rda-media"] == "Appareils nécessaires"
    vocabulary = client.get_vocabulary("rda-media", "en")
    assert (vocabulary["defaultLanguage"], "fr" in vocabulary["languages"]) == ("en", True)
    assert uris(vocabulary["conceptschemes"]) == [RDA + "RDAMediaType"]
    with pytest.raises(ValueError, match="No vocabulary"):
        client.get_vocabulary("nope")


def test_search(client):
    [first, *_] = client.search("text", lang="en", vocabs="rda-content")
    assert (first["uri"], first["vocab"], first["type"]) == (TEXT, "rda-content", ["skos:Concept"])
    starting = client.search("tactile n*", lang="en", vocabs=["rda-content", "marc-content"])
    assert len(starting) == 4
    assert uris(
        client.search("tactile n*", lang="en", vocabs="rda-content", maxhits=1, offset=1)
    ) != uris(starting[:1])
    [variant] = client.search("punched music roll", lang="en", vocabs="rda-carrier")
    assert (variant["prefLabel"], variant["altLabel"]) == ("audio roll", "punched music roll")
    assert client.search("Landkarte", lang="en", vocabs="rda-content") == []


def test_search_within_a_parent_a_group_or_a_type(client):
    assert uris(client.search("disc", parent=OURS + "marc/007/s")) == [DISC]
    assert uris(client.search("graph*", group=OURS + "gmd/list-1")) == [OURS + "gmd/graphic"]
    assert len(client.search("gmd", type_="skos:Collection")) == 2


@pytest.mark.parametrize(
    ("query", "vocab", "uri"),
    [
        ("书面文字", "rda-content", TEXT),
        ("乐", "isbd-content-form", "http://iflastandards.info/ns/isbd/terms/contentform/T1004"),
        ("كتابة", "rda-content", TEXT),
        ("ΓΡΑΠΤΟΣ ΛΟΓΟΣ", "rda-content", TEXT),
        ("rdaco:1020", None, TEXT),
        ("txt", None, "http://id.loc.gov/vocabulary/contentTypes/txt"),
        ("T1009", "isbd-content-form", "http://iflastandards.info/ns/isbd/terms/contentform/T1009"),
    ],
)
def test_search_in_any_script_and_by_code(client, query, vocab, uri):
    assert client.search(query, vocabs=vocab)[0]["uri"] == uri


@pytest.mark.parametrize("query", ['"', "a OR", "NEAR(a b)", "%", "[a-", "'; --", "\x00"])
def test_search_syntax_is_only_text(translated_server, query):
    for text in (query, f"*{query}*"):
        assert translated_server.get("/rest/v1/search", params={"query": text}).status_code == 200


@pytest.mark.parametrize("vocid", [None, "rda-content"])
def test_data(client, monkeypatch, vocid):
    # The client asks for RDF/XML and leaves rdflib to guess, which since version 6 it cannot.
    monkeypatch.setattr(rdflib.Graph, "parse", partialmethod(rdflib.Graph.parse, format="xml"))
    assert (None, rdflib.SKOS.prefLabel, rdflib.Literal("text", "en")) in client.data(TEXT, vocid)


def test_the_data_of_a_whole_vocabulary(translated_server):
    reply = translated_server.get("/rest/v1/mime/data?format=text/turtle", follow_redirects=True)
    assert len(set(rdflib.Graph().parse(data=reply.text).subjects())) == 6


def test_types_groups_and_lookup(client):
    assert [kind["label"] for kind in client.types("en")] == ["Concept", "Collection"]
    assert [kind["label"] for kind in client.types("en", "mime")] == ["Concept"]
    assert [(g["prefLabel"], g["hasMembers"]) for g in client.groups("gmd")] == [
        ("GMD List 1", True),
        ("GMD List 2", True),
    ]
    assert uris(client.lookup("rda-content", "Écriture", "fr")) == [TEXT]
    with pytest.raises(ValueError, match="No term"):
        client.lookup("rda-content", "tex")


def test_the_hierarchy(client, translated_server):
    tops = client.top_concepts("marc-007", "en")
    assert (len(tops), tops[0]["label"], tops[0]["hasChildren"]) == (15, "Map", True)
    disc, sound = client.get_concept("marc-007", DISC), client.get_concept("marc-007", DISC[:-1])
    assert (disc.label("en"), uris(disc.broader())) == ("Sound disc", [sound.uri])
    assert DISC in uris(sound.narrower())
    assert disc.broaderTransitive()[DISC]["broader"] == [sound.uri]
    assert (len(sound.narrowerTransitive()), len(sound.narrowerTransitive(limit=3))) == (13, 3)
    assert client.get_concept("rda-content", RDA + "RDAContentType/1004").related()

    def get(route, uri):
        return translated_server.get(f"/rest/v1/marc-007/{route}", params={"uri": uri}).json()

    top = get("hierarchy", DISC)["broaderTransitive"][sound.uri]
    assert top["top"] == OURS + "marc/007"
    assert uris(top["narrower"]) == uris(get("children", sound.uri)["narrower"])
