"""Keys in the order that they were pressed.

Textual gives a letter to the focused widget and a binding to the app, each with a queue of its own. When keys
come in a burst, from a scanner, a quick typist or a slow line, Enter or Backspace can overtake the letters
before it. Here each key waits until the one before has had its effect.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable
from typing import Any

from textual import events
from textual.app import App
from textual.widgets import Input

from screens.shapes.base import Shape

LONGEST_WAIT_SECONDS = 3.0
QUIET_TURNS = 5


class TypedAhead:
    def __init__(self, app: App[Any], deliver: Callable[[events.Key], Awaitable[None]]) -> None:
        self._app, self._deliver = app, deliver
        self._keys: asyncio.Queue[events.Key] = asyncio.Queue()
        self.waiting = 0

    def add(self, key: events.Key) -> None:
        self.waiting += 1
        self._keys.put_nowait(key)

    async def hand_over(self) -> None:
        in_a_word = False
        while True:
            key = await self._keys.get()
            if not (in_a_word and key.is_printable):
                await self._last_key_has_acted()
            box = self._app.focused
            try:
                await self._deliver(key)
            except Exception as error:
                if not isinstance(screen := self._app.screen, Shape):
                    raise
                screen.failed(error)
            self.waiting -= 1
            in_a_word = key.is_printable and isinstance(box, Input) and bool(self.waiting)

    async def _last_key_has_acted(self) -> None:
        deadline, quiet = time.monotonic() + LONGEST_WAIT_SECONDS, 0
        while quiet < QUIET_TURNS and time.monotonic() < deadline:
            quiet = quiet + 1 if self.is_quiet() else 0
            await asyncio.sleep(0 if quiet else 0.001)

    def is_quiet(self) -> bool:
        screen = self._app.screen
        if isinstance(screen, Shape) and not screen.takes_keys:
            return False
        return not any(node.message_queue_size for node in (screen.focused or screen).ancestors_with_self)
