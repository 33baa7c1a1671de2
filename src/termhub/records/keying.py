"""A type as the field that a cataloguer would key."""

from functools import cache

from termhub.errors import TermhubError
from termhub.records.languages import LanguageCodes
from termhub.records.lists import Lists, Type
from termhub.records.model import Field


class Keyer:
    def __init__(self, lists: Lists, language: str = "en", uris: bool = False) -> None:
        self.lists, self.uris, self.languages = lists, uris, LanguageCodes(lists.facts)
        self.language = self.languages.tag(language.lower()) or language.lower()
        if not lists.has_language(self.language):
            raise TermhubError(
                f"no RDA terms in the language {language!r} are loaded; "
                "`termhub fetch rda` gets the translations"
            )
        self.shown = cache(lambda type: (field := self.field(type), str(field)))
        """The field, and the same as text."""

    def field(self, type: Type, part: str = "") -> Field:
        label = type.label(self.language)
        subfields = (
            ("a", label.text),
            ("b", type.code),
            ("0", type.uri if self.uris else ""),
            ("2", self.source(type.tag, label.language)),
            ("3", part),
        )
        return Field(type.tag, "  ", tuple(pair for pair in subfields if pair[1]))

    def source(self, tag: str, language: str) -> str:
        code = "" if language.startswith("en") else self.languages.code(language)
        return self.lists.source[tag] + (code and "/" + code)
