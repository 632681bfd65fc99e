"""The screens over SSH. Anybody may connect, and gets the sign-in screen and nothing else."""

import asyncio
import os
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path

import asyncssh

from ils.core.errors import Invalid
from ils.core.i18n import _
from screens.serving.process import Size
from screens.serving.server import Listening, reachable
from screens.serving.terminals import Terminals

SECONDS_TO_BEGIN = 30
SECONDS_TO_LEAVE = 5
CONNECTIONS_BEYOND_TERMINALS = 16
_PLAIN_AGAIN = b"\x1b[<u\x1b[?1000;1003;1004;1006;1015;1016;2004;2048l\x1b[?1049l\x1b[?7;25h\x1b[0m"
"""What the screens send on leaving: no mouse or special keys, the ordinary page, and a cursor."""


def host_key(file: Path) -> asyncssh.SSHKey:
    """Made once and kept, so that clients know the server again."""
    try:
        if not file.exists():
            file.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            with open(file, "xb", opener=partial(os.open, mode=0o600)) as stream:
                stream.write(asyncssh.generate_private_key("ssh-ed25519").export_private_key())
        return asyncssh.read_private_key(file)
    except (OSError, asyncssh.KeyImportError) as error:
        raise Invalid(_("{path} cannot serve as the host key: {cause}.", path=file, cause=error)) from error


class _Visitor:
    in_browser = False

    def __init__(self, process: asyncssh.SSHServerProcess[bytes]) -> None:
        self._process = process
        self.size = Size(*process.term_size[:2])
        self.wishes: Mapping[str, str] = _wishes(process)
        self.has_drawn = False

    async def actions(self) -> AsyncIterator[bytes | Size]:
        while not self._process.stdin.at_eof():
            try:
                yield await self._process.stdin.read(4096)
            except asyncssh.TerminalSizeChanged as change:
                yield Size(change.width, change.height)
            except (asyncssh.BreakReceived, asyncssh.SignalReceived):
                continue
            except asyncssh.Error:
                return

    async def show(self, drawing: bytes) -> None:
        self.has_drawn = True
        self._process.stdout.write(drawing)
        with suppress(asyncssh.Error):
            await self._process.stdout.drain()

    async def tell(self, notice: str) -> None:
        """The screen itself shows the link."""


def _wishes(process: asyncssh.SSHServerProcess[bytes]) -> dict[str, str]:
    sent = process.channel.get_environment_bytes()
    return {name.decode("latin-1"): value.decode("latin-1") for name, value in sent.items()} | {
        "TERM": process.term_type or ""
    }


class _Connection(asyncssh.SSHServer):
    """Forwarding of every kind stays refused, as it is unless a method here allows it."""

    def __init__(self, terminals: Terminals, connections: set[asyncssh.SSHServerConnection]) -> None:
        self._terminals, self._connections = terminals, connections
        self._has_session = False

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        self._connection = conn
        self._connections.add(conn)
        crowded = len(self._connections) > self._terminals.most + CONNECTIONS_BEYOND_TERMINALS
        self._deadline = asyncio.get_running_loop().call_later(0 if crowded else SECONDS_TO_BEGIN, conn.abort)

    def connection_lost(self, exc: Exception | None) -> None:
        self._connections.discard(self._connection)
        self._deadline.cancel()

    def begin_auth(self, username: str) -> bool:
        return False  # People sign in on the screen.

    def session_requested(self) -> asyncssh.SSHServerProcess[bytes] | bool:
        if self._has_session:
            return False
        self._has_session = True
        return asyncssh.SSHServerProcess(self._attend, None, 0, allow_scp=False)

    async def _attend(self, process: asyncssh.SSHServerProcess[bytes]) -> None:
        self._deadline.cancel()
        try:
            if process.command is not None or process.subsystem is not None or process.term_type is None:
                farewell = _("This server offers only the library's screens: use a terminal, and no command.").encode()
            else:
                visitor = _Visitor(process)
                farewell = (await self._terminals.attend(visitor)).encode()
                if farewell and visitor.has_drawn:
                    farewell = _PLAIN_AGAIN + farewell
            with suppress(OSError):
                process.stdout.write(farewell and farewell + b"\r\n")
            process.exit(1 if farewell else 0)
        finally:
            self._deadline = asyncio.get_running_loop().call_later(SECONDS_TO_LEAVE, self._connection.abort)


@asynccontextmanager
async def listen(terminals: Terminals, host: str, port: int, key_file: Path) -> AsyncIterator[Listening]:
    key, connections = host_key(key_file), set[asyncssh.SSHServerConnection]()
    server = await asyncssh.listen(
        host,
        port,
        server_factory=partial(_Connection, terminals, connections),
        server_host_keys=[key],
        server_version="ils",
        gss_host=None,
        encoding=None,
        line_editor=False,
        agent_forwarding=False,
        x11_forwarding=False,
        keepalive_interval=60,
    )
    try:
        port = server.get_port()
        yield Listening("ssh", port, f"ssh -p {port} {reachable(host)}", key.get_fingerprint())
    finally:
        server.close()
        await terminals.close()
        with suppress(TimeoutError):  # A client that is hung up on drops the farewell that it has not yet shown.
            await asyncio.wait_for(asyncio.gather(*(each.wait_closed() for each in connections)), SECONDS_TO_LEAVE)
        for connection in [*connections]:
            connection.abort()
        await server.wait_closed()
