"""Driving the screens by keyboard, and reading them as a person would."""

import asyncio
from contextlib import asynccontextmanager, contextmanager

import pytest
from textual import events
from textual.css.stylesheet import Stylesheet
from textual.keys import _character_to_key
from textual.widgets import Input

from ils.core.clock import Clock
from ils.core.log import log_file
from screens.app import LibraryApp
from screens.shapes import painting
from screens.shell import typing_ahead

PATIENCE_SECONDS = 30
_PARSED_STYLES = {}


class Terminal:
    def __init__(self, pilot, faults_expected=False):
        self.pilot, self.app, self._faults_expected = pilot, pilot.app, faults_expected

    @property
    def text(self):
        """What is on the screen in front."""
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    def _is_at_rest(self):
        app, screen = self.app, self.app.screen
        undrawn = screen._callbacks or screen._layout_required or screen._dirty_widgets or getattr(screen, "_frame", 0)
        return not (app.calls.under_way or app.typed_ahead.waiting or undrawn) and app.typed_ahead.is_quiet()

    async def settle(self):
        """Wait until no key, call, message or drawing is under way, however slow the machine."""
        loop = asyncio.get_running_loop()
        deadline = loop.time() + PATIENCE_SECONDS
        await asyncio.sleep(0)
        while self.app.is_running and (loop._ready or not self._is_at_rest()):
            assert loop.time() < deadline, f"The terminal does not come to rest:\n{self.text}"
            await asyncio.sleep(0 if loop._ready else 0.002)

    async def until(self, holds, failure):
        deadline = asyncio.get_running_loop().time() + PATIENCE_SECONDS
        await self.settle()
        while not holds():
            assert self._faults_expected or not log_file().exists(), log_file().read_text()
            assert asyncio.get_running_loop().time() < deadline, f"{failure}:\n{self.text}"
            await asyncio.sleep(0.02)
            await self.settle()

    async def press(self, *keys):
        for key in keys:
            self.app.post_message(
                events.Key(_character_to_key(key) if len(key) == 1 else key, key if len(key) == 1 else None)
            )
            await self.settle()

    async def type(self, typed):
        """All at once, as a scanner does; a line break is Enter and a tab is Tab."""
        for character in typed:
            key = {"\n": "enter", "\t": "tab"}.get(character) or _character_to_key(character)
            self.app.post_message(events.Key(key, "\r" if character == "\n" else character))
        await self.settle()

    async def fill(self, **values):
        """Type into the fields of the open form, by their arguments' names."""
        for name, value in values.items():
            await self.until(lambda name=name: name in getattr(self.app.screen, "fields", ()), f"No form has {name}")
            self.app.screen.fields[name].enter()
            await self.settle()
            if isinstance(self.app.focused, Input):
                self.app.focused.select_all()
            await self.type(value)

    async def shows(self, *phrases):
        """Wait until the screen holds every phrase, however it is wrapped."""
        for phrase in phrases:
            await self.until(lambda phrase=phrase: phrase in " ".join(self.text.split()), f"“{phrase}” is not shown")

    async def resize(self, *size):
        await self.pilot.resize_terminal(*size)
        await self.until(lambda: self.app.screen.size == size, "The screen keeps its size")

    async def go_to(self, words):
        """Open a job through the palette."""
        self.app.post_message(events.Key("ctrl+p", None))
        await self.type(f"{words}\n")


@contextmanager
def _unhurried():
    """No wait of the screens' own runs out on a busy machine, and the styles are parsed once for all the tests."""
    parse = Stylesheet._parse_rules

    def parse_once(sheet, css, **options):
        key = (sheet._variables["background"], css, *options.values())
        return (
            _PARSED_STYLES[key]
            if key in _PARSED_STYLES
            else _PARSED_STYLES.setdefault(key, parse(sheet, css, **options))
        )

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Stylesheet, "_parse_rules", parse_once)
        patch.setattr(typing_ahead, "LONGEST_WAIT_SECONDS", PATIENCE_SECONDS)
        patch.setattr(painting, "LONGEST_HOLD_SECONDS", PATIENCE_SECONDS)
        yield


@asynccontextmanager
async def terminal_at(location, size=(80, 24), *, faults_expected=False, **options):
    log_file().unlink(missing_ok=True)
    with _unhurried():
        async with LibraryApp(str(location), **options).run_test(size=size) as pilot:
            terminal = Terminal(pilot, faults_expected)
            await terminal.settle()
            yield terminal
    assert faults_expected or not log_file().exists(), log_file().read_text()


@asynccontextmanager
async def signed_in(lib, role, user=None, size=(80, 24), **options):
    async with terminal_at(lib.location, size, **options) as terminal:
        await terminal.shows("Badia Library")
        terminal.app.library.clock = Clock(lib.today)
        terminal.app._sign_in.start(lambda: terminal.app.enter(lib.session(role, user)))
        await terminal.shows("Go to")
        yield terminal
