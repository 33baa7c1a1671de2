"""The example queries of queries/. The first line of each is a comment with its question."""

from typing import NamedTuple

from termhub.rdf.namespaces import MINTED
from termhub.sources.finding import DATA


class Example(NamedTuple):
    name: str
    question: str
    text: str


def examples(base: str = MINTED) -> list[Example]:
    texts = {file.stem: file.read_text("utf-8") for file in sorted((DATA / "queries").glob("*.rq"))}
    return [
        Example(name, text.partition("\n")[0].lstrip("# "), text.replace(MINTED, base))
        for name, text in texts.items()
    ]
