"""MARC's three-letter language codes, as they follow a slash in $2."""

import icu

from termhub.mapping.maps.facts import Facts


class LanguageCodes:
    """ICU knows all but those few where libraries use a code of their own."""

    def __init__(self, facts: Facts) -> None:
        own = facts.ours("languageTag").items()
        self._tags = {uri.rpartition("/")[2]: tag for uri, (tag, *_) in own}
        self._codes = {tag: code for code, tag in self._tags.items()}

    def tag(self, code: str) -> str:
        if not (code.isascii() and code.isalpha()):
            return ""
        return self._tags.get(code) or str(icu.Locale(code).getLanguage())

    def code(self, tag: str) -> str:
        language = tag.partition("-")[0]
        return self._codes.get(language) or str(icu.Locale(language).getISO3Language())
