"""Show a date or a time as one of Excel's format codes does, in English."""

import re
from datetime import datetime, time, timedelta

from termhub.tables.workbooks.number_formats import Tokens, literal, sections

Moment = datetime | time | timedelta
EPOCH = datetime(1899, 12, 30)

_PART = re.compile(r"y+|m+|d+|h+|s+|\[(h+|m+|s+)\]", re.IGNORECASE)
_MONTHS = "January February March April May June July August September October November December"
_DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
_SECONDS = {"h": 3600, "m": 60, "s": 1}


def is_date(code: str) -> bool:
    return any(_PART.fullmatch(token) for token in sections(code)[0])


def is_duration(code: str) -> bool:
    return any(token[0] == "[" and _PART.fullmatch(token) for token in sections(code)[0])


def iso(moment: Moment) -> str:
    if isinstance(moment, timedelta):
        return f"PT{round(moment.total_seconds())}S"
    return moment.isoformat(timespec="seconds").removesuffix("T00:00:00")


def shown_date(moment: Moment, code: str) -> str:
    """
    >>> shown_date(datetime(2024, 3, 1, 14, 5), "d-mmm-yy h:mm AM/PM")
    '1-Mar-24 2:05 PM'
    """
    if isinstance(moment, timedelta):
        moment = EPOCH + moment
    elif isinstance(moment, time):
        moment = datetime.combine(EPOCH, moment)
    tokens = sections(code)[0]
    has_half_days = any(token.lower() in ("am/pm", "a/p") for token in tokens)
    decimals = iter(f"{moment.microsecond:06}")
    shown = []
    for n, token in enumerate(tokens):
        word = token.lower()
        if word in ("am/pm", "a/p"):
            shown.append(token.split("/")[moment.hour >= 12])
        elif word == "0" and "." in tokens[:n]:
            shown.append(next(decimals, "0"))
        elif not _PART.fullmatch(token):
            shown.append(literal(token))
        elif word[0] == "[":
            shown.append(
                f"{(moment - EPOCH).total_seconds() // _SECONDS[word[1]]:0{len(word) - 2}.0f}"
            )
        elif word in ("m", "mm") and _is_minutes(tokens, n):
            shown.append(f"{moment.minute:0{len(word)}}")
        else:
            shown.append(_part(moment, word, has_half_days))
    return "".join(shown).strip()


def _is_minutes(tokens: Tokens, at: int) -> bool:
    before, after = (
        "".join(token.strip("[")[0].lower() for token in side if _PART.fullmatch(token))
        for side in (tokens[:at], tokens[at + 1 :])
    )
    return before.endswith("h") or after.startswith("s")


def _part(moment: datetime, word: str, has_half_days: bool) -> str:
    unit, size = word[0], len(word)
    if unit == "y":
        return f"{moment.year:04}"[-2 if size < 3 else 0 :]
    if unit in "md" and size > 2:
        name = _MONTHS.split()[moment.month - 1] if unit == "m" else _DAYS[moment.weekday()]
        return name[: {3: 3, 5: 1}.get(size)]
    hour = (moment.hour % 12 or 12) if has_half_days else moment.hour
    number = {"m": moment.month, "d": moment.day, "h": hour, "s": moment.second}[unit]
    return f"{number:0{min(size, 2)}}"
