"""What MARC-8 and ISO 5426 share: a diacritic is written before its letter, where Unicode puts it after."""

import codecs
import re
from collections.abc import Mapping

UNKNOWN = "\ufffd"

_MARKS_THEN_LETTER = re.compile("([\u0300-\u036f\ufe20-\ufe2f]+)([^\x00-\x1f]?)")
_SUBFIELD_CODE_MARK = re.compile("(?<=\x1f)[\u0300-\u036f\ufe20-\ufe2f]")


def byte_table(upper_half: Mapping[int, str]) -> str:
    """The character for each of the 256 bytes: ASCII, then the given ones."""
    return "".join(chr(byte) if byte < 0x80 else upper_half.get(byte, UNKNOWN) for byte in range(256))


def decode_with(table: str, data: bytes) -> str:
    text = codecs.charmap_decode(data, "strict", table)[0]  # type: ignore[arg-type]  # a str is the quick kind
    return _MARKS_THEN_LETTER.sub(_letter_first, _SUBFIELD_CODE_MARK.sub(UNKNOWN, text))


def _letter_first(found: re.Match[str]) -> str:
    return found[2] + found[1]
