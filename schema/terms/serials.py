"""Vocabularies of serials."""

from schema.terms import N_, Term


class IssueKind(Term):
    SINGLE = "single", N_("Issue")
    COMBINED = "combined", N_("Combined issue")
    INDEX = "index", N_("Index")
    CONTENTS = "contents", N_("Table of contents")
    SUPPLEMENT = "supplement", N_("Supplement")


class ReceiptState(Term):
    EXPECTED = "expected", N_("Expected")
    RECEIVED = "received", N_("Received")
    MISSING = "missing", N_("Missing")
