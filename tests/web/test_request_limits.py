"""Limits that hold on every route, whatever reads the request."""

import pytest


@pytest.mark.parametrize("path", ["/", "/health", "/rest/v1/vocabularies", "/dump.ttl", "/nope"])
def test_parameters_are_counted(server, path):
    reply = server.get(path, params=[("a", "1")] * 1001)
    assert (reply.status_code, "1,000 parameters" in reply.text) == (400, True)


def test_as_many_parameters_as_the_limit_are_taken(server):
    assert server.get("/health", params=[("a", "1")] * 1000).status_code == 200


@pytest.mark.parametrize(("kilobytes", "status"), [(127, 200), (129, 400)])
def test_a_head_that_arrives_whole_is_measured(server, kilobytes, status):
    assert server.get("/health", headers={"x": "a" * (kilobytes << 10)}).status_code == status
