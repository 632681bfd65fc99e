"""Days as a column spells them."""

import re
from datetime import date, timedelta
from functools import cache

from ils.core.folding import fold
from ils.core.i18n import N_
from schema.terms import Term


class DateOrder(Term):
    DAY_FIRST = "dmy", N_("Day first (31/01/2027)")
    MONTH_FIRST = "mdy", N_("Month first (01/31/2027)")


Readings = dict[DateOrder, date]
"""The day that a text means under each order in which it means one."""

_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(Z|UTC|GMT|[+-]\d\d:?\d\d)?\Z", re.I)
_PIECES = re.compile(r"\d+|[^\W\d]+")
_FILLERS = {"st", "nd", "rd", "th", "er", "o", "of", "le", "il", "the"}
_SERIAL_EPOCH = date(1899, 12, 30)
_LANGUAGES = ("en", "fr", "it")


@cache
def _names() -> tuple[dict[str, int], set[str]]:
    """Months by any beginning of their names that tells them apart, and the days of the week."""
    from babel.dates import get_day_names, get_month_names

    months: dict[str, set[int]] = {}
    for code in _LANGUAGES:
        for number, name in get_month_names(locale=code).items():
            for length in range(3, len(name) + 1):
                months.setdefault(fold(name)[:length], set()).add(number)
    weekdays = {fold(name) for code in _LANGUAGES for name in get_day_names(locale=code).values()}
    clear = {name: min(numbers) for name, numbers in months.items() if len(numbers) == 1}
    return clear, weekdays | {name[:3] for name in weekdays}


def readings(text: str, latest_year: int) -> Readings:
    """A year of two digits is the latest such year up to `latest_year`."""
    if len(text) > 60:
        return {}
    text = _TIME.sub("", text)
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text, re.ASCII):  # A spreadsheet's own count of days.
        return dict.fromkeys(DateOrder, _SERIAL_EPOCH + timedelta(int(text[:5])))
    found = {}
    for order, (year, month, day) in _arrangements(_PIECES.findall(fold(text))).items():
        full_year = latest_year - (latest_year - int(year)) % 100 if len(year) == 2 else int(year)
        if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2 and 1000 <= full_year <= 9999:
            try:
                found[order] = date(full_year, int(month), int(day))
            except ValueError:
                continue
    return found


def _arrangements(pieces: list[str]) -> dict[DateOrder, tuple[str, str, str]]:
    numbers = [piece for piece in pieces if piece.isdecimal()]
    words = [piece for piece in pieces if not piece.isdecimal() and piece not in _FILLERS]
    if words:
        months, weekdays = _names()
        *before, month = words
        if len(numbers) != 2 or month not in months or not weekdays.issuperset(before):
            return {}
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return dict.fromkeys(DateOrder, (year, str(months[month]), day))
    if len(numbers) == 1 and len(digits := numbers[0]) == 8:
        year_first = digits[:2] in ("19", "20") and digits[4:6] <= "12"
        numbers = [digits[:4], digits[4:6], digits[6:]] if year_first else [digits[:2], digits[2:4], digits[4:]]
    if len(numbers) != 3:
        return {}
    first, second, third = numbers
    if len(first) == 4:
        return dict.fromkeys(DateOrder, (first, second, third))
    return {DateOrder.DAY_FIRST: (third, second, first), DateOrder.MONTH_FIRST: (third, first, second)}


def evident_order(column: list[Readings]) -> DateOrder | None:
    """The order that most of the days which fit only one speak for."""
    votes = [next(iter(each)) for each in column if len(each) == 1]
    return max(DateOrder, key=votes.count) if votes else None
