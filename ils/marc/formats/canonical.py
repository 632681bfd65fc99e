"""Gives a record the one form that it has whatever file it came from, and says what had to be repaired."""

import re
import unicodedata
from itertools import repeat

from ils.core.i18n import _
from ils.marc.charsets.marc8 import resolve_references
from ils.marc.detect import RecordKind, flavour_of, kind_of
from ils.marc.formats.draft import Draft, is_data_tag
from ils.marc.record import FIELD_END, SUBFIELD_MARK, Field, Record
from schema.terms.catalogue import Flavour

LEADER_LENGTH = 24
TAG = re.compile("(?!LDR)[0-9A-Za-z]{3}")
NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1e\ud800-\udfff\ufffe\uffff]")  # all but the subfield mark

_DEFAULT_LEADER = "00000nam  2200000       "
_BLANK_IN_LEADER = re.compile(r"[#\\^_-]|[^ -~]")
_LEADER_FROM_STATUS = re.compile("[a-z]{2}...22.*")
_STAND_INS = str.maketrans("#\\^", "   ")
_INDICATORS = re.compile("[ -~]{2}")
_FIXED_LENGTH_TAGS = ("006", "007", "008")

_CONTROL_BYTES = bytes(set(range(0x1F)) - set(b"\t\n\r"))
_IRREGULAR_FIELD = re.compile("\x1e(?![ 0-9a-z|]{2}\x1f)")
_EMPTY_SUBFIELD = re.compile("\x1f(?![^\x1e\x1f])")
_ENCODED_TWICE = re.compile("[ÃÄÅÌÐÑ][\x80-\x87\x8a-\x97\x99-\x9b\x9d-\x9f¡-ª¬-º¼-¿]|â[\x80€][^ -~]")


def finish(draft: Draft, flavour: Flavour | None) -> Record:
    """The record. Repairs are added to the draft's warnings."""
    text = FIELD_END.join(draft.values)
    if not _is_regular(draft, text):
        _repair_fields(draft)
    if draft.transcoded:
        draft.values = [value if value.isascii() else _composed(value) for value in draft.values]
    elif not text.isascii() and _is_encoded_twice(text):
        draft.warnings.append(_("The accents look garbled, as when UTF-8 is encoded twice; they were kept."))

    leader = _aligned_leader(draft)
    record = Record(leader, _fields(draft), flavour or flavour_of(leader, draft.tags, draft.values))
    if record.flavour is Flavour.MARC21:
        if draft.may_hold_references and leader[9] != "a" and "&#x" in text:
            return _with_references_resolved(draft, leader)
        record.leader = f"00000{leader[5:9]}a2200000{leader[17:20]}4500"
    else:
        entry_map = leader[20:] if leader[20:23] in ("450", "45 ") else "450 "
        record.leader = f"00000{leader[5:10]}2200000{leader[17:20]}{entry_map}"
        if draft.transcoded:
            _declare_unicode(record)
    return record


def _fields(draft: Draft) -> list[Field]:
    # Twice as quick as calling Field, in the loop that runs for every field of every record.
    return list(map(tuple.__new__, repeat(Field), zip(draft.tags, draft.values, strict=True)))


def _is_regular(draft: Draft, text: str) -> bool:
    """Whether nothing needs repair, judged on the whole record at once."""
    tags = draft.tags
    controls = end_of_controls = 0
    while controls < len(tags) and tags[controls].startswith("00"):
        end_of_controls += len(draft.values[controls]) + 1
        controls += 1
    try:
        data = text.encode()
    except UnicodeEncodeError:
        return False
    all_tags = "".join(tags)
    return (
        controls > 0
        and len(data) - len(data.translate(None, _CONTROL_BYTES)) == len(tags) - 1
        and not _IRREGULAR_FIELD.search(text, end_of_controls - 1)
        and text.find(SUBFIELD_MARK, 0, end_of_controls) == text.find("\\", 0, end_of_controls) == -1
        and not _EMPTY_SUBFIELD.search(text)
        and "\ufffe" not in text
        and "\uffff" not in text
        and all_tags.isascii()
        and all_tags.isalnum()
        and "LDR" not in all_tags
        and set(map(len, tags)) == {3}
    )


def _repair_fields(draft: Draft) -> None:
    found = list(zip(draft.tags, draft.values, strict=True))
    draft.tags, draft.values = [], []
    for written_tag, written in found:
        tag = written_tag.strip()
        tag = tag.zfill(3) if tag.isdigit() else tag
        if tag == "LDR":
            draft.leader = draft.leader or written
            continue
        if not TAG.fullmatch(tag):
            tag = re.sub("[^0-9A-Za-z]", "X", written_tag).ljust(3, "X") if len(written_tag) <= 3 else "XXX"
            draft.warnings.append(_("The tag {old} became {new}.", old=repr(written_tag[:20]), new=tag))
        draft.add(tag, _repaired(tag, written, draft.warnings))


def _repaired(tag: str, written: str, warnings: list[str]) -> str:
    head, *subfields = written.split(SUBFIELD_MARK)
    if NOT_TEXT.search(written):
        warnings.append(_("Control characters were removed from field {tag}.", tag=tag))
        # Blanks keep the positions of coded data and of indicators.
        keeps_positions = tag in _FIXED_LENGTH_TAGS or (bool(subfields) and len(head) == 2)
        head = NOT_TEXT.sub(" " if keeps_positions else "", head)
        subfields = [NOT_TEXT.sub("", subfield) for subfield in subfields]
    subfields = list(filter(None, subfields))
    if not subfields and not is_data_tag(tag):
        return head.replace("\\", " ") if tag in _FIXED_LENGTH_TAGS else head

    indicators, extra = head[:2].translate(_STAND_INS), head[2:]
    if len(extra.strip()) > (1 if subfields else 0):
        warnings.append(_("Field {tag} had no subfield code; its text is now $a.", tag=tag))
        if indicators.strip(" 0123456789"):
            indicators, extra = "  ", head
        subfields.insert(0, "a" + extra)
    elif extra or not _INDICATORS.fullmatch(indicators):
        warnings.append(_("Field {tag} had bad indicators.", tag=tag))
        indicators = re.sub("[^ -~]", " ", indicators).ljust(2)
    return SUBFIELD_MARK.join([indicators, *subfields])


def _composed(value: str) -> str:
    """NFC, without letting a stray diacritic join the subfield code before it."""
    head, *subfields = value.split(SUBFIELD_MARK)
    composed = (subfield[0] + unicodedata.normalize("NFC", subfield[1:]) for subfield in subfields)
    return SUBFIELD_MARK.join([unicodedata.normalize("NFC", head), *composed])


def _is_encoded_twice(text: str) -> bool:
    return any(map(text.__contains__, "ÃÄÅÌÐÑâ")) and _ENCODED_TWICE.search(text) is not None


def _aligned_leader(draft: Draft) -> str:
    leader = _BLANK_IN_LEADER.sub(" ", draft.leader)
    if not leader.strip():
        draft.warnings.append(_("The record had no leader; it was taken for a book."))
        return _DEFAULT_LEADER
    if len(leader) == LEADER_LENGTH:
        return leader
    # Blanks at either end are often trimmed, and sometimes added.
    if from_status := _LEADER_FROM_STATUS.search(leader):
        leader = "00000" + from_status[0].rstrip()
    if not from_status or not LEADER_LENGTH - 2 <= len(leader) <= LEADER_LENGTH:
        draft.warnings.append(_("The leader was not 24 characters long."))
    return leader[:LEADER_LENGTH].ljust(LEADER_LENGTH)


def _with_references_resolved(draft: Draft, leader: str) -> Record:
    draft.leader = leader
    draft.values = [resolve_references(value) for value in draft.values]
    draft.transcoded, draft.may_hold_references = True, False
    return finish(draft, Flavour.MARC21)


def _declare_unicode(record: Record) -> None:
    """Make UNIMARC's 100$a name the character set that the text is now in."""
    at = 26 if kind_of(record) is RecordKind.BIBLIOGRAPHIC else 13
    for index, field in enumerate(record.fields):
        if field.tag == "100" and len(coded := field.get("a")) >= at + 2:
            declared = f"{SUBFIELD_MARK}a{coded[:at]}50  {coded[at + 4 :]}"
            record.fields[index] = Field("100", field.data.replace(f"{SUBFIELD_MARK}a{coded}", declared, 1))
