"""The loan rules and the calendar."""

from collections.abc import Mapping

from ils.core.days import show_day
from ils.core.i18n import N_, _, ngettext
from ils.loans import closing
from ils.loans.rules import RuleLine, delete_rule, list_rules, set_rule
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.register import Filling, Register
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.text import QUIET, joined, text

_GENERAL = N_("Left empty, a more general rule decides.")
_SCOPE = (
    Ask("library", N_("Library"), N_("Left empty, every library.")),
    Ask("category", N_("Category of reader"), N_("Left empty, every reader.")),
    Ask("item_type", N_("Type of copy"), N_("Such as BOOK or DVD. Left empty, every type.")),
)
_TERMS = (
    Ask("days", N_("Days of a loan"), _GENERAL),
    Ask("renewals", N_("Renewals"), _GENERAL),
    Ask("limit", N_("Loans at a time"), N_("0 lends nothing. Left empty, a more general rule decides.")),
    Ask(
        "fine", N_("Fine for a day"), N_("For each open day late. 0 is none; left empty, a more general rule decides.")
    ),
    Ask("fine_cap", N_("Most for one loan"), _GENERAL),
)
_WHOSE = (
    Ask("reason", N_("Reason")),
    Ask("library", N_("Library"), N_("Left empty, your own.")),
    Ask("everywhere", N_("Every library")),
)


def _or_all(name: str, label: str) -> Column:
    return Column(label, lambda row: getattr(row, name) or text(_("all"), QUIET), stretch=1)


class Rules(Register[RuleLine]):
    HEADING = N_("Loan rules")
    HELP = N_(
        "For each term of a loan, the first rule in this list that fits and states it decides. Where none does, a "
        "loan lasts 28 days, may be renewed twice, and has no limit and no fine."
    )
    SOURCE = list_rules
    EMPTY = N_(
        "With no rule, a loan lasts 28 days and may be renewed twice, with no limit or fine. Press a to add one."
    )
    COLUMNS = (
        Column(N_("Library"), lambda row: row.library or text(_("all"), QUIET)),
        _or_all("category", N_("Category")),
        _or_all("item_type", N_("Type")),
        Column(N_("Days"), "days", right=True),
        Column(N_("Renewals"), "renewals", right=True),
        Column(N_("Limit"), "limit", right=True),
        Column(N_("Fine"), "fine", right=True),
        Column(N_("At most"), "fine_cap", right=True),
    )
    ADD = Filling(N_("Add a rule"), set_rule, (*_SCOPE, *_TERMS))
    EDIT = Filling(N_("Edit a rule"), set_rule, _TERMS)

    def naming(self, row: RuleLine) -> Mapping[str, object]:
        return {"library": row.library, "category": row.category, "item_type": row.item_type}

    @verb("d", N_("Remove"), delete_rule)
    async def remove_current(self, row: RuleLine) -> None:
        if await self.confirm(_("More general rules will then decide for these loans."), _("Remove the rule")):
            await self.perform(delete_rule, rule=row.id)
            self.say(_("Removed."))


def _when(row: closing.ClosureLine) -> object:
    if row.day is None or row.until is None:
        return row.weekday
    return row.day if row.day == row.until else f"{show_day(row.day)} – {show_day(row.until)}"


class Calendar(Queue[closing.ClosureLine]):
    HEADING = N_("Calendar")
    HELP = N_(
        "A loan never falls due, and a hold never runs out, on a day when its library is closed; nor is that day "
        "fined. Loans and holds that were to end on a day that you close move to the next open one."
    )
    SOURCE = closing.list_closures
    EMPTY = N_(
        "The libraries are open every day. Press w for a weekly closing day, h for public holidays, a for others."
    )
    COLUMNS = (
        Column(N_("Closed"), _when),
        Column(N_("Repeats"), lambda row: _("weekly") if row.weekday else _("yearly") if row.yearly else ""),
        Column(N_("Library"), lambda row: row.library or text(_("all"), QUIET)),
        Column(N_("Reason"), "reason", stretch=1),
    )

    async def _close(self, form: Form[closing.Closed]) -> None:
        if closed := await self.ask(form):
            self.go_to(closed)
            added = ngettext("{count} closure entered.", "{count} closures entered.", closed.closures)
            moved = ngettext("{count} loan is now due later.", "{count} loans are now due later.", closed.loans_moved)
            self.say(joined(added, moved if closed.loans_moved else "", between=" "))

    @verb("a", N_("Close days"), closing.close_library)
    async def close_days(self) -> None:
        days = (
            Ask("day", N_("First day"), required=True),
            Ask("until", N_("Last day"), N_("Left empty, only the one day.")),
            Ask("yearly", N_("Every year")),
        )
        await self._close(Form(_("Close some days"), closing.close_library, (*days, *_WHOSE)))

    @verb("w", N_("Close weekly"), closing.close_library)
    async def close_weekly(self) -> None:
        asks = (Ask("weekday", N_("Day of the week"), required=True), *_WHOSE[1:])
        await self._close(Form(_("Close every week"), closing.close_library, asks))

    @verb("h", N_("Public holidays"), closing.close_on_holidays)
    async def close_holidays(self) -> None:
        asks = (
            Ask("year", N_("Year"), N_("Left empty, this year.")),
            Ask("country", N_("Country"), N_("Left empty, the library's.")),
            _WHOSE[1],
        )
        await self._close(Form(_("Close on public holidays"), closing.close_on_holidays, asks))

    @verb("d", N_("Remove"), closing.reopen_library)
    async def reopen(self, row: closing.ClosureLine) -> None:
        if await self.confirm(_("The library will be open then. Due days stay as they are."), _("Remove the closure")):
            await self.perform(closing.reopen_library, closure=row.id)
            self.say(_("Removed."))
