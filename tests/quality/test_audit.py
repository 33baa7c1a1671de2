import json

import pytest

import termhub
from support import EX, ISBD, RDA, run, shared, turtle


@pytest.fixture(scope="module")
def official():
    maps = shared("data/rda/ttl/Maps")
    files = [*maps.glob("*2ROF.ttl"), *maps.glob("mapRDA2M21[CM]*.ttl")]
    done = run("audit", *files, "--format", "json")
    assert done.returncode == 1
    return json.loads(done.stdout)["findings"]


def test_mistyped_subjects_are_found_with_their_near_miss(official):
    found = {f["focus"]: f["message"] for f in official if f["rule"] == "undefined-subject"}
    assert len(found) == 16 + 8
    for uri, message in found.items():
        meant = (
            uri.replace("rdamediaType", "RDAMediaType")
            if RDA in uri
            else uri.replace("/100", "/T100")
        )
        assert f"Near miss: {meant} " in message


@pytest.mark.parametrize(
    ("rule", "focus", "words"),
    [
        ("sources-disagree", ISBD + "contentform/T1001", "mapISBDCF2ROF.ttl says 'language'"),
        ("sources-disagree", ISBD + "contentform/T1005", "says 'three-dimensional'"),
        ("sources-disagree", ISBD + "contentform/T1003", "says 'moving'"),
        ("unmapped-term", ISBD + "mediatype/T1010", "mapISBDMT2ROF.ttl"),
        ("unmapped-term", RDA + "RDAContentType/1024", "mapRDACO2ROF.ttl"),
        ("unmapped-term", RDA + "RDACarrierType/1070", "mapRDA2M21Carrier.ttl"),
        ("unmapped-term", RDA + "RDACarrierType/1071", "mapRDA2M21Carrier.ttl"),
        ("same-category", RDA + "RDAContentType/1007", "computer program"),
        ("same-category", RDA + "RDACarrierType/1006", "audio belt"),
        ("same-category", RDA + "RDACarrierType/1005", "audio wire reel"),
    ],
)
def test_the_upstream_defects_are_found(official, rule, focus, words):
    assert any((f["rule"], f["focus"]) == (rule, focus) and words in f["message"] for f in official)


def test_the_bundled_maps_have_only_the_known_contradictions(hub):
    findings = hub.audit()
    assert [f.message for f in findings if f.severity != "info"] == []
    assert sum(f.rule == "contradicted-map" and "'object" in f.message for f in findings) == 4


def test_the_rules_hold_for_anyones_maps(tmp_path):
    source = turtle(
        tmp_path,
        """
        :a skos:inScheme : ; skos:prefLabel "a" ; rof:P10012 rofch:T1002 ;
            skos:closeMatch rdaco:1020 .
        :b skos:inScheme : ; skos:prefLabel "b" ; rof:P10012 rofch:T1002 .
        :c skos:inScheme : ; skos:prefLabel "c" .
        :A rof:P10013 rofsm:T9 .
        rdaco:1020 skos:closeMatch <http://id.loc.gov/vocabulary/contentTypes/spw> .
        """,
    )
    with termhub.open(source) as hub:
        found = {(f.rule, f.focus) for f in hub.audit() if f.severity != "info"}
    assert found >= {
        ("contradicted-map", EX + "v/a"),
        ("same-category", EX + "v/a"),
        ("unmapped-term", EX + "v/c"),
        ("undefined-subject", EX + "v/A"),
        ("undefined-object", RDA + "rofsm/T9"),
        ("sources-disagree", RDA + "RDAContentType/1020"),
    }
