"""Who works and reads in the demo library. The people are invented."""

from typing import NamedTuple

from roles.table import Role

PASSWORD = "florence"


class Person(NamedTuple):
    initials: str
    name: str
    roles: tuple[Role, ...]
    level: int = 0
    library: str = "BAD"


ADMINISTRATOR = Person("AF", "Anna Ferrante", (Role.AD,), level=9)
STAFF = (
    Person("MB", "Marta Bellandi", (Role.B, Role.D), level=8),
    Person("HK", "Henrik Kjær", (Role.BP, Role.BA, Role.B), level=6),
    Person("SO", "Siobhán O'Dwyer", (Role.RP,)),
    Person("LT", "Luca Tornabene", (Role.CL,), level=5),
    Person("EV", "Élise Vaugirard", (Role.CR, Role.CN), level=7),
    Person("PN", "Paolo Nencini", (Role.GP,)),
    Person("GM", "Giulia Marchetti", (Role.GA, Role.GS)),
    Person("JW", "Joost Wiersma", (Role.SP, Role.GC)),
    Person("CS", "Carmen Soler", (Role.S,)),
    Person("RD", "Renato Donati", (Role.GR,)),
    Person("TJ", "Tomasz Jabłoński", (Role.B,), level=2),
    Person("IP", "Irene Papadaki", (Role.CL, Role.B), level=5, library="SCH"),
)


class Borrower(NamedTuple):
    name: str
    category: str
    language: str | None = None
    has_email: bool = True
    library: str = "BAD"


READERS = {
    str(number): reader
    for number, reader in enumerate(
        (
            Borrower("Lindqvist, Maja", "Researcher"),
            Borrower("Chávez Ortega, Inés", "Researcher"),
            Borrower("Lefèvre, Zoé", "Student", "fr"),
            Borrower("Bartolini, Guido", "Professor", "it", has_email=False),
            Borrower("Okonkwo, Chidi", "Researcher"),
            Borrower("Novák, Ondřej", "Student"),
            Borrower("van der Meer, Saskia", "Professor"),
            Borrower("Haddad, Rami", "Researcher", library="SCH"),
            Borrower("Müller-Roth, Katharina", "Student"),
            Borrower("Byrne, Declan", "Visitor", has_email=False),
            Borrower("Ricci, Alessia", "Student", "it"),
            Borrower("Takahashi, Emi", "Visitor"),
        ),
        1001,
    )
}
"""By their numbers. The first three have a password."""
ACCOUNTS = {Role.R: next(iter(READERS))} | {
    role: holders[0]
    for role in Role
    if (holders := [person.initials for person in (ADMINISTRATOR, *STAFF) if role in person.roles])
}
"""Whom to sign in as, for each role."""
