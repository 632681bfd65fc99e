"""MarcEdit's text format: a line for each field, such as `=245  10$aTitle`."""

import re
from collections.abc import Iterator

from ils.core.i18n import _
from ils.marc.charsets.decoder import Decoder
from ils.marc.formats import mnemonics
from ils.marc.formats.draft import MAX_FIELDS, Draft, Unreadable, cut_short, is_data_tag, too_many_fields
from ils.marc.formats.source import MAX_RECORD_BYTES, Source, record_too_large
from ils.marc.record import SUBFIELD_MARK, Field, Record

FIELD_LINE = re.compile(rb"^(?:\xef\xbb\xbf|[ \t])*+=[0-9A-Za-z]{3}(?:\s|\xc2?\xa0|$)", re.MULTILINE)

_LINE = re.compile(
    r"[ \t]*=([0-9A-Za-z]{3})(?:[ \xa0]{2}|\s|$)(.*)", re.DOTALL
)  # a web page or an e-mail has no-break spaces
_BOM = b"\xef\xbb\xbf"


def read(source: Source, decoder: Decoder) -> Iterator[Draft | Unreadable]:
    lines: list[bytes] = []
    size = 0
    follows_blank = has_fields = False
    for marked in source.lines():
        line = marked.removeprefix(_BOM).rstrip(b"\x1a")
        size += len(marked) + 1
        if size > MAX_RECORD_BYTES:
            raise record_too_large()
        if not line.strip():
            follows_blank = True
            continue
        if has_fields and _starts_record(line.lstrip(), lines, follows_blank):
            yield _parse(lines, decoder)
            lines, size = [], len(marked)
        has_fields = has_fields or bool(FIELD_LINE.match(line))  # what comes before the first is a heading
        if has_fields:
            lines.append(line)
        follows_blank = False
    if lines:
        yield cut_short(b"\n".join(lines)) if source.is_cut_short else _parse(lines, decoder)


def write(record: Record) -> str:
    leader = mnemonics.escape(record.leader).replace(" ", "\\")
    return "".join([f"=LDR  {leader}\n", *(f"={field.tag}  {_spelt(field)}\n" for field in record.fields)])


def _spelt(field: Field) -> str:
    head, mark, subfields = mnemonics.escape(field.data).partition(SUBFIELD_MARK)
    return head.replace(" ", "\\") + (mark + subfields).replace(SUBFIELD_MARK, "$")


def _starts_record(line: bytes, lines: list[bytes], follows_blank: bool) -> bool:
    """A blank line alone ends only a record that has no leader: editors leave them inside records too."""
    if line.startswith(b"=LDR"):
        return follows_blank or len(lines) > 5 or _has_leader(lines) or not lines[0].startswith(b"=00")
    return follows_blank and line.startswith(b"=") and (not _has_leader(lines) or _restarts(line, lines[-1]))


def _has_leader(lines: list[bytes]) -> bool:
    return any(line.lstrip().startswith((b"=LDR", b"=000")) for line in lines[:6])


def _restarts(line: bytes, previous: bytes) -> bool:
    return line.startswith((b"=000", b"=001")) and not previous.startswith(b"=LDR")


def _parse(lines: list[bytes], decoder: Decoder) -> Draft | Unreadable:
    raw = b"\n".join(lines)
    if len(lines) > MAX_FIELDS + 1:  # and the leader
        return too_many_fields(raw)
    text, transcoded, warnings = decoder.decode(raw)
    draft = Draft(raw, warnings=warnings, transcoded=transcoded, may_hold_references=raw.isascii())
    fields: list[tuple[str, list[str]]] = []
    for line in _unpadded(text.split("\n")):
        if found := _LINE.match(line):
            fields.append((found[1], [found[2]]))
        elif fields:
            fields[-1][1].append(line)
            warnings.append(_("A line without a tag was joined to field {tag}.", tag=fields[-1][0]))
    for tag, written in fields:
        value = _value(tag, " ".join(written))
        if tag == "LDR" or (tag == "000" and not draft.leader):
            draft.leader = value
        else:
            draft.add(tag, value)
    return draft


def _unpadded(lines: list[str]) -> list[str]:
    """Spaces at the end of every line come from an editor or a terminal. At the end of some, they are data."""
    is_padded = len(lines) > 2 and all(line.endswith((" ", "\t")) for line in lines)
    return [line.rstrip(" \t") for line in lines] if is_padded else lines


def _value(tag: str, written: str) -> str:
    written = written.replace(SUBFIELD_MARK, "\0")
    head, mark, subfields = written.partition("$")
    if tag.startswith("00") and len(mnemonics.expand(head)) != 2:
        head, mark, subfields = written, "", ""  # a bare dollar in a control field is only a dollar
    if len(head) <= 2 or not is_data_tag(tag):
        head = head.replace("\\", " ")
    return mnemonics.expand(head + (mark + subfields).replace("$", SUBFIELD_MARK))
