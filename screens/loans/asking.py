"""Forms and steps that the desk, the account and the lists have in common."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any, NamedTuple

from ils.core.days import parse_day, show_day
from ils.core.errors import Invalid
from ils.core.i18n import N_, _
from ils.loans.holds import cancel_hold, edit_hold, place_hold
from ils.loans.lending import lend
from ils.loans.lines import HoldLine, LoanLine
from ils.loans.pickup_shelf import Freed, next_stop, requeue_hold
from ils.loans.readers import ReaderLine, edit_reader
from ils.loans.renewing import renew
from ils.loans.returning import Returned, declare_lost, take_back
from ils.loans.undoing import Undone, undo_arrival, undo_step
from ils.printing.output import print_documents
from ils.printing.queue import Printed
from schema.terms.loans import DeskStep
from screens.loans.wording import hold_standing
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form

READER = Ask("reader", N_("Reader"), N_("Scan the card, or type any word of the name."), required=True)
_PICKUP = Ask("pickup", N_("Collect at"), N_("Left empty, the reader's own library. ↓ lists the others."))
NAME = Ask("name", N_("Name"), N_("Surname, Forename."))
DETAILS = (
    Ask("category", N_("Category"), N_("Such as Student or Professor. The loan rules go by it.")),
    Ask("expires", N_("Card expires")),
    Ask("email", N_("E-mail"), N_("Letters go there if the library has a mail server.")),
    Ask("phone", N_("Telephone")),
    Ask("address", N_("Address")),
    Ask("language", N_("Language of letters")),
    Ask("born", N_("Date of birth")),
    Ask("references", N_("References")),
    Ask("note", N_("Note for the desk"), N_("Shown whenever the card is scanned.")),
    Ask("password", N_("Password"), N_("With one, the reader can sign in as R. Left empty, nothing changes.")),
    Ask("again", N_("Password again"), repeats="password"),
    Ask("library", N_("Library")),
)


class Undo(NamedTuple):
    transaction: Callable[..., Undone | Freed]
    arguments: Mapping[str, object]


def way_back(returned: Returned, item: str | None) -> Undo | None:
    """How to undo what taking a copy back turned out to be. One that was found, or had strayed, has no way."""
    if returned.id:
        return Undo(undo_step, {"loan": returned.id, "step": DeskStep.RETURN})
    if returned.arrived:
        return Undo(undo_arrival, {"item": item})
    return Undo(requeue_hold, {"hold": returned.hold}) if returned.fetched else None


class DayForm(Form[tuple[date | None]]):
    """Asks for the day of the desk's next loans or returns, and writes nothing."""

    def __init__(self, *, lending: bool, day: date | None) -> None:
        if lending:
            ask = Ask("until", N_("Expected back"), N_("For this reader's next loans. Left empty, the rules decide."))
        else:
            ask = Ask("day", N_("Returned on"), N_("For a book drop: the returns that follow count from that day."))
        transaction: Any = lend if lending else take_back
        super().__init__(_("Day"), transaction, [ask], values={ask.name: day}, action=N_("Set"))

    async def submit(self, arguments: dict[str, object]) -> tuple[date | None]:
        [(name, typed)] = arguments.items()
        try:
            return (parse_day(str(typed)) if str(typed).strip() else None,)
        except Invalid as error:
            error.argument = name
            raise


async def print_now(screen: AnyShape, made: Printed) -> None:
    """A slip is wanted while the reader stands there. If the printer fails, it is still in the queue."""
    await screen.perform(print_documents, documents=made.documents)
    screen.say(_("Sent to the printer."))


async def change_reader(screen: AnyShape, reader: ReaderLine) -> ReaderLine | None:
    number = Ask("number", N_("Card number"), N_("Scan a new card here to replace one that was lost."), required=True)
    block = Ask("block", N_("Blocked because"), N_("Any reason stops lending, and the reader sees it. Empty lifts it."))
    asks = (NAME, number, *DETAILS[:2], block, *DETAILS[2:])
    form = Form(_("Edit a reader"), edit_reader, asks, given={"reader": reader.number}, values=reader)
    if saved := await screen.ask(form):
        screen.say(_("Saved."))
    return saved


async def renew_loan(screen: AnyShape, loan: LoanLine) -> None:
    renewed = await screen.perform(renew, item=loan.item, request=loan.request)
    if renewed.pending or renewed.due is None:
        screen.say(_("The lending library will be asked. Until it agrees, the due day stays."))
    else:
        screen.say(_("“{title}” is now due on {day}.", title=renewed.title, day=show_day(renewed.due)))


async def lose_loan(screen: AnyShape, loan: LoanLine) -> None:
    asks = [Ask("amount", N_("Charge to replace it"), N_("Left empty, nothing is charged."))]
    given, action = {"item": loan.item}, N_("Declare it lost")
    if await screen.ask(Form(_("Lost"), declare_lost, asks, given=given, intro=loan.title, action=action)):
        screen.say(_("Declared lost. If it turns up, scan it at the returns desk."))


async def new_hold(screen: AnyShape, intro: str = "", **given: object) -> HoldLine | None:
    """Asks for whatever of the reader and the title is not given."""
    asks = [READER] if screen.session.actor.is_staff and "reader" not in given else []
    if not given.keys() & {"record", "item"}:
        asks.append(Ask("record", N_("Title"), N_("A few words of the title or the author."), required=True))
    asks.append(_PICKUP)
    if "item" not in given:
        asks.append(Ask("any_edition", N_("Any edition will do")))
    asks.append(Ask("starts", N_("Not before"), N_("Left empty, it joins the queue today.")))
    hold = await screen.ask(Form(_("Place a hold"), place_hold, asks, given=given, intro=intro, action=N_("Place it")))
    if hold:
        placed = _("Hold placed, to collect at {library}: {standing}.")
        screen.say(placed.format(library=hold.pickup_name, standing=hold_standing(hold).plain))
    return hold


async def change_hold(screen: AnyShape, hold: HoldLine) -> None:
    asks = (
        Ask("suspended", N_("Suspended"), N_("It keeps its place, and copies go to the readers behind it meanwhile.")),
        Ask("resumes_on", N_("Resumes on"), N_("Left empty, it stays suspended until you resume it here.")),
        Ask("pickup", N_("Collect at")),
    )
    if await screen.ask(
        Form(_("Change a hold"), edit_hold, asks, given={"hold": hold.id}, values=hold, intro=hold.title)
    ):
        screen.say(_("Saved."))


async def drop_hold(screen: AnyShape, hold: HoldLine) -> None:
    if await screen.confirm(_("The hold on “{title}” will lose its place.", title=hold.title), _("Cancel the hold")):
        ended = await screen.perform(cancel_hold, hold=hold.id)
        screen.say(" ".join((_("The hold is cancelled."), *map(next_stop, ended.freed))))
