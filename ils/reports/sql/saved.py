"""Keeping SQL reports, and running those that are kept."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from sqlalchemy import select

from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import Invalid, Refused
from ils.core.folding import fold
from ils.core.i18n import N_, _
from ils.core.kinds import Line, OutputFile, Text
from ils.core.refs import Numbered
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.lists import ListSaved
from ils.reports.sql.running import (
    MOST_ROWS,
    NO_VALUES,
    ROWS_SHOWN,
    Given,
    RowLimit,
    Sql,
    SqlResult,
    require_sound,
    try_sql,
)
from ils.reports.sql.statements import read_statement
from ils.tables.writing import write_table
from schema.reports import SqlReport


class SqlReports(Numbered[SqlReport]):
    hint = N_("name or number")

    def parse(self, work: Work, given: object) -> SqlReport:
        """A text is tried as a name first."""
        named = select(SqlReport).filter_by(filing=fold(str(given)))
        return (None if isinstance(given, int) else work.db.scalar(named)) or super().parse(work, given)


SqlReportRef = Annotated[SqlReport, SqlReports(SqlReport, N_("There is no SQL report “{text}”."))]
Name = Annotated[str, Text(longest=100)]


@dataclass(frozen=True)
class SqlReportLine:
    id: int
    name: str
    about: str
    sql: str
    parameters: tuple[str, ...]
    changed_on: date


def _line(report: SqlReport) -> SqlReportLine:
    parameters = read_statement(report.sql).parameters
    return SqlReportLine(report.id, report.name, report.about, report.sql, parameters, report.changed_on)


def _keep(work: Work, report: SqlReport, name: str, about: str | Keep, sql: str) -> SqlReportLine:
    if not fold(name):
        raise Invalid(_("A name needs a letter or a digit."), argument="name")
    if work.db.scalar(select(SqlReport).filter_by(filing=fold(name))) not in (None, report):
        raise Refused(_("There is a report of that name already."), argument="name")
    require_sound(work, sql)
    assign(report, name=name, filing=fold(name), about=about, sql=sql)
    report.changed_on, report.staff_id = work.today, work.actor.staff_id
    work.db.add(report)
    work.db.flush()
    return _line(report)


@transaction("sql.add")
def add_sql_report(work: Work, name: Name, sql: Sql, about: Line = "") -> SqlReportLine:
    """Save an SQL report."""
    return _keep(work, SqlReport(), name, about, sql)


@transaction("sql.edit")
def edit_sql_report(
    work: Work, report: SqlReportRef, name: Name | Keep = KEEP, sql: Sql | Keep = KEEP, about: Line | Keep = KEEP
) -> SqlReportLine:
    """Change an SQL report."""
    return _keep(work, report, report.name if name is KEEP else name, about, report.sql if sql is KEEP else sql)


@transaction("sql.delete")
def delete_sql_report(work: Work, report: SqlReportRef) -> SqlReportLine:
    """Delete an SQL report."""
    work.db.delete(report)
    return _line(report)


@transaction("sql.list", Access.READ)
def list_sql_reports(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[SqlReportLine]:
    """List the SQL reports."""
    reports = work.db.scalars(select(SqlReport).order_by(SqlReport.filing))
    found = [report for report in reports if fold(find) in fold(f"{report.name} {report.about}")]
    return Page(len(found), tuple(map(_line, found[offset : offset + limit])))


@transaction("sql.run", Access.READ)
def run_sql_report(
    work: Work, report: SqlReportRef, values: Given = NO_VALUES, limit: RowLimit = ROWS_SHOWN
) -> SqlResult:
    """Run an SQL report.

    `values` fills its parameters, such as :from.
    """
    return try_sql(work, report.sql, values, limit)


@transaction("sql.export", Access.READ)
def export_sql_report(work: Work, report: SqlReportRef, file: OutputFile, values: Given = NO_VALUES) -> ListSaved:
    """Write all the rows of an SQL report as a spreadsheet.

    The file's name ends with .xlsx or .csv.
    """
    result = run_sql_report(work, report, values, MOST_ROWS)
    if result.more:
        raise Refused(_("The report has more than {most} rows. Export it in parts.", most=MOST_ROWS))
    write_table(file, result.columns, result.rows)
    return ListSaved(file, len(result.rows))
