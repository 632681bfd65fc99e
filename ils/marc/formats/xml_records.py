"""Finds the MARC records in XML, whatever surrounds them.

A parser stops for good at the first fault, so the file is cut into records first and each is parsed alone.
"""

import html
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from xml.parsers import expat

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.marc.formats.draft import Unreadable, cut_short
from ils.marc.formats.source import MAX_NESTING, Source, nested_too_deep

_PREFIX = rb"(?:[\w.-]{1,40}+:)?+"
_LANDMARK = re.compile(rb"<(?:/?%b[Rr]ecord(?:\s[^<>]{0,4000}+)?>|!--|!\[CDATA\[|!ENTITY)" % _PREFIX)
_CLOSERS = {b"<!--": re.compile(b"-->"), b"<![CDATA[": re.compile(rb"\]\]>")}
_MARC_ELEMENT = re.compile(rb"(?i)<%b(?:leader|controlfield|datafield)[\s>]" % _PREFIX)
_PACKED = re.compile(rb"<%brecordData[^<>]*+>\s*+(?:<!\[CDATA\[(.*)|(&lt;[^<]*))" % _PREFIX, re.DOTALL)
_EMPTY = re.compile(rb"<[^<>]*>\s*</[^<>]*>")
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_ROOT = re.compile(rb"<%b([A-Za-z][\w.-]*)" % _PREFIX)


def records(source: Source) -> Iterator[bytes | Unreadable]:
    """Each `record` element that holds MARC fields. Those of OAI-PMH and SRU only wrap them."""
    opening = source.peek(1 << 16)
    refuse_deep_nesting(opening)
    root = _ROOT.search(_COMMENT.sub(b"", opening))
    for is_record, data in _stretches(source):
        if is_record is None:
            if _MARC_ELEMENT.search(data) or (root and not _ends_well(data, root[1])):
                yield cut_short(data.strip())
        elif is_record and (packed := _PACKED.search(data)):
            inner = packed[1] or _unescaped(packed[2] or b"")
            stretches = _stretches(Source(io.BytesIO(inner)))
            yield from (part for is_inner, part in stretches if is_inner and _MARC_ELEMENT.search(part))
        elif is_record and _MARC_ELEMENT.search(data):
            yield data
        elif is_record and _EMPTY.fullmatch(data):
            yield Unreadable(_("The record has no fields."), data)
        elif _MARC_ELEMENT.search(_COMMENT.sub(b"", data)):
            yield Unreadable(_("These fields are not inside a record."), data)


def refuse_deep_nesting(xml: bytes | str) -> None:
    """Refuse entities and depth in as much of the text as is well-formed."""
    depth = 0

    def descend(_name: str, _attributes: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_NESTING:
            raise nested_too_deep()

    def ascend(_name: str) -> None:
        nonlocal depth
        depth -= 1

    def declare_entity(*_details: object) -> None:
        raise _entities_refused()

    parser = expat.ParserCreate("iso-8859-1")
    parser.StartElementHandler, parser.EndElementHandler = descend, ascend
    parser.EntityDeclHandler = declare_entity
    with suppress(expat.ExpatError, ValueError):
        parser.Parse(xml)


def _entities_refused() -> Invalid:
    return Invalid(_("The XML declares entities in its DOCTYPE, which is not allowed."))


def _stretches(source: Source) -> Iterator[tuple[bool | None, bytes]]:
    """The file cut at every record tag: True for what a start tag opens, None for the last piece."""
    closers = dict(_CLOSERS)
    is_open = False
    at = 0
    while found := source.find(_LANDMARK, at):
        start, mark = found
        at = start + len(mark)
        if mark == b"<!ENTITY":
            raise _entities_refused()
        if mark in closers:
            at = _past(source, closers, mark, at)
        elif mark.startswith(b"</"):
            yield is_open, source.take(at)
            is_open, at = False, 0
        elif mark not in _CLOSERS and not mark.endswith(b"/>"):
            yield is_open, source.take(start)
            is_open, at = True, len(mark)
    yield None, source.take_rest()


def _past(source: Source, closers: dict[bytes, re.Pattern[bytes]], opener: bytes, at: int) -> int:
    """The end of a comment or CDATA section. One that never closes must not swallow the records after it."""
    with suppress(Invalid):
        if closer := source.find(closers[opener], at):
            return closer[0]
    del closers[opener]
    return at


def _ends_well(tail: bytes, root: bytes) -> bool:
    if root.lower() == b"record":
        return tail.rfind(b"<") <= tail.rfind(b">")
    ending = rb"</%b(?:%b|collection)\s*>|<%b%b[^<>]*/>" % (
        _PREFIX,
        re.escape(root),
        _PREFIX,
        re.escape(root),
    )
    return re.search(ending, tail) is not None


def _unescaped(packed: bytes) -> bytes:
    return re.sub(rb"&#?\w{1,8};", lambda found: html.unescape(found[0].decode()).encode(), packed)
