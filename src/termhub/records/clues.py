"""What the rest of a MARC 21 record lets on about its content, media and carrier."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from termhub.records.model import Field

CLUE_TAGS = frozenset(("006", "007", "008", "245", "300"))
_CLUE_OF = {("245", "h"): "h", ("300", "f"): "a"} | {("300", code): code for code in "abe"}
_LEADER = re.compile(r"[^A-Za-z]{5}[ -~]{19}")
_NUMBER = re.compile(r"\d+")
_ASIDE = re.compile(r"\(.*?(\)|$)")


class Clues(NamedTuple):
    """Each is text in lower case. Numbers are all 9, so that like records share their clues."""

    type: str
    form: str
    kind: str
    more_types: str
    descriptions: str
    gmd: str
    extent: str
    details: str
    accompanying: str

    def by_name(self) -> dict[str, str]:
        """Under the names that rules use. A unit is an extent without what is in brackets."""
        names = [
            "Leader/06",
            "008/form",
            "008/kind",
            "006/00",
            "007",
            "245$h",
            "300$a",
            "300$b",
            "300$e",
        ]
        return dict(zip(names, self, strict=True)) | {"300/unit": _ASIDE.sub("", self.extent)}


def read_clues(
    leader: str, fields: Iterable[Field], places: Mapping[str, tuple[slice, slice]]
) -> Clues:
    """`places` has, for each type of record, where 008 keeps its form of item and its kind."""
    type, fixed, more, descriptions = leader[6].lower() if _LEADER.match(leader) else "", "", [], []
    texts = {"h": "", "a": "", "b": "", "e": ""}
    for field in fields:
        if field.tag == "008":
            fixed = field.text.lower()
        elif field.tag == "007":
            descriptions.append(field.text[:2].lower().strip(" |"))
        elif field.tag == "006":
            more.append(field.text[:1].lower())
        else:
            for code, text in field.subfields:
                if clue := _CLUE_OF.get((field.tag, code)):
                    texts[clue] += text + " "
    form, kind = places.get(type, (slice(0), slice(0)))
    return Clues(
        type,
        fixed[form],
        fixed[kind],
        "".join(more),
        " ".join(descriptions),
        *[text and _NUMBER.sub("9", text[:-1][:300].lower()) for text in texts.values()],
    )
