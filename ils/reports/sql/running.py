"""Running SQL within limits of time, rows and size."""

import json
import math
import re
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from time import monotonic
from types import MappingProxyType
from typing import Annotated

from ils.core.days import parse_day
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Kind, Text, Whole
from ils.core.settings import Setting
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.reports.sql.engines import Driver, Values, driver_for
from ils.reports.sql.statements import Statement, read_statement
from ils.tables.writing import Value

SECONDS = Setting(
    "sql_report_seconds",
    Whole(1, 3600),
    60,
    N_("Seconds for an SQL report"),
    N_("A report that takes longer is stopped."),
)
ROWS_SHOWN, MOST_ROWS, MOST_CHARACTERS = 1000, 100_000, 50_000_000
NO_VALUES: Mapping[str, str] = MappingProxyType({})
_SECONDS_BETWEEN_LOOKS = 0.2
_NAME_OF_A_DAY = re.compile(r"(.*_)?(from|to|since|until|before|after|on|day|date)")


class NamedValues(Kind[Mapping[str, str]]):
    hint = N_("name=value; several separated by “;”")

    def parse(self, work: Work, given: object) -> Mapping[str, str]:
        pairs = [part.split("=", 1) for part in str(given).split(";") if part.strip()]
        if not isinstance(given, Mapping) and any(len(pair) != 2 for pair in pairs):
            raise Invalid(_("Write the values like from=2027-01-01;to=2027-12-31."))
        named = given if isinstance(given, Mapping) else {name: value for name, value in pairs}
        return {
            str(name).strip().removeprefix(":").lower(): Text(optional=True).parse(work, "" if value is None else value)
            for name, value in named.items()
        }


Sql = Annotated[str, Text(longest=20_000, lines=True)]
Given = Annotated[Mapping[str, str], NamedValues()]
RowLimit = Annotated[int, Whole(1, MOST_ROWS)]


@dataclass(frozen=True)
class SqlResult:
    columns: tuple[str, ...]
    rows: tuple[tuple[Value, ...], ...]
    more: bool
    """Whether rows past the limit were left out."""


def is_a_day(parameter: str) -> bool:
    return bool(_NAME_OF_A_DAY.fullmatch(parameter))


def _values(statement: Statement, given: Mapping[str, str]) -> Values:
    """An empty value is NULL."""
    for name in sorted(given.keys() - set(statement.parameters)):
        raise Invalid(_("The report has no parameter “{name}”.", name=name), argument="values")
    values: dict[str, str | date | None] = {}
    for name in statement.parameters:
        if name not in given:
            raise Invalid(_("The report needs a value for “{name}”.", name=name), argument="values")
        try:
            values[name] = parse_day(given[name]) if given[name] and is_a_day(name) else given[name] or None
        except Invalid as error:
            raise Invalid(error.message, argument=f":{name}") from None
    return values


def _cell(value: object) -> Value:
    """What only one engine has is given as the other would give it."""
    match value:
        case bool():
            return int(value)
        case datetime():
            return str(value)
        case float() | Decimal() if not math.isfinite(value):
            return str(value)
        case None | str() | int() | float() | Decimal() | date():
            return value
        case bytes():
            return value.hex()
        case dict() | list():
            return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)


def _read(driver: Driver, statement: Statement, values: Values, limit: int, seconds: int) -> SqlResult:
    rows, characters = [], 0
    with driver.selecting(statement, values, limit and limit + 1, seconds) as (columns, found):
        for row in found:
            rows.append(cells := tuple(map(_cell, row)))
            characters += sum(len(cell) if isinstance(cell, str) else 8 for cell in cells)
            if characters > MOST_CHARACTERS:
                message = _("The result is larger than {most} MB. Ask for fewer rows or columns.")
                raise Refused(message.format(most=MOST_CHARACTERS // 1_000_000), argument="sql")
    return SqlResult(tuple(columns), tuple(rows[:limit]), len(rows) > limit)


def _watched(work: Work, statement: Statement, values: Values, limit: int) -> SqlResult:
    """The database works for another thread, so that this one can hear of a wish to stop."""
    driver, seconds = driver_for(work.db.connection().connection.driver_connection), SECONDS.get(work)
    deadline = monotonic() + seconds
    with ThreadPoolExecutor(1) as thread:
        reading = thread.submit(copy_context().run, _read, driver, statement, values, limit, seconds)
        try:
            while not wait([reading], _SECONDS_BETWEEN_LOOKS).done:
                if monotonic() > deadline:
                    message = _("The report was stopped after {seconds} s. Narrow it, or allow more in the settings.")
                    raise Refused(message.format(seconds=seconds), argument="sql")
                work.progress(_("Running the report"))
        finally:
            while not reading.done():
                driver.interrupt()
                wait([reading], _SECONDS_BETWEEN_LOOKS)
    return reading.result()


def require_sound(work: Work, sql: str) -> None:
    """Have the database look at it, without reading a row."""
    statement = read_statement(sql)
    _watched(work, statement, {name: work.today if is_a_day(name) else None for name in statement.parameters}, 0)


@transaction("sql.try", Access.READ)
def try_sql(work: Work, sql: Sql, values: Given = NO_VALUES, limit: RowLimit = ROWS_SHOWN) -> SqlResult:
    """Run SQL that only reads, without saving it.

    `values` fills its parameters, such as :from.
    """
    statement = read_statement(sql)
    return _watched(work, statement, _values(statement, values), limit)
