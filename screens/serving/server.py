"""Running listeners side by side in one process, until it is told to stop."""

import asyncio
import ipaddress
import signal
import socket
import ssl
from collections.abc import Callable, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from dataclasses import dataclass
from pathlib import Path

from ils.core.errors import Invalid, Refused
from ils.core.i18n import _


@dataclass(frozen=True)
class Listening:
    name: str
    port: int
    address: str
    """What a person types to get there."""
    note: str = ""


Listener = AbstractAsyncContextManager[Listening]
"""Listens from when it is entered. On leaving it stops, and ends whatever it has started."""


async def serve(listeners: Sequence[Listener], announce: Callable[[list[Listening]], None]) -> None:
    """All of them listen, or none does."""
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    async with AsyncExitStack() as stack:
        try:
            listening = [await stack.enter_async_context(listener) for listener in listeners]
        except OSError as error:
            raise Refused(_("The server cannot listen: {cause}.", cause=error.strerror or error)) from error
        announce(listening)
        await stop.wait()


def address_of(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    """None for a name."""
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    return address.is_loopback if (address := address_of(host)) else host == "localhost"


def reachable(host: str) -> str:
    """The host as others can name it: the machine's own name, when it listens on every address."""
    return socket.gethostname() if (address := address_of(host)) and address.is_unspecified else host


def web_address(host: str, port: int, *, secure: bool) -> str:
    name = reachable(host)
    return f"{'https' if secure else 'http'}://{f'[{name}]' if ':' in name else name}:{port}"


def tls(certificate: Path, key: Path | None) -> ssl.SSLContext:
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(certificate, key, password="")
    except OSError as error:
        message = _("{path} and its key cannot be read as PEM without a passphrase: {cause}.")
        raise Invalid(message.format(path=certificate, cause=error.strerror), argument="certificate") from error
    return context
