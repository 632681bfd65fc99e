"""Vocabularies of loans, local and interlibrary."""

from schema.terms import N_, Term


class LoanKind(Term):
    LOCAL = "local", N_("Loan")
    INTERLIBRARY = "interlibrary", N_("Interlibrary loan")
    PHOTOCOPY = "photocopy", N_("Photocopy")


class LoanState(Term):
    TO_VERIFY = "to_verify", N_("To be checked")
    TO_ROUTE = "to_route", N_("Lender to be chosen")
    AT_REGION = "at_region", N_("At the regional centre")
    AT_NATION = "at_nation", N_("At the national centre")
    TO_PRINT = "to_print", N_("Form to be printed")
    SENT = "sent", N_("Sent to the lender")
    SUPPLIED = "supplied", N_("On its way")
    RECEIVED = "received", N_("Received")
    LENT = "lent", N_("On loan")
    RETURNING = "returning", N_("On its way back")
    CLOSED = "closed", N_("Closed")
    CANCELLED = "cancelled", N_("Cancelled")


class ChargeKind(Term):
    PHOTOCOPIES = "photocopies", N_("Photocopies")
    LOAN_FEE = "loan_fee", N_("Loan fee")
    FINE = "fine", N_("Fine")
    REPLACEMENT = "replacement", N_("Replacement")
    OTHER = "other", N_("Other charge")


class HoldState(Term):
    WAITING = "waiting", N_("In the queue")
    IN_TRANSIT = "in_transit", N_("On its way")
    KEPT = "kept", N_("Ready to collect")
    FILLED = "filled", N_("Collected")
    EXPIRED = "expired", N_("Not collected")
    CANCELLED = "cancelled", N_("Cancelled")


class HoldStep(Term):
    SEND = "send", N_("sent")
    KEEP = "keep", N_("kept")
    COLLECT = "collect", N_("collected")
    REQUEUE = "requeue", N_("put back in the queue")
    LAPSE = "lapse", N_("expired")
    CANCEL = "cancel", N_("cancelled")


class DeskStep(Term):
    LEND = "lend", N_("Lent")
    RETURN = "return", N_("Returned")
    RENEW = "renew", N_("Renewed")
    LOSE = "lose", N_("Declared lost")


class Weekday(Term):
    MONDAY = "monday", N_("Monday")
    TUESDAY = "tuesday", N_("Tuesday")
    WEDNESDAY = "wednesday", N_("Wednesday")
    THURSDAY = "thursday", N_("Thursday")
    FRIDAY = "friday", N_("Friday")
    SATURDAY = "saturday", N_("Saturday")
    SUNDAY = "sunday", N_("Sunday")


class ReaderDetail(Term):
    """What a table of readers can hold besides their numbers."""

    NAME = "name", N_("Name")
    CATEGORY = "category", N_("Category")
    ADDRESS = "address", N_("Address")
    EMAIL = "email", N_("E-mail")
    PHONE = "phone", N_("Telephone")
    BORN = "born", N_("Date of birth")
    LANGUAGE = "language", N_("Language")
    EXPIRES = "expires", N_("Expiry")
    REFERENCES = "references", N_("References")
    NOTE = "note", N_("Note")


class Outcome(Term):
    """What loading a table does with one of its readers."""

    ADDED = "added", N_("New")
    UPDATED = "updated", N_("Changed")
    UNCHANGED = "unchanged", N_("The same")
    REJECTED = "rejected", N_("Wrong")


class LoanFilter(Term):
    OVERDUE = "overdue", N_("Overdue")
    TO_REMIND = "to_remind", N_("To be reminded")
    ALL = "all", N_("All loans")
