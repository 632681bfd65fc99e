"""What the administrator can set about requests between libraries."""

from ils.core.i18n import N_
from ils.core.kinds import Whole, YesNo
from ils.core.settings import Setting

CLAIM_DAYS = Setting(
    "ill_claim_days",
    Whole(1, 365),
    21,
    N_("Days before a lender is claimed"),
    N_("A claim is proposed when a form, or the last claim, has had no answer for so long."),
)
LOAN_DAYS = Setting(
    "ill_loan_days",
    Whole(1, 365),
    42,
    N_("Days of a loan to another library"),
    N_("Postage both ways included. The clerk can give another day."),
)
FORM_IN_FOUR = Setting(
    "ill_form_in_four",
    YesNo(),
    False,
    N_("Print IFLA forms in four copies"),
    N_("Copy A stays with the borrower, and B, C and D go to the lender. Otherwise a form is one page."),
)
