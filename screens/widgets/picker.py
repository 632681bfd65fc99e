"""A box in which a few letters find a thing, so that nobody types an id."""

from collections.abc import Awaitable, Callable

from textual import events
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import Input

from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.kinds import Choice
from screens.widgets.rows import Rows
from screens.widgets.text import text, worded

Suggest = Callable[[str], Awaitable[list[Choice]]]


class Picker(Vertical):
    """Down lists the choices; Enter or Tab takes the one under the cursor. Text that nothing was chosen
    for is passed on as typed, so a code or a scanned barcode needs no list at all."""

    def __init__(self, suggest: Suggest, initial: Choice | str = "") -> None:
        super().__init__()
        self._suggest, self._listed_for = suggest, None if isinstance(initial, str) else ""
        self.chosen = initial if isinstance(initial, Choice) else None
        shown = worded(initial.label if isinstance(initial, Choice) else initial)
        self.box, self._initial = Input(shown, compact=True), initial
        self._list: Rows[Choice] = Rows(self._draw, empty=_("Nothing matches."), lines_each=1)
        self._list.can_focus = self._list.display = False

    def compose(self) -> ComposeResult:
        yield self.box
        yield self._list

    @staticmethod
    def _draw(choice: Choice, _width: int) -> list[Content]:
        return [text(choice.label)]

    @property
    def value(self) -> str:
        return self.chosen.value if self._choice_stands() and self.chosen else self.box.value.strip()

    def _choice_stands(self) -> bool:
        return self.chosen is not None and worded(self.chosen.label) == self.box.value

    def on_mount(self) -> None:
        self.run_worker(self.settle, exclusive=True)  # type: ignore[arg-type]

    async def settle(self) -> None:
        """Take the typed text for the one thing that it can mean, if there is one."""
        typed = self.box.value
        if typed.strip() and not self._choice_stands():
            choices = await self._suggest(typed)
            if not choices and "/" in typed:
                choices = await self._suggest(typed.partition("/")[2])
            named = [choice for choice in choices if fold(typed) in (fold(choice.value), fold(choice.label))]
            if len(named or choices) == 1 and typed == self.box.value:
                self.choose((named or choices)[0])

    def choose(self, choice: Choice) -> None:
        self.chosen, self._list.display = choice, False
        with self.box.prevent(Input.Changed):
            self.box.value = worded(choice.label)
        self.box.cursor_position = 0 if len(choice.label) >= self.box.size.width else len(self.box.value)

    def on_input_changed(self, changed: Input.Changed) -> None:
        if (
            self.box.has_focus
            and changed.value.strip()
            and not self._choice_stands()
            and changed.value != self._initial
        ):
            self._offer(changed.value)
        else:
            self._list.display = False

    def _offer(self, typed: str, *, asked: bool = False) -> None:
        async def fetch() -> None:
            choices = await self._suggest(typed)
            self._listed_for = self.box.value if typed in ("", self.box.value) else None
            self._list.display = (asked or bool(choices)) and self.box.has_focus
            self._list.show(choices, choices.index(self.chosen) if self.chosen in choices else 0)

        self.run_worker(fetch, exclusive=True)  # type: ignore[arg-type]

    def take_listed(self) -> None:
        """Only from a list made for what is in the box now; a quick typist is ahead of it."""
        if self._list.display and self._listed_for == self.box.value and self._list.current:
            self.choose(self._list.current)

    def on_key(self, event: events.Key) -> None:
        is_open = bool(self._list.display)
        if event.key in ("enter", "tab"):
            self.take_listed()
            return
        if is_open and self._list.current and event.key in ("up", "down"):
            self._list.action_move(1 if event.key == "down" else -1)
        elif is_open and event.key == "escape":
            self._list.display = False
        elif event.key == "down":
            self._offer("" if self._choice_stands() else self.box.value, asked=True)
        else:
            return
        event.stop()
        event.prevent_default()

    def on_descendant_blur(self) -> None:
        self._list.display = False
        self.run_worker(self.settle, exclusive=True)  # type: ignore[arg-type]

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        chosen.stop()
        self.choose(chosen.row)

    def on_rows_moved(self, moved: Rows.Moved) -> None:
        moved.stop()
