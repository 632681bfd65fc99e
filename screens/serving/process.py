"""One remote terminal's own process, on a pseudo-terminal. A fault in it touches no other terminal."""

import asyncio
import fcntl
import os
import signal
import struct
import termios
import tty
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from contextlib import ExitStack, asynccontextmanager, suppress
from typing import NamedTuple

from screens.serving.remote import NOTICES

WIDEST, TALLEST = 500, 200


class Size(NamedTuple):
    columns: int
    rows: int


class Process:
    def __init__(self, child: asyncio.subprocess.Process, screen: int, notices: int) -> None:
        self._child, self._screen, self._notices = child, screen, notices

    def drawing(self) -> AsyncIterator[bytes]:
        """What it writes on its screen, until it ends."""
        return _read(self._screen)

    async def notices(self) -> AsyncIterator[str]:
        rest = b""
        async for heard in _read(self._notices):
            *lines, rest = (rest + heard).split(b"\n")
            for line in lines:
                yield line.decode()

    async def type(self, keys: bytes) -> None:
        loop = asyncio.get_running_loop()
        while keys:
            await _ready(self._screen, loop.add_writer, loop.remove_writer)
            with suppress(BlockingIOError):
                keys = keys[os.write(self._screen, keys) :]

    def resize(self, size: Size) -> None:
        _set_size(self._screen, size)
        with suppress(ProcessLookupError):
            self._child.send_signal(signal.SIGWINCH)


@asynccontextmanager
async def started(command: Sequence[str], environment: Mapping[str, str], size: Size) -> AsyncIterator[Process]:
    with ExitStack() as ours:
        with ExitStack() as theirs:
            (screen, terminal), (notices, telling) = pairs = os.openpty(), os.pipe()
            for our_end, their_end in pairs:
                os.set_blocking(our_end, False)
                ours.callback(os.close, our_end)
                theirs.callback(os.close, their_end)
            tty.setraw(terminal)  # A password that is typed ahead must not be echoed.
            _set_size(screen, size)
            child = await asyncio.create_subprocess_exec(
                *command,
                stdin=terminal,
                stdout=terminal,
                stderr=terminal,
                env={**environment, NOTICES: str(telling)},
                pass_fds=[telling],
                start_new_session=True,
            )
        try:
            yield Process(child, screen, notices)
        finally:
            # A transaction is whole or not at all, so there is nothing to wait for.
            with suppress(ProcessLookupError):
                child.kill()
            await child.wait()


def _set_size(screen: int, size: Size) -> None:
    columns, rows = min(max(size.columns or 80, 20), WIDEST), min(max(size.rows or 24, 5), TALLEST)
    fcntl.ioctl(screen, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))


async def _ready(descriptor: int, watch: Callable[..., object], unwatch: Callable[[int], object]) -> None:
    ready = asyncio.Event()
    watch(descriptor, ready.set)
    try:
        await ready.wait()
    finally:
        unwatch(descriptor)


async def _read(descriptor: int) -> AsyncIterator[bytes]:
    loop = asyncio.get_running_loop()
    while True:
        await _ready(descriptor, loop.add_reader, loop.remove_reader)
        try:
            data = os.read(descriptor, 65536)
        except BlockingIOError:
            continue
        except OSError:
            return  # How Linux says that the other end has closed.
        if not data:
            return
        yield data
