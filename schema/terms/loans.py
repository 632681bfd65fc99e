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
