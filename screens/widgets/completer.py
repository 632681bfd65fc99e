"""A box for free text, which offers what the library has already and never puts it in unasked."""

from dataclasses import dataclass

from textual import events
from textual.message import Message

from ils.core.kinds import Choice
from screens.widgets.picker import Picker, Suggest


class Completer(Picker):
    """Down goes into the list, and Enter or Tab then takes the line under the cursor."""

    @dataclass
    class Taken(Message):
        choice: Choice

    def __init__(self, suggest: Suggest, initial: str = "") -> None:
        super().__init__(suggest, initial)
        self._list.rests_unfocused = True

    async def settle(self) -> None:
        """What was typed stands."""

    def _offer(self, typed: str, *, asked: bool = False) -> None:
        self._list.rests_unfocused = True
        super()._offer(typed, asked=asked)

    def choose(self, choice: Choice) -> None:
        super().choose(Choice(choice.value, choice.value))
        self.post_message(self.Taken(choice))

    def take_listed(self) -> None:
        if not self._list.rests_unfocused:
            super().take_listed()

    def on_key(self, event: events.Key) -> None:
        """Until the list has been entered, the arrows move through the form."""
        is_entered = self._list.display and not self._list.rests_unfocused
        if event.key == "down" and self._list.display and not is_entered:
            self._list.rests_unfocused = False
            self._list.refresh()
            event.stop()
        if event.key in ("up", "down") and not is_entered:
            event.prevent_default()
