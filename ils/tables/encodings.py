"""The encoding of a text file, which offices seldom state."""

import codecs
import re
from collections import Counter

from ils.core.errors import Invalid
from ils.core.i18n import _

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "éèàçüöäáíóúñêâîôûùòìëïãõßåøæœ"
_CENTRAL = "áéíóúýčďěňřšťůžąćęłńśźżőűöüäăşţâî"
_CYRILLIC = "оеаинтсрвлкмдпуяыьгзбчй"
# The letters that each code page is mostly used for. Where two read equally well, the earlier is the likelier.
_CODE_PAGES = {
    "cp1252": _WESTERN + "šž",
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1251": _CYRILLIC,
    "cp1253": "αοιετσνηυρπκμλςάέίόήύώγδ",
}
_BYTE_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_END_OF_NON_ASCII = re.compile(rb"(?<=[\x80-\xff])(?=[\0-\x7f])")
_BESIDE_LETTERS = "’‘“”«»–—…\xa0"
_MOST_WORDS = 2000


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    if encoding := encoding or _wide_encoding(content):
        return _decoded(content, encoding), encoding
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode(), "utf-8"
    except UnicodeDecodeError:
        # Cells added by another program may be in a code page while the rest is UTF-8.
        pieces = [(piece, _is_utf8(piece)) for piece in _END_OF_NON_ASCII.split(content)]
        mixed = sum(1 if is_utf8 else -0.25 for piece, is_utf8 in pieces if not piece.isascii()) > 0
        page = _likeliest_code_page(b"".join(piece for piece, is_utf8 in pieces if not is_utf8) if mixed else content)
        return "".join(
            piece.decode("utf-8" if mixed and is_utf8 else page, "replace") for piece, is_utf8 in pieces
        ), page


def _decoded(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise Invalid(_("Line {line} is not in the encoding {encoding}.", line=line, encoding=encoding)) from None
    except (LookupError, ValueError):
        message = _("“{text}” is not an encoding such as utf-8 or cp1252.", text=encoding)
        raise Invalid(message, argument="encoding") from None


def _wide_encoding(content: bytes) -> str | None:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 10 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(piece: bytes) -> bool:
    return piece.decode("utf-8", "ignore").encode() == piece


def _likeliest_code_page(content: bytes) -> str:
    words = Counter(word for word in _BYTE_WORD.findall(content[: 2**20]) if not word.isascii())
    sample = [word[:40] for word, _count in words.most_common(_MOST_WORDS)]
    return max(
        _CODE_PAGES, key=lambda page: sum(_sense(word.decode(page, "replace"), _CODE_PAGES[page]) for word in sample)
    )


def _sense(word: str, usual: str) -> int:
    """How much a word looks like writing, rather than like bytes read through the wrong code page."""
    letters = [character for character in word if character.isalpha()]
    foreign = [letter for letter in letters if not letter.isascii()]
    signs = [character for character in word if not character.isalpha()]
    latin = usual[0] < "\u0370"
    if (latin and len(foreign) == len(letters) > 2) or (not latin and 0 < len(foreign) < len(letters)):
        return -2 * len(foreign)
    cased = all(part.isupper() or part[1:] == part[1:].lower() for part in re.split(r"\W", word))
    expected = _BESIDE_LETTERS if len(letters) > 1 else _BESIDE_LETTERS + "€£°"
    odd_signs = sum(sign not in expected or (sign not in "’–—\xa0" and sign in word[1:-1]) for sign in signs)
    likely = sum(letter.lower() in usual for letter in foreign) + len(signs) - odd_signs
    return likely - 2 * odd_signs - 2 * (not cased)
