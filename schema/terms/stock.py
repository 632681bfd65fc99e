"""Vocabularies of the collections."""

from schema.terms import N_, Term


class Finding(Term):
    """What stocktaking says of a copy."""

    IN_PLACE = "in_place", N_("In place")
    MISSING = "missing", N_("Missing")
    OUT_OF_ORDER = "out_of_order", N_("Out of order")
    ELSEWHERE = "elsewhere", N_("From elsewhere")
    UNEXPECTED = "unexpected", N_("Thought to be away")
    UNKNOWN = "unknown", N_("Unknown")
