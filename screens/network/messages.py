"""The messages about requests that go to and come from partners' systems."""

from collections.abc import Iterable

from ils.core.i18n import N_, _
from ils.interlibrary.lists import show_request
from ils.network.iso18626.listing import OPEN, MessageLine, dismiss_message, list_messages, retry_message
from ils.network.iso18626.outbox import send_messages
from ils.network.timed import round_in_words
from schema.terms.network import MessageState
from screens.interlibrary.request import RequestScreen
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import WARNING, text


def _other_end(row: MessageLine) -> str:
    return _("From {name}", name=row.partner) if row.incoming else _("To {name}", name=row.partner)


def _can_go_again(row: MessageLine) -> bool:
    return not row.incoming and row.state in (MessageState.REJECTED, MessageState.SET_ASIDE)


class Messages(Queue[MessageLine]):
    HEADING = N_("Partners' messages")
    HELP = N_(
        "Each step of a request with a partner is told to its system, and its steps are entered here by themselves. "
        "A message that cannot be delivered is tried until it is. Listed first are those still to be sent, those that "
        "the partner rejected, and those that you need to read, such as a note or a recall. Press d when you have "
        "dealt with one."
    )
    SOURCE = list_messages
    EMPTY = N_("Messages appear when a form is issued to a partner that takes requests, or a partner asks of you.")
    COLUMNS = (
        Column(N_("Partner"), _other_end, stretch=1),
        Column(N_("Says"), "subject"),
        Column(N_("Title"), "title", stretch=2),
        Column(N_("State"), lambda row: text(row.state, WARNING if row.state in OPEN else "")),
    )

    def detail(self, row: MessageLine) -> Iterable[Fact]:
        parties = _(
            "{number}, in which {borrower} asks {lender}",
            number=row.reference,
            borrower=row.borrower,
            lender=row.lender,
        )
        facts: list[Fact] = [("", text(row.problem, WARNING)), (_("Title"), row.title), (_("Request"), parties)]
        return [*facts, (_("Written"), row.at), (_("Next try"), row.due_at)]

    @verb("enter", N_("Request"), show_request, when=lambda row: row.request)
    async def open_request(self, row: MessageLine) -> None:
        await self.ask(RequestScreen(row.request or 0))

    @verb("s", N_("Send now"), send_messages)
    async def send(self) -> None:
        self.news.show(_("Sending…"))
        self.say(round_in_words(await self.perform(send_messages, now=True)))

    @verb("r", N_("Send again"), retry_message, when=_can_go_again)
    async def retry(self, row: MessageLine) -> None:
        await self.perform(retry_message, message=row.id)
        await self.send()

    @verb("d", N_("Dealt with"), dismiss_message, when=lambda row: row.state in OPEN)
    async def dismiss_it(self, row: MessageLine) -> None:
        question = _("{name} has not had this message, and will not get it.", name=row.partner)
        if row.state is not MessageState.WAITING or await self.confirm(question, _("Set it aside")):
            await self.perform(dismiss_message, message=row.id)
