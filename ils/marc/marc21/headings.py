"""Names and subjects in MARC 21: 1XX, 6XX and 70X-72X."""

from collections.abc import Sequence
from functools import lru_cache

from ils.marc.gathering import RECURRING, Gathering
from ils.marc.marks import unmarked
from ils.marc.names import best_part, person_type
from ils.marc.punctuation import Pieces, in_parentheses, joined, pieces, shown, trimmed, without_separator
from ils.marc.record import Field
from ils.marc.summary import SUBDIVISION, Name, Subject
from schema.terms.catalogue import AuthorType, Part, TitleKind

NAME_TAGS = ("100", "110", "111", "700", "710", "711", "720")
SUBJECT_TAGS = ("600", "610", "611", "630", "647", "648", "650", "651", "653", "655")
SUBDIVISION_CODES = "vxyz"
"""Form, topic, period and place."""

WORK = {"t": ". ", "n": ". ", "p": ". ", "m": ", ", "r": ", ", "k": ". "}
_TOPIC = {"a": ". ", "b": ". ", "c": " ", "d": " ", "l": ". "} | WORK


def read_name(found: Gathering, field: Field, tag: str = "") -> None:
    """`tag` is that of the twin, when the field is an 880."""
    name, work = _name_and_work(field, tag)
    if name:
        found.summary.names.append(name)
    if work:
        found.add_title(TitleKind.VARIANT, work)


@lru_cache(maxsize=RECURRING)
def _name_and_work(field: Field, tag: str) -> tuple[Name | None, str]:
    subfields = pieces(field.data)
    own, work = split_at_title(subfields) if "\x1ft" in field.data else (subfields, [])
    return name_of(field, tag or field.tag, own), joined(work, WORK)


def read_subject(found: Gathering, field: Field, tag: str = "") -> None:
    found.summary.subjects += subjects_of(field, tag)


@lru_cache(maxsize=RECURRING)
def subjects_of(field: Field, tag: str = "") -> Sequence[Subject]:
    tag, subfields = tag or field.tag, pieces(field.data)
    if tag == "653":
        return [Subject(term) for code, text in subfields if code == "a" and (term := shown(text))]
    name = None
    if tag < "630":
        own, work = split_at_title(subfields)
        name = name_of(field, tag, own)
        head = shown(joined([("t", name.text), *work], WORK)) if name and work else name.text if name else ""
    else:
        head = shown(joined(subfields, _TOPIC))
    terms = [head, *[shown(text) for code, text in subfields if code in SUBDIVISION_CODES]]
    text = SUBDIVISION.join(filter(None, terms))
    return [Subject(text, name)] if text else []


def split_at_title(subfields: Pieces) -> tuple[Pieces, Pieces]:
    """The subfields of a name, and those of the work that follows it."""
    for at, (code, _text) in enumerate(subfields):
        if code == "t":
            return subfields[:at], subfields[at:]
    return subfields, []


def name_of(field: Field, tag: str, subfields: Pieces) -> Name | None:
    is_meeting = tag[1:] == "11"
    if is_meeting or tag[1:] == "10":
        text = _body(subfields, "aeq" if is_meeting else "ab")
        kind = AuthorType.CONFERENCE if is_meeting else AuthorType.BODY
    else:
        text = _person(subfields)
        form = " " if tag == "720" else field.data[:1]
        kind = person_type(text, under_surname=form in "123" or (form != "0" and "," in text))
    if not text:
        return None
    relator_codes = "4j" if is_meeting else "4e"
    relators = [text for code, text in subfields if code in relator_codes]
    part = best_part(relators, Part.AUTHOR if tag[0] == "1" else Part.CONTRIBUTOR)
    return Name(text, kind, part, field.tag[0] == "1", field)


def _person(subfields: Pieces) -> str:
    whole = ""
    for code, text in subfields:
        if code not in "abcdq":
            continue
        if not whole:
            whole = text
        elif code == "d":
            whole = f"{trimmed(whole)}, {text.strip('()')}"
        elif code == "q":
            whole = f"{without_separator(whole)} {in_parentheses(trimmed(text))}"
        else:
            whole = without_separator(whole) + (" " if code == "b" or text[0] == "(" else ", ") + text
    return shown(whole)


def _body(subfields: Pieces, unit_codes: str) -> str:
    whole, meeting = "", []
    for code, text in subfields:
        if code in unit_codes:
            whole = f"{trimmed(whole).removesuffix('.')}. {text}" if whole else text
        elif code in "ndc":
            meeting.append(trimmed(trimmed(text).removeprefix("(")))
    if not meeting:
        return shown(whole)
    details = unmarked(" : ".join(meeting))
    return f"{shown(whole)} ({details}{')' * (details.count(')') <= details.count('('))}".lstrip()
