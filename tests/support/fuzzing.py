"""Seeded damage to sound inputs. `FUZZ` multiplies the rounds, and `FUZZ_SEED` chooses other ones."""

import io
import os
import random
import signal
import traceback
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from ils.core.errors import IlsError

EFFORT = int(os.environ.get("FUZZ") or 1)
SEED = os.environ.get("FUZZ_SEED", "")
CPU_SECONDS_OF_A_HANG = 10
AWKWARD = [
    *("", " ", "\0", "\ud800", "\udc80", "\ufeff", "\uffff", "\x1b[31m", "\x1e", "\x1f", "\r\n", "\u202e", "\u0301"),
    *("0", "-1", "²", "①", "٣", "３", "½", "2147483647", "9223372036854775808", "9" * 5000, "1e999", "NaN", "inf"),
    *("0000", "0001-01-01", "1000-01-01", "9000-12-31", "9999-12-31", "10000", "999999999999.99", "0.000000000001"),
    *("ß", "İ", "ﷺ", "中", "😀", "%", "_", "\\", "'", '"', "*", "{", "{0}", "}", "[", "]", "(", ")", "<", "&", "$"),
    *("-", "--", "/", ".", ",", ";", ":", "=", "#", "?"),
]


def damaged(rng, sound, words=()):
    """A text or bytes with a few pieces cut, repeated, moved or put in. `words` are those of its syntax."""
    for _edit in range(rng.choice((1, 1, 2, 3, 6))):
        start = rng.randint(0, len(sound))
        end = start + rng.choice((0, 0, 1, 1, 2, 5, 30))
        elsewhere = rng.randint(0, len(sound))
        piece = rng.choice(words if words and rng.random() < 0.6 else AWKWARD)
        if isinstance(sound, bytes) and isinstance(piece, str):
            piece = piece.encode(errors="surrogatepass") if rng.random() < 0.8 else rng.randbytes(rng.randint(1, 3))
        repeated = (rng.choice((piece, sound[start:end])) * rng.choice((2, 30, 3000)))[:9000]
        put = rng.choices((piece, sound[:0], sound[elsewhere : elsewhere + 20], repeated), (6, 2, 2, 1))[0]
        sound = sound[:start] + put + (sound[end:] if rng.random() < 0.97 else sound[:0])
    return sound


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as package:
        for name, content in members.items():
            package.writestr(zipfile.ZipInfo(name), content)
    return stream.getvalue()


class Hang(BaseException):
    pass


@contextmanager
def no_hang():
    """Turns work that would not end into a failure. It counts CPU time, so a busy machine does not trip it."""

    def give_up(*_details):
        raise Hang

    if not hasattr(signal, "setitimer"):
        yield
        return
    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS_OF_A_HANG)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


class Fuzzer:
    """Goes on after a fault, and reports the shortest input for each place that failed."""

    def __init__(self, name):
        self.rng = random.Random(f"{name} {SEED}")
        self.accepted, self._faults = 0, {}

    def rounds(self, usual):
        return range(usual * EFFORT)

    def inputs(self, usual, samples, words=()):
        yield from samples
        for _round in self.rounds(usual):
            yield damaged(self.rng, self.rng.choice(samples), words)

    @contextmanager
    def trying(self, given, refusals=IlsError):
        try:
            with no_hang():
                yield
        except refusals:
            pass
        except (Exception, Hang) as fault:
            frames = traceback.extract_tb(fault.__traceback__)
            last = [each for each in frames if "site-packages" not in each.filename and "fuzzing" not in each.filename]
            place = " < ".join(f"{Path(each.filename).name}:{each.lineno}" for each in last[:-4:-1])
            told = f"{place}: {fault!r:.200}\n    given {given!a:.600}"
            self._faults[place] = min(self._faults.get(place, told), told, key=len)
        else:
            self.accepted += 1

    def report(self):
        if self._faults:
            pytest.fail("\n".join(self._faults.values()), pytrace=False)
        assert self.accepted, "every input was refused, so little was tried"
