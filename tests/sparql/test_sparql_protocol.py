"""The W3C SPARQL 1.1 Protocol tests, run from their manifest."""

from io import BytesIO
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from rdflib import RDFS, Dataset, Graph, Namespace, URIRef
from rdflib.query import Result

from support import serving, shared

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = Namespace("http://www.w3.org/2011/http#")
CNT = Namespace("http://www.w3.org/2011/content#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")


@pytest.fixture(scope="module")
def manifest():
    return Graph().parse(shared("data/w3c-sparql-protocol/manifest.ttl"))


@pytest.fixture(scope="module")
def endpoint(manifest, tmp_path_factory):
    dataset = Dataset()
    for data in manifest.objects(None, UT.graphData):
        file = Path(url2pathname(urlsplit(manifest.value(data, UT.graph)).path))
        dataset.graph(URIRef(manifest.value(data, RDFS.label))).parse(file)
    source = tmp_path_factory.mktemp("w3c") / "data.nq"
    dataset.serialize(source, format="nquads")
    with serving(source, "--no-bundled") as server:
        yield server


def exchanges(manifest, endpoint, *prefixes):
    """The first request of each test whose name starts so: name, expected response, reply."""
    for test in manifest.items(next(manifest.objects(None, MF.entries))):
        if not test.fragment.startswith(prefixes):
            continue
        request = next(manifest.items(manifest.value(test, MF.action / HT.requests)))
        headers = {
            str(manifest.value(header, HT.fieldName)): str(manifest.value(header, HT.fieldValue))
            for header in manifest.items(manifest.value(request, HT.headers))
        }
        text = manifest.value(request, HT.body / CNT.chars)
        body = text and text.encode(manifest.value(request, HT.body / CNT.characterEncoding))
        method, path = (str(manifest.value(request, p)) for p in (HT.methodName, HT.absolutePath))
        reply = endpoint.request(method, path, headers=headers, content=body)
        yield test.fragment, manifest.value(request, HT.resp), reply


def test_all_query_tests_pass(manifest, endpoint):
    ran = list(exchanges(manifest, endpoint, "query_", "bad_query", "bad_multiple_queries"))
    assert len(ran) == 20
    for name, expected, reply in ran:
        statuses = {status.fragment for status in manifest.objects(expected, MF.expectedStatus)}
        assert f"StatusCode{reply.status_code // 100}xx" in statuses, name
        media_type = reply.headers["content-type"].split(";")[0]
        format = str(manifest.value(expected, MF.expectedFormat))
        if format == "RDF":
            Graph().parse(data=reply.text, format=media_type)
        elif format in ("boolean", "tabular"):
            result = Result.parse(BytesIO(reply.content), content_type=media_type)
            assert result.type == {"boolean": "ASK", "tabular": "SELECT"}[format], name
            if (answer := manifest.value(expected, MF.expectedBoolean)) is not None:
                assert result.askAnswer == answer.value, name


def test_all_updates_are_refused(manifest, endpoint):
    ran = list(exchanges(manifest, endpoint, "update_", "bad_update", "bad_multiple_updates"))
    assert len(ran) == 14
    assert [name for name, _, reply in ran if not reply.is_client_error] == []
