"""Putting a field into a record, and a subfield into a field, with the ISBD punctuation around it."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import SequenceMatcher

from ils.core.folding import fold
from ils.core.text import one_line
from ils.marc.marks import typed
from ils.marc.punctuation import first, guarded, pieces, shown, trimmed
from ils.marc.record import Field, Record
from schema.terms.catalogue import Flavour

_UNPUNCTUATED = ("c", "n")  # in leader/18
_ALIKE = 0.8


def as_compared(text: str) -> str:
    """A text that has been through a form may have lost its odd spaces, and is still the same text."""
    return one_line(typed(text))


def is_correction(old: str, new: str) -> bool:
    """Whether the new text mends or completes the old one, rather than naming something else."""
    shorter, longer = sorted((fold(old), fold(new)), key=len)
    return f"{longer} ".startswith(f"{shorter} ") or SequenceMatcher(None, shorter, longer).ratio() >= _ALIKE


def copy_of(record: Record) -> Record:
    return Record(record.leader, list(record.fields), record.flavour)


def is_punctuated(record: Record) -> bool:
    return record.flavour is Flavour.MARC21 and record.leader[18:19] not in _UNPUNCTUATED


def insert(record: Record, fields: Iterable[Field]) -> None:
    """Each after the last field with no higher tag, in its own hundred if there is one there."""
    for field in fields:
        lower = [at for at, other in enumerate(record.fields) if other.tag.isdigit() and other.tag <= field.tag]
        near = [at for at in lower if record.fields[at].tag[0] == field.tag[0]]
        if not near:
            higher = next((at for at, other in enumerate(record.fields) if field.tag < other.tag <= "999"), None)
            near = lower if higher is None else [higher - 1]
        record.fields.insert(near[-1] + 1 if near else 0, field)


def put(record: Record, old: Field | None, new: Field | None) -> None:
    """One field in the place of another; either may be missing."""
    if old is None:
        insert(record, filter(None, [new]))
    else:
        at = record.fields.index(old)
        record.fields[at : at + 1] = filter(None, [new])


def text_of(field: Field | None, code: str) -> str:
    return shown(first(pieces(field.data), code)) if field else ""


def texts_of(field: Field | None, code: str) -> list[str]:
    values = field.values(code) if field else ()
    return [text for value in values if (text := text_of(Field.of("999", "  ", [(code, value)]), code))]


def ending_of(text: str) -> str:
    text = text.rstrip()
    return text[len(trimmed(text)) :]


def with_ending(text: str, ending: str) -> str:
    bare = trimmed(text.rstrip())
    return bare if ending == "." and bare[-1:] in ".?!-" else bare + ending


def with_subfield(
    field: Field, code: str, text: str, order: str = "", separators: Mapping[str, str] | None = None
) -> Field | None:
    """The first subfield of that code set, added or removed. None if nothing of substance would be left.

    `order` says where a new subfield goes, and `separators` what punctuation leads to each.
    """
    subfields = field.subfields()
    at = next((at for at, (own, value) in enumerate(subfields) if own == code and value.strip()), None)
    if at is not None and text:
        subfields[at] = (code, guarded(text, ending=ending_of(subfields[at][1])))
    elif at is not None:
        _remove(subfields, at)
    elif text:
        _add(subfields, code, text, order or code, separators or {})
    return Field.of(field.tag, field.indicators, subfields) if any(c.isalpha() for c, _v in subfields) else None


def with_subfields(
    field: Field, code: str, texts: Sequence[str], order: str, separators: Mapping[str, str] | None
) -> Field | None:
    """With just these as its subfields of that code. One that stays keeps its place among the others."""
    held = texts_of(field, code)
    if len(held) < 2 and len(texts) < 2:
        return with_subfield(field, code, "".join(texts), order, separators)
    subfields = field.subfields()
    places = [at for at, own in enumerate(subfields) if own[0] == code and texts_of(Field.of("999", "  ", [own]), code)]
    if not places:
        started = with_subfield(field, code, texts[0], order, separators)
        return started and with_subfields(started, code, texts, order, separators)
    steps = SequenceMatcher(None, [*map(as_compared, held)], [*map(as_compared, texts)], autojunk=False).get_opcodes()
    for step, start, end, first_new, end_new in reversed(steps):
        old, new = ([], []) if step == "equal" else (places[start:end], texts[first_new:end_new])
        for text in reversed(new[len(old) :]):
            _add_at(subfields, places[end - 1] + 1 if end else places[0], code, text, separators or {})
        for at in reversed(old[len(new) :]):
            _remove(subfields, at)
        for at, text in zip(old, new, strict=False):
            subfields[at] = (code, guarded(text, ending=ending_of(subfields[at][1])))
    return Field.of(field.tag, field.indicators, subfields) if any(c.isalpha() for c, _v in subfields) else None


def _text_before(subfields: list[tuple[str, str]], at: int) -> int | None:
    return next((place for place in reversed(range(at)) if subfields[place][0].isalpha()), None)


def _remove(subfields: list[tuple[str, str]], at: int) -> None:
    _code, gone = subfields.pop(at)
    if (before := _text_before(subfields, at)) is not None and ending_of(subfields[before][1]):
        subfields[before] = (subfields[before][0], with_ending(subfields[before][1], ending_of(gone)))


def _add(subfields: list[tuple[str, str]], code: str, text: str, order: str, separators: Mapping[str, str]) -> None:
    earlier, _code, later = order.partition(code)
    following = next((at for at, (own, _value) in enumerate(subfields) if own and own in later), None)
    preceding = [at + 1 for at, (own, _value) in enumerate(subfields) if own and own in earlier + "6"]
    at = following if following is not None else max(preceding, default=0 if order[0] == code else len(subfields))
    _add_at(subfields, at, code, text, separators)


def _add_at(subfields: list[tuple[str, str]], at: int, code: str, text: str, separators: Mapping[str, str]) -> None:
    ending = ""
    if separators and (before := _text_before(subfields, at)) is not None:
        own, value = subfields[before]
        ending = ending_of(value)
        subfields[before] = (own, with_ending(value, separators.get(code, "").rstrip()))
    if separators and at < len(subfields) and subfields[at][0].isalpha():
        ending = separators.get(subfields[at][0], "").rstrip()
    subfields.insert(at, (code, guarded(text, ending=ending)))


def combined(base: Record, theirs: Record, ours: Record) -> tuple[Record, bool]:
    """Our changes to the base, made to their later version; and whether both changed the same field.

    Where they did, ours stands.
    """
    if not base.flavour is theirs.flavour is ours.flavour:
        return ours, True
    result = Record(theirs.leader if ours.leader == base.leader else ours.leader, list(theirs.fields), ours.flavour)
    added = [field for field in ours.fields if field not in base.fields and field not in theirs.fields]
    rivals = [field for field in theirs.fields if field not in base.fields and field not in ours.fields]
    clash = False
    for gone in (field for field in base.fields if field not in ours.fields):
        successor = next((field for field in added if field.tag == gone.tag), None)
        standing = gone if gone in result.fields else next((f for f in rivals if f.tag == gone.tag), None)
        if standing in rivals:
            clash = True
            rivals.remove(standing)
        if successor:
            added.remove(successor)
        put(result, standing, successor)
    insert(result, added)
    return result, clash
