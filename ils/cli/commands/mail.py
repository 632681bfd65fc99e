from ils.cli.invocation import Run
from ils.core.i18n import _
from ils.printing.outbox import send_mail


def command(*, run: Run) -> None:
    """Send what is due in the outbox."""
    done = run.operate(send_mail)
    run.answer(done, lambda: _("Sent: {sent}. To try again later: {postponed}. Failed: {failed}.", **vars(done)))
