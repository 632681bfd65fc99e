"""A ready report worked out: its lines, their figures and the totals."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import accumulate

from ils.accounting.amounts import Home
from ils.core.days import show_day
from ils.core.errors import Invalid
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.work import Work
from ils.reports.counting import Measure, Report, Scope, Tally, Way
from ils.reports.groupings import BY_TIME, By, names, step_of, steps
from schema.holdings import Section
from schema.people import Partner

Figure = int | Decimal | None
Met = defaultdict[Measure, Counter[int]]
"""How often each value was met."""
_MOST_DAYS_BY_DAY, _MOST_DAYS_BY_MONTH = 45, 3 * 366


@dataclass(frozen=True)
class FigureColumn:
    name: str
    label: str
    charted: bool


@dataclass(frozen=True)
class FigureLine:
    key: str
    label: str
    figures: Mapping[str, Figure]
    """By the columns' names."""


@dataclass(frozen=True)
class Figures:
    report: str
    title: str
    by: By
    since: date
    until: date
    library: str
    """Its name, or that of the centre whose libraries are counted together; empty if all are."""
    section: str
    currency: str
    """Empty if no column holds money."""
    columns: tuple[FigureColumn, ...]
    rows: tuple[FigureLine, ...]
    totals: Mapping[str, Figure]
    """Empty for a ranking, which leaves out its tail."""

    @property
    def covers(self) -> str:
        period = _("{since} to {until}", since=show_day(self.since), until=show_day(self.until))
        return " · ".join(filter(None, [period, self.library or _("All libraries"), self.section, self.currency]))

    @property
    def charted_rows(self) -> list[FigureLine]:
        """A median of nothing is no bar, where a bar of 0 would claim that no time was taken."""
        return [
            row for row in self.rows if any(row.figures[each.name] is not None for each in self.columns if each.charted)
        ]

    def bar(self, line: FigureLine) -> list[int | Decimal]:
        return [line.figures[column.name] or 0 for column in self.columns if column.charted]


def median(met: Counter[int]) -> int | None:
    """Of two in the middle, the higher: a wait that somebody really had."""
    values = sorted(met)
    so_far = accumulate(met[value] for value in values)
    return next((value for value, count in zip(values, so_far, strict=True) if 2 * count > met.total()), None)


def _figure(way: Way, met: Counter[int], home: Home) -> Figure:
    if way is Way.MEDIAN:
        return median(met)
    if way is Way.MOST:
        return max(met, default=None)
    total = sum(value * times for value, times in met.items())
    return home.amount(total) if way is Way.MONEY else total


def _grouping(report: Report, by: By | None, days: int) -> By:
    if by is None and report.groupings[0] is By.MONTH:
        return By.DAY if days <= _MOST_DAYS_BY_DAY else By.MONTH if days <= _MOST_DAYS_BY_MONTH else By.YEAR
    if by and by not in report.groupings:
        raise Invalid(_("This report is grouped by: {ways}.", ways=", ".join(report.groupings)), argument="by")
    return by or report.groupings[0]


def _require_fit(report: Report, library: Partner | None, section: Section | None) -> None:
    if section and not report.has_sections:
        raise Invalid(_("This report is not kept by section."), argument="section")
    if section and library and library.id != section.library_id:
        raise Invalid(_("That section belongs to another library."), argument="section")


def _whose(work: Work) -> str:
    libraries, own = work.libraries(), work.library
    if libraries is None:
        return ""
    return own.centre.name if own.centre and len(libraries) > 1 else own.name


def _collected(by: By, tallies: Iterable[Tally]) -> tuple[dict[Hashable, Met], Met]:
    lines, whole = defaultdict[Hashable, Met](lambda: Met(Counter)), Met(Counter)
    for key, measure, value, times in tallies:
        if value or measure.way in (Way.MEDIAN, Way.MOST):
            lines[step_of(by, key) if by in BY_TIME else key or None][measure][value] += times
            whole[measure][value] += times
    return lines, whole


def work_out(
    work: Work,
    report: Report,
    by: By | None,
    days: tuple[date, date],
    library: Partner | None,
    section: Section | None,
) -> Figures:
    (since, until), home = days, Home(work)
    by = _grouping(report, by, (until - since).days)
    _require_fit(report, library, section)
    timeline = steps(by, since, until) if by in BY_TIME else {}
    scope = Scope(work, by, since, until, library.id if library else None, section.id if section else None)
    lines, whole = _collected(by, report.count(scope))

    def figures(met: Met) -> dict[str, Figure]:
        return {measure.name: _figure(measure.way, met[measure], home) for measure in report.measures}

    named = timeline or names(work, by, lines.keys())
    rows = [FigureLine(*named[key], figures(lines[key])) for key in timeline or lines] if lines else []
    if not timeline:
        rows.sort(key=lambda row: (-sum(row.figures[each.name] or 0 for each in report.charted), fold(row.label)))
    return Figures(
        report=report.name,
        title=_(report.title),
        by=by,
        since=since,
        until=until,
        library=section.library.name if section else library.name if library else _whose(work),
        section=section.name if section else "",
        currency=home.currency if any(each.way is Way.MONEY for each in report.measures) else "",
        columns=tuple(FigureColumn(each.name, _(each.label), each in report.charted) for each in report.measures),
        rows=tuple(rows),
        totals=figures(whole) if report.has_totals else {},
    )
