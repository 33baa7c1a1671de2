"""A large vocabulary, the same each time: ten triples a concept, ten children a parent."""

import random
import string
from pathlib import Path

from termhub.rdf.namespaces import SKOS, TYPE

SCHEME = "http://example.org/v"
CONCEPTS = 100_000
_random = random.Random(1)
WORDS = ["".join(_random.choices(string.ascii_lowercase, k=5 + n % 5)) for n in range(20_000)]
_TEXTS = [("prefLabel", 2, "en fr de"), ("altLabel", 2, "en fr"), ("definition", 9, "en")]


def vocabulary(folder: Path, concepts: int = CONCEPTS) -> Path:
    """Every hundredth concept has a second English label, for validation to find."""
    file, choose = folder / f"generated-{concepts}.nt", random.Random(2).choices
    if file.exists():
        return file
    with file.open("w") as output:
        output.write(f"<{SCHEME}> <{TYPE}> <{SKOS}ConceptScheme> .\n")
        output.write(f'<{SCHEME}> <{SKOS}prefLabel> "Generated"@en .\n')
        for number in range(concepts):
            said = [("inScheme", f"<{SCHEME}>"), ("notation", f'"{number}"')]
            said += [("broader", f"<{SCHEME}/{(number - 1) // 10}>")] * (number > 0)
            said += [("prefLabel", '"a second name"@en')] * (number % 100 == 99)
            for name, words, tags in _TEXTS:
                said += ((name, f'"{" ".join(choose(WORDS, k=words))}"@{t}') for t in tags.split())
            output.write(f"<{SCHEME}/{number}> <{TYPE}> <{SKOS}Concept> .\n")
            output.writelines(f"<{SCHEME}/{number}> <{SKOS}{p}> {o} .\n" for p, o in said)
    return file
