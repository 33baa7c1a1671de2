"""What people type and paste, and how sure the answer is."""

import csv
import json

import pytest

import counting
import termhub
from keyed import first_answers
from support import run, shared, turtle

TYPES = ("marc-content", "marc-media", "marc-carrier")
MARKS = {"certain": "", "usual": "~", "possible": "?"}


def keyed(hub, text, source=None):
    """The first 336, 337 and 338: `~` marks what is usual, and `?` what is possible."""
    firsts = (hub.map(text, to, source).matches[:1] for to in TYPES)
    return " ".join(MARKS[m[0].certainty] + m[0].notation if m else "-" for m in firsts)


def cases(name):
    with shared(f"cases/{name}.tsv").open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_the_shared_cases(hub):
    for case in cases("crosswalk"):
        matches = hub.map(case["input"], case["to"], case["from"] or None).matches
        names = [{m.notation, m.label, m.relation} for m in matches]
        assert not set(case["never"].split("|")) & set().union(*names), case
        assert not case["first answer"] or names[0] & set(case["first answer"].split("|")), case
        assert not case["certainty"] or matches[0].certainty == case["certainty"], case


def test_the_shared_everyday_names(hub):
    for case in cases("everyday"):
        assert keyed(hub, case["name"]).replace("~", "").split() == [
            case[t] for t in ("336", "337", "338")
        ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # Names, however they are spelt
        ("E-Books", "~txt c cr"),
        ("compact disks", "~prm ~s ~sd"),
        ("cd", "~prm ~s ~sd"),
        ("Books on tape", "spw s ss"),
        ("theses", "~txt ~n ~nc"),
        ("atlases", "~cri ~n ~nc"),
        ("prints", "sti ~n ~nb"),
        ("videodisk", "~tdi v vd"),
        ("braille", "~tct ~n ~nc"),
        ("music", "?ntm - -"),
        # Phrases
        ("2 juvenile DVDs (widescreen)", "~tdi ~v ~vd"),
        ("sheet music (PDF)", "~ntm ~c ~cr"),
        ("thesis on microfiche", "~txt ~h ~he"),
        # MIME types
        ("video/mp4", "~tdi c ~cr"),
        ("audio/mpeg", "?prm c ~cr"),
        ("Text/HTML; charset=utf-8", "txt c ~cr"),
        ("application/pdf", "~txt c ~cr"),
        ("text/csv", "~cod c ~cr"),
        ("application/x-unheard-of", "?cod c ~cr"),
        # Whole fields
        ("vd cvaizq", "~tdi v vd"),
        ("=007  cr\\un\\", "~txt c cr"),
        ("sr#nunnnnnnnuu", "?prm c cr"),
        ("007 aj|canzn", "~cri ~n ~nb"),
        ("v ǂb f ǂd c ǂe b", "~tdi v vf"),
        ("=338  \\\\$avideodisc$bvd$2rdacarrier", "~tdi v vd"),
        ("336 text ǂb txt ǂ2 rdacontent", "txt - -"),
        ("337 __ |a computer |b c |2 rdamedia", "?txt c ?cr"),
        ("338 ## $aother$bsz", "?prm s sz"),
        ("$aaudio disc$2rdacarrier", "~prm s sd"),
        ("181 #1 $6z01$ad#$baxxd##", "tcm ?n ?nc"),
        ("181 $ctxt$2rdacontent", "txt - -"),
        ("181 #1 $ab#$bxa2e## 182 #1 $ab", "tdi c ?cr"),
        # GMDs, old and qualified
        ("[computer file] /", "?txt c ?cr"),
        ("[map].", "~cri ~n ~nb"),
        ("[globe]", "crf n nr"),
        ("[interactive multimedia]", "?cop c ~cd"),
        ("picture (tactile)", "tci n ?nb"),
    ],
)
def test_what_is_typed(hub, text, expected):
    assert keyed(hub, text) == expected


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("DVD case", "No term is called"),
        ("electronic globe", "No term is called"),
        ("cd box", "No term is called"),
        ("chemical/x-pdb", "No term is called"),
        ("007 vx cvaizq", "no code 'vx'"),
        ("338 ## $a volume $b vd", "disagree"),
        ("338 ## $a text", "no term or code of field 338"),
        ("338 ## $a other", "give the code too"),
        ("181 #1 $aq", "'q' is no code of 181 $a"),
    ],
)
def test_what_cannot_be_believed_gets_no_answer(hub, text, reason):
    translation = hub.map(text)
    assert (translation.matches, translation.fields) == ((), ())
    assert reason in translation.unmapped[0].reason


def test_a_name_outranks_a_code_and_the_other_readings_are_offered(hub):
    translation = hub.map("CD", "marc-content")
    assert translation.source == "everyday"
    assert ("Sheet map, rolled", "onix-150") in [
        (r.label, r.scheme) for r in translation.other_readings
    ]
    assert keyed(hub, "CD", "onix-150") == "cri n nb"
    assert all("Map" not in match.label for match in hub.map("CD", "schema-org").matches)


def test_two_formats_are_two_parts(hub):
    translation = hub.map("globe + poster", "marc-carrier")
    assert [(m.part, m.notation) for m in translation.best()] == [(0, "nr"), (1, "nb")]


def test_a_librarys_own_terms_outrank_ours_and_change_none_of_them(tmp_path):
    source = turtle(
        tmp_path,
        """
        @prefix rdact: <http://rdaregistry.info/termList/RDACarrierType/> .
        @prefix th: <https://termhub.example/ns/> .
        : a skos:ConceptScheme ; dct:identifier "local" .
        :lp skos:inScheme : ; skos:prefLabel "LP"@en ;
            skos:broadMatch rdact:1049 ; th:usualMatch rdaco:1020 .
        :talk skos:inScheme : ; skos:prefLabel "talk"@en ; skos:closeMatch rdaco:1013, rdact:1004 .
        :lecture skos:inScheme : ; skos:prefLabel "lecture"@en ; skos:broader :talk .
        :tape skos:inScheme : ; skos:prefLabel "our tape"@en ; skos:broadMatch rdact:1007 .
        """,
    )
    with termhub.open(source) as hub:
        assert keyed(hub, "LP") == "~txt n nc"
        assert keyed(hub, "talk") == keyed(hub, "lecture", "local") == "spw s sd"
        assert keyed(hub, "our tape") == "?prm s ss"
        assert keyed(hub, "audio disc") == "~prm s sd"
        assert keyed(hub, "rdaco:1013") == "spw ?s ?sd"


def test_the_fields_come_first_and_reasons_are_one_sentence(hub):
    lines = [line.strip() for line in run("map", "DVD").stdout.splitlines()]
    fields = [
        "336 ## $a two-dimensional moving image $b tdi $2 rdacontent",
        "337 ## $a video $b v $2 rdamedia",
        "338 ## $a videodisc $b vd $2 rdacarrier",
        "Image (moving ; 2-dimensional ; visual) : video",
        "181 #1 $a b# $b xa2e##",
        "182 #1 $a g",
        "183 ## $a vd $2 rdacarrier",
    ]
    before = lines[: next(n for n, line in enumerate(lines) if line.startswith("isbd "))]
    assert [line for line in before if line in fields] == fields
    assert "usual: 'DVD' is usually a disc for a video player." in before
    result = json.loads(run("map", "DVD", "--format", "json").stdout)
    assert [field["text"] for field in result["fields"]] == fields
    for match in result["matches"]:
        assert match["is_guess"] == (match["certainty"] == "possible")
        assert match["why"].endswith(".")
        assert ". " not in match["why"]


def test_an_open_field_lists_its_choices_and_two_contents_are_both_keyed(hub):
    fields = hub.map("[sound recording]").fields
    assert [(f.text.split()[-3], f.certainty) for f in fields if f.tag in ("337", "338")][:3] == [
        ("s", "certain"),
        ("sd", "possible"),
        ("ss", "possible"),
    ]
    assert [f.text for f in hub.map("graphic novel").fields if f.tag == "Area 0"] == [
        "Text (visual). Image (still ; 2-dimensional ; visual) : unmediated"
    ]


def test_what_is_usual_has_its_basis(hub):
    counted = hub.map("e", "marc-content", "marc-leader-06").matches[0]
    assert counted.why.endswith("as in 77 of 98 records counted.")
    assert "model-labelled" in hub.map("DVD", "marc-carrier").matches[0].evidence[0].source
    assert not hub.query("""ASK {
        GRAPH ?graph { ?s th:usualMatch|th:possibleMatch ?o } ?graph th:origin th:Editorial
        FILTER NOT EXISTS { ?graph th:modelLabelled true }
        FILTER NOT EXISTS { [] a th:Tally ; th:given ?s ; th:keyed ?o } }""")


@pytest.mark.parametrize(
    ("text", "source", "to"),
    [
        ("spw", "marc-content", "marc-leader-06"),
        ("co", "marc-007", "marc-carrier"),
        ("i", "unimarc-181", "isbd-content-form"),
        ("main entry", "pre-rda", "rda-terminology"),
    ],
)
def test_a_published_pair_with_our_relation_is_not_called_published(hub, text, source, to):
    match = hub.map(text, to, source).matches[0]
    assert (match.basis, match.evidence[0].origin) == ("derived", "editorial")
    assert "(pairs: " in match.evidence[0].source
    assert "relations: termhub, model-labelled" in match.evidence[0].source


def test_the_counts_are_those_of_the_records(hub):
    assert counting.counted(hub) == counting.FILE.read_text("utf-8")


def test_certain_answers_are_what_cataloguers_keyed(hub):
    """The rest are mostly records that contradict themselves; docs/crosswalk.md has the account."""
    certain = [(key[-1], n) for key, n in first_answers(hub).items() if key[3] == "certain"]
    right, total = sum(n for is_keyed, n in certain if is_keyed), sum(n for _, n in certain)
    assert total > 1000
    assert right / total > 0.96
