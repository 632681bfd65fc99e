"""MARC-8: ASCII and extended Latin by default, other scripts by escape sequences, the rest by reference."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from ils.marc.charsets.diacritics import UNKNOWN, byte_table, decode_with, join_halves

_Character = tuple[str, bool]  # its text, and whether it is a diacritic

_ASCII, _EXTENDED_LATIN, _EAST_ASIAN, _GREEK, _GREEK_SYMBOLS = b"BE1Sg"
_SPACE = 0x20
_DESIGNATES_UPPER_HALF = (b")", b"-")

ESCAPE = re.compile(rb"\x1b(?:(\$?[(,)\-]|\$)!?([1234BENQS])|([bgps]))")
_ESCAPED_STRETCH = re.compile(rb"(\x1b[^\x1e\x1f]*)")
_REFERENCE = re.compile("&([\u0300-\u036f\ufe20-\ufe2f]*)#x([0-9A-Fa-f]{2,6});")


def decode(data: bytes) -> str:
    """The text, not yet normalised, with U+FFFD for each byte that means nothing.

    The default sets return at the end of each subfield, since many records never escape back to them.
    """
    first, *rest = _ESCAPED_STRETCH.split(data)
    text: list[str] = []
    for escaped, plain in zip(rest[::2], rest[1::2], strict=True):
        before = first.rstrip(_latin_diacritics())  # a diacritic may wait for a letter of the next script
        text += decode_with(_latin_table(), before), _decode_escaped(first[len(before) :] + escaped)
        first = plain
    return resolve_references(join_halves("".join(text) + decode_with(_latin_table(), first)))


def resolve_references(text: str) -> str:
    """Turn each `&#x0416;` into the character that MARC-8 had no code for."""
    return _REFERENCE.sub(_referenced, text) if "#x" in text else text


def latin_character(byte: int) -> _Character:
    return _character_set(_EXTENDED_LATIN).get(byte & 0x7F, (UNKNOWN, False))


def _referenced(found: re.Match[str]) -> str:
    point = int(found[2], 16)
    return chr(point) + found[1] if _SPACE <= point <= 0x10FFFF else found[0]


def _decode_escaped(data: bytes) -> str:
    text: list[str] = []
    waiting: list[str] = []
    for character, is_diacritic in _characters(data):
        if is_diacritic:
            waiting.append(character)
        else:
            text += character, *waiting
            waiting.clear()
    return "".join(text + waiting)


def _characters(data: bytes) -> Iterator[_Character]:
    in_use = [_ASCII, _EXTENDED_LATIN]  # for the lower and the upper half of the bytes
    at = 0
    while at < len(data):
        byte = data[at]
        if byte == 0x1B and (escape := ESCAPE.match(data, at)):
            name = (escape[2] or escape[3].replace(b"s", b"B"))[0]
            in_use[(escape[1] or b"").endswith(_DESIGNATES_UPPER_HALF)] = name
            at = escape.end()
        elif byte & 0x7F <= _SPACE:
            yield _latin_table()[byte], False
            at += 1
        else:
            name = in_use[byte >> 7]
            code = data[at : at + (3 if name == _EAST_ASIAN else 1)].partition(b"\x1b")[0]
            yield _character_set(name).get(int.from_bytes(code) & 0x7F7F7F, (UNKNOWN, False))
            at += len(code)


@cache
def _character_set(name: int) -> Mapping[int, _Character]:
    """A set by its seven-bit codes, because any set may be put in either half."""
    from pymarc.marc8_mapping import CODESETS, ODD_MAP

    found = {code & 0x7F7F7F: (chr(point), bool(mark)) for code, (point, mark) in CODESETS[name].items()}
    if name == _EAST_ASIAN:
        found |= {code: (chr(point), False) for code, point in ODD_MAP.items()}
    if name == _GREEK_SYMBOLS:  # it has three letters, but OCLC spells whole Greek words with it, accents last
        found = {code: (text, False) for code, (text, _) in _character_set(_GREEK).items()} | found
    return found


@cache
def _latin_table() -> str:
    return byte_table({code | 0x80: text for code, (text, _) in _character_set(_EXTENDED_LATIN).items()})


@cache
def _latin_diacritics() -> bytes:
    return bytes(code | 0x80 for code, (_, mark) in _character_set(_EXTENDED_LATIN).items() if mark)
