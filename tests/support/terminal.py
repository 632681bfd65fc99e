"""Driving the screens by keyboard, and reading them as a person would."""

import asyncio
from contextlib import asynccontextmanager

from textual import events
from textual.keys import _character_to_key
from textual.widgets import Input

from ils.core.clock import Clock
from ils.core.log import log_file
from screens.app import LibraryApp

PATIENCE_SECONDS = 15


class Terminal:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    @property
    def text(self):
        """What is on the screen in front."""
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    async def settle(self):
        quiet, keys = 0, self.app.typed_ahead
        deadline = asyncio.get_running_loop().time() + 2 * PATIENCE_SECONDS
        while quiet < 3:
            assert asyncio.get_running_loop().time() < deadline, f"The terminal does not come to rest:\n{self.text}"
            await asyncio.sleep(0.003)
            after_refresh = self.app.screen._callbacks
            busy = self.app.calls_under_way or keys.waiting or after_refresh or not keys.is_quiet()
            quiet = 0 if busy else quiet + 1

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
            deadline = asyncio.get_running_loop().time() + PATIENCE_SECONDS
            while name not in getattr(self.app.screen, "fields", ()):
                assert asyncio.get_running_loop().time() < deadline, f"No form asks for {name}:\n{self.text}"
                await self.settle()
            self.app.screen.fields[name].enter()
            await self.settle()
            if isinstance(self.app.focused, Input):
                self.app.focused.select_all()
            await self.type(value)

    async def shows(self, *phrases):
        """Wait until the screen holds every phrase, however it is wrapped."""
        deadline = asyncio.get_running_loop().time() + PATIENCE_SECONDS
        while missing := [phrase for phrase in phrases if phrase not in " ".join(self.text.split())]:
            assert asyncio.get_running_loop().time() < deadline, f"{missing} not on the screen:\n{self.text}"
            await self.settle()

    async def go_to(self, words):
        """Open a job through the palette."""
        await self.press("ctrl+p")
        await self.type(words)
        await self.press("enter")


@asynccontextmanager
async def terminal_at(location, size=(80, 24), *, faults_expected=False, **options):
    log_file().unlink(missing_ok=True)
    async with LibraryApp(str(location), **options).run_test(size=size) as pilot:
        terminal = Terminal(pilot)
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
