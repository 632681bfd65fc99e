"""Turns a record's bytes into text, going by the bytes: what a record claims is too often wrong."""

import codecs
import re
import unicodedata
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.marc.charsets import iso5426, marc8
from ils.marc.charsets.diacritics import UNKNOWN
from ils.marc.charsets.plausibility import oddness, plausibility

UTF8, MARC8, ISO5426 = "utf-8", "marc-8", "iso5426"

# The first wins a tie.
_CANDIDATES = (MARC8, ISO5426, "cp1252", "cp1250", "cp850", "cp1251", "koi8-r", "cp866")
_RARER = ("cp1250", "cp850")
_ALIASES = {"marc8": MARC8, "ansel": MARC8, "iso5426": ISO5426}
# A file's favourite encoding starts each record with a lead, which grows as records agree with it.
_LEAST_LEAD, _SETTLED_LEAD, _COST_OF_DISSENT = 4, 16, 4
_GREATEST_SAY = 8
_CLOSE_CALL = 2
_SAMPLE_WORDS = 80

_WORD_BEYOND_ASCII = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,30}+[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_NOT_WORDS = re.compile(rb"\x1f[a-z]|\$\$?[a-z]|[\xe0-\xfe]&#x")  # subfield codes, and accents on references
_LONE_STRAY_BYTE = re.compile("(?<![\udc80-\udcff])[\udca0-\udcff](?=[^\udc80-\udcff])")
_PIECE = re.compile(rb"[^\x1e\x1f\n<>\"]+|.", re.DOTALL)
_PAIRED_NON_SORT = re.compile("[\x88ˆ]([^\x1e\x1f\x88ˆ]{1,40}?)[\x89‰]")


class Decoded(NamedTuple):
    text: str
    transcoded: bool  # it was not Unicode
    warnings: list[str]


def encoding_named(name: str) -> str:
    """The one spelling of an encoding's name."""
    if alias := _ALIASES.get(re.sub("[-_ ]", "", name.lower())):
        return alias
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(name).name
        if codec.startswith(("utf-8", "utf-16", "utf-32")):
            return UTF8  # the source has already turned the wide forms into UTF-8
        if codec in ("iso8859-1", "ascii"):
            return "cp1252"  # a superset, and what such files hold
        if (plain := b"az09 <\\u0041>+-\x1e\x1f").decode(codec, "replace") == plain.decode():
            return codec
    message = _("“{name}” is not a known encoding. Try utf-8, marc-8, iso5426, cp1252 or cp1251.", name=name)
    raise Invalid(message, argument="encoding")


class Decoder:
    """Decodes the records of one file, each on its own evidence and that of the others."""

    def __init__(self, opening: bytes = b"", *, forced: str | None = None) -> None:
        self._forced = encoding_named(forced) if forced else None
        self._declared: str | None = None
        self._unweighed_opening = opening
        self._points: Counter[str] = Counter()
        self._lead = _LEAST_LEAD
        self._has_seen_utf8 = False

    def declare(self, name: str) -> None:
        """Believe the file about whatever in it is not UTF-8, if it names a known encoding."""
        with suppress(Invalid):
            encoding = encoding_named(name)
            self._declared = None if encoding == UTF8 else encoding

    def decode(self, data: bytes) -> Decoded:
        if self._forced:
            return _transcode(data, self._forced)
        try:
            text = data.decode()
        except UnicodeDecodeError:
            return _transcode(data, self._declared) if self._declared else self._guess(data)
        if "\x1b" in text and text.isascii() and marc8.ESCAPE.search(data):
            return _transcode(data, MARC8)
        self._has_seen_utf8 = self._has_seen_utf8 or not text.isascii()
        return Decoded(text, False, [])

    def _guess(self, data: bytes) -> Decoded:
        self._weigh_opening()
        is_legacy_file = bool(self._points) and not self._has_seen_utf8
        if _is_mostly_utf8(data, odds=3 if is_legacy_file else 1):
            return self._decode_mixture(data)
        encoding, is_doubtful = self._likeliest(data)
        decoded = _transcode(data, encoding)
        if is_doubtful:
            decoded.warnings.append(_("The encoding is a guess, {name}; check the accents.", name=encoding))
        return decoded

    def _decode_mixture(self, data: bytes) -> Decoded:
        """UTF-8 with a few subfields pasted in from another encoding, or cut in mid-character."""
        pieces = _PIECE.findall(data)
        foreign = {piece for piece in pieces if not _is_mostly_utf8(piece) and len(piece) > 2}
        encoding = self._likeliest(b" ".join(sorted(foreign)))[0] if foreign else UTF8
        text = "".join(_composed(piece, encoding) if piece in foreign else _patched(piece) for piece in pieces)
        return Decoded(text, False, [_("Part of the text was not valid UTF-8; check its accents.")])

    def _likeliest(self, data: bytes) -> tuple[str, bool]:
        """An encoding, and whether another that gives other text is about as likely."""
        if marc8.ESCAPE.search(data):
            return MARC8, False
        sample = _sample(data)
        favourite = max(_CANDIDATES, key=self._points.__getitem__) if self._points else None
        is_settled = self._lead == _SETTLED_LEAD
        if favourite and is_settled and not oddness(_composed(sample, favourite)):
            return favourite, False
        points = _points(sample)
        if not is_settled:
            self._tally(points)
        if favourite and UNKNOWN not in _composed(sample, favourite):
            points[favourite] += self._lead
        best = max(points, key=points.__getitem__)
        evidence = points if best != favourite else self._points
        close = {_composed(sample, rival) for rival in points if evidence[rival] >= evidence[best] - _CLOSE_CALL}
        change = 1 if best == favourite else -_COST_OF_DISSENT
        self._lead = min(max(self._lead + change, _LEAST_LEAD), _SETTLED_LEAD)
        return best, len(close) > 1

    def _weigh_opening(self) -> None:
        opening, self._unweighed_opening = self._unweighed_opening, b""
        for part in re.split(rb"\x1d|\n\r?\n|record>", opening)[:200]:
            if not _is_mostly_utf8(part) and not marc8.ESCAPE.search(part):
                self._tally(_points(_sample(part)))

    def _tally(self, points: dict[str, int]) -> None:
        """One record's say is limited, so that a long foreign one cannot outvote the rest."""
        best = max(points.values())
        self._points.update({name: max(score - best, -_GREATEST_SAY) for name, score in points.items()})


def _points(sample: bytes) -> dict[str, int]:
    return {encoding: plausibility(_composed(sample, encoding)) - (encoding in _RARER) for encoding in _CANDIDATES}


def _sample(data: bytes) -> bytes:
    """The words that tell encodings apart, each once."""
    words = dict.fromkeys(_WORD_BEYOND_ASCII.findall(_NOT_WORDS.sub(b" ", data)))
    return b" ".join([*list(words)[:_SAMPLE_WORDS], b""])


def _is_mostly_utf8(data: bytes, odds: int = 1) -> bool:
    """Whether so many characters beyond ASCII are sound for each byte that is not."""
    sound = data.decode(errors="ignore")
    stray_bytes = len(data) - len(sound.encode())
    sound_characters = len(sound) - len(sound.encode("ascii", "ignore"))
    return sound_characters >= odds * stray_bytes


def _patched(data: bytes) -> str:
    """UTF-8 in which a lone byte is read as Latin-1. Others that are stray were parts of a character."""
    text = _LONE_STRAY_BYTE.sub(lambda found: chr(ord(found[0]) & 0xFF), data.decode(errors="surrogateescape"))
    return text.encode(errors="surrogateescape").decode(errors="replace")


def _composed(data: bytes, encoding: str) -> str:
    return unicodedata.normalize("NFC", _text(data, encoding))


def _text(data: bytes, encoding: str) -> str:
    if encoding == MARC8:
        return marc8.decode(data)
    if encoding == ISO5426:
        return iso5426.decode(data)
    text = data.decode(encoding, "replace")
    if encoding != UTF8 and b"\x89" in data:
        return _PAIRED_NON_SORT.sub("\x98\\1\x9c", text)
    return text


def _transcode(data: bytes, encoding: str) -> Decoded:
    text = _text(data, encoding)
    warnings = []
    if text.count(UNKNOWN) > data.count(UNKNOWN.encode()):
        warnings.append(_("Bytes that mean nothing in {encoding} were replaced by �.", encoding=encoding))
    return Decoded(text, encoding != UTF8 and (not data.isascii() or b"\x1b" in data), warnings)
