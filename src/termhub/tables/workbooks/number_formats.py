"""Show a number as one of Excel's format codes does (ECMA-376 part 1, 18.8.31), in English."""

import operator
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

Tokens = tuple[str, ...]

_TOKEN = re.compile(
    r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[+-]|y+|m+|d+|h+|s+|.', re.I | re.S
)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?[\d.]+)\]")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_PLACES = ("0", "#", "?")
_ROUNDING = Context(prec=800, rounding=ROUND_HALF_UP)


@lru_cache(maxsize=1024)
def sections(code: str) -> list[Tokens]:
    """The parts of a code for positive numbers, negative ones, zero and text."""
    found: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            found.append([])
        else:
            found[-1].append(token)
    return [tuple(tokens) for tokens in found]


def literal(token: str) -> str:
    """What a token that stands for no digit shows. Colours and padding show nothing."""
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token[1] == "$" else ""
    return {'"': token[1:-1], "\\": token[1:], "_": "", "*": ""}.get(token[0], token)


def general(value: float) -> str:
    """All the 15 digits that Excel keeps, whatever the column's width.

    >>> general(0.1 + 0.2), general(9780306406157.0), general(1e-7)
    ('0.3', '9780306406157', '0.0000001')
    """
    return str(value) if isinstance(value, int) else f"{Decimal(f'{value + 0:.15g}'):f}"


def shown_number(value: float, code: str) -> str:
    """A format that would hide the number is not applied.

    >>> shown_number(20.5, "000.00"), shown_number(102, r"00\\-00"), shown_number(0.256, "0.0%")
    ('020.50', '01-02', '25.6%')
    """
    tokens, is_signed = _section(value, code)
    size = Decimal(general(abs(value)))
    words = [token.lower() for token in tokens]
    if "general" in words or "@" in words or not any(t in _PLACES for t in tokens):
        plain = general(abs(value))
        text = "".join(plain if t.lower() in ("general", "@") else literal(t) for t in tokens)
    elif exponent := next((n for n, word in enumerate(words) if word in ("e+", "e-")), 0):
        text = _scientific(size, tokens, exponent)
    elif "/" in tokens and "?" in tokens:
        text = _fraction(size, tokens)
    else:
        text = _decimal(size, tokens)
    sign = "-" if is_signed and value < 0 and re.search("[1-9]", text) else ""
    return sign + text.strip() if text.strip() else general(value)


def _section(value: float, code: str) -> tuple[Tokens, bool]:
    """The part of the code that applies, and whether it leaves the minus sign to us."""
    parts = [part for n, part in enumerate(sections(code)[:3]) if not (n and "@" in part)]
    conditions = [next(filter(None, map(_CONDITION.fullmatch, part)), None) for part in parts]
    if any(conditions):
        for part, test in zip(parts, conditions, strict=True):
            if not test or _TESTS[test[1]](value, float(test[2])):
                return part, not (test and test[1][0] == "<" and float(test[2]) == 0)
        return (), True
    if value < 0 and len(parts) > 1:
        return parts[1], False
    return parts[2 if value == 0 and len(parts) > 2 else 0], True


def _decimal(size: Decimal, tokens: Tokens) -> str:
    places = [n for n, token in enumerate(tokens) if token in _PLACES]
    if not places:
        return "".join(map(literal, tokens))
    point = tokens.index(".") if "." in tokens else len(tokens)
    last_whole = max((n for n in places if n < point), default=-1)
    commas = [n for n, token in enumerate(tokens) if token == "," and n > places[0]]
    thousands = [n for n in commas if n > last_whole and tokens[n - 1] in (*_PLACES, ",")]
    is_grouped = any(n < last_whole for n in commas)
    size = size.scaleb(2 * tokens.count("%") - 3 * len(thousands), _ROUNDING)
    decimals = sum(n > point for n in places)
    rounded = size.quantize(Decimal(1).scaleb(-decimals), context=_ROUNDING)
    whole, _, part = f"{rounded:f}".partition(".")
    before, after = (
        [token for token in side if token != ","] for side in (tokens[:point], tokens[point + 1 :])
    )
    text = _whole_part(whole.lstrip("0"), before, is_grouped)
    return text + "." + _decimal_part(part.rstrip("0"), after) if point < len(tokens) else text


def _whole_part(digits: str, tokens: list[str], is_grouped: bool) -> str:
    """Digits fill the places from the right, and the first place takes all that are left."""
    first = next((n for n, token in enumerate(tokens) if token in _PLACES), None)
    if first is None:
        return "".join(map(literal, tokens)) + digits
    shown, count = [], 0
    for n, token in reversed(list(enumerate(tokens))):
        if token not in _PLACES:
            shown.append(literal(token))
            continue
        own, digits = (digits, "") if n == first else (digits[-1:], digits[:-1])
        for digit in reversed(own or "0" * (token == "0")):
            shown.append(digit + "," * (is_grouped and count > 0 and count % 3 == 0))
            count += 1
    return "".join(reversed(shown))


def _decimal_part(digits: str, tokens: list[str]) -> str:
    rest = iter(digits)
    return "".join(next(rest, "0" * (t == "0")) if t in _PLACES else literal(t) for t in tokens)


def _scientific(size: Decimal, tokens: Tokens, at: int) -> str:
    mantissa = tokens[:at]
    whole = mantissa[: mantissa.index(".")] if "." in mantissa else mantissa
    step = max(sum(token in _PLACES for token in whole), 1)
    digits = sum(token in _PLACES for token in mantissa)
    rounded = Context(prec=max(digits, 1), rounding=ROUND_HALF_UP).plus(size)
    power = rounded.adjusted() // step * step if size else 0
    sign = "-" if power < 0 else tokens[at][1].strip("-")
    exponent = _decimal(Decimal(abs(power)), tokens[at + 1 :])
    return _decimal(size.scaleb(-power), mantissa) + tokens[at][0] + sign + exponent


def _fraction(size: Decimal, tokens: Tokens) -> str:
    above, _, below = "".join(map(literal, tokens)).partition("/")
    whole = int(size) if re.search(r"[#0?] +[#0?]", above) else 0
    if fixed := re.match(r"[1-9]\d*", below):
        top, bottom = round((size - whole) * int(fixed[0])), int(fixed[0])
    else:
        most = 10 ** max(len(re.findall("[#0?]", below)), 1) - 1
        top, bottom = Fraction(size - whole).limit_denominator(most).as_integer_ratio()
    if top in (0, bottom):
        return str(whole + top // bottom)
    return f"{whole or ''} {top}/{bottom}"
