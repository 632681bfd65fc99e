"""Closing a year, after seeing what it carries forward."""

from collections.abc import Iterable

from ils.accounting.year_end import YearEnd, close_year, preview_year_end
from ils.core.i18n import N_, _, ngettext
from screens.acquisitions.wording import money
from screens.shapes.report import Report
from screens.shapes.verbs import verb
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, QUIET, STRONG, joined, text

MOST_ORDERS = 300


class YearEndScreen(Report):
    HEADING = N_("Year end")
    HELP = N_(
        "This is what closing the oldest open year would do. Each order that still holds money moves to the next year "
        "for the same amount, and keeps its commitment. It takes its funds along, unless you press f to have the next "
        "year's allocations bear it. What the sections have not used lapses. A closed year cannot be opened again."
    )

    def __init__(self) -> None:
        super().__init__()
        self._with_funds = True
        self._end: YearEnd | None = None

    @property
    def subject(self) -> YearEnd | None:
        return self._end

    async def read(self) -> Iterable[Fact]:
        self._end = end = await self.perform(preview_year_end, with_funds=self._with_funds)
        orders = ngettext("for {count} order", "for {count} orders", len(end.orders))
        funds = (
            _("Go with the orders.")
            if self._with_funds
            else _("Come from the allocations of {year}.", year=end.year + 1)
        )
        listed = sorted(end.orders, key=lambda order: not order.problem)[:MOST_ORDERS]
        width = max((len(text(order.amount).plain) for order in listed), default=0)
        more = len(end.orders) - len(listed)
        return [
            ("", text(_("If {year} is closed", year=end.year) + "\n", STRONG)),
            (_("Carried"), joined(money(end.carried, end.currency), orders, between=" ")),
            (_("Their funds"), funds),
            (_("Lapses"), money(end.lapsing, end.currency)),
            ("", " "),
            *(
                (
                    order.section,
                    joined(text(order.amount).plain.rjust(width), order.title, text(order.problem, BAD), between="  "),
                )
                for order in listed
            ),
            ("", text(ngettext("and {count} more", "and {count} more", more) if more else "", QUIET)),
        ]

    @verb("c", N_("Close the year"), close_year)
    async def close(self, end: YearEnd) -> None:
        if await self.confirm(_("Close {year}? This cannot be undone.", year=end.year), _("Close it")):
            await self.perform(close_year, year=end.year, with_funds=self._with_funds)
            self.say(_("{year} is closed.", year=end.year))

    @verb("f", N_("With or without funds"))
    async def switch_funds(self) -> None:
        self._with_funds = not self._with_funds
