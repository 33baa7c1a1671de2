import pytest
from rdflib import SKOS, Literal, URIRef

import termhub
from support import RDA


def test_a_term_by_uri_or_prefixed_name(hub):
    term = hub.term("rdact:1049")
    assert term == hub.term(RDA + "RDACarrierType/1049")
    assert (term.label, term.notation, term.schemes) == ("volume", "1049", ("rda-carrier",))
    assert term.properties["rof:hasHousingFormat.en"] == (RDA + "rofhf/T1001",)
    assert (term.definition, term.deprecated, hub.term("rdact:1001").deprecated) == (
        None,
        False,
        True,
    )


def test_official_texts_come_in_the_language_asked_for(official_hub):
    term = official_hub.term("rdaco:1020", language="fr")
    assert (term.label, term.labels["de"]) == ("texte", "Text")
    assert term.definition.startswith("Type de contenu")


def test_queries_give_rdflib_results(hub):
    [row] = hub.query("SELECT ?label { rdamt:1001 skos:prefLabel ?label }")
    assert row.label == Literal("audio", "en")
    assert len(hub.query("CONSTRUCT WHERE { rdamt:1001 skos:prefLabel ?label }").graph) == 1


def test_the_graph_is_a_copy(hub):
    triple = (URIRef(RDA + "RDAMediaType/1001"), SKOS.prefLabel, Literal("audio", "en"))
    hub.graph().remove(triple)
    assert triple in hub.graph()


def test_errors_are_termhub_errors(hub):
    with pytest.raises(termhub.NotFoundError, match="rdaco:9"):
        hub.term("rdaco:9")
    with pytest.raises(termhub.QueryError, match="SERVICE"):
        hub.query("ASK { SERVICE <urn:x> {} }")
    with pytest.raises(termhub.TermhubError, match="base URI"):
        termhub.open(base_uri="example.org")
