"""The standard wording of the letters about requests."""

from ils.core.i18n import N_
from ils.printing.letters import LetterTemplate

_TITLE = {"title": N_("the title")}

ARRIVED = LetterTemplate(
    "ill_arrived",
    N_("An interlibrary request has arrived"),
    N_("Ready to collect: {title}"),
    N_(
        "Dear {name},\n\nWhat you asked us to obtain from another library has arrived at {library}.\n\n{details}\n\n"
        "Please collect it soon, and bring your card.\n\nYours sincerely,\n{library}"
    ),
    _TITLE,
)
UNCOLLECTED = LetterTemplate(
    "ill_uncollected",
    N_("An interlibrary loan has not been collected"),
    N_("Still waiting for you: {title}"),
    N_(
        "Dear {name},\n\nThe following was borrowed for you from another library, and still waits at {library}.\n\n"
        "{details}\n\nPlease collect it, or tell us that you no longer need it.\n\nYours sincerely,\n{library}"
    ),
    _TITLE,
)
GIVEN_UP = LetterTemplate(
    "ill_given_up",
    N_("An interlibrary request is given up"),
    N_("Your request is closed: {title}"),
    N_(
        "Dear {name},\n\nWe are sorry to say that we shall not obtain the following.\n\n{details}\n\n"
        "If you still need it, please talk to us at {library}.\n\nYours sincerely,\n{library}"
    ),
    _TITLE,
)
TO_BE_BOUGHT = LetterTemplate(
    "ill_to_be_bought",
    N_("An interlibrary request becomes a purchase"),
    N_("Suggested for purchase: {title}"),
    N_(
        "Dear {name},\n\nRather than borrow the following, we have suggested that {library} buy it.\n\n{details}\n\n"
        "Yours sincerely,\n{library}"
    ),
    _TITLE,
)
EXTENDED = LetterTemplate(
    "ill_extended",
    N_("An interlibrary loan is extended"),
    N_("Extended: {title}"),
    N_("Dear {name},\n\nThe lending library has agreed to a longer loan.\n\n{details}\n\nYours sincerely,\n{library}"),
    _TITLE,
)
NOT_EXTENDED = LetterTemplate(
    "ill_not_extended",
    N_("An interlibrary loan is not extended"),
    N_("Not extended: {title}"),
    N_(
        "Dear {name},\n\nThe lending library cannot extend this loan. Please return it when it is due.\n\n{details}\n\n"
        "Yours sincerely,\n{library}"
    ),
    _TITLE,
)
CLAIM = LetterTemplate(
    "ill_claim",
    N_("Claim to a lending library"),
    N_("Interlibrary requests without an answer"),
    N_(
        "Dear colleagues,\n\nWe have had no answer to the following.\n\n{details}\n\n"
        "Please tell us whether you can supply, so that we may otherwise ask elsewhere.\n\nYours sincerely,\n{library}"
    ),
)
WITHDRAWN = LetterTemplate(
    "ill_withdrawn",
    N_("Withdrawal of a request to a library"),
    N_("Interlibrary request withdrawn"),
    N_(
        "Dear colleagues,\n\nWe no longer need the following. Thank you for your trouble.\n\n{details}\n\n"
        "Yours sincerely,\n{library}"
    ),
)
EXTENSION_ASKED = LetterTemplate(
    "ill_extension_asked",
    N_("Asking a library for an extension"),
    N_("Request to extend an interlibrary loan"),
    N_("Dear colleagues,\n\nMay we keep the following until {until}?\n\n{details}\n\nYours sincerely,\n{library}"),
    {"until": N_("the day that is asked for")},
)
REFUSED = LetterTemplate(
    "ill_refused",
    N_("Refusal to a borrowing library"),
    N_("Your interlibrary request cannot be supplied"),
    N_(
        "Dear colleagues,\n\nWe regret that we cannot supply the following.\n\n{details}\n\n"
        "{reason}\n\nYours sincerely,\n{library}"
    ),
    {"reason": N_("the reason, and when to ask again")},
)
SUPPLIED = LetterTemplate(
    "ill_supplied",
    N_("Letter with a loan to another library"),
    N_("Your interlibrary request is supplied"),
    N_(
        "Dear colleagues,\n\nWe are glad to send you the following.\n\n{details}\n\n"
        "{conditions}\n\nYours sincerely,\n{library}"
    ),
    {"conditions": N_("whether it is for use in the library only")},
)
NEW_DUE_DAY = LetterTemplate(
    "ill_new_due_day",
    N_("Extension for a borrowing library"),
    N_("Your interlibrary loan is extended"),
    N_(
        "Dear colleagues,\n\nYou may keep the following until the day shown.\n\n{details}\n\n"
        "Yours sincerely,\n{library}"
    ),
)
OVERDUE = LetterTemplate(
    "ill_overdue",
    N_("Reminder to a borrowing library"),
    N_("Reminder: overdue interlibrary loans"),
    N_(
        "Dear colleagues,\n\nThe following should have come back to us.\n\n{details}\n\n"
        "Please return what is listed, or ask us for more time.\n\nYours sincerely,\n{library}"
    ),
)


UNPAID = LetterTemplate(
    "ill_unpaid",
    N_("Reminder of a cost to a borrowing library"),
    N_("Reminder: interlibrary costs not paid"),
    N_(
        "Dear colleagues,\n\nWe have had no payment for the following.\n\n{details}\n\n"
        "If you have just sent it, thank you, and disregard this letter.\n\nYours sincerely,\n{library}"
    ),
)
