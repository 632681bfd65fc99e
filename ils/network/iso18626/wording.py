"""The protocol's actions and statuses in a person's words."""

from ils.core.i18n import N_, _

_SUBJECTS = {
    "Request": N_("New request"),
    "StatusRequest": N_("Asks for news"),
    "Received": N_("Has arrived"),
    "Cancel": N_("Withdraws the request"),
    "Renew": N_("Asks for longer"),
    "ShippedReturn": N_("Sent back"),
    "Notification": N_("A note"),
    "RequestReceived": N_("Request received"),
    "ExpectToSupply": N_("Expects to supply"),
    "WillSupply": N_("Will supply"),
    "Loaned": N_("On loan"),
    "Overdue": N_("Overdue"),
    "Recalled": N_("Recalled"),
    "RetryPossible": N_("Ask again later"),
    "Unfilled": N_("Cannot supply"),
    "CopyCompleted": N_("Photocopies sent"),
    "LoanCompleted": N_("Back home"),
    "CompletedWithoutReturn": N_("Closed without return"),
    "Cancelled": N_("Cancelled"),
}


def subject_of(code: str) -> str:
    return _(_SUBJECTS[code])
