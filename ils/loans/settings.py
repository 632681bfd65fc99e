"""What the administrator can set about lending, besides the rules and the calendar."""

from decimal import Decimal

from ils.core.i18n import N_
from ils.core.kinds import Amount, Whole
from ils.core.settings import Setting

HOLD_DAYS = Setting(
    "hold_days",
    Whole(1, 365),
    7,
    N_("Days that a copy is kept for a reader"),
    N_("After that it passes to the next in the queue. A last day on which the library is closed moves on."),
)
HOLD_LIMIT = Setting(
    "hold_limit",
    Whole(0, 1000),
    10,
    N_("Holds that a reader may have"),
    N_("The same at the desk and in the catalogue; only the desk can override it."),
)
DEBT_LIMIT = Setting(
    "debt_limit",
    Amount(),
    Decimal(10),
    N_("Debt that stops lending"),
    N_("A reader who owes more than this is lent nothing, unless the desk overrides it."),
)
FIRST_REMINDER_DAYS = Setting(
    "first_reminder_days",
    Whole(1, 365),
    1,
    N_("Days overdue before the first reminder"),
    N_("With 1, a reader can be reminded on the day after the loan was due."),
)
REMINDER_GAP_DAYS = Setting(
    "reminder_gap_days",
    Whole(1, 365),
    7,
    N_("Days between reminders"),
    N_("A loan gets up to three reminders, each firmer than the last."),
)
HISTORY_DAYS = Setting(
    "history_days",
    Whole(0, 36_500),
    180,
    N_("Days that finished loans name their reader"),
    N_("Older ones are counted into the statistics and unlinked from the reader when loans are purged."),
)
