"""Boxes to tick, which read the same without colour."""

from collections.abc import Collection, Sequence

from textual import events
from textual.content import Content

from ils.core.i18n import _
from ils.core.kinds import Choice
from screens.widgets.rows import Rows
from screens.widgets.text import STRONG, text


class Ticks(Rows[Choice]):
    """Space ticks. The arrows pass on to the form at either end."""

    def __init__(self, choices: Sequence[Choice], ticked: Collection[str]) -> None:
        super().__init__(self._draw)
        self._choices, self.ticked, self.rests_unfocused = choices, set(ticked), True

    def on_mount(self) -> None:
        """At the first that is ticked, which a long list would hide."""
        ticked = (place for place, choice in enumerate(self._choices) if choice.value in self.ticked)
        self.show(self._choices, next(ticked, 0))

    def label_of(self, choice: Choice) -> str:
        return choice.label

    def _draw(self, choice: Choice, _width: int) -> list[Content]:
        on = choice.value in self.ticked
        return [text(f"[{'x' if on else ' '}] {self.label_of(choice)}", STRONG if on else "")]

    @property
    def value(self) -> object:
        return [choice.value for choice in self._choices if choice.value in self.ticked]

    def toggle(self) -> None:
        if self.current:
            self.ticked ^= {self.current.value}
            self.show(self._choices, self.cursor)

    def key_space(self, event: events.Key) -> None:
        event.stop()
        self.toggle()

    def on_click(self, event: events.Click) -> None:
        self.call_next(self.toggle)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        leaving = (parameters == (-1,) and self.cursor == 0) or (parameters == (1,) and not self.rows_below)
        return not (action == "move" and leaving)


class Tick(Ticks):
    """Yes or no."""

    def __init__(self, value: bool) -> None:
        super().__init__([Choice("yes", "")], ["yes"] if value else [])

    def label_of(self, choice: Choice) -> str:
        return _("Yes") if self.ticked else _("No")

    @property
    def value(self) -> bool:
        return bool(self.ticked)
