"""A file's bytes, unzipped and read a little at a time, with a window to search them through."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from itertools import islice

from ils.core.errors import Invalid
from ils.core.i18n import _

MAX_RECORD_BYTES = 10_000_000
MAX_NESTING = 100
MAX_EXPANSION = 500
_EXPANSION_ALWAYS_ALLOWED = 20_000_000
_CHUNK = 1 << 16
_LONGEST_MATCH = 4096

_WIDE_ENCODINGS = [
    (re.compile(rb"\xff\xfe\0\0|[^\0]\0\0\0[^\0]\0\0\0"), "utf-32-le"),
    (re.compile(rb"\0\0\xfe\xff|\0\0\0[^\0]\0\0\0[^\0]"), "utf-32-be"),
    (re.compile(rb"\xff\xfe|(?:[^\0]\0){4}"), "utf-16-le"),
    (re.compile(rb"\xfe\xff|(?:\0[^\0]){4}"), "utf-16-be"),
]


def record_too_large() -> Invalid:
    return Invalid(_("No record ends within {size} MB, the limit for one record.", size=MAX_RECORD_BYTES // 1_000_000))


def nested_too_deep() -> Invalid:
    return Invalid(_("The file is nested more than {depth} levels deep, the limit.", depth=MAX_NESTING))


class Source:
    """Offsets count from the first byte not yet taken. UTF-16 and UTF-32 arrive as UTF-8."""

    def __init__(self, file: io.BufferedIOBase) -> None:
        self.is_cut_short = False  # known only of a compressed file, once its end is reached
        self._file = file
        self._size = file.seek(0, io.SEEK_END)
        self._chunks = filter(None, _narrowed(self._read()))
        self._window = b""
        self._at = 0
        if self.peek(3) == codecs.BOM_UTF8:
            self.take(3)

    @property
    def fraction_read(self) -> float:
        return 1.0 if self._file.closed or not self._size else min(self._file.tell() / self._size, 1.0)

    def peek(self, size: int) -> bytes:
        while len(self._window) - self._at < size and self._widen():
            pass
        return self._window[self._at : self._at + size]

    def take(self, size: int) -> bytes:
        data = self.peek(size)
        self._at += len(data)
        return data

    def take_rest(self) -> bytes:
        """What is left after a search that found nothing."""
        return self.take(MAX_RECORD_BYTES)

    def find(self, pattern: re.Pattern[bytes], start: int = 0) -> tuple[int, bytes] | None:
        """The offset and the bytes of the next match, looking no further than a record may reach."""
        while not (found := pattern.search(self._window, self._at + start)):
            searched = len(self._window) - self._at
            if searched > MAX_RECORD_BYTES:
                raise record_too_large()
            if not self._widen():
                return None
            start = max(start, searched - _LONGEST_MATCH)
        if found.start() - self._at > MAX_RECORD_BYTES:
            raise record_too_large()
        return found.start() - self._at, found[0]

    def lines(self) -> Iterator[bytes]:
        """Every line that is left, without its ending of either kind."""
        unfinished = b""
        while data := self.take(_CHUNK):
            *whole, unfinished = (unfinished + data).splitlines(keepends=True)
            if len(unfinished) > MAX_RECORD_BYTES:
                raise record_too_large()
            yield from (line.rstrip(b"\r\n") for line in whole)
        if unfinished:
            yield unfinished.rstrip(b"\r\n")

    def _widen(self) -> bool:
        """Read on, in larger steps as more is waiting, so that a long record is not copied over and over."""
        waiting = self._window[self._at :]
        more = b"".join(islice(self._chunks, 1 + len(waiting) // (4 * _CHUNK)))
        self._window, self._at = waiting + more, 0
        return bool(more)

    def _read(self) -> Iterator[bytes]:
        try:
            self._file.seek(0)
            is_gzip = self._file.read(2) == b"\x1f\x8b"
            self._file.seek(0)
            yield from self._unzipped() if is_gzip else iter(lambda: self._file.read(_CHUNK), b"")
        except (EOFError, zlib.error, gzip.BadGzipFile):
            self.is_cut_short = True
        except OSError as error:
            raise Invalid(_("The file cannot be read: {reason}.", reason=error.strerror)) from error

    def _unzipped(self) -> Iterator[bytes]:
        stream = gzip.GzipFile(fileobj=self._file, mode="rb")
        expanded = 0
        while chunk := stream.read1(_CHUNK):
            expanded += len(chunk)
            if expanded > max(_EXPANSION_ALWAYS_ALLOWED, MAX_EXPANSION * self._file.tell()):
                message = _("The file unzips to over {times} times its size, the limit.", times=MAX_EXPANSION)
                raise Invalid(message)
            yield chunk


def _narrowed(chunks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(chunks, b"")
    encoding = next((name for opening, name in _WIDE_ENCODINGS if opening.match(first)), None)
    if encoding is None:
        yield first
        yield from chunks
    else:
        decoder = codecs.getincrementaldecoder(encoding)("replace")
        yield decoder.decode(first).encode()
        yield from (decoder.decode(chunk).encode() for chunk in chunks)
