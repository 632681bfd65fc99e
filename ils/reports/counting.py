"""Declaring a ready report, and having the database add up what it counts."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from enum import Enum, auto
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Integer, Select, SQLColumnExpression, func, true
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement

from ils.core.registry import Registry
from ils.core.work import Work
from ils.reports.groupings import BY_TIME, By

Expression = SQLColumnExpression[Any]


class Way(Enum):
    """How the values that a line has collected become its figure."""

    SUM = auto()
    MONEY = auto()
    """A sum of minor units of the home currency."""
    MEDIAN = auto()
    MOST = auto()


@dataclass(frozen=True)
class Measure:
    name: str
    label: str
    """Marked with `N_`."""
    way: Way = Way.SUM


class Tally(NamedTuple):
    """That a value was met so many times for one line's measure."""

    key: Hashable
    measure: Measure
    value: int
    times: int = 1


@dataclass(frozen=True)
class Scope:
    work: Work
    by: By
    since: date
    until: date
    library_id: int | None = None
    """One of those that the actor acts for; otherwise all of those are meant."""
    section_id: int | None = None

    def within(self, day: Expression) -> ColumnElement[bool]:
        return day.between(self.since, self.until)

    def within_moments(self, moment: Expression) -> ColumnElement[bool]:
        first, after = (datetime.combine(day, time()).astimezone() for day in (self.since, self.until + timedelta(1)))
        return (moment >= first) & (moment < after)

    def at(self, library_id: Any, section_id: Expression | None = None) -> ColumnElement[bool]:
        here = library_id == self.library_id if self.library_id else self.work.ours(library_id)
        return here & (section_id == self.section_id if self.section_id and section_id is not None else true())

    def needs(self, *groupings: By) -> bool:
        """Whether a table that only these groupings read has to be joined."""
        return self.by in groupings or (By.SECTION in groupings and self.section_id is not None)


@dataclass(frozen=True)
class Events:
    """Rows to be counted: where they are, when each happened, whose it is, and what else they can be grouped by."""

    scope: Scope
    rows: Select[*tuple[Any, ...]]
    library: Expression
    section: Expression | None = None
    day: Expression | None = None
    moment: Expression | None = None
    keys: Mapping[By, Expression] = field(default_factory=dict)
    ours: ColumnElement[bool] | None = None
    """Only where the library and the section do not say which rows the actor may count."""

    def _grouped(self, *columns: Expression) -> Select[*tuple[Any, ...]]:
        scope = self.scope
        query = self.rows.where(scope.at(self.library, self.section) if self.ours is None else self.ours)
        if self.day is not None:
            query = query.where(scope.within(self.day))
        if self.moment is not None:
            query = query.where(scope.within_moments(self.moment))
        when = dict.fromkeys(BY_TIME, self.moment if self.day is None else self.day)
        key = {**when, By.LIBRARY: self.library, By.SECTION: self.section, **self.keys}[scope.by]
        assert key is not None, f"These rows cannot be grouped by {scope.by}"
        return query.with_only_columns(key, *columns, maintain_column_froms=True).group_by(key)

    def sums(self, sums: Mapping[Measure, Expression], *, top: int | None = None) -> Iterator[Tally]:
        """Each expression is an aggregate. `top` keeps the lines that have most of the first."""
        query = self._grouped(*sums.values())
        if top:
            query = query.order_by(query.selected_columns[1].desc(), query.selected_columns[0]).limit(top)
        for key, *values in self.scope.work.db.execute(query).all():
            yield from (Tally(key, measure, int(value or 0)) for measure, value in zip(sums, values, strict=True))

    def delays(self, start: Expression, end: Expression, *measures: Measure) -> Iterator[Tally]:
        """The days from one column to another, in the rows that have both."""
        days = _DaysBetween(start, end)
        query = self._grouped(days, func.count()).where(start.is_not(None), end.is_not(None)).group_by(days)
        for key, value, times in self.scope.work.db.execute(query).all():
            yield from (Tally(key, measure, value, times) for measure in measures)


def how_many(*conditions: ColumnElement[bool]) -> Expression:
    return func.count().filter(*conditions) if conditions else func.count()


class _DaysBetween(FunctionElement[int]):
    type = Integer()
    inherit_cache = True


@compiles(_DaysBetween)
def _days_between(element: _DaysBetween, compiler: SQLCompiler, **options: Any) -> str:
    start, end = (compiler.process(each, **options) for each in element.clauses)
    if compiler.dialect.name == "sqlite":
        return f"CAST(julianday({end}) - julianday({start}) AS INTEGER)"
    return f"({end} - {start})"


@dataclass(frozen=True)
class Report:
    name: str
    order: int
    title: str
    about: str
    notes: str
    """What exactly is counted. All three texts are marked with `N_`."""
    groupings: tuple[By, ...]
    """The first is the usual one."""
    measures: tuple[Measure, ...]
    charted: tuple[Measure, ...]
    """Stacked in the chart. Lines that are not by time are ranked by them."""
    count: Callable[[Scope], Iterable[Tally]]
    has_sections: bool = True
    has_totals: bool = True

    def __post_init__(self) -> None:
        REPORTS.add(self.name, self)


REPORTS: Registry[Report] = Registry()
