"""The lines of the guided form: the areas of a description in their ISBD order, and its access points."""

from typing import NamedTuple

from ils.core.i18n import N_
from schema.terms import Term
from schema.terms.catalogue import Part, Scheme
from screens.shapes.fields import Ask


class Listed(NamedTuple):
    """A line that repeats, with a second box for the term that qualifies each entry."""

    ask: Ask
    qualifier: Ask | None = None
    usual: Term | None = None


LINES: tuple[tuple[Ask, ...] | Listed, ...] = (
    (Ask("isbn", N_("ISBN"), N_("Scan or type it; an ISSN will do too. Put ; between several.")),),
    (
        Ask(
            "title",
            N_("Title"),
            N_("Put * before the word that it files under: La *grande encyclopédie."),
            required=True,
        ),
    ),
    (Ask("subtitle", N_("Subtitle")),),
    (Ask("responsibility", N_("Responsibility"), N_("As the title page has it: edited by Anna Rossi.")),),
    Listed(
        Ask("author", N_("Author"), N_("Surname, Forename. ↓ takes a name from the author file; Ctrl+N makes one.")),
        Ask("part", N_("Role")),
        Part.AUTHOR,
    ),
    (Ask("edition", N_("Edition")), Ask("place", N_("Place"), N_("Several are written: London ; New York"))),
    (Ask("publisher", N_("Publisher"), N_("↓ takes one in use. Several are written: Collins ; Harper")),),
    (Ask("year", N_("Year")), Ask("extent", N_("Extent"), N_("Such as: xii, 340 p."))),
    (
        Ask("illustrations", N_("Illustrations"), N_("Such as: ill., maps")),
        Ask("size", N_("Size"), N_("Such as: 24 cm")),
    ),
    (Ask("series", N_("Series")), Ask("series_number", N_("Number"))),
    Listed(Ask("more_series", N_("Other series"), N_("With the number in it: Fontana history ; 12"))),
    (Ask("language", N_("Language")), Ask("country", N_("Country"))),
    Listed(
        Ask("classes", N_("Class number"), N_("A number, or words of its caption and then ↓. Ctrl+N makes one.")),
        Ask("scheme", N_("Scheme")),
        Scheme.DEWEY,
    ),
    Listed(Ask("subject", N_("Subject"), N_("Subdivide it like this: Italy -- History. ↓ takes one in use."))),
    (Ask("nature", N_("Nature")), Ask("genre", N_("Genre"))),
    (Ask("frequency", N_("Frequency"), N_("For a serial. Press ↓ for the list.")), Ask("issn", N_("ISSN"))),
    (Ask("note", N_("Notes"), N_("One general note to a line; Tab moves on. Other kinds of note are in the MARC.")),),
)
