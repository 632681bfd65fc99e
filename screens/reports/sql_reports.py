"""The administrator's SQL reports: their list, and the editor."""

from collections.abc import Callable, Iterable

from textual.widgets import TextArea

from ils.core.i18n import N_, _
from ils.reports.sql.readable import list_tables
from ils.reports.sql.running import try_sql
from ils.reports.sql.saved import (
    SqlReportLine,
    add_sql_report,
    delete_sql_report,
    edit_sql_report,
    list_sql_reports,
    run_sql_report,
)
from ils.reports.sql.statements import read_statement
from screens.reports.sql_rows import SqlRows, run_with_values
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import QUIET, joined, text

_ASKS = (
    Ask("name", N_("Name"), required=True),
    Ask("about", N_("About")),
    Ask("sql", N_("SQL"), N_("One SELECT. A parameter such as :from is asked for when it is run."), required=True),
)


class SqlEditor(Form[SqlReportLine]):
    HELP = N_(
        "Write one SELECT. F5 tries it without saving. F4 lists the tables and their columns, and Enter there types "
        "the name for you.\n\nA parameter such as :category is asked for at each run, and is NULL if left empty. One "
        "whose name is or ends in from, to, since, until, before, after, on, day or date takes a day.\n\nAmounts are "
        "in cents, or whatever their currency's smallest unit is, and moments are in UTC. A report cannot change "
        "anything, and cannot read passwords or secrets."
    )

    def __init__(self, heading: str, transaction: Callable[..., SqlReportLine], report: SqlReportLine | None) -> None:
        super().__init__(heading, transaction, _ASKS, given={"report": report.id} if report else {}, values=report)
        box = self.fields["sql"].control
        assert isinstance(box, TextArea)
        self._box, self._box.show_line_numbers = box, True
        self._values: dict[str, object] = {}

    @verb("f5", N_("Try"), try_sql)
    async def try_out(self) -> None:
        self.fields["sql"].object_to("")
        parameters = read_statement(self._box.text).parameters
        if result := await run_with_values(self, try_sql, parameters, self._values, sql=self._box.text):
            await self.ask(
                SqlRows(
                    str(self.fields["name"].value) or self.heading,
                    result,
                    {name: self._values[name] for name in parameters},
                )
            )

    @verb("f4", N_("Tables"), list_tables)
    async def look_up(self) -> None:
        tables = (await self.perform(list_tables)).tables
        table = await self.ask(Chooser(_("Tables"), [Option(t, t.name, t.about, (t.name,)) for t in tables]))
        if table:
            columns = [Option(c.name, f"  {c.name}", joined(c.holds, c.about)) for c in table.columns]
            if name := await self.ask(Chooser(table.name, [Option(table.name, table.name, table.about), *columns])):
                self._box.insert(name)
                self._box.focus()


class SqlReports(Queue[SqlReportLine]):
    HEADING = N_("SQL reports")
    HELP = N_(
        "Reports written in SQL, for what the ready ones do not count. Enter runs one, after asking for its "
        "parameters. They can only read, and never a password or a secret."
    )
    SOURCE = list_sql_reports
    EMPTY = N_("There is no SQL report yet. Press a to write one.")
    COLUMNS = (Column(N_("Name"), "name", stretch=1), Column(N_("Changed"), "changed_on"))

    def __init__(self) -> None:
        super().__init__()
        self._values: dict[str, object] = {}

    def detail(self, row: SqlReportLine) -> Iterable[Fact]:
        return (("", row.about), ("", text(row.sql, QUIET)))

    @verb("enter", N_("Run"), run_sql_report)
    async def run_current(self, report: SqlReportLine) -> None:
        if result := await run_with_values(self, run_sql_report, report.parameters, self._values, report=report.id):
            values = {name: self._values[name] for name in report.parameters}
            await self.ask(SqlRows(report.name, result, values, report.id))

    @verb("a", N_("Add"), add_sql_report)
    async def add(self) -> None:
        self.go_to(await self.ask(SqlEditor(_("Add an SQL report"), add_sql_report, None)))

    @verb("e", N_("Edit"), edit_sql_report)
    async def edit(self, report: SqlReportLine) -> None:
        if await self.ask(SqlEditor(_("Edit an SQL report"), edit_sql_report, report)):
            self.say(_("Saved."))

    @verb("d", N_("Delete"), delete_sql_report)
    async def delete(self, report: SqlReportLine) -> None:
        if await self.confirm(_("Delete the report “{name}”?", name=report.name), _("Delete it")):
            await self.perform(delete_sql_report, report=report.id)
