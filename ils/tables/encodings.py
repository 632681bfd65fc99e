"""The encoding of a text file, which offices seldom state."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable
from itertools import filterfalse, islice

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
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
_BLOCK = re.compile(rb".{1,65536}[\x80-\xff]*", re.DOTALL)
_BESIDE_LETTERS = "’‘“”«»–—…®™\xa0"
_ON_THEIR_OWN = "€£°©§½¼¾²×±"
_MOST_WORDS = 2000
_MOST_RUNS = 200_000


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    if encoding := encoding or _wide_encoding(content):
        return _decoded(content, encoding), encoding
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode(), "utf-8"
    except UnicodeDecodeError as error:
        first_stray = error.start
    # Cells added by another program may be in a code page while the rest is UTF-8.
    runs = Counter(run[0] for run in islice(_BEYOND_ASCII.finditer(content), _MOST_RUNS))
    if sum(count * (1 if _is_utf8(run) else -0.25) for run, count in runs.items()) <= 0:
        page = _code_page_of(_BYTE_WORD.findall(_sample(content, first_stray)), content)
        return content.decode(page, "replace"), page
    page = _code_page_of(filterfalse(_is_utf8, _BYTE_WORD.findall(_sample(content, first_stray))), content)

    def as_utf8(run: re.Match[bytes]) -> bytes:
        return run[0] if _is_utf8(run[0]) else run[0].decode(page, "replace").encode()

    return "".join(_BEYOND_ASCII.sub(as_utf8, block[0]).decode() for block in _BLOCK.finditer(content)), page


def is_doubtful(detected: str | None) -> bool:
    """Whether it is a code page, and not the usual one."""
    return detected in _CODE_PAGES and detected != "cp1252"


def _sample(content: bytes, first_stray: int) -> bytes:
    start = max(first_stray - 1000, 0)
    return content[start : start + 2**20]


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


def _code_page_of(found: Iterable[bytes], content: bytes) -> str:
    words = Counter(word for word in found if not word.isascii())
    sample = [word[:40] for word, _count in words.most_common(_MOST_WORDS)]
    page = max(
        _CODE_PAGES, key=lambda page: sum(_sense(word.decode(page, "replace"), _CODE_PAGES[page]) for word in sample)
    )
    if b"\0" not in content and _is_gibberish(sample, page):  # What is not text at all is refused as such, later.
        message = _("The encoding cannot be told. Name it, such as gbk or cp1256, or save the file as UTF-8.")
        raise Invalid(message, argument="encoding")
    return page


def _is_gibberish(sample: list[bytes], page: str) -> bool:
    """As text in another script is, through any of these pages. A lone sign such as © proves nothing."""
    words = [word.decode(page, "replace") for word in sample if sum(byte > 0x7F for byte in word) > 1]
    senseless = sum(_sense(word, _CODE_PAGES[page]) < 0 or not _is_cased(word) for word in words)
    return senseless > max(len(words) / 2, 1)


def _is_cased(word: str) -> bool:
    return all(part.isupper() or part[1:] == part[1:].lower() for part in re.split(r"\W", word))


def _sense(word: str, usual: str) -> int:
    """How much a word looks like writing, rather than like bytes read through the wrong code page."""
    letters = [character for character in word if character.isalpha()]
    foreign = [letter for letter in letters if not letter.isascii()]
    signs = [character for character in word if not character.isalpha()]
    latin = usual[0] < "\u0370"
    if (latin and len(foreign) == len(letters) > 2) or (not latin and 0 < len(foreign) < len(letters)):
        return -2 * len(foreign)
    expected = _BESIDE_LETTERS if len(letters) > 1 else _BESIDE_LETTERS + _ON_THEIR_OWN
    odd_signs = sum(sign not in expected or (sign not in "’–—\xa0" and sign in word[1:-1]) for sign in signs)
    likely = sum(letter.lower() in usual for letter in foreign) + len(signs) - odd_signs
    return likely - 2 * odd_signs - 2 * (not _is_cased(word))
