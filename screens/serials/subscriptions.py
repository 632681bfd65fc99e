"""The subscriptions, and those to renew."""

from collections.abc import Iterable

from ils.catalogue.showing import show_record
from ils.core.errors import Cancelled, IlsError
from ils.core.i18n import N_, NP_, _, ngettext, pgettext
from ils.core.results import Page
from ils.serials import subscriptions as subs
from ils.serials.costs import set_cost
from ils.serials.exchange import export_subscriptions, import_subscriptions
from ils.serials.lines import SubscriptionLine
from ils.serials.listing import list_subscriptions, print_subscriptions
from ils.serials.predictions import change_pattern
from ils.serials.renewing import renew_subscriptions, renewal_year
from ils.serials.stopping import resume_subscription, stop_subscription
from screens.acquisitions.wording import money
from screens.serials import forms
from screens.serials.card import open_card
from screens.serials.pattern_form import PatternForm, set_pattern
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import WARNING, joined, text

_ADD = (
    Ask("record", N_("Title"), N_("A few words of a title in the catalogue, or its ISSN.")),
    forms.SECTION,
    forms.SUPPLIER,
    forms.REFERENCE,
    Ask("cost", N_("Yearly cost")),
    Ask("currency", N_("Currency"), N_("Left empty, the supplier's.")),
    forms.SHELFMARK,
    Ask("holdings", N_("Held so far"), N_("Such as 1 (1969)- if the run is unbroken.")),
)


class _AddForm(Form[subs.CardView]):
    """Its second step is the pattern. Leaving that comes back here, with nothing lost."""

    async def submit(self, terms: dict[str, object]) -> subs.CardView:
        title = await self.perform(show_record, record=terms["record"])

        async def keep(form: AnyShape, **pattern: object) -> subs.CardView | IlsError:
            try:
                return await form.perform(subs.add_subscription, **terms, **pattern)
            except IlsError as error:
                if error.argument in terms:
                    return error
                raise

        outcome = await self.ask(PatternForm(title.title, {"frequency": title.frequency}, keep))
        if isinstance(outcome, IlsError):
            raise outcome
        if not isinstance(outcome, subs.CardView):
            raise Cancelled(_("Nothing was changed."))
        return outcome


class _SubscriptionQueue(Queue[SubscriptionLine]):
    SOURCE = list_subscriptions
    COLUMNS = (
        Column(N_("Title"), "title", stretch=2),
        Column(N_("Supplier"), "supplier_name", stretch=1),
        Column(N_("Cost"), lambda line: money(line.cost, line.currency), right=True),
        Column(N_("Paid for"), lambda line: text(_("Stopped"), WARNING) if line.stopped_from else line.paid_year),
    )

    def detail(self, row: SubscriptionLine) -> Iterable[Fact]:
        return [
            (_("Title"), joined(row.title, row.frequency)),
            (_("Pattern"), text(row.problem, WARNING)),
            (_("Stopped from"), row.stopped_from),
            (_("Supplier"), joined(row.supplier_name, row.supplier_reference)),
            (_("Where"), joined(row.section, row.shelfmark, row.barcode)),
            (_("Holdings"), row.holdings),
            (_("Routing list"), ", ".join(row.routing.splitlines())),
            (_("Note"), row.note),
        ]

    @verb("c", N_("Cost"), set_cost)
    async def cost(self, line: SubscriptionLine) -> None:
        await forms.update_cost(self, line)

    @verb("s", N_("Stop"), stop_subscription, when=lambda line: not line.stopped_from)
    async def stop(self, line: SubscriptionLine) -> None:
        await forms.stop(self, line)

    @verb("p", N_("Print"), print_subscriptions)
    async def print_list(self) -> None:
        await self.perform(print_subscriptions, **{k: v for k, v in self.arguments.items() if k != "stopped"})


class Subscriptions(_SubscriptionQueue):
    HEADING = N_("Subscriptions")
    HELP = N_(
        "The titles that the library takes. Enter opens the card of issues. A new subscription is suggested and "
        "ordered like a book; a enters one that is already running, and i a whole file of MARC 21 holdings "
        "records. f lists one supplier's, or brings in those that have ended."
    )
    EMPTY = N_("No subscription yet. One appears when its order is sent; a enters one that is already running.")

    @verb("enter", N_("Issues"))
    async def card(self, line: SubscriptionLine) -> None:
        await open_card(self, line.id)

    @verb("a", N_("Add"), subs.add_subscription)
    async def add(self) -> None:
        form = _AddForm(_("Enter a running subscription"), subs.add_subscription, _ADD, action=N_("Next: its pattern"))
        if added := await self.ask(form):
            self.go_to(added)
            self.say(_("Added. The first issue expected is {issue}.", issue=added.expected.label))

    @verb("e", N_("Edit"), subs.edit_subscription)
    async def edit(self, line: SubscriptionLine) -> None:
        await forms.edit_terms(self, line)

    @verb("t", N_("Pattern"), change_pattern)
    async def pattern(self, line: SubscriptionLine) -> None:
        view = await self.perform(subs.show_subscription, subscription=line.id)
        await set_pattern(self, line.id, line.title, view.prediction)

    @verb("u", N_("Resume"), resume_subscription, when=lambda line: line.stopped_from)
    async def resume(self, line: SubscriptionLine) -> None:
        await self.perform(resume_subscription, subscription=line.id)
        self.say(_("“{title}” goes on.", title=line.title))

    @verb("d", N_("Delete"), subs.delete_subscription)
    async def delete(self, line: SubscriptionLine) -> None:
        if await self.confirm(
            _("The subscription to “{title}” was entered by mistake.", title=line.title), _("Delete it")
        ):
            await self.perform(subs.delete_subscription, subscription=line.id)
            self.say(_("Deleted."))

    @verb("f", N_("Filter"))
    async def narrow(self) -> None:
        await self.filter_by(forms.SUPPLIER, Ask("stopped", N_("Also those ended")))

    @verb("i", N_("MARC in"), import_subscriptions)
    async def marc_in(self) -> None:
        asks = [Ask("file", N_("File")), forms.SECTION, forms.SUPPLIER]
        if done := await self.ask(Form(_("Load MARC 21 holdings"), import_subscriptions, asks, action=N_("Load"))):
            await self.ask(forms.Outcome(_("Holdings loaded"), [(_("Subscriptions"), done.subscriptions)], done.notes))

    @verb("o", N_("MARC out"), export_subscriptions)
    async def marc_out(self) -> None:
        asks = [Ask("file", N_("File"), N_("End its name with .mrc, .xml, .mrk or .json."))]
        values = {"file": "holdings.mrc"}
        if done := await self.ask(Form(_("Write MARC 21 holdings"), export_subscriptions, asks, values=values)):
            self.say(
                ngettext(
                    "{count} record is in {file}.", "{count} records are in {file}.", done.subscriptions, file=done.file
                )
            )


class Renewals(_SubscriptionQueue):
    HEADING = NP_("subscription", "Renewals")
    HELP = N_(
        "The subscriptions that are not stopped and not yet renewed for the year. Bring a cost up to date with c. "
        "Enter renews the ticked ones, or the current one, and a all that are listed. Their cost is committed, and "
        "the acquisitions clerk sends the orders. f chooses another year, or one supplier."
    )
    EMPTY = N_("Nothing is left to renew for this year. Press f for another.")
    MARKS = True

    async def fetch(self, offset: int, limit: int) -> Page[SubscriptionLine]:
        self.arguments["renew"] = self.arguments.get("renew") or renewal_year(self.session.today)
        return await super().fetch(offset, limit)

    def caption(self) -> object:
        return _("To renew for {year}", year=self.arguments.get("renew", ""))

    async def _renew(self, **which: object) -> None:
        done = await self.perform(renew_subscriptions, year=self.arguments["renew"], **which)
        amount = money(done.committed, done.currency).plain
        said = ngettext(
            "{count} is renewed, and {amount} committed.",
            "{count} are renewed, and {amount} committed.",
            len(done.orders),
            amount=amount,
        )
        (self.complain if done.left_out else self.say)(joined(said, *done.left_out[:2], between=" "))

    @verb("enter", NP_("subscription", "Renew"), renew_subscriptions)
    async def renew(self, _line: SubscriptionLine) -> None:
        await self._renew(subscription=[line.id for line in self.chosen])

    @verb("a", NP_("subscription", "Renew all"), renew_subscriptions)
    async def renew_all(self, _line: SubscriptionLine) -> None:
        question = _(
            "Every subscription listed is ordered for {year}, and its cost committed.",
            year=self.arguments["renew"],
        )
        if await self.confirm(question, pgettext("subscription", "Renew")):
            await self._renew(supplier=self.arguments.get("supplier"), find=self.sought)

    @verb("f", N_("Filter"))
    async def narrow(self) -> None:
        await self.filter_by(Ask("renew", N_("For the year")), forms.SUPPLIER)
