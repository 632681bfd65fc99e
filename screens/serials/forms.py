"""The dialogs about a subscription that several screens offer."""

from collections.abc import Iterable

from ils.core.i18n import N_, _
from ils.serials.correcting import forgo_issue
from ils.serials.costs import set_cost
from ils.serials.lines import SubscriptionLine
from ils.serials.stopping import stop_subscription
from ils.serials.subscriptions import edit_subscription
from screens.acquisitions.wording import with_supplier
from screens.shapes.base import AnyShape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.report import Report
from screens.widgets.facts import Fact
from screens.widgets.text import WARNING, text

SUPPLIER, SECTION = Ask("supplier", N_("Supplier")), Ask("section", N_("Section"))
SHELFMARK = Ask("shelfmark", N_("Shelf mark"))
REFERENCE = Ask("supplier_reference", N_("Supplier's reference"), N_("Their number for it, quoted in claims."))
PAID_YEAR = Ask("paid_year", N_("Paid for"), N_("The last year that has been ordered or paid."))
_EDIT = (
    SUPPLIER,
    REFERENCE,
    SECTION,
    SHELFMARK,
    Ask("earlier_holdings", N_("Held before"), N_("What was held before check-in began, such as 1 (1969)-")),
    PAID_YEAR,
    Ask("grace_days", N_("Late after, days"), N_("Left empty, the time between two issues: a week to two months.")),
    Ask("routing", N_("Routing list"), N_("One name to a line. Each issue then gets a slip. Tab moves on.")),
    Ask("note", N_("Note")),
)


class Outcome(Report):
    """What a load did, with what it had to say of single lines."""

    HELP = N_("What was done, followed by whatever needs your attention. The arrows scroll; Escape goes back.")

    def __init__(self, heading: str, facts: Iterable[Fact], notes: Iterable[str]) -> None:
        super().__init__(heading)
        self._facts = [*facts, ("", " "), *(("", text("! ", WARNING) + text(note)) for note in notes)]

    async def read(self) -> Iterable[Fact]:
        return self._facts


async def edit_terms(screen: AnyShape, line: SubscriptionLine) -> None:
    given, values = {"subscription": line.id}, with_supplier(line)
    if await screen.ask(
        Form(_("Edit a subscription"), edit_subscription, _EDIT, given=given, values=values, intro=line.title)
    ):
        screen.say(_("Saved."))


async def update_cost(screen: AnyShape, line: SubscriptionLine) -> None:
    asks, given = [Ask("cost", N_("Yearly cost")), Ask("currency", N_("Currency"))], {"subscription": line.id}
    if await screen.ask(Form(_("Update the cost"), set_cost, asks, given=given, values=line, intro=line.title)):
        screen.say(_("Saved."))


async def stop(screen: AnyShape, line: SubscriptionLine) -> None:
    asks = [
        Ask("year", N_("From the year"), N_("The first year that is not wanted."), required=True),
        Ask("reason", N_("Reason"), N_("It is given in the letter to the supplier.")),
    ]
    given, values = {"subscription": line.id}, {"year": screen.session.today.year + 1}
    heading = _("Stop a subscription")
    form = Form(heading, stop_subscription, asks, given=given, values=values, intro=line.title, action=N_("Stop it"))
    if stopped := await screen.ask(form):
        screen.say(_("“{title}” is stopped from {year}.", title=stopped.title, year=stopped.year))


async def forgo(screen: AnyShape, issue: int, label: str) -> None:
    reasons = [
        Option("unobtainable", _("It cannot be had"), _("A gap in the holdings")),
        Option("unpublished", _("It was never published"), _("No gap")),
    ]
    if reason := await screen.ask(Chooser(_("Stop waiting for {issue}", issue=label), reasons)):
        await screen.perform(forgo_issue, issue=issue, never_published=reason == "unpublished")
        screen.say(_("{issue} is no longer awaited.", issue=label))
