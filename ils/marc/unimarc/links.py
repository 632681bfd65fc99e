"""Series and related titles in UNIMARC: 225 and 4XX, with standard subfields or embedded fields."""

import re

from ils.marc.gathering import Gathering, linked_number
from ils.marc.punctuation import Pieces, first, joined, pieces, shown
from ils.marc.record import SUBFIELD_MARK, Field
from ils.marc.summary import Link
from schema.terms.catalogue import Relation, TitleKind

# The first tag of each is the one written.
PLACES = {
    Relation.SERIES: "410",
    Relation.HAS_SUPPLEMENT: "421",
    Relation.SUPPLEMENT_TO: "422",
    Relation.CONTINUES: "430 431 432 433",
    Relation.ABSORBED: "434 435",
    Relation.MERGER_OF: "436",
    Relation.SPLIT_FROM: "437",
    Relation.CONTINUED_BY: "440 441 442 443 448",
    Relation.ABSORBED_BY: "444 445",
    Relation.SPLIT_INTO: "446",
    Relation.MERGED_INTO: "447",
    Relation.OTHER_EDITION: "451",
    Relation.OTHER_CARRIER: "452 455 456",
    Relation.TRANSLATED_AS: "453",
    Relation.TRANSLATION_OF: "454",
    Relation.PART_OF: "461 462 463",
    Relation.HAS_PART: "464 411",
    Relation.BOUND_WITH: "423 481 482",
    Relation.RELATED: "488 412 413 424 425 470",
}
_RELATION_OF = {tag: relation for relation, tags in PLACES.items() for tag in tags.split()}
LINK_TAGS = tuple(_RELATION_OF)

_SERIES_TITLE = {"a": ". ", "h": ". ", "i": ". "}
_LINKED_TITLE = {"t": " ; ", "h": ". ", "i": ". "}
_STATEMENT = _SERIES_TITLE | {"d": " = ", "e": " : ", "f": " / ", "x": ", ISSN ", "v": " ; "}
_EMBEDDED_TAG = re.compile("00[1-9].|[0-9]{3}[^\x1f]{0,2}\x1f")
_TITLE_TAGS = ("200", "225", "500", "530")
_STANDARD_CODES = {"001": "0", "010": "y", "011": "x"}


def embedded_fields(field: Field) -> list[Field]:
    """The fields that each `$1` opens."""
    parts = field.data.split(SUBFIELD_MARK + "1")[1:]
    return [Field(part[:3], part[3:]) for part in parts if _EMBEDDED_TAG.match(part)]


def read_link(found: Gathering, field: Field) -> None:
    inner = embedded_fields(field) if SUBFIELD_MARK + "1" in field.data else None
    subfields = _as_standard(inner) if inner else pieces(field.data, True)
    get = dict(reversed(subfields)).get
    # Some catalogues put the title where the author belongs.
    text = joined(subfields, _LINKED_TITLE) if get("t") else get("a", "")
    _kind, title, skip = found.title(TitleKind.VARIANT, text)
    numbering, control_number = shown(get("v", "")), shown(get("0", ""))
    number = linked_number(get("x", ""), get("y", ""))
    found.add_link(Link(_RELATION_OF[field.tag], title, skip, numbering, control_number, number))


def read_statement(found: Gathering, field: Field) -> None:
    subfields = [
        (code, text.removeprefix("ISSN").lstrip() if code == "x" else text) for code, text in pieces(field.data, True)
    ]
    _kind, title, skip = found.title(TitleKind.SERIES, joined(subfields, _SERIES_TITLE))
    number = linked_number(first(subfields, "x"), "")
    link = Link(Relation.SERIES, title, skip, shown(first(subfields, "v")), "", number)
    found.add_series_statement(joined(subfields, _STATEMENT), link, traced=field.data[:1] != "1")


def _as_standard(inner: list[Field]) -> Pieces:
    standard: Pieces = []
    for field in inner:
        subfields = pieces(SUBFIELD_MARK + "a" + field.data if field.tag < "010" else field.data, True)
        if field.tag in _STANDARD_CODES:
            standard.append((_STANDARD_CODES[field.tag], first(subfields, "a")))
        elif field.tag in _TITLE_TAGS and not first(standard, "t"):
            standard += [("t" if code == "a" else code, text) for code, text in subfields if code in "ahi"]
        standard += [(code, text) for code, text in subfields if code == "v"]
    return standard
