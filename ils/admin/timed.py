"""The nightly work of the library's parts, in the order in which it runs."""

from ils.core.errors import Refused
from ils.core.i18n import N_, _, ngettext
from ils.core.kinds import YesNo
from ils.core.settings import Setting
from ils.core.timed_work import TimedWork
from ils.loans.fines import update_fines
from ils.loans.pickup_shelf import expire_holds
from ils.loans.purging import purge_loans
from ils.loans.reminders import send_reminders
from ils.printing.outbox import Round, send_mail

PURGE_NIGHTLY = Setting(
    "purge_nightly",
    YesNo(),
    False,
    N_("Purge old loans every night"),
    N_("The nightly work unlinks old finished loans from their readers, which cannot be undone."),
)


def _mailed(done: Round) -> str:
    outcome = _("Sent: {sent}. To try again later: {postponed}. Failed: {failed}.", **vars(done))
    if done.postponed or done.failed:
        raise Refused(outcome)
    return ngettext("{count} message sent", "{count} messages sent", done.sent)


TimedWork(
    100,
    N_("End uncollected holds"),
    expire_holds,
    lambda ended: ngettext("{count} hold ended", "{count} holds ended", ended.ended),
)
TimedWork(
    110,
    N_("Work out fines"),
    update_fines,
    lambda fined: ngettext("{count} loan bears a fine", "{count} loans bear a fine", fined.loans),
)
TimedWork(
    120,
    N_("Write overdue reminders"),
    send_reminders,
    lambda reminded: ngettext("{count} reader reminded", "{count} readers reminded", reminded.readers),
)
TimedWork(
    400,
    N_("Purge old loans"),
    purge_loans,
    lambda purged: ngettext("{count} loan purged", "{count} loans purged", purged.loans_unlinked),
    wanted=PURGE_NIGHTLY.get,
)
TimedWork(500, N_("Send waiting e-mail"), send_mail, _mailed)
