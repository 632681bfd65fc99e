"""Choosing the library to ask."""

from collections.abc import Iterable

from ils.core.i18n import N_, _
from ils.interlibrary.lenders import LenderLine, list_lenders
from ils.interlibrary.lines import RequestLine
from ils.interlibrary.outsiders import add_outsider
from ils.interlibrary.routing import route_request
from ils.network.locating import locate_at_partners
from screens.interlibrary.outsiders import add_library
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, GOOD, QUIET, WARNING, joined, lines, text


def _holding(line: LenderLine) -> object:
    if line.has_refused:
        return text(_("Has refused"), BAD)
    if line.lacks:
        return text(_("Not in our catalogue"), QUIET)
    if line.holds and not line.certain:
        return text(_("Perhaps that part"), WARNING)
    return text(_("On the shelf") if line.on_the_shelf else _("Holds it"), GOOD) if line.holds else ""


def _record(line: LenderLine) -> str:
    return _("{supplied} of {asked}", supplied=line.supplied, asked=line.asked) if line.asked else ""


class Lenders(Queue[LenderLine]):
    HEADING = N_("Choose the lender")
    HELP = N_(
        "The libraries known to hold the title come first. Supplied counts what each has sent of all that it was "
        "asked for, and Days is how long that usually took. Enter chooses; s lets you give the lender's shelf mark "
        "too. The catalogue remembers the location for the next request. l asks the partners' catalogues who "
        "holds it."
    )
    SOURCE = list_lenders
    EMPTY = N_("No other library is known yet. Press a to add one.")
    COLUMNS = (
        Column(N_("Library"), "name", stretch=1),
        Column(N_("This title"), _holding),
        Column(N_("Supplied"), _record, right=True),
        Column(N_("Days"), "days", right=True),
    )

    def __init__(self, request: RequestLine) -> None:
        super().__init__(request=request.id)
        self._request = request
        self.routed: RequestLine | None = None

    def caption(self) -> object:
        nobody = self.list.rows and not any(row.holds for row in self.list.rows)
        return joined(
            text(_("No holder is known") if nobody else "", WARNING), self._request.wanted, self._request.year
        )

    def detail(self, row: LenderLine) -> Iterable[Fact]:
        return [(_("Shelf mark"), row.shelfmark), (_("Holdings"), row.holdings), (_("Address"), row.address)]

    @verb("enter", N_("Ask this library"), route_request)
    async def choose(self, row: LenderLine) -> None:
        self.routed = await self.perform(route_request, request=self._request.id, lender=row.code)
        self.dismiss(None)

    @verb("s", N_("With shelf mark"), route_request)
    async def choose_with_shelfmark(self, row: LenderLine) -> None:
        asks, given = [Ask("shelfmark", N_("Shelf mark"))], {"request": self._request.id, "lender": row.code}
        self.routed = await self.ask(Form(row.name, route_request, asks, given=given, values=row, action=N_("Ask")))
        if self.routed:
            self.dismiss(None)

    @verb("l", N_("Locate at the partners"), locate_at_partners)
    async def locate(self) -> None:
        self.news.show(_("Asking…"))
        found = await self.perform(locate_at_partners, request=self._request.id)
        problems = [f"{each.name}: {each.problem}" for each in found.answers if each.problem]
        if found.libraries:
            self.list.move_to(0)
            self.say(lines([_("Held by {names}.", names=", ".join(found.libraries)), *problems]))
        elif found.answers:
            self.complain(lines([_("No partner was found to hold it."), *problems]))
        else:
            self.complain(_("There is no partner to ask. The administrator adds them under Partners."))

    @verb("a", N_("Add a library"), add_outsider)
    async def add(self) -> None:
        self.go_to(await add_library(self))
