"""Output for people. Library data is printed as text, whatever it holds."""

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ils.core.i18n import _
from ils.core.text import one_line, printable

if TYPE_CHECKING:
    from ils.core.work import Progress, Watcher

SECONDS_BETWEEN_LINES = 10


def say(text: object) -> None:
    print(printable(str(text)))


def warn(text: str) -> None:
    print(printable(text), file=sys.stderr)


def table(rows: Iterable[Sequence[object]], indent: str = "") -> str:
    from rich.cells import cell_len

    cells = [[one_line(str(cell)) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    padded = ([cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)] for row in cells)
    return "\n".join(indent + "  ".join(row).rstrip() for row in padded)


def _brief(value: Any) -> str:
    if isinstance(value, dict):
        return " ".join(f"{name}={_brief(entry)}" for name, entry in value.items() if entry)
    if isinstance(value, list):
        return ", ".join(map(_brief, value))
    return "" if value is None else (_("yes") if value else _("no")) if isinstance(value, bool) else str(value)


def readable(document: Any) -> str:
    """Any result: a line for each field, and a table for each list of rows."""
    if not isinstance(document, dict):
        return _brief(document)
    lines = []
    for name, value in document.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            lines += [
                f"{name}:",
                table([list(value[0]), *([*map(_brief, row.values())] for row in value)], "  "),
            ]
        elif text := _brief(value):
            lines.append(f"{name}: " + text.replace("\x1f", "$").replace("\n", "\n  "))
    return "\n".join(lines)


class _Reporter:
    """A bar on a terminal, drawn once there is progress to show; now and then a line, in a log."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._last_line = time.monotonic()

    def __call__(self, progress: "Progress") -> None:
        if sys.stderr.isatty():
            self._draw(progress)
        elif time.monotonic() - self._last_line > SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            warn(progress.text + (f" ({progress.fraction:.0%})" if progress.fraction else ""))

    def _draw(self, progress: "Progress") -> None:
        from rich import progress as bars
        from rich.console import Console

        if self._bar is None:
            text = bars.TextColumn("{task.description}", markup=False)
            columns = (text, bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeRemainingColumn())
            self._bar = bars.Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4)
            self._bar.add_task("", total=None)
            self._bar.start()
        total = None if progress.fraction is None else 1
        self._bar.update(0, description=one_line(progress.text), completed=progress.fraction, total=total)

    def close(self) -> None:
        if self._bar:
            self._bar.stop()


@contextmanager
def progress_bar() -> Iterator["Watcher"]:
    reporter = _Reporter()
    try:
        yield reporter
    finally:
        reporter.close()
