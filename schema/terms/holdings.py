"""Vocabularies of copies."""

from schema.terms import N_, Term


class ItemStatus(Term):
    """Where a copy stands with the library."""

    IN_PROCESS = "in_process", N_("Being processed")
    IN_SERVICE = "in_service", N_("In service")
    AT_BINDER = "at_binder", N_("At the binder")
    MISSING = "missing", N_("Missing")
    LOST = "lost", N_("Lost")
    WITHDRAWN = "withdrawn", N_("Withdrawn")


class LoanStatus(Term):
    """Where a copy in service stands with the readers."""

    AVAILABLE = "available", N_("Available")
    ON_LOAN = "on_loan", N_("On loan")
    KEPT = "kept", N_("Kept for a reader")
    IN_TRANSIT = "in_transit", N_("In transit")
