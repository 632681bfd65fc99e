"""Patterns and issues in a person's words: `2nd Wed`, `Jul/Aug`, `no. 7/8`, `v.13 no.4 (Apr 2027)`."""

import re
from collections.abc import Iterable
from datetime import date
from functools import cache
from typing import NamedTuple

from ils.core.errors import Invalid
from ils.core.folding import fold
from ils.core.i18n import N_, _, language, speaking
from ils.serials.patterns.designation import Designation
from ils.serials.patterns.pattern import AUTUMN, SEASONS, Occasion, Pattern
from ils.serials.patterns.regularity import is_possible
from schema.terms.serials import Chronology

_SEASONS = dict(zip(SEASONS, (N_("Spring"), N_("Summer"), N_("Autumn"), N_("Winter")), strict=True))
_WEEKS = {1: N_("1st"), 2: N_("2nd"), 3: N_("3rd"), 4: N_("4th"), 5: N_("5th")}
_WEEKS |= {-1: N_("last"), -2: N_("penultimate"), -3: N_("antepenultimate")}
_WEEK, _ISSUE, _NEXT, _NUMBER = N_("week"), N_("issue"), N_("next"), N_("no.")
_FILLERS = ("of", "in", "the", "on", "de", "du", "di", "le", "il")
_NUMERAL = re.compile(r"(\d{1,3})(st|nd|rd|th|er|re|e|eme|o|a)?", re.ASCII)
_CYCLES = {"month": 12, "weekday": 7}


class Rules(NamedTuple):
    occasions: list[tuple[Occasion, ...]]
    numbers: list[list[int]]


@cache
def _names(kind: str, width: str, spoken: str) -> dict[int, str]:
    from babel import Locale, UnknownLocaleError

    try:
        locale = Locale.parse(spoken)
    except (UnknownLocaleError, ValueError):
        locale = Locale("en")
    if kind == "month":
        return dict(locale.months["format"][width])
    return {number + 1: name for number, name in locale.days["format"][width].items()}


def month_name(code: int) -> str:
    return _(_SEASONS[code]) if code in SEASONS else _names("month", "abbreviated", language())[code]


@cache
def _vocabulary(spoken: str) -> dict[str, tuple[str, int]]:
    """English is understood everywhere."""
    known = {"fall": ("month", AUTUMN), "sept": ("month", 9)}
    known |= {word: ("week", n) for n, word in enumerate(("first", "second", "third", "fourth", "fifth"), 1)}
    known |= dict.fromkeys(("dernier", "derniere", "ultimo", "ultima"), ("week", -1))
    known |= {f"{n}{ending}": ("week", n) for n in range(1, 6) for ending in ("re", "eme", "a")}
    for each in ("en", spoken):
        with speaking(each):
            for kind, width in ((kind, width) for kind in ("weekday", "month") for width in ("wide", "abbreviated")):
                known |= {fold(name): (kind, n) for n, name in _names(kind, width, each).items()}
            known |= {fold(_(name)): ("month", n) for n, name in _SEASONS.items()}
            known |= {fold(_(name)): ("week", n) for n, name in _WEEKS.items()}
            known |= {fold(_(word)): (word, 0) for word in (_WEEK, _ISSUE, _NEXT, _NUMBER)}
    return known


def read_rules(text: str, *, combining: bool = False) -> Rules:
    """A hyphen is a range of months or weekdays, except when `combining`, where it is as good as a slash."""
    rules = Rules([], [])
    for phrase in filter(fold, re.split("[,;]", text)):
        spaced = fold(re.sub(r"(?<=[^\d\s])(?=\d)", " ", phrase)).split()
        numbered = _vocabulary(language()).get(spaced[0]) == (_NUMBER, 0)
        if numbered or (rules.numbers and not rules.occasions and all(map(str.isdigit, spaced))):
            numbers = spaced[numbered:]
            if not numbers or not all(re.fullmatch(r"[1-9]\d{0,5}", number, re.ASCII) for number in numbers):
                raise _not_understood(phrase)
            rules.numbers.append([int(number) for number in numbers])
            continue
        parts = tuple(_occasion(part) for part in re.split("[/–-]", phrase))
        if not any(parts[0]):
            raise _not_understood(phrase)
        rules.occasions.extend([parts] if combining or not re.search("[–-]", phrase) else _range(parts, phrase))
    if combining and any(len(parts) < 2 for parts in (*rules.occasions, *rules.numbers)):
        raise Invalid(_("Name both ends of a combined issue, as in Jul/Aug or no. 7/8."))
    return rules


def _range(ends: tuple[Occasion, ...], phrase: str) -> list[tuple[Occasion, ...]]:
    for name, length in _CYCLES.items():
        first, last = (getattr(end, name) for end in (ends[0], ends[-1]))
        if 0 < first <= length and 0 < last <= length:
            steps = range((last - first) % length + 1)
            return [(ends[0]._replace(**{name: (first + step - 1) % length + 1}),) for step in steps]
    raise _not_understood(phrase)


def _occasion(phrase: str) -> Occasion:
    known, found, counted = _vocabulary(language()), dict[str, int](), "day"
    words = [word for word in fold(phrase).split() if word not in _FILLERS]
    of_weeks = any(known.get(word, ("", 0))[0] == "weekday" or known.get(word) == (_WEEK, 0) for word in words)
    for word in words:
        name, number = known.get(word, ("", 0))
        if (digits := _NUMERAL.fullmatch(word)) and not (name and of_weeks):
            name, number, counted = counted, int(digits[1]), "day"
        elif name and not number:
            counted = {_WEEK: "year_week", _ISSUE: "issue"}.get(name, "day")
            continue
        if not number or name in found:
            raise _not_understood(phrase)
        found[name] = number
    if "month" in found and "year_week" in found:
        found["week"] = found.pop("year_week")
    if not words or not is_possible(occasion := Occasion(**found)):
        raise _not_understood(phrase)
    return occasion


def _not_understood(phrase: str) -> Invalid:
    message = _("“{text}” is not understood. Write it like Jul, Mon-Fri, 15, 25 Dec, 2nd Wed, 4th week Dec or no. 7.")
    return Invalid(message.format(text=phrase.strip()[:60]))


def _weekday_name(number: int) -> str:
    """In full where its abbreviation would be read as something else, as Italian's `mar` is read as March."""
    short, full = (_names("weekday", width, language())[number] for width in ("abbreviated", "wide"))
    return short if _vocabulary(language())[fold(short)] == ("weekday", number) else full


def _worded(occasion: Occasion) -> str:
    weekday = occasion.weekday and _weekday_name(occasion.weekday)
    words = (
        occasion.day,
        occasion.issue and f"{_(_ISSUE)} {occasion.issue}",
        occasion.week and _(_WEEKS[occasion.week]),
        weekday or (occasion.week and _(_WEEK)),
        occasion.year_week and f"{_(_WEEK)} {occasion.year_week}",
        occasion.month and month_name(occasion.month),
    )
    return " ".join(str(word) for word in words if word) or _(_NEXT)


def worded_rules(occasions: Iterable[tuple[Occasion, ...]], numbers: Iterable[Iterable[int]] = ()) -> str:
    phrases = ["/".join(map(_worded, parts)) for parts in occasions]
    return ", ".join(phrases + [f"{_(_NUMBER)} " + "/".join(map(str, span)) for span in numbers])


def captioned(pattern: Pattern, issue: Designation) -> list[str]:
    """A caption in parentheses is not shown."""
    pairs = zip(pattern.levels, issue.numbers, strict=False)
    shown = [("" if level.caption.startswith("(") else level.caption, span) for level, span in pairs]
    return [f"{caption} {span}" if caption[-1:].isalpha() else f"{caption}{span}" for caption, span in shown]


def worded_date(pattern: Pattern, issue: Designation, *, with_year: bool = True) -> str:
    def parts(day: date) -> list[str]:
        month = month_name(pattern.season_of(day.month) if pattern.chronology is Chronology.SEASON else day.month)
        before = {Chronology.DAY: [str(day.day), month], Chronology.YEAR: []}.get(pattern.chronology, [month])
        return [*before, str(day.year)] if with_year else before

    if issue.dated is None:
        return ""
    if issue.until is None:
        return " ".join(parts(issue.dated))
    first, last = parts(issue.dated), parts(issue.until)
    while first and first[-1] == last[len(first) - 1]:
        first.pop()
    return "/".join(filter(None, (" ".join(first), " ".join(last))))


def worded_issue(pattern: Pattern, issue: Designation) -> str:
    numbers, dated = " ".join(captioned(pattern, issue)), worded_date(pattern, issue)
    return f"{numbers} ({dated})" if numbers and dated else numbers or dated or _("Next issue")
