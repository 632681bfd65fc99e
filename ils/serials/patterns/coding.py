"""A pattern as MARC 21 field 853, and an issue as 863. The first is also how patterns are stored."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import groupby

from ils.serials.patterns.designation import Designation, Span
from ils.serials.patterns.pattern import COLUMNS, PER_YEAR, YEAR_CAPTION, Level, Occasion, Pattern
from ils.serials.patterns.regularity import read_code, written_codes
from schema.terms.catalogue import Frequency
from schema.terms.serials import Chronology

Subfields = list[tuple[str, str]]
_FREQUENCIES = dict(zip("dicwjesmbqtfaghkx", Frequency, strict=True))
_LETTERS = {frequency: letter for letter, frequency in _FREQUENCIES.items()}
_UNITS = {
    Chronology.NONE: (),
    Chronology.YEAR: ("year",),
    Chronology.SEASON: ("year", "season"),
    Chronology.MONTH: ("year", "month"),
    Chronology.DAY: ("year", "month", "day"),
}
_DATE_CAPTION = re.compile(r"[(\[](year|yr|season|month|mo|day)\.?[)\]]", re.IGNORECASE)
_ENUMERATION, _CHRONOLOGY = "abcdef", "ijkl"


def subfields_of(text: str) -> Subfields:
    """From `$av.$bno.`, as people paste it: perhaps after its tag, or with another mark than the dollar."""
    return [(part[0], part[1:].strip()) for part in re.split("[$|‡ǂ\x1f]", text)[1:] if part]


def as_text(subfields: Iterable[tuple[str, str]]) -> str:
    return "".join(f"${code}{value}" for code, value in subfields)


def _unit(caption: str) -> str:
    match = _DATE_CAPTION.fullmatch(caption)
    return {"yr": "year", "mo": "month"}.get(unit := match[1].lower(), unit) if match else ""


def _captions(subfields: Subfields) -> tuple[dict[str, str], dict[str, str]]:
    """The captions of the levels by their codes, and the codes of the date by their units.

    A title without numbers has its date where the numbers would be.
    """
    levels = {code: caption for code, caption in subfields if code in _ENUMERATION}
    dating = {_unit(caption): code for code, caption in subfields if code in _CHRONOLOGY and _unit(caption)}
    if all(map(_unit, levels.values())):
        return {}, {_unit(caption): code for code, caption in levels.items()} | dating
    return levels, dating


@lru_cache(maxsize=1024)
def read_pattern(text: str) -> Pattern:
    """Never fails: what cannot be understood is named in the pattern's `problem`."""
    subfields = subfields_of(text)
    captions, dating = _captions(subfields)
    levels = [Level(YEAR_CAPTION if _unit(caption) == "year" else caption) for caption in captions.values()]
    finest = next((each for each in reversed(Chronology) if each in dating), Chronology.NONE)
    pattern = Pattern(tuple(levels[: len(COLUMNS)]), chronology=finest)
    if len(levels) > len(COLUMNS) or not (levels or dating):
        return replace(pattern, problem=text or "853")
    level, problem = 0, ""
    for code, value in sorted(subfields, key=lambda subfield: subfield[0] == "w"):
        level = [*captions].index(code) if code in captions else -1 if code in "gh" else level
        try:
            pattern = _with_subfield(pattern, level, code, value.lower().replace(" ", ""))
        except (ValueError, LookupError):
            problem = problem or f"${code}{value}"
    if not any(code == "w" for code, _value in subfields) and pattern.published:
        pattern = replace(pattern, frequency=Frequency.MONTHLY)
    return replace(pattern, problem=problem, frequency=Frequency.IRREGULAR) if problem else pattern


def _with_level(pattern: Pattern, place: int, level: Level) -> Pattern:
    return replace(pattern, levels=(*pattern.levels[:place], level, *pattern.levels[place + 1 :]))


def _with_subfield(pattern: Pattern, place: int, code: str, value: str) -> Pattern:
    if code in "uv" and 0 <= place < len(pattern.levels):
        level = pattern.levels[place]
        if code == "v":
            return _with_level(pattern, place, replace(level, restarts={"r": True, "c": False}[value]))
        units = None if value in ("var", "und") else _count(value)
        return _with_level(pattern, place, replace(level, units=units, restarts=level.restarts and units is not None))
    if code == "w":
        return _so_many_a_year(pattern, _count(value)) if value.isdigit() else _at(pattern, _FREQUENCIES[value])
    if code == "x":
        return replace(pattern, changes=tuple(read_code("d" if len(c) == 4 else "m", c) for c in value.split(",")))
    return _with_regularity(pattern, value) if code == "y" else pattern


def _count(text: str) -> int:
    if not 0 < int(text) < 10**9:
        raise ValueError(text)
    return int(text)


def _at(pattern: Pattern, frequency: Frequency) -> Pattern:
    return replace(pattern, frequency=frequency)


def _so_many_a_year(pattern: Pattern, issues: int) -> Pattern:
    """The next frequency up, less what the rules leave out. With no rules, issues are spread evenly."""
    enough = [frequency for frequency, per_year in PER_YEAR.items() if per_year >= issues] or [Frequency.DAILY]
    if issues >= 12 or PER_YEAR[enough[-1]] == issues:
        return _at(pattern, enough[-1])
    if not (pattern.published or pattern.omitted or pattern.combined):
        pattern = replace(pattern, published=tuple(Occasion(month=1 + n * 12 // issues) for n in range(issues)))
    return _at(pattern, Frequency.MONTHLY)


def _with_regularity(pattern: Pattern, value: str) -> Pattern:
    rule, kind = {"p": "published", "o": "omitted", "c": "combined"}[value[0]], value[1]
    if kind == "y":
        return pattern  # says only that the year is written as a span
    if kind == "e":
        place = _count(value[2]) - 1
        spans = [[_count(number) for number in code.split("/")] for code in value[3:].split(",")]
        return _with_level(pattern, place, with_numbers(pattern.levels[place], rule, spans))
    named = [tuple(read_code(kind, part) for part in code.split("/")) for code in value[2:].split(",")]
    return with_occasions(pattern, rule, named)


def with_numbers(level: Level, rule: str, spans: list[list[int]]) -> Level:
    """`rule` is published, omitted or combined. Among the published, a span is also a combination."""
    if rule == "omitted":
        return replace(level, omitted=(*level.omitted, *(number for span in spans for number in span)))
    combined = tuple(dict.fromkeys([*level.combined, *((span[0], span[-1]) for span in spans if len(span) > 1)]))
    published = (*level.published, *(span[0] for span in spans if rule == "published"))
    return replace(level, combined=combined, published=published)


def with_occasions(pattern: Pattern, rule: str, named: list[tuple[Occasion, ...]]) -> Pattern:
    if rule == "omitted":
        return replace(pattern, omitted=(*pattern.omitted, *(part for parts in named for part in parts)))
    combined = tuple(dict.fromkeys([*pattern.combined, *(parts for parts in named if len(parts) > 1)]))
    published = (*pattern.published, *(parts[0] for parts in named if rule == "published"))
    return replace(pattern, combined=combined, published=published)


def written_pattern(pattern: Pattern) -> str:
    return as_text(_pattern_subfields(pattern))


def _pattern_subfields(pattern: Pattern) -> Iterator[tuple[str, str]]:
    for place, level in enumerate(pattern.levels):
        yield _ENUMERATION[place], level.caption
        if place:
            yield from (("u", str(level.units or "var")), ("v", "r" if level.restarts else "c"))
    codes = _CHRONOLOGY if pattern.levels else _ENUMERATION
    yield from ((code, f"({unit})") for code, unit in zip(codes, _UNITS[pattern.chronology], strict=False))
    yield "w", _LETTERS[pattern.frequency]
    if pattern.changes:
        yield "x", ",".join(written_codes((each,))[1] for each in pattern.changes)
    singles = [[(each,) for each in rule] for rule in (pattern.published, pattern.omitted)]
    for letter, rule in zip("poc", (*singles, pattern.combined), strict=True):
        for kind, alike in groupby(map(written_codes, rule), key=lambda written: written[0]):
            yield "y", letter + kind + ",".join(code for _kind, code in alike)
    for place, level in enumerate(pattern.levels, 1):
        spans = [Span(*span) for span in level.combined]
        for letter, numbers in zip("poc", (level.published, level.omitted, spans), strict=True):
            if numbers:
                yield "y", f"{letter}e{place}" + ",".join(map(str, numbers))


def read_issue(pattern_text: str, values: Subfields) -> Designation | None:
    """The issue that an 863 names; of a range, the last. None if it does not fit the pattern."""
    pattern, (captions, dating) = read_pattern(pattern_text), _captions(subfields_of(pattern_text))
    given = {code: value.rstrip("- ").rpartition("-")[2] for code, value in values}
    numbers = [Span.read(given.get(code, "")) for code in captions][: len(COLUMNS)]
    spans = {unit: span for unit, code in dating.items() if (span := Span.read(given.get(code, "")))}
    if None in numbers or not (numbers or "year" in spans):
        return None
    try:
        dated, until = (_day(pattern, spans, end) for end in (0, 1)) if "year" in spans else (None, None)
    except (ValueError, OverflowError):
        return None
    if dated and until and until < dated:
        until = date(dated.year + 1, until.month, min(until.day, 28))
    return Designation(tuple(filter(None, numbers)), dated, until if until != dated else None)


def _day(pattern: Pattern, spans: dict[str, Span], end: int) -> date:
    month = spans.get("month") or spans.get("season")
    # Winter 2010/2011 is one season's issue, not a year's.
    year = spans["year"][end if not month or month.first != month.last else 0]
    return date(year, pattern.month_of(month[end]) if month else 1, spans["day"][end] if "day" in spans else 1)


def written_issue(pattern_text: str, issue: Designation) -> Subfields:
    pattern, (captions, dating) = read_pattern(pattern_text), _captions(subfields_of(pattern_text))
    values = [(code, str(span)) for code, span in zip(captions, issue.numbers, strict=False)]
    for unit, code in dating.items() if issue.dated else ():
        days = filter(None, (issue.dated, issue.until))
        parts = (pattern.season_of(day.month) if unit == "season" else getattr(day, unit) for day in days)
        values.append((code, "/".join(dict.fromkeys(f"{part:02}" for part in parts))))
    return values
