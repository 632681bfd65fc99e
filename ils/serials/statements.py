"""Holdings statements, as libraries write them: `1 (1969)-`, `v.1(1990)-v.4(1993),v.6(1995)-`, `6.1953 - 12.1986`.

Only volumes and years are read, since those are what people ask for. The text itself is never changed.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ils.core.folding import fold
from ils.serials.patterns.designation import Span, from_roman

LONGEST = 20_000
OPEN = 10**9
_YEAR = r"(?:1[5-9]|2[01])\d\d(?!\d)(?:/\d{1,4}(?!\d))?"
_YEARS = re.compile(rf"(?<!\d){_YEAR}")
_GERMAN = re.compile(rf"(?<![\d.])(\d+(?:/\d+)?)\.({_YEAR})(?:\(\d+\))?(?:,\d{{1,3}}(?:[-/]\d{{1,3}})?(?![\d.]))?")
_DASH = re.compile(r"-+>|[–—→]|-+|\s(?:to|à|bis)\s(?=\S*\d)")
_STILL_COMING = re.compile(r"-\s*(?:\.{2,}|…|to date|present|date|current|en cours|oggi)[\s.]*", re.IGNORECASE)
_INCOMPLETE = re.compile(r"\b(?:lac|lacun\w+|lack\w+|incompl\w+|manqu\w+|manca\w*|missing|wanting|gaps|lucken\w*)\b")
_RECENT_ONLY = re.compile(r"\b(?:current|latest|last|conserv\w+|dernier\w*|en cours|ultim\w+|corrente|laufend\w*)\b")
_SO_MANY_YEARS = re.compile(r"(\d{1,2}) (?:\w+ )?(?:years?|ans?|annees?|anni|jahre?)\b")
_REMARK = re.compile(r"\[(?>[^\[\]]*?[^\W\d_]{3})[^\[\]]*+\]")
_PIECE = re.compile(r"(?:\([^()]*\)|[^,;])+")
_PARENTHESES = re.compile(r"\([^()]*\)")
_PROSE = re.compile(r"[^\W\d_]{2}(?:\W++[^\W\d_]{2,}+){3}|^\W*\d{1,3} [^\W\d_]{4,}\W*$")
_APART = re.compile(r"\b(?:index\w*|indices|suppl\w*|tables?|register)\b", re.IGNORECASE)
_NUMBER = re.compile(r"(?:(?<![^\W\d_])([^\W\d_]{1,12})[.°\s]{0,3})?(\d{1,9}(?:/\d{1,9})*)")
_ROMAN = re.compile(r"\b[IVXLC]{1,9}\b(?!\.\s*\d)")
_DAY_AND_MONTH = re.compile(
    r"(?:\b\d\d?(?:er)? )?"
    r"\b(?:jan|f[eé][bv]|mar|a[pv]r|ma[iy]|ju[inl]|a[ou][gûu]|sep|o[ck]t|nov|d[eé][cz])[^\W\d_]*\.?",
    re.IGNORECASE,
)


class Stretch(NamedTuple):
    volumes: Span | None
    years: tuple[Span, ...]


@dataclass(frozen=True)
class Statement:
    stretches: tuple[Stretch, ...] = ()
    recent_years: int = 0
    """For a library that keeps only the latest issues."""
    doubtful: bool = False
    """It speaks of gaps without placing them, or a part of it was not understood."""

    @property
    def understood(self) -> bool:
        return bool(self.stretches or self.recent_years)

    @property
    def is_open(self) -> bool:
        last = [span for volumes, years in self.stretches[-1:] for span in (volumes, *years) if span]
        return bool(self.recent_years) or any(span.last == OPEN for span in last)

    def holds(self, volume: int | None, year: int | None, this_year: int) -> bool | None:
        """None where the statement cannot say."""
        recent = [Stretch(None, (Span(this_year - self.recent_years + 1, this_year),))] if self.recent_years else []
        verdicts: set[bool | None] = set() if self.understood else {None}
        for volumes, years in (*self.stretches, *recent):
            asked = ((volume, (volumes,) if volumes else ()), (year, years))
            answers = [any(a <= n <= b for a, b in spans) for n, spans in asked if n is not None and spans]
            verdicts.add(all(answers) if answers else None)
        if True in verdicts:
            return None if self.doubtful else True
        return None if None in verdicts else False


class _End(NamedTuple):
    """One end of a range."""

    levels: list[tuple[str, Span]]
    years: list[Span]
    dated: bool


@lru_cache(maxsize=4096)
def read_statement(text: str) -> Statement:
    if len(text) > LONGEST:
        return Statement()
    folded = fold(text)
    if _RECENT_ONLY.search(folded) and not _YEARS.search(text):
        years = _SO_MANY_YEARS.search(folded)
        return Statement(recent_years=max(int(years[1]), 1) if years else 1)
    plain = _GERMAN.sub(r"\1(\2)", re.sub(r"[\[\]]", "", _REMARK.sub("", text)))
    plain = _STILL_COMING.sub("-", _DASH.sub("-", plain))
    stretches, unread, within = list[Stretch](), False, None
    for piece in map(str.strip, _PIECE.findall(plain)):
        bare = _PARENTHESES.sub("", piece)
        if _INCOMPLETE.search(fold(bare)):
            break  # what follows is what is not held
        if _APART.search(bare):
            continue
        stretch, within = (None, None) if _PROSE.search(bare) else _stretch(piece, within)
        if stretch and stretches and stretches[-1] == (stretch.volumes, ()):
            stretches.pop()  # the same volume, whose year comes only now
        stretches += [stretch] if stretch else []
        unread |= stretch is None and any(map(str.isdigit, piece))
    return Statement(tuple(stretches), doubtful=unread or bool(_INCOMPLETE.search(folded)))


def _year_span(text: str) -> Span:
    span = Span.read(text)
    assert span is not None
    return Span(span.first, span.last if span.last >= span.first else span.first + 1)


def _end(text: str) -> _End:
    years, levels = list[Span](), list[tuple[str, Span]]()
    for inside in _PARENTHESES.findall(text):
        for part in re.split("[,;]", inside[1:-1]):
            if found := [_year_span(year) for year in _YEARS.findall(part)]:
                years.append(Span(found[0].first, OPEN if part.rstrip().endswith("~") else found[-1].last))
    bare = _DAY_AND_MONTH.sub(" ", _PARENTHESES.sub(" ", text).partition("=")[0])
    bare = _ROMAN.sub(lambda match: str(from_roman(match[0]) or match[0]), bare)
    dated = bool(years)
    for caption, digits in _NUMBER.findall(bare):
        span = Span.read(digits)
        if _YEARS.fullmatch(digits) and caption.lower() in ("", "yr", "year", "année", "anno"):
            years += [] if dated else [_year_span(digits)]
            levels += [] if levels else [("year", _year_span(digits))]
        elif span:
            levels.append((caption.lower(), span))
    return _End(levels, years, dated)


def _is_lower(end: _End, start: _End) -> bool:
    """Whether the end names only issues of the start's volume, as in `v.17:no.1-3`."""
    if len(start.levels) < 2 or len(end.levels) != 1 or end.levels[0][0] == "year":
        return False
    caption = end.levels[0][0]
    return caption != start.levels[0][0] if caption else not start.dated


def _stretch(piece: str, within: _End | None) -> tuple[Stretch | None, _End | None]:
    """`within` is the end of the piece before, whose volume this one may go on with: `v.4:no.1-3, 6`."""
    sides = _PARENTHESES.sub(lambda match: match[0].replace("-", "~"), piece).split("-")
    start, end = _end(sides[0]), _end(sides[-1])
    is_open = len(sides) > 1 and not sides[-1].strip(" .")
    if within and _is_lower(start, within):
        start = start._replace(levels=within.levels[:1] + start.levels, years=start.years or within.years)
    if len(sides) == 1:
        end = start
    elif _is_lower(end, start):
        end = end._replace(levels=start.levels[:1] + end.levels)
    volumes = [side.levels[0][1] for side in (start, end) if side.levels and side.levels[0][0] != "year"]
    years = end.years or start.years
    if len(sides) > 1 and start.years:
        years = [Span(start.years[0].first, max(years[-1].last, start.years[0].last))]
        if start.levels[:1] and start.levels[0][0] == "year" and volumes and not end.years:  # 1969-75
            years, volumes = [_year_span(f"{years[0].first}/{volumes[0].last}")], []
    if len(volumes) == 1 and years and len(sides) > 1 and not is_open:
        volumes = []  # one end alone does not say which volumes lie between
    numbered = Span(volumes[0].first, OPEN if is_open else max(span.last for span in volumes)) if volumes else None
    if is_open and years:
        years = [*years[:-1], Span(years[-1].first, OPEN)]
    return Stretch(numbered, tuple(years)) if numbered or years else None, end
