"""Writes MARC records, always as UTF-8."""

import re
from collections.abc import Callable
from typing import BinaryIO, NamedTuple, Self

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.marc.formats import iso2709, marc_json, marcxml, mrk
from ils.marc.formats.canonical import NOT_TEXT, TAG
from ils.marc.formats.draft import is_data_tag
from ils.marc.record import Record
from schema.terms.catalogue import Flavour


class _Layout(NamedTuple):
    encode: Callable[[Record], bytes]
    opening: bytes = b""
    between: bytes = b""
    closing: bytes = b""


_LAYOUTS = {
    "iso2709": _Layout(iso2709.write),
    "marcxml": _Layout(
        lambda record: marcxml.write(record).encode(), marcxml.OPENING.encode(), b"", marcxml.CLOSING.encode()
    ),
    "json": _Layout(lambda record: marc_json.write(record).encode(), b"[\n", b",\n", b"\n]\n"),
    "mrk": _Layout(lambda record: mrk.write(record).encode() + b"\n"),
}
_LEADER = re.compile("[ -~]{24}")
_INDICATORS = re.compile(r"[ -~]{2}(?:\x1f|\Z)")


class MarcWriter:
    """Writes records to a stream, which stays open. Leaving the `with` block finishes the file."""

    def __init__(self, stream: BinaryIO, format: str) -> None:  # noqa: A002
        if format not in _LAYOUTS:
            message = _("“{name}” is not one of {formats}.", name=format, formats=", ".join(_LAYOUTS))
            raise Invalid(message, argument="format")
        self._stream = stream
        self._layout = _LAYOUTS[format]
        self._before_next = b""

    def __enter__(self) -> Self:
        self._stream.write(self._layout.opening)
        return self

    def __exit__(self, failure: type[BaseException] | None, *_details: object) -> None:
        if failure is None:  # a file that was broken off must not look whole
            self._stream.write(self._layout.closing)

    def write(self, record: Record) -> None:
        """Raises `Invalid`, having written nothing, for a record that the format cannot hold."""
        self._stream.write(self._before_next + self._layout.encode(_checked(record)))
        self._before_next = self._layout.between


def to_xml(record: Record) -> str:
    """A MARCXML `record` element that names its namespace, to stand alone or in an envelope."""
    return marcxml.write(_checked(record), standalone=True)


def to_mrk(record: Record) -> str:
    """MarcEdit's text, a line for each field."""
    return mrk.write(record)


def _checked(record: Record) -> Record:
    """Refuse what would corrupt a file. Records that were read never hold it; ones built by hand may."""
    if not _LEADER.fullmatch(record.leader):
        raise Invalid(_("The leader must be 24 plain characters."))
    for field in record.fields:
        if not TAG.fullmatch(field.tag):
            raise Invalid(_("{tag} is not a tag of three letters or digits.", tag=ascii(field.tag)))
        if found := NOT_TEXT.search(field.data):
            code = f"U+{ord(found[0]):04X}"
            raise Invalid(_("Field {tag} holds the control character {code}.", tag=field.tag, code=code))
        if not _INDICATORS.match(field.data) and (is_data_tag(field.tag) or not field.is_control):
            raise Invalid(_("Field {tag} must have two indicators.", tag=field.tag))
    if record.flavour is Flavour.MARC21 and record.leader[9] != "a":
        return Record(f"{record.leader[:9]}a{record.leader[10:]}", record.fields, record.flavour)
    return record
