"""Showing, exporting and printing the ready reports."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from ils.core.errors import NotFound
from ils.core.i18n import N_, _
from ils.core.kinds import Day, Kind, OutputFile
from ils.core.money import show_amount
from ils.core.refs import LibraryRef, SectionRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing import documents
from ils.printing.lists import ListSaved
from ils.printing.queue import Printed, queue_document
from ils.reports.counting import REPORTS, Report
from ils.reports.figures import Figure, Figures, work_out
from ils.reports.groupings import BY_TIME, By
from ils.reports.periods import Period, days_of
from ils.tables.writing import write_table

MOST_RANKED_BARS = 20


class ReportName(Kind[Report]):
    hint = N_("name of a report")

    def parse(self, work: Work, given: object) -> Report:
        if report := REPORTS.get(str(given).strip().lower()):
            return report
        message = _("There is no report “{name}”. There are: {names}.")
        raise NotFound(message.format(name=str(given)[:40], names=", ".join(REPORTS.all())))

    def written(self, value: Report) -> str:
        return value.name


ReportRef = Annotated[Report, ReportName()]


@dataclass(frozen=True)
class ReportLine:
    name: str
    title: str
    about: str
    notes: str
    groupings: tuple[By, ...]
    has_sections: bool


@dataclass(frozen=True)
class Reports:
    reports: tuple[ReportLine, ...]


@transaction("report.list", Access.READ)
def list_reports(work: Work) -> Reports:
    """List the ready reports, with what each counts and how it can be grouped."""
    return Reports(
        tuple(
            ReportLine(each.name, _(each.title), _(each.about), _(each.notes), each.groupings, each.has_sections)
            for each in sorted(REPORTS.all().values(), key=lambda report: report.order)
        )
    )


@transaction("report.show", Access.READ)
def show_report(
    work: Work,
    report: ReportRef,
    by: By | None = None,
    period: Period = Period.TWELVE_MONTHS,
    since: Day | None = None,
    until: Day | None = None,
    library: LibraryRef | None = None,
    section: SectionRef | None = None,
) -> Figures:
    """Work out a ready report.

    `since` and `until` prevail over `period`. Without `library`, all those that you act for are counted.
    """
    return work_out(work, report, by, days_of(work, period, since, until), library, section)


@transaction("report.export", Access.READ)
def export_report(
    work: Work,
    report: ReportRef,
    file: OutputFile,
    by: By | None = None,
    period: Period = Period.TWELVE_MONTHS,
    since: Day | None = None,
    until: Day | None = None,
    library: LibraryRef | None = None,
    section: SectionRef | None = None,
) -> ListSaved:
    """Write a ready report as a spreadsheet.

    The file's name ends with .xlsx or .csv. The totals are its last row.
    """
    shown = show_report(work, report, by, period, since, until, library, section)
    rows = [[row.label, *row.figures.values()] for row in shown.rows]
    totals = [[_("Total"), *shown.totals.values()]] if shown.totals else []
    write_table(file, [_(shown.by.label), *(column.label for column in shown.columns)], rows + totals)
    return ListSaved(file, len(rows))


@transaction("report.print", Access.BATCHES)
def print_report(
    work: Work,
    report: ReportRef,
    by: By | None = None,
    period: Period = Period.TWELVE_MONTHS,
    since: Day | None = None,
    until: Day | None = None,
    library: LibraryRef | None = None,
    section: SectionRef | None = None,
) -> Printed:
    """Print a ready report, with its chart."""
    shown = show_report(work, report, by, period, since, until, library, section)
    chart = [_chart(shown)] if shown.charted_rows else []
    body = [*chart, _table(shown)] if shown.rows else [documents.Paragraph(_("Nothing was counted."))]
    listing = documents.Listing(shown.title, [*body, documents.Paragraph(_(report.notes), small=True)], shown.covers)
    with work.batch():
        return Printed((queue_document(work, listing),))


def written(figure: Figure) -> str:
    """With the locale's mark between thousands."""
    return "" if figure is None else show_amount(Decimal(figure))


def _chart(shown: Figures) -> documents.Chart:
    rows = shown.charted_rows[: None if shown.by in BY_TIME else MOST_RANKED_BARS]
    bars = [documents.Bar(row.label, [*map(float, shown.bar(row))], written(sum(shown.bar(row)))) for row in rows]
    return documents.Chart(bars, [column.label for column in shown.columns if column.charted])


def _table(shown: Figures) -> documents.Table:
    return documents.Table(
        [documents.Column(_(shown.by.label)), *(documents.Column(each.label, right=True) for each in shown.columns)],
        [[row.label, *map(written, row.figures.values())] for row in shown.rows],
        [_("Total"), *map(written, shown.totals.values())] if shown.totals else (),
    )
