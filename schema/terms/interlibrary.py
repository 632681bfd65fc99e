"""Vocabularies of requests between libraries. Their states are those of loans."""

from schema.terms import N_, Term


class Service(Term):
    LOAN = "loan", N_("Loan")
    PHOTOCOPY = "photocopy", N_("Photocopy")


class RequestStep(Term):
    """A label completes “it cannot be …”, and names the step in the history."""

    ASK = "ask", N_("asked for")
    EDIT = "edit", N_("changed")
    NOTE = "note", N_("annotated")
    VERIFY = "verify", N_("checked")
    REFER = "refer", N_("passed to the regional centre")
    ESCALATE = "escalate", N_("passed to the national centre")
    ROUTE = "route", N_("given a lender")
    BUY = "buy", N_("turned into a purchase")
    SEND = "send", N_("sent to the lender")
    REPRINT = "reprint", N_("printed again")
    CLAIM = "claim", N_("claimed")
    REFUSE = "refuse", N_("refused")
    REFUSE_FINALLY = "refuse_finally", N_("refused for good")
    POSTPONE = "postpone", N_("put off")
    SUPPLY = "supply", N_("supplied")
    SUPPLY_COPIES = "supply_copies", N_("supplied as photocopies")
    RECEIVE = "receive", N_("received")
    RECEIVE_COPIES = "receive_copies", N_("received as photocopies")
    LEND = "lend", N_("lent to the reader")
    RETURN = "return", N_("returned by the reader")
    REMIND = "remind", N_("chased with a reminder")
    ASK_EXTENSION = "ask_extension", N_("wanted for longer")
    EXTEND = "extend", N_("extended")
    DECLINE = "decline", N_("denied an extension")
    SHIP = "ship", N_("sent back")
    SHIP_HOME = "ship_home", N_("sent home")
    CHECK_IN = "check_in", N_("checked in")
    CLAIM_COST = "claim_cost", N_("chased for its cost")
    SETTLE = "settle", N_("settled")
    LOSE = "lose", N_("declared lost")
    CANCEL = "cancel", N_("withdrawn")
    BACK_TO_SENT = "back_to_sent", N_("set back to awaited")
    BACK_TO_SUPPLIED = "back_to_supplied", N_("set back to supplied")
    BACK_TO_RECEIVED = "back_to_received", N_("set back to received")
    BACK_TO_RETURNING = "back_to_returning", N_("set back to on its way home")
    BACK_TO_UNPAID = "back_to_unpaid", N_("set back to unpaid")


class RequestStage(Term):
    """The work that waits for one job."""

    CHECKING = "checking", N_("To be checked")
    ROUTING = "routing", N_("Lender to be chosen")
    PRINTING = "printing", N_("Forms to print")
    BORROWING = "borrowing", N_("Borrowed from others")
    LENDING = "lending", N_("Lent to others")


class Chase(Term):
    UNANSWERED = "unanswered", N_("Lender has not answered")
    UNCOLLECTED = "uncollected", N_("Reader has not come")
    READER_LATE = "reader_late", N_("Reader is late")
    BORROWER_LATE = "borrower_late", N_("Borrowing library is late")
    UNPAID = "unpaid", N_("Cost is not paid")


class Side(Term):
    BORROWING = "borrowing", N_("Borrowing")
    LENDING = "lending", N_("Lending")
