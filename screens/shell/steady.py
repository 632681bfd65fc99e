"""What we change in Textual's application: keys keep their order, and a fault does not end the program."""

import asyncio
import gc
import sys
import time
from typing import Any

from rich.text import Text
from textual import events
from textual._context import active_message_pump
from textual.app import App
from textual.message import Message
from textual.screen import Screen
from textual.worker import WorkerFailed

from screens.shapes.base import Shape
from screens.shell.calls import Calls
from screens.shell.typing_ahead import TypedAhead
from screens.themes import DARK, LIGHT, first_theme

LONGEST_LULL_SECONDS = 0.15
THREAD_TURN_SECONDS = 0.0005
LASTING_SCREENS = 2
"""Textual's own blank screen, and ours for signing in."""


class SteadyApp(App[None]):
    ENABLE_COMMAND_PALETTE = False

    def __init__(self) -> None:
        super().__init__()
        self.calls, self.typed_ahead = Calls(), TypedAhead(self, super().on_event)
        self.last_input = time.monotonic()
        self.animation_level = "none"
        self.register_theme(DARK)
        self.register_theme(LIGHT)
        self.theme = self._styled_as = first_theme().name
        self.stylesheet.set_variables(self.get_css_variables())

    def run(self, **options: Any) -> None:
        # A key takes dozens of turns of the event loop, and each would wait 5 ms for a busy thread to give way.
        sys.setswitchinterval(THREAD_TURN_SECONDS)
        super().run(**options)

    def shorten_pauses(self) -> None:
        """Once the program has loaded. Collecting garbage seldom suits a batch job, but stops a screen for 0.1 s."""
        if not self.is_headless:
            gc.freeze()
            gc.set_threshold(10_000, 5, 100)

    def switch_theme(self) -> None:
        self.theme = LIGHT.name if self.theme == DARK.name else DARK.name

    def refresh_css(self, animate: bool = True) -> None:
        """Textual would parse all the styles a second time for the theme that they were first parsed in."""
        if self.theme != self._styled_as:
            self._styled_as = self.theme
            super().refresh_css(animate)

    # Keys

    def on_mount(self) -> None:
        self.run_worker(self.typed_ahead.hand_over())

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.MouseDown | events.MouseScrollDown | events.Paste):
            self.last_input = time.monotonic()
        if isinstance(event, events.Key) and not event.is_forwarded:
            self.typed_ahead.add(event)
        else:
            await super().on_event(event)

    async def lull(self) -> None:
        """For work that the next key would replace: wait a little for keys on their way, and for earlier calls."""
        deadline = time.monotonic() + LONGEST_LULL_SECONDS
        while (self.typed_ahead.waiting or self.calls.under_way) and time.monotonic() < deadline:
            await asyncio.sleep(0.002)

    # Faults

    def fault(self, error: BaseException) -> str:
        """Log a fault of the program, and return the line to show for it."""
        raise NotImplementedError

    async def give_up(self, broken: Screen[Any], reason: str) -> None:
        """Close a screen that can no longer be trusted to work."""
        raise NotImplementedError

    def _tell_of(self, error: Exception) -> bool:
        front = next((screen for screen in self.screen_stack[::-1] if isinstance(screen, Shape)), None)
        if front:
            front.failed(error)
        return front is not None

    async def _dispatch_message(self, message: Message) -> None:
        """The actions of most keys run here."""
        try:
            await super()._dispatch_message(message)
        except Exception as error:
            if not self._tell_of(error):
                raise

    def _handle_exception(self, error: Exception) -> None:
        """A widget that has raised handles no more messages, so its screen has to go."""
        node = active_message_pump.get(None)
        lineage = getattr(node, "ancestors_with_self", ())
        if isinstance(error, WorkerFailed) and isinstance(error.error, Exception) and self._tell_of(error.error):
            return
        if broken := next((screen for screen in self.screen_stack[LASTING_SCREENS:] if screen in lineage), None):
            self.call_later(self.give_up, broken, self.fault(error))
        else:
            super()._handle_exception(error)

    def _fatal_error(self) -> None:
        # Textual's own report prints every local variable, passwords included.
        self._exit_renderables.append(Text(self.fault(self._exception or RuntimeError())))
        self._close_messages_no_wait()
