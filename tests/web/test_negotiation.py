import pytest
from hypothesis import given
from hypothesis import strategies as st

from termhub.web.negotiation import choose, wanted_languages
from termhub.web.routes.documents import OFFERS


@pytest.mark.parametrize(
    ("accept", "chosen"),
    [
        ("", "turtle"),
        ("*/*", "turtle"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "html"),
        ("application/trig, application/n-triples;q=0.9, */*;q=0.7", "ntriples"),
        (" TEXT/HTML ; Q=0.2 ,  application/rdf+xml ;q=0.3", "rdfxml"),
        ("text/*", "turtle"),
        ("text/*, text/turtle;q=0", "html"),
        ("*/*, text/*;q=0", "jsonld"),
        ("*/*, application/n-triples", "ntriples"),
        ("application/json", "jsonld"),
        ('application/ld+json;profile="a,b;q=0", text/turtle;q=0.5', "jsonld"),
        ("text/turtle;charset=utf-8", "turtle"),
        ("text/html, *; q=.2", "html"),
        ("text/turtle;q=high, text/html;q=0.1", "html"),
        ("text/turtle;q=0", None),
        ("application/json, application/ld+json;q=0", None),
        ("image/*", None),
    ],
)
def test_the_best_offer_is_chosen(accept, chosen):
    assert getattr(choose(accept, OFFERS), "name", None) == chosen


pieces = [*',;="\\ *./0²', "q=", "q=0.5", "nan", "en-GB", *(o.media_type for o in OFFERS)]


@given(st.lists(st.sampled_from(pieces) | st.text(max_size=3)).map("".join))
def test_no_header_breaks_the_parser(header):
    assert choose(header, OFFERS) in (*OFFERS, None)
    assert all(tag.replace("-", "").isalnum() for tag in wanted_languages(header))
