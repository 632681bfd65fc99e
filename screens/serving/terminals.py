"""The remote terminals of one server, however they are reached: how many, for how long, and in what surroundings."""

import asyncio
import os
import re
import tempfile
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from ils.core.i18n import _
from screens.serving.process import Process, Size, started
from screens.serving.remote import BUSY, FOLDER, IN_BROWSER, LINKS, PULSE

_LOCALE = ("LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LC_TIME")
_DISPLAY = ("TERM", "COLORTERM", "NO_COLOR")
_NOT_INHERITED = (*_DISPLAY, "COLUMNS", "LINES", "TERM_PROGRAM", "ILS_PASSWORD")
_HARMLESS = re.compile(r"\w[\w.@:+-]{0,39}", re.ASCII)


class Visitor(Protocol):
    """The far end of a connection."""

    size: Size
    wishes: Mapping[str, str]
    """The variables that it asks for. Only those of terminal type, colour and language are granted."""
    in_browser: bool

    def actions(self) -> AsyncIterator[bytes | Size]:
        """Keys and changes of size, until it leaves."""

    async def show(self, drawing: bytes) -> None: ...

    async def tell(self, notice: str) -> None:
        """Pass on the terminal's word that a file is ready or wanted."""


@dataclass
class Terminals:
    command: Sequence[str]
    location: str
    folder: Path
    most: int
    idle_seconds: float
    links: str = ""
    """The web listener's address, once there is one."""
    _visits: set[asyncio.Event] = field(default_factory=set)

    async def attend(self, visitor: Visitor) -> str:
        """Give the visitor a terminal until either ends it. Returns why the server did, if it did."""
        if len(self._visits) >= self.most:
            return _("Every terminal is taken. Try again in a while.")
        self._visits.add(closing := asyncio.Event())
        try:
            with tempfile.TemporaryDirectory(dir=self.folder) as folder:
                async with started(self.command, self.environment(visitor, folder), visitor.size) as process:
                    await _Conversation(process, visitor, self.idle_seconds).run(until=closing)
        except TimeoutError:
            return _("The terminal was closed because nobody was using it.")
        finally:
            self._visits.remove(closing)
        return _("The server has been stopped.") if closing.is_set() else ""

    async def close(self) -> None:
        while self._visits:
            for closing in self._visits:
                closing.set()
            await asyncio.sleep(0.02)

    def environment(self, visitor: Visitor, folder: str) -> dict[str, str]:
        wishes = visitor.wishes
        granted = {name: wishes[name] for name in _LOCALE + _DISPLAY if _HARMLESS.fullmatch(wishes.get(name, ""))}
        dropped = _NOT_INHERITED + (_LOCALE if granted.keys() & _LOCALE else ())
        inherited = {name: value for name, value in os.environ.items() if name not in dropped}
        ours = {"ILS_DB": self.location, "PYTHONUTF8": "1", FOLDER: folder, LINKS: self.links}
        return inherited | granted | ours | {IN_BROWSER: "yes" if visitor.in_browser else ""}


class _Conversation:
    """Between a visitor and their terminal. It ends when either does, or with `TimeoutError` when left idle."""

    def __init__(self, process: Process, visitor: Visitor, idle_seconds: float) -> None:
        self._process, self._visitor, self._idle_seconds = process, visitor, idle_seconds
        self._idle = asyncio.timeout(idle_seconds)

    async def run(self, until: asyncio.Event) -> None:
        async with self._idle:
            ends = [asyncio.create_task(each) for each in (self._draw(), self._obey(), until.wait())]
            tasks = [*ends, asyncio.create_task(self._relay())]
            try:
                done, _rest = await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
            finally:
                for task in tasks:
                    task.cancel()
                await asyncio.gather(*tasks, return_exceptions=True)
        with suppress(OSError):  # The visitor has gone.
            done.pop().result()

    def _in_use(self) -> None:
        if not self._idle.expired():
            self._idle.reschedule(asyncio.get_running_loop().time() + self._idle_seconds)

    async def _draw(self) -> None:
        async for drawing in self._process.drawing():
            await self._visitor.show(drawing)

    async def _obey(self) -> None:
        async for action in self._visitor.actions():
            if isinstance(action, Size):
                self._process.resize(action)
            else:
                self._in_use()
                await self._process.type(action)

    async def _relay(self) -> None:
        async for notice in self._process.notices():
            if notice == BUSY:
                self._in_use()
            elif notice != PULSE:
                await self._visitor.tell(notice)
