"""The headings in ontology/headings.ttl, and the names of languages."""

import re
from collections import defaultdict
from functools import cache

import pyoxigraph as ox

from termhub.rdf.namespaces import MINTED
from termhub.rdf.nodes import name_of
from termhub.rdf.text import fold
from termhub.sources.finding import HEADINGS

SHEET = MINTED + "sheet/"


def squeezed(text: str) -> str:
    """A heading as it is compared."""
    return fold(text).replace(" ", "")


class Headings:
    """Each table gives a property's URI by a squeezed heading."""

    def __init__(self) -> None:
        parser = ox.parse(path=HEADINGS)
        said: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for quad in parser:
            pair = name_of(quad.subject), name_of(quad.object)
            said[quad.predicate.value.removeprefix(SHEET)].append(pair)
        self.prefixes = {p: uri for p, uri in parser.prefixes.items() if uri != SHEET}
        self.kinds = dict(said["holds"])
        self.original, self.variants, self.vague, self.of_scheme = (
            {squeezed(heading): uri for uri, heading in said[table]}
            for table in ("heading", "variant", "vague", "schemeHeading")
        )
        self._words = {(uri.removeprefix(SHEET), squeezed(word)) for uri, word in said["word"]}

    def is_a(self, group: str, text: str) -> bool:
        """Whether `text` is one of the words of a group, such as `level`."""
        return (group, squeezed(text)) in self._words


headings = cache(Headings)


def language_tag(text: str) -> str | None:
    """BCP 47's tag for a language, given by its code or its name.

    >>> [language_tag(name) for name in ("FR", "ger", "pt_BR", "French", "Deutsch", "old")]
    ['fr', 'de', 'pt-br', 'fr', 'de', None]
    """
    if tagged := re.fullmatch(r"([a-z]{2,3})((?:[-_][a-z0-9]{2,8})*)", text.strip().lower()):
        import icu

        code = str(icu.Locale.createCanonical(tagged[1]).getLanguage())
        if code in _languages():
            return code + tagged[2].replace("_", "-")
    return _languages().get(fold(text))


@cache
def _languages() -> dict[str, str]:
    """Those with two-letter codes: most three-letter words are the code of some language."""
    import icu

    english, found = icu.Locale("en"), {}
    for code in (code for code in icu.Locale.getISOLanguages() if len(code) == 2):
        locale = icu.Locale(code)
        for name in (locale.getDisplayLanguage(locale), locale.getDisplayLanguage(english), code):
            found[fold(str(name))] = code
    return found
