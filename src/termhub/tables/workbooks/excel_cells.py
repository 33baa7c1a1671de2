"""Excel's stored values as cells, alike for xlsx and xls."""

import math
from contextlib import suppress
from datetime import datetime, time, timedelta

from termhub.tables.workbooks.date_formats import (
    EPOCH,
    Moment,
    is_date,
    is_duration,
    iso,
    shown_date,
)
from termhub.tables.workbooks.filling import Cell, error_cell
from termhub.tables.workbooks.number_formats import general, literal, sections, shown_number

BUILT_IN_FORMATS = {
    1: "0",
    2: "0.00",
    3: "#,##0",
    4: "#,##0.00",
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
    12: "# ?/?",
    13: "# ??/??",
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
    18: "h:mm AM/PM",
    19: "h:mm:ss AM/PM",
    20: "h:mm",
    21: "h:mm:ss",
    22: "yyyy-mm-dd h:mm",
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss.0",
    48: "##0.0E+0",
    49: "@",
    **dict.fromkeys((5, 6, 37, 38, 41, 42), "#,##0;(#,##0)"),
    **dict.fromkeys((7, 8, 39, 40, 43, 44), "#,##0.00;(#,##0.00)"),
    **dict.fromkeys((14, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys(range(32, 36), "h:mm:ss"),
}
"""Where the reader's own country would choose the form, a date is ISO 8601 and has no currency."""


def number_cell(value: float, code: str, is_1904: bool) -> Cell:
    if not math.isfinite(value):
        return error_cell("#NUM!")
    if code == "General":
        return Cell(general(value), stored(value))
    if not is_date(code):
        width = len(code) if set(code) == {"0"} and value == int(value) else 0
        return Cell(shown_number(value, code), stored(value).zfill(width))
    with suppress(OverflowError):
        return date_cell(_moment(value, code, is_1904), code)
    return Cell(general(value), fault=f"has {general(value)} as a date, which no calendar has")


def date_cell(moment: Moment, code: str) -> Cell:
    text = shown_date(moment, code) if is_date(code) else iso(moment)
    return Cell(text, str(moment), iso(moment))


def boolean_cell(value: bool) -> Cell:
    return Cell(str(value).upper(), str(value))


def shown_text(text: str, code: str) -> str:
    """A format may put words around a text, as `"No. "@` does."""
    tokens = sections(code)[-1]
    if "@" not in tokens or not text:
        return text
    return "".join(text if token == "@" else literal(token) for token in tokens)


def stored(value: float) -> str:
    return str(int(value) if value == int(value) else value)


def _moment(serial: float, code: str, is_1904: bool) -> Moment:
    days, part = divmod(serial, 1)
    clock = timedelta(milliseconds=round(part * 86_400_000))
    if is_duration(code):
        return timedelta(days) + clock
    if days == 0 and not clock.days:
        return (datetime.combine(EPOCH, time()) + clock).time()
    if is_1904:
        return datetime(1904, 1, 1) + timedelta(days) + clock
    return EPOCH + timedelta(days + (0 < serial < 60)) + clock  # Excel has a 29 February 1900.
