"""What was probably meant by a word that names nothing."""

from collections.abc import Collection

_LONGEST = 300


def likeness(one: str, other: str) -> float:
    """From 0 to 1, for the same text."""
    from rapidfuzz import fuzz

    return fuzz.ratio(one, other) / 100


def nearest(text: str, names: Collection[str], cutoff: float = 0.6, limit: int = 1) -> list[str]:
    """The names most like `text`, the likeliest first. `cutoff` is the least likeness, up to 1.

    >>> nearest("mikroform", ["microfilm", "microform", "map"], limit=3)
    ['microform', 'microfilm']
    """
    from rapidfuzz import fuzz, process

    listed = names if isinstance(names, list) else list(names)
    found = process.extract(
        text[:_LONGEST], listed, scorer=fuzz.ratio, score_cutoff=100 * cutoff, limit=limit
    )
    return [name for name, _, _ in found]
