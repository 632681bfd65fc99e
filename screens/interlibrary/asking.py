"""The forms in which a request is made."""

from collections.abc import Mapping, Sequence

from ils.catalogue.showing import TitleView
from ils.core.errors import Cancelled
from ils.core.i18n import N_, _
from ils.core.kinds import Choice
from ils.core.transactions import declared
from ils.interlibrary.asking import enter_incoming, make_request, warn_of_request
from ils.interlibrary.lines import RequestLine
from ils.interlibrary.outsiders import add_outsider
from ils.marc.summary import CONTINUING
from ils.search.request import By
from ils.search.searching import Found
from roles.table import Role
from screens.interlibrary import wording as w
from screens.interlibrary.outsiders import add_library
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import verb
from screens.widgets.picker import Picker

_BORROWER = Ask("borrower", N_("For the library"), N_("Left empty, the reader's, or else your own."))
_INCOMING = (
    Ask("borrower", N_("Asking library"), N_("Type a few letters. F5 adds a library that is new.")),
    Ask("reference", N_("Its number")),
    Ask("record", N_("Our title"), N_("A few words of it. If we lack it, type its title on the next line.")),
    Ask("title", N_("Or another title")),
    *(w.AUTHOR, w.YEAR, *w.PART, *w.ARTICLE, w.KIND, w.NEEDED_BY, w.COST_LIMIT, w.NOTE),
)
_LENDER = Ask("lender", N_("Library asked"), N_("Left empty, your own."))


class IncomingForm(Form[RequestLine]):
    @verb("f5", N_("New library"), add_outsider)
    async def add_borrower(self) -> None:
        picker = self.fields["borrower"].control
        assert isinstance(picker, Picker)
        if added := await add_library(self):
            picker.choose(Choice(added.code, f"{added.name} ({added.code})"))


class RequestForm(Form[RequestLine]):
    def __init__(self, asks: Sequence[Ask], given: Mapping[str, object], intro: str, values: object) -> None:
        heading = _("Ask another library")
        super().__init__(heading, make_request, asks, given=given, values=values, intro=intro, action=N_("Ask"))

    async def submit(self, arguments: dict[str, object]) -> RequestLine:
        known = {name: value for name, value in arguments.items() if name in declared(warn_of_request).parameters}
        warnings = (await self.perform(warn_of_request, **known)).warnings
        if warnings and not await self.confirm("\n".join(warnings), _("Ask all the same")):
            raise Cancelled(_("Nothing was asked for."))
        return await super().submit(arguments)


async def _ask(
    screen: AnyShape, asks: Sequence[Ask], intro: str, values: object = None, **given: object
) -> RequestLine | None:
    actor = screen.session.actor
    for_whom = (w.READER, _BORROWER) if actor.role is Role.CL else (w.READER,) if actor.is_staff else ()
    if made := await screen.ask(RequestForm((*for_whom, *asks), given, intro, values)):
        screen.say(_("Request {number} is made: {state}.", number=made.id, state=made.standing.lower()))
    return made


async def ask_from_nothing(screen: AnyShape, values: object = None) -> RequestLine | None:
    known = (w.TITLE, w.AUTHOR, w.YEAR, w.ISBN, w.IMPRINT[2], *w.PART, *w.ARTICLE)
    intro = _("Only the title is needed. The more you give, the sooner it is found.")
    return await _ask(screen, (*known, w.KIND, w.SOURCE, w.NEEDED_BY, w.COST_LIMIT, w.NOTE), intro, values)


async def ask_for_what_was_sought(screen: AnyShape, found: Found) -> None:
    field = {By.AUTHOR: "author", By.NUMBER: "isbn"}.get(found.search.by, "title")
    await ask_from_nothing(screen, {field: found.search.query})


async def ask_for_title(screen: AnyShape, title: TitleView) -> None:
    part = (w.YEAR, *w.PART) if title.nature in CONTINUING else w.PART[:1]
    await _ask(screen, (*part, *w.ARTICLE, w.KIND, w.NEEDED_BY, w.COST_LIMIT, w.NOTE), title.title, record=title.id)


async def take_down_incoming(screen: AnyShape) -> RequestLine | None:
    asks = (_INCOMING[0], _LENDER, *_INCOMING[1:]) if screen.session.actor.role is Role.CL else _INCOMING
    if made := await screen.ask(IncomingForm(_("A request from another library"), enter_incoming, asks)):
        screen.say(_("Entered as request {number}.", number=made.id))
    return made
