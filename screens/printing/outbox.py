"""The outbox."""

from collections.abc import Iterable

from ils.core.i18n import N_, NP_, _, pgettext
from ils.printing.outbox import MailLine, cancel_mail, list_mail, retry_mail, send_mail
from ils.printing.showing import show_document
from schema.terms.printing import MailState
from screens.printing.preview import Paper
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, QUIET, WARNING, text

_STYLES = {MailState.WAITING: WARNING, MailState.FAILED: BAD}


class Outbox(Queue[MailLine]):
    HEADING = N_("Outbox")
    HELP = N_(
        "E-mail leaves by itself while any member of staff is signed in. What the server does not take is tried "
        "again, at longer and longer intervals, for nearly two days. A letter that fails for good goes back to the "
        "print queue."
    )
    SOURCE = list_mail
    EMPTY = N_("No e-mail. Letters to people with an address come here once a mail server is named under Settings.")
    COLUMNS = (
        Column(NP_("letter", "To"), "address", stretch=1),
        Column(NP_("letter", "Subject"), "subject", stretch=1),
        Column(N_("State"), lambda mail: text(mail.state, _STYLES.get(mail.state, QUIET))),
    )

    def detail(self, row: MailLine) -> Iterable[Fact]:
        return [
            (_("For"), row.recipient),
            (pgettext("letter", "Subject"), row.subject),
            (_("Next attempt") if row.state is MailState.WAITING else _(row.state.label), row.at),
            (_("Attempts"), row.attempts or ""),
            (_("Problem"), text(row.problem, BAD)),
        ]

    @verb("enter", N_("Preview"))
    async def preview(self, mail: MailLine) -> None:
        await self.ask(
            Paper(mail.subject, lambda width: self.perform(show_document, document=mail.document, width=width))
        )

    @verb("s", N_("Send now"))
    async def send(self, mail: MailLine) -> None:
        asks, given = [Ask("address", NP_("letter", "To"))], {"mail": mail.id}
        form = Form(_("Send now"), retry_mail, asks, given=given, values=mail, intro=mail.subject, action=N_("Send"))
        if await self.ask(form):
            self.news.show(_("Sending…"))
            done = await self.perform(send_mail)
            tell = self.complain if done.postponed or done.failed else self.say
            tell(_("Sent: {sent}. To try again later: {postponed}. Failed: {failed}.", **vars(done)))

    @verb("c", N_("Print instead"), when=lambda mail: mail.state is MailState.WAITING)
    async def cancel(self, mail: MailLine) -> None:
        await self.perform(cancel_mail, mail=mail.id)
        self.say(_("It will not be sent, and waits in the print queue."))
