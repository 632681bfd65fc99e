"""What a benchmark is given, and how it reports."""

import math
import time
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from tests.support.library import Lib, found

_numbers = count(1)


@dataclass
class Bench:
    folder: Path
    files: list[Path]
    """Real MARC files, from which large catalogues are grown."""
    records: int

    def library(self):
        """A new library as the tests have it, on SQLite and fully synced."""
        found(path := self.folder / f"library-{next(_numbers)}.db")
        return Lib(path, self.folder)

    def report(self, work, measured, unit, *, at_most=None, at_least=None, note=""):
        target = verdict = ""
        if at_most is not None or at_least is not None:
            target = f"≤ {at_most:g}" if at_most is not None else f"≥ {at_least:g}"
            verdict = "met" if (measured <= at_most if at_most is not None else measured >= at_least) else "MISSED"
        figure = f"{measured:,.0f}" if measured >= 100 else f"{measured:.3g}"
        print(f"  {work:58} {figure:>9} {unit:10} {target:8} {verdict:6} {note}".rstrip(), flush=True)


def milliseconds(action, *arguments, **named):
    start = time.perf_counter()
    action(*arguments, **named)
    return (time.perf_counter() - start) * 1000


def percentile(times, share):
    return sorted(times)[math.ceil(len(times) * share) - 1]
