"""Names and subjects in UNIMARC: 6XX and 7XX."""

from ils.marc.gathering import Gathering
from ils.marc.marks import unmarked
from ils.marc.names import best_part, person_type
from ils.marc.punctuation import Pieces, first, in_parentheses, joined, pieces, shown, trimmed
from ils.marc.record import Field
from ils.marc.summary import SUBDIVISION, Name, Subject
from ils.marc.unimarc.links import embedded_fields
from schema.terms.catalogue import AuthorType, Part

NAME_TAGS = ("700", "701", "702", "710", "711", "712", "720", "721", "722", "730")
SUBJECT_TAGS = ("600", "601", "602", "604", "605", "606", "607", "608", "610", "615", "616")
SUBDIVISION_CODES = "jxzy"
"""Form, topic, period and place."""

_TOPIC = {"a": ". ", "t": ". ", "h": ". ", "i": ". ", "l": ". ", "m": ". "}


def read_name(found: Gathering, field: Field) -> None:
    if name := name_of(field, pieces(field.data, True)):
        found.summary.names.append(name)


def read_subject(found: Gathering, field: Field) -> None:
    found.summary.subjects += subjects_of(field)


def subjects_of(field: Field) -> list[Subject]:
    subfields = pieces(field.data, True)
    if field.tag == "610":
        return [Subject(term) for code, text in subfields if code == "a" and (term := shown(text))]
    name = None
    if field.tag < "604":
        name = name_of(field, subfields)
        head = name.text if name else ""
        if work := first(subfields, "t"):
            head = shown(joined([("a", head), ("t", work)], _TOPIC))
    elif field.tag == "604" and (inner := embedded_fields(field)):
        name = name_of(inner[0], pieces(inner[0].data, True))
        titles = [("t", first(pieces(work.data, True), "a")) for work in inner[1:]]
        head = shown(joined([("a", name.text if name else ""), *titles], _TOPIC))
    else:
        head = shown(joined(subfields, _TOPIC))
    terms = [head, *[shown(text) for code, text in subfields if code in SUBDIVISION_CODES]]
    text = SUBDIVISION.join(filter(None, terms))
    return [Subject(text, name)] if text else []


def name_of(field: Field, subfields: Pieces) -> Name | None:
    tag = field.tag
    if tag == "601" or tag[:2] == "71":
        text = _body(subfields)
        kind = AuthorType.CONFERENCE if field.data[:1] == "1" else AuthorType.BODY
    else:
        text, form = _person(subfields), field.data[1:2]
        is_family = tag == "602" or tag[:2] == "72"
        has_forenames = "\x1fb" in field.data or "," in first(subfields, "a")
        kind = person_type(text, under_surname=is_family or form == "1" or (form != "0" and has_forenames))
    if not text:
        return None
    relators = [text for code, text in subfields if code == "4"]
    is_creator = tag[0] == "7" and tag[2] != "2" and tag != "730"
    part = best_part(relators, Part.AUTHOR if is_creator else Part.CONTRIBUTOR)
    return Name(text, kind, part, is_creator and tag[2] == "0", field)


def _person(subfields: Pieces) -> str:
    whole = dates = ""
    for code, text in subfields:
        if code == "f":
            dates = _dates(text)
        elif code not in "abcdg" or not (text := trimmed(text.lstrip(", ") if whole else text)):
            continue
        elif not whole:
            whole = text
        elif code == "g":
            whole += " " + in_parentheses(text)
        else:
            whole += (" " if code == "d" or text[0] == "(" else ", ") + text
    return unmarked(f"{whole}, {dates}" if whole and dates else whole)


def _dates(text: str) -> str:
    """Without brackets, and without the dots that stand for a death yet to come."""
    text = text.strip("()<>,; ")
    life, dash, end = text.rpartition("-")
    return life + dash if dash and not end.strip(". ") else text if text.endswith("..") else trimmed(text)


def _body(subfields: Pieces) -> str:
    whole, meeting = "", []
    for code, text in subfields:
        if code in "ab":
            whole = f"{whole.removesuffix('.')}. {trimmed(text)}" if whole else trimmed(text)
        elif code in "cgh":
            whole += " " + in_parentheses(trimmed(text))
        elif code in "dfe":
            meeting.append(("dfe".index(code), trimmed(text).strip("()")))
    if meeting:
        whole += f" ({' : '.join(text for _order, text in sorted(meeting, key=lambda detail: detail[0]))})"
    return unmarked(whole).strip()
