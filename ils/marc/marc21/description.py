"""The descriptive areas in MARC 21: titles, edition, publication and physical description."""

from ils.marc.gathering import Area, Gathering
from ils.marc.marks import unmarked
from ils.marc.punctuation import Pieces, first, joined, pieces, shown, without_separator
from ils.marc.record import Field
from schema.terms.catalogue import TitleKind

# The punctuation that comes before each subfield.
TITLE = {
    "a": " ; ",
    "n": ". ",
    "p": ". ",
    "P": ", ",
    "k": " : ",
    "f": ", ",
    "s": ". ",
    "b": " : ",
    "c": " / ",
}
EDITION = {"a": ", ", "b": " / "}
PUBLICATION = {"a": " ; ", "b": " : ", "c": ", "}
PHYSICAL = {"a": ", ", "f": " ", "b": " : ", "c": " ; ", "e": " + "}
_TITLE_PROPER = {code: TITLE[code] for code in "anpP"}
_OTHER_TITLE = _TITLE_PROPER | {"b": " : ", "k": ". ", "m": ", ", "r": ", "}
_MATERIAL = {"a": " ; ", "b": " ; ", "c": " "}

# The kind of each title, and which indicator counts its non-filing characters.
OTHER_TITLES = {
    "130": (TitleKind.UNIFORM, 0),
    "222": (TitleKind.VARIANT, 1),
    "240": (TitleKind.UNIFORM, 1),
    "242": (TitleKind.VARIANT, 1),
    "243": (TitleKind.VARIANT, 1),
    "246": (TitleKind.VARIANT, None),
    "247": (TitleKind.VARIANT, None),
    "730": (TitleKind.VARIANT, 0),
    "740": (TitleKind.VARIANT, 0),
}


def read_title(found: Gathering, field: Field) -> None:
    if found.areas[Area.TITLE]:
        read_parallel_title(found, field)
        return
    summary, subfields = found.summary, title_pieces(field)
    proper = joined(subfields, _TITLE_PROPER) or first(subfields, "k")
    summary.title = found.title(TitleKind.PROPER, proper, field.data[1:2])
    found.areas[Area.TITLE] = joined(subfields, TITLE)
    previous = ""
    for code, text in subfields:
        if code == "b" and (previous.endswith("=") or (text.startswith("= ") and previous[-1:] != ":")):
            parallel, _colon, rest = text.removeprefix("= ").partition(" : ")
            for title in parallel.split(" = "):
                found.add_title(TitleKind.PARALLEL, title)
            summary.subtitle = shown(rest)
        elif code == "b":
            summary.subtitle = f"{summary.subtitle} : {shown(text)}" if summary.subtitle else shown(text)
        elif code == "c" and not summary.responsibility:
            summary.responsibility = shown(text)
        previous = text


def read_parallel_title(found: Gathering, field: Field) -> None:
    subfields = title_pieces(field)
    found.add_title(TitleKind.PARALLEL, joined(subfields, _TITLE_PROPER), field.data[1:2])
    if first(subfields, "b"):
        found.add_title(TitleKind.VARIANT, joined(subfields, _OTHER_TITLE), field.data[1:2])


def title_pieces(field: Field) -> Pieces:
    """The subfields of 245, without the medium. The name of a numbered part has the code `P`."""
    subfields: Pieces = []
    for code, text in pieces(field.data):
        if code == "h" and subfields:  # its punctuation belongs to what follows
            subfields[-1] = (subfields[-1][0], subfields[-1][1] + text[len(without_separator(text)) :])
        else:
            subfields.append(("P" if code == "p" and subfields and subfields[-1][0] == "n" else code, text))
    return subfields


def read_other_title(found: Gathering, field: Field, tag: str = "") -> None:
    tag = tag or field.tag
    kind, at = OTHER_TITLES[tag]
    if tag == "246" and field.data[1:2] == "1":
        kind = TitleKind.PARALLEL
    separators = _OTHER_TITLE | {"b": " "} if tag == "222" else _OTHER_TITLE
    found.add_title(kind, joined(pieces(field.data), separators), " " if at is None else field.data[at : at + 1])


def read_abbreviation(found: Gathering, field: Field) -> None:
    found.add_abbreviation(joined(pieces(field.data), {"a": " ", "b": " "}))


def read_edition(found: Gathering, field: Field) -> None:
    if not found.areas[Area.EDITION]:
        subfields = pieces(field.data)
        found.areas[Area.EDITION] = joined(subfields, EDITION)
        found.summary.edition = shown(first(subfields, "a"))


def read_material(found: Gathering, field: Field) -> None:
    """A map's scale, a score's format or a serial's numbering."""
    text = joined(pieces(field.data), _MATERIAL)
    if field.tag == "362" and field.data[:1] == "1":
        found.summary.notes += filter(None, [unmarked(text)])
    elif not found.areas[Area.MATERIAL]:
        found.areas[Area.MATERIAL] = text


def read_publication(found: Gathering, field: Field) -> None:
    subfields = pieces(field.data)
    function = field.data[1:2] if field.tag == "264" else "1"
    rank = {"1": 2, "4": 0}.get(function, 1)  # the publisher before a maker or distributor
    if rank > found.publication_rank:
        found.publication_rank = rank
        place, publisher, date = first(subfields, "a"), first(subfields, "b"), first(subfields, "c")
        found.set_publication(joined(subfields, PUBLICATION), place, publisher, date)
    else:
        found.offer_year(first(subfields, "c"))


def read_physical(found: Gathering, field: Field) -> None:
    if not found.areas[Area.PHYSICAL]:
        subfields = pieces(field.data)
        found.areas[Area.PHYSICAL] = joined(subfields, PHYSICAL)
        found.summary.extent = shown(first(subfields, "a"))
