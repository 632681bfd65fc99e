"""Vocabularies of cooperation with other installations."""

from schema.terms import N_, Term


class Dialect(Term):
    """Which indexes and record schemas a catalogue's SRU server knows."""

    ILS = "ils", N_("Another ils")
    STANDARD = "standard", N_("Another library system")
    LOC = "loc", N_("Library of Congress")
    BNF = "bnf", N_("Bibliothèque nationale de France")
    SUDOC = "sudoc", N_("Sudoc")
    DNB = "dnb", N_("Deutsche Nationalbibliothek")


class Standing(Term):
    """What another installation is to this one."""

    PARTNER = "partner", N_("Partner")
    SOURCE = "source", N_("Source of records")
    BASE = "base", N_("Our reference base")
    MEMBER = "member", N_("Member of this base")


class MessageState(Term):
    WAITING = "waiting", N_("To be sent")
    SENT = "sent", N_("Delivered")
    REJECTED = "rejected", N_("Rejected")
    APPLIED = "applied", N_("Received")
    UNAPPLIED = "unapplied", N_("To be read")
    SET_ASIDE = "set_aside", N_("Dealt with")


class Ruling(Term):
    """What becomes of a source's correction to something that was corrected here too."""

    THEIRS = "theirs", N_("Theirs")
    OURS = "ours", N_("Ours")
    BOTH = "both", N_("Both")
