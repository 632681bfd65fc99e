"""Days as people type and read them."""

import re
from datetime import date, datetime
from functools import cache

from ils.core.errors import Invalid
from ils.core.i18n import _, region
from ils.core.text import excerpt

FIRST_YEAR, LAST_YEAR = 1000, 9000
_THREE_NUMBERS = re.compile(r"(\d{1,4})\s*[-/. ]\s*(\d{1,2})\s*[-/. ]\s*(\d{1,4})\.?", re.ASCII)
_ISO = "%Y-%m-%d"


@cache
def _pattern(locale: str | None) -> str:
    """The locale's short date, with the year in full."""
    if locale is None:
        return _ISO
    from babel import Locale, UnknownLocaleError

    try:
        pattern = str(Locale.parse(locale).date_formats["short"].pattern)
    except (UnknownLocaleError, ValueError):
        return _ISO
    separator = next((mark for mark in "/.-" if mark in pattern), "-")
    order = sorted("dMy", key=pattern.find)
    return separator.join({"d": "%d", "M": "%m", "y": "%Y"}[part] for part in order)


def show_day(day: date) -> str:
    return day.strftime(_pattern(region()))


def show_moment(moment: datetime) -> str:
    local = moment.astimezone()
    return f"{show_day(local)} {local:%H:%M}"


def parse_day(text: str) -> date:
    """ISO 8601 anywhere; otherwise the locale's order, or with no locale the only order that fits."""
    match = _THREE_NUMBERS.fullmatch(" ".join(text.split()))
    readings = _readings(*match.groups()) if match else set()
    if len(readings) > 1:
        first, second = sorted(readings)
        raise Invalid(_("“{text}” could be {first} or {second}; write it so.", text=text, first=first, second=second))
    if not readings:
        example = show_day(date(2027, 1, 31))
        raise Invalid(_("“{text}” is not a day; write it like {example}.", text=excerpt(text), example=example))
    return readings.pop()


def _readings(first: str, second: str, third: str) -> set[date]:
    if len(first) == 4:
        orders = [(first, second, third)]
    elif len(third) in (2, 4):
        year = third if len(third) == 4 else f"20{third}"
        day_first, month_first = (year, second, first), (year, first, second)
        known = {"%d": [day_first], "%m": [month_first]}
        orders = known.get(_pattern(region())[:2], [day_first, month_first])
    else:
        orders = []
    readings = set()
    for numbers in orders:
        try:
            readings.add(date(*map(int, numbers)))
        except ValueError:
            continue
    return {day for day in readings if FIRST_YEAR <= day.year <= LAST_YEAR}


def day_or_blank(day: date | None) -> str:
    return show_day(day) if day else ""
