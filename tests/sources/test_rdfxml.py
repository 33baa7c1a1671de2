"""RDF/XML, with rdflib as the second opinion."""

import pyoxigraph as ox
import pytest
from rdflib import Graph
from rdflib.compare import isomorphic

from rdf_files import read
from support import EX
from termhub import SourceError
from termhub.rdf.namespaces import MINTED, RDF

XHTML = "http://www.w3.org/1999/xhtml"
NAMESPACES = f'xmlns:rdf="{RDF}" xmlns:e="{EX}" xmlns:h="{XHTML}"'


def document(body, doctype=""):
    doctype = doctype and f"<!DOCTYPE rdf:RDF {doctype}>"
    return f'<?xml version="1.0"?>{doctype}\n<rdf:RDF {NAMESPACES}>\n{body}\n</rdf:RDF>'


def about(properties, doctype=""):
    return document(f'<e:T rdf:about="{EX}a" xml:lang="de-CH">{properties}</e:T>', doctype)


VALID = {
    "single quotes": about("<e:p rdf:resource='&e;b'/>", f"[<!ENTITY e '{EX}'>]"),
    "nested entities": about("<e:p>&b;</e:p>", '[<!ENTITY b "&a;&#38;amp;&a;"><!ENTITY a "x">]'),
    "entity with markup": about("&p;", "[<!ENTITY p '<e:p>x</e:p>'>]"),
    "parameter entity": about("<e:p>&a;</e:p>", "[<!ENTITY % p \"<!ENTITY a 'x'>\"> %p;]"),
    "comment in the doctype": about("<e:p>&a;</e:p>", "[<!-- a > b --><!ENTITY a 'x'>]"),
    "unread DTD": about('<e:p e:q="&a;&lt;&#65;"/>', "SYSTEM 'none.dtd' [<!ENTITY a 'x'>]"),
    "default attribute": about("<e:p>x</e:p>", '[<!ATTLIST e:p xml:lang CDATA "fr">]'),
    "languages": about('<e:p xml:lang="">a</e:p><e:p>b</e:p><e:p xml:lang="EN">c</e:p>'),
    "CDATA": about("<e:p>see <![CDATA[a & <b>]]> and<![CDATA[]]><![CDATA[ c]]></e:p>"),
    "comments": about("<!-- a --><e:p>a<!-- b -->b<?c d?>c</e:p><?e?>"),
    "space": about("<e:p> </e:p><e:q>\n a\t</e:q><e:r/><e:s></e:s>"),
    "escapes": about('<e:p>"\\n&#13;&#x1F600;\u2028\x85\x7f</e:p>'),
    "line ends": about('<e:p>a\r\nb\rc</e:p>\r\n<e:q e:r="a\r\nb\tc&#10;d"/>'),
    "empty XML": about('<e:p rdf:parseType="Literal"></e:p><e:q rdf:parseType="Literal"/>'),
    "XML": about('<e:p rdf:parseType="Literal">a &amp; <h:b id="1">b<h:br/></h:b><h:i/> </e:p>'),
    "XML in a default namespace": about(
        f'<e:p rdf:parseType="Literal"><p xmlns="{XHTML}" xml:lang="en"><b>a</b></p></e:p>'
    ),
    "XML in no namespace": about('<e:p rdf:parseType="Other"><b>a<![CDATA[<]]><!--c--></b></e:p>'),
    "datatypes": about(f'<e:p rdf:datatype="{EX}t">1</e:p><e:q rdf:datatype="{EX}t"/>'),
    "bases": document(
        f'<e:T xml:base="{EX}x/y#z" rdf:ID="a"><e:p rdf:resource=""/><e:q rdf:resource="../b"/>'
        '<e:r xml:base="sub/" rdf:resource="c?d#e"/></e:T><e:T rdf:about="é"/>'
    ),
    "containers": about(
        "<e:p><rdf:Seq><rdf:li>a</rdf:li><rdf:_7>b</rdf:_7><rdf:li/></rdf:Seq></e:p>"
    ),
    "collections": about(
        '<e:p rdf:parseType="Collection"><e:T rdf:about="#a"/> <e:U/></e:p>'
        '<e:q rdf:parseType="Collection"/>'
    ),
    "resources": about('<e:p rdf:parseType="Resource"><e:q>a</e:q><rdf:li>b</rdf:li></e:p>'),
    "blank nodes": about(
        '<e:p rdf:nodeID="b0"/><e:q><e:U rdf:nodeID="b0"><e:r e:s="t"/></e:U></e:q>'
    ),
    "property attributes": document(f'<rdf:Description rdf:type="{EX}T" e:p="a" xml:lang="fr"/>'),
    "reification": about('<e:p rdf:ID="s">a</e:p><e:q rdf:ID="t"><e:U rdf:about="#u"/></e:q>'),
    "bare attributes": document(f'<e:T about="{EX}a"><e:p resource="{EX}b"> </e:p></e:T>'),
    "no rdf:RDF": f'<T xmlns="{EX}" {NAMESPACES} rdf:about="{EX}a" xml:space="default"><p/></T>',
    "several pieces": about("".join(f"<e:p>é{n}\r\n{'x' * 999}</e:p>" for n in range(600))),
}


@pytest.mark.parametrize("name", VALID)
def test_valid_rdfxml_is_read_as_rdflib_reads_it(tmp_path, name):
    quads, warnings = read(tmp_path / "a.rdf", VALID[name])
    ours = Graph().parse(data=ox.serialize(quads, format=ox.RdfFormat.N_QUADS), format="nt")
    theirs = Graph().parse(data=VALID[name].encode(), format="xml", publicID=MINTED + "a.rdf")
    lines = ox.parse(theirs.serialize(format="nt"), ox.RdfFormat.N_TRIPLES)  # tags in lower case
    theirs = Graph().parse(data=ox.serialize(lines, format=ox.RdfFormat.N_QUADS), format="nt")
    assert isomorphic(ours, theirs), (sorted(ours), sorted(theirs))
    assert (bool(quads), warnings) == (True, [])


def test_an_xml_literal_declares_the_namespaces_of_its_attributes(tmp_path):
    quads, _ = read(tmp_path / "a.rdf", about('<e:p rdf:parseType="Literal"><b e:c="d"/></e:p>'))
    assert quads[-1].object.value == f'<b xmlns:e="{EX}" e:c="d"></b>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (about('\r\n\r\n<e:p rdf:resource="a b"/>'), "line 5: 'a b' is not an IRI"),
        (about('<e:p rdf:resource="a> a &lt;b"/>'), "line 3: .*not an IRI"),
        (about("\n<e:p>a <h:b>b</h:b></e:p>"), "line 4: the text 'a' .*parseType"),
        (about("<e:p><e:T/><e:T/></e:p>"), "line 3: .*no further element"),
        (about('<e:p rdf:resource="a">b</e:p>'), "line 3: the text 'b'"),
        (about('<e:p rdf:about="a"/>'), "line 3: rdf:about cannot"),
        (about("<p/>"), "line 3: .*no namespace"),
        (about("<x:p/>"), "line 3: .*unbound prefix"),
        (document('<e:T rdf:ID="a"/>\n<e:T rdf:ID="a"/>'), "line 4: .*used twice"),
        (about("<e:p>&a;</e:p>", "SYSTEM 'none.dtd'"), "line 3: .*'a' is not declared"),
        (about('<e:p rdf:resource="&a;b"/>', "SYSTEM 'none.dtd'"), "line 3: .*'a' is not declared"),
        (about("", "[<!ENTITY % a SYSTEM 'none.dtd'> %a;]"), "line 1: the external entity"),
        (about("", "[<!ENTITY a '&b;'><!ENTITY b '&a;'>]"), "line 1: .*without end"),
        (about("", f"[<!ENTITY a '{'&b;' * 99}'><!ENTITY b '{'x' * 99}'>]"), "line 1: .*expands"),
        (about("", f"[<!ATTLIST e:T e:p CDATA '{'x' * 999}'>]"), "line 1: .*expand past"),
    ],
    ids=lambda value: value[-30:],
)
def test_broken_rdfxml_is_refused_with_its_line(tmp_path, content, message):
    with pytest.raises(SourceError, match=f"a.rdf, {message}"):
        read(tmp_path / "a.rdf", content)


@pytest.mark.parametrize(
    "place",
    [
        "<e:p>%s</e:p>",
        "<e:p><![CDATA[%s]]></e:p>",
        '<e:p e:q="%s"/>',
        '<e:p rdf:resource="%s"/>',
        '<e:p rdf:parseType="Literal"><b>%s</b></e:p>',
    ],
)
def test_a_term_over_16_mb_is_refused(tmp_path, place):
    with pytest.raises(SourceError, match=r"line 3: .*longer than 16 MB"):
        read(tmp_path / "a.rdf", about(place % ("x" * (17 << 20))))
