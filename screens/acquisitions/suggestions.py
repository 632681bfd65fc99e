"""Making suggestions, and following them."""

from ils.acquisitions.control import OrderList, list_orders
from ils.acquisitions.lines import OrderLine
from ils.acquisitions.suggesting import suggest_order, warn_of_title
from ils.catalogue.describing import create_record
from ils.catalogue.showing import TitleView, show_record
from ils.core.i18n import N_, _
from schema.terms.catalogue import Nature
from screens.acquisitions import order_verbs as do
from screens.acquisitions.orders import OPEN_BY_ENTER, OrderQueue
from screens.acquisitions.wording import NUMBER, PRICE, STATE, SUPPLIER, TITLE
from screens.cataloguing.editor.screen import describe_title
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import verb
from screens.widgets.text import WARNING, joined, lines

_QUOTE = Ask("quote", N_("Ask for a quote"), N_("It is then not approved until the supplier has given a price."))
_FIRST_ISSUE = (
    Ask("frequency", N_("Frequency"), N_("Left empty, this is a single purchase and no subscription.")),
    Ask("per_volume", N_("Issues in a volume")),
    Ask("volume", N_("First volume")),
    Ask("number", N_("First number")),
    Ask("date", N_("Its date")),
)


async def suggest_title(screen: AnyShape, title: TitleView) -> OrderLine | None:
    warnings = (await screen.perform(warn_of_title, record=title.id)).warnings
    intro = lines([title.title, joined(*warnings, between=" ", style=WARNING)] if warnings else [title.title])
    asks = (*do.TERMS, *(_FIRST_ISSUE if title.nature is Nature.SERIAL else ()), _QUOTE, *do.NOTES)
    latest = (await screen.perform(list_orders, which=OrderList.MINE, limit=1)).rows
    values = {"frequency": title.frequency, "section": latest[0].section if latest else None}
    heading, given = _("Suggest a purchase"), {"record": title.id}
    form = Form(heading, suggest_order, asks, given=given, values=values, intro=intro, action=N_("Suggest"))
    if made := await screen.ask(form):
        news = [warning for warning in made.warnings if warning not in warnings]
        screen.say(joined(_("Suggested, as order {number}.", number=made.id), *news, between=" "))
    return made


class MySuggestions(OrderQueue):
    HEADING = N_("Suggest a purchase")
    HELP = N_(
        "Your own suggestions, and how far each has come. Press a to suggest a title of the catalogue, or n for "
        "one that is not in it yet. You can also press s on any title's screen. For a serial, give its frequency "
        "and first issue, and the serials librarian decides on the subscription."
    )
    LIST = OrderList.MINE
    EMPTY = N_("You have suggested nothing yet. Press a to suggest a title.")
    COLUMNS = (NUMBER, TITLE, SUPPLIER, STATE, PRICE)
    VERBS = (OPEN_BY_ENTER, do.EDIT, do.QUOTE, do.WRITE)

    async def _suggest(self, record: object) -> None:
        self.go_to(await suggest_title(self, await self.perform(show_record, record=record)))

    @verb("a", N_("Suggest a title"), suggest_order)
    async def add(self) -> None:
        asks = [Ask("record", N_("Title"), N_("Type words of its title or author, or its ISBN."))]
        if await self.ask(form := Form(self.heading, warn_of_title, asks, action=N_("Next"))):
            await self._suggest(form.submitted["record"])

    @verb("n", N_("New title"), create_record)
    async def add_new(self) -> None:
        if made := await describe_title(self):
            await self._suggest(made.id)
