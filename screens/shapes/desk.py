"""The scan desk: a mode in large words, a box for the scanner, problems that stay, and a log of what was done."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.content import Content

from ils.core.errors import Cancelled, IlsError, SignedOut
from ils.core.folding import code_key
from ils.core.i18n import N_, _, ngettext
from screens.shapes.base import Shape
from screens.shapes.verbs import SAVE_KEYS, Verb
from screens.widgets.columns import spread
from screens.widgets.large import large
from screens.widgets.rows import Rows
from screens.widgets.scan import ScanBox
from screens.widgets.text import BAD, GOOD, QUIET, STRONG, WARNING, Words, joined, lines, text

Result = TypeVar("Result")
Task = Callable[[], Awaitable[object]]
PROBLEMS_SHOWN, LINES_KEPT = 3, 200
_MARKS = {GOOD: "✓", WARNING: "!", BAD: "✗", QUIET: "·"}


@dataclass(frozen=True, eq=False)
class Problem:
    code: str
    message: str
    remedy: Task | None = None
    offer: str = ""
    """What the remedy does, in a few translated words."""
    on_rescan: bool = False
    """Whether scanning the same code again at once accepts the remedy. Never for one that overrides a rule."""


@dataclass(frozen=True, eq=False)
class Logged:
    what: object
    outcome: object = ""
    advice: object = ""
    """A second line, which says what to do with the thing in hand."""
    tone: str = GOOD


class Desk(Shape[None]):
    """A screen gives `scanned`, and calls `show_mode`, `note` and `object_to`.

    Scans and verbs wait in one line and are dealt with in turn, so none is dropped and none overtakes another.
    """

    PROMPT: ClassVar[str] = N_("Scan a barcode, or type it and press Enter")
    EMPTY: ClassVar[str] = ""
    AUTO_FOCUS = "ScanBox"
    BINDINGS = [
        Binding("up", "log('move(-1)')", show=False),
        Binding("down", "log('move(1)')", show=False),
        Binding("pageup", "log('page(-1)')", show=False),
        Binding("pagedown", "log('page(1)')", show=False),
    ]

    def __init__(self, heading: str = "") -> None:
        super().__init__(heading)
        self.box, self.problems = ScanBox(_(self.PROMPT)), list[Problem]()
        self._mode, self._standing = Words(classes="mode"), Words(classes="standing")
        self._problems = Words(classes="problems")
        self._log: Rows[Logged] = Rows(self._draw, empty=_(self.EMPTY))
        self._log.can_focus = False
        self._tasks: asyncio.Queue[Task] = asyncio.Queue()
        self._verbs_in_line: set[Verb] = set()
        self._just_offered: Problem | None = None
        self._is_working = False

    def body(self) -> ComposeResult:
        yield Horizontal(self._mode, self._standing, classes="banner")
        yield self.box
        yield self._problems
        with Horizontal(classes="split"):
            yield self._log
            yield from self.beside_log()

    def beside_log(self) -> ComposeResult:
        yield from ()

    async def scanned(self, code: str) -> None:
        """Deal with one scan, without a dialog. A refusal that it raises becomes a standing problem."""
        raise NotImplementedError

    async def caught_up(self) -> None:
        """Nothing more waits in line: the time for what need not be done after each scan of a burst."""

    async def finish(self) -> None:
        """Escape was pressed with no problem standing."""
        self.dismiss(None)

    # What a screen shows

    def show_mode(self, word: str, standing: object, *, contrary: bool = False) -> None:
        """`contrary` takes the other colour, for the mode that undoes the usual one."""
        self._mode.show(large(word))
        self._mode.set_class(contrary, "-contrary")
        self._standing.show(standing)
        self.refresh_bindings()

    def note(self, entry: Logged) -> None:
        self._log.show([entry, *self._log.rows[:LINES_KEPT]])
        if entry.tone in (WARNING, BAD):
            self.app.bell()

    def object_to(self, problem: Problem) -> None:
        self.problems.append(problem)
        self._just_offered = problem if problem.on_rescan else None
        self.note(Logged(joined(problem.code, problem.message, between="  "), tone=BAD))
        self._show_problems()

    @staticmethod
    @lru_cache(2 * LINES_KEPT)
    def _draw(entry: Logged, width: int) -> list[Content]:
        what = text(f"{_MARKS[entry.tone]} ", entry.tone) + text(
            entry.what, QUIET if entry.tone in (BAD, QUIET) else ""
        )
        advice = text(entry.advice, f"bold {entry.tone}")
        return [spread(what, text(entry.outcome, STRONG), width), *([text("  ") + advice] if advice.plain else [])]

    @property
    def _curable(self) -> Problem | None:
        return next((each for each in self.problems[::-1][:PROBLEMS_SHOWN] if each.remedy), None)

    def _show_problems(self) -> None:
        shown: list[object] = []
        for problem in self.problems[::-1][:PROBLEMS_SHOWN]:
            shown.append(text(f"✗ {problem.code}  ", f"bold {BAD}") + text(problem.message, STRONG))
            if problem is self._curable:
                keys = _("Scan it again, or F10:") if problem is self._just_offered else "F10:"
                shown.append(text(f"  {keys} ", "bold $accent") + text(problem.offer))
        if (earlier := len(self.problems) - PROBLEMS_SHOWN) > 0:
            shown.append(text(ngettext("and {count} earlier problem", "and {count} earlier problems", earlier), BAD))
        self._problems.show(lines(shown))
        self._problems.border_subtitle = text(_("Esc when seen"))
        self.refresh_bindings()

    # The line of scans and verbs

    def on_mount(self) -> None:
        self.start(self._work_through)

    def in_turn(self, task: Task) -> None:
        self._tasks.put_nowait(task)

    async def _work_through(self) -> None:
        while True:
            task = await self._tasks.get()
            self._is_working = True
            await self._guarded(task)
            self._is_working = False
            if self._tasks.empty():
                await self.painted()
            if self._tasks.empty():
                await self._guarded(self.caught_up)

    def more_is_coming(self) -> bool:
        return self._is_working or super().more_is_coming()

    async def _guarded(self, task: Task) -> None:
        try:
            await task()
        except Exception as error:
            self.failed(error)

    def on_scan_box_scanned(self, scan: ScanBox.Scanned) -> None:
        self.in_turn(partial(self._take, scan.code))

    async def _take(self, code: str) -> None:
        offered, self._just_offered = self._just_offered, None
        self.news.show("")
        if offered in self.problems and offered and code_key(offered.code) == code_key(code):
            await self._cure(offered)
            return
        if offered:
            self._show_problems()
        await self._or_object(code, partial(self.scanned, code))

    async def _or_object(self, code: str, task: Task) -> None:
        try:
            await task()
        except (SignedOut, Cancelled):
            raise
        except Exception as error:
            self.object_to(Problem(code, error.message if isinstance(error, IlsError) else self.terminal.fault(error)))

    async def _cure(self, problem: Problem) -> None:
        self.problems.remove(problem)
        self._show_problems()
        if problem.remedy:
            await self._or_object(problem.code, problem.remedy)

    async def attempt(self, transaction: Callable[..., Result], /, **arguments: object) -> Result:
        """Like `perform`, but a soft refusal is raised rather than asked about: a dialog would swallow scans."""
        result: Result = await self.off_thread(partial(self.session.run, transaction, **arguments))
        self.terminal.printed.hear_of(result)
        return result

    def act(self, each: Verb) -> None:
        async def run() -> None:
            try:
                self.news.show("")
                if self.applies(each):
                    await each.act(*((self, self.subject) if each.takes_subject else (self,)))
            finally:
                self._verbs_in_line.discard(each)

        if each not in self._verbs_in_line:
            self._verbs_in_line.add(each)
            self.in_turn(run)

    def all_verbs(self) -> list[Verb]:
        keys = ",".join(reversed(SAVE_KEYS.split(",")))
        return [Verb(keys, N_("Go ahead"), Desk._accept, when=lambda _none: self._curable), *super().all_verbs()]

    async def _accept(self) -> None:
        if problem := self._curable:
            await self._cure(problem)

    async def action_log(self, action: str) -> None:
        await self._log.run_action(action)

    def action_back(self) -> None:
        """It clears only the problems that were on screen when it was pressed."""
        if self.box.value:
            self.box.value = ""
        elif self.problems:
            del self.problems[-PROBLEMS_SHOWN:]
            self._show_problems()
        else:
            self.in_turn(self._finish_if_all_is_well)

    async def _finish_if_all_is_well(self) -> None:
        if not self.problems:
            await self.finish()
