"""The descriptive areas in UNIMARC: titles, edition, publication and physical description."""

from ils.marc.gathering import Area, Gathering
from ils.marc.punctuation import Pieces, first, in_parentheses, joined, pieces, shown
from ils.marc.record import Field, Record
from ils.marc.summary import Title
from schema.terms.catalogue import Relation, TitleKind

# The punctuation that comes before each subfield.
_TITLE_PROPER = {"a": " ; ", "h": ". ", "i": ". ", "I": ", "}
_RESPONSIBILITY = {"f": " ; ", "g": " ; "}
TITLE = _TITLE_PROPER | {"c": ". ", "d": " = ", "e": " : ", "f": " / ", "g": " ; "}
EDITION = {"a": ", ", "b": ", ", "d": " = ", "f": " / ", "g": " ; "}
PUBLICATION = {"a": " ; ", "c": " : ", "d": ", "}
PHYSICAL = {"a": ", ", "c": " : ", "d": " ; ", "e": " + "}
_OTHER_TITLE = _TITLE_PROPER | {"e": " : "}
_MATERIAL = {"a": " ; ", "b": " ; ", "d": " = "}

OTHER_TITLES = {
    "500": TitleKind.UNIFORM,
    "510": TitleKind.PARALLEL,
    **dict.fromkeys(["501", "503", "520", "530", "532", "540", "541", "545"], TitleKind.VARIANT),
    **dict.fromkeys(map(str, range(511, 519)), TitleKind.VARIANT),
}


def read_title(found: Gathering, field: Field) -> None:
    summary, subfields = found.summary, title_pieces(field)
    # What follows a parallel title, or a title by another author, belongs to that title.
    end = next((at for at, (code, _text) in enumerate(subfields) if code in "cd"), len(subfields))
    proper = joined(subfields[:end], _TITLE_PROPER)
    if found.areas[Area.TITLE]:  # the field is repeated for another script
        found.add_title(TitleKind.PARALLEL, proper)
        if first(subfields, "e"):
            found.add_title(TitleKind.VARIANT, joined(subfields, _OTHER_TITLE))
        return
    # The second indicator is undefined, but catalogues that began in MARC 21 keep a count there.
    count = field.data[1:2]
    summary.title = found.title(TitleKind.PROPER, proper, count if count > "1" else " ")
    found.areas[Area.TITLE] = joined(subfields, TITLE)
    subtitles = joined(subfields[:end], {"e": " : "}) or first(subfields, "e")
    summary.subtitle, summary.responsibility = shown(subtitles), shown(joined(subfields, _RESPONSIBILITY))
    for code, text in subfields[end:]:
        if code in "cd":
            found.add_title(TitleKind.PARALLEL if code == "d" else TitleKind.VARIANT, text.lstrip("= "))


def complete_volume_title(found: Gathering, record: Record) -> None:
    """A volume whose own title is not significant, such as "Tome 2", takes that of its set before it."""
    summary = found.summary
    whole = next((link for link in summary.links if link.relation is Relation.PART_OF and link.title), None)
    own = record.first("200") if whole else None
    if not (whole and own and own.data[:1] == "0" and record.first("461")):
        return
    if summary.title.text and not summary.title.text.casefold().startswith(whole.title.casefold()):
        opening = whole.title.removesuffix(".") + ". "
        summary.title = Title(TitleKind.PROPER, opening + summary.title.text, whole.skip)
        found.areas[Area.TITLE] = opening + found.areas[Area.TITLE]


def title_pieces(field: Field) -> Pieces:
    """The subfields of 200. The name of a numbered part has the code `I`."""
    subfields: Pieces = []
    for code, text in pieces(field.data, True):
        subfields.append(("I" if code == "i" and subfields and subfields[-1][0] == "h" else code, text))
    return subfields


def read_other_title(found: Gathering, field: Field) -> None:
    text = _qualified(field) if field.tag == "530" else joined(pieces(field.data, True), _OTHER_TITLE)
    found.add_title(OTHER_TITLES[field.tag], text)


def read_abbreviation(found: Gathering, field: Field) -> None:
    found.add_abbreviation(_qualified(field))


def _qualified(field: Field) -> str:
    subfields = pieces(field.data, True)
    title, qualifier = first(subfields, "a"), first(subfields, "b")
    return f"{title} {in_parentheses(qualifier)}" if title and qualifier else title


def read_edition(found: Gathering, field: Field) -> None:
    if not found.areas[Area.EDITION]:
        subfields = pieces(field.data)
        found.areas[Area.EDITION] = joined(subfields, EDITION)
        found.summary.edition = shown(joined(subfields, {"a": ", ", "b": ", "}))


def read_material(found: Gathering, field: Field) -> None:
    """A map's scale, a score's format or a serial's numbering."""
    if not found.areas[Area.MATERIAL]:
        found.areas[Area.MATERIAL] = joined(pieces(field.data), _MATERIAL)


def read_publication(found: Gathering, field: Field) -> None:
    subfields = pieces(field.data)
    function = field.data[1:2] if field.tag == "214" else "0"
    rank = {"0": 2, " ": 2, "4": 0}.get(function, 1)  # the publisher before a maker or distributor
    if rank > found.publication_rank:
        found.publication_rank = rank
        place, publisher, date = first(subfields, "a"), first(subfields, "c"), first(subfields, "d")
        found.set_publication(joined(subfields, PUBLICATION), place, publisher, date or first(subfields, "h"))
    else:
        found.offer_year(first(subfields, "d"))


def read_physical(found: Gathering, field: Field) -> None:
    if not found.areas[Area.PHYSICAL]:
        subfields = pieces(field.data)
        found.areas[Area.PHYSICAL] = joined(subfields, PHYSICAL)
        found.summary.extent = shown(first(subfields, "a"))
