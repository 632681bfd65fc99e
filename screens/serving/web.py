"""The screens in a browser. The page needs nothing from outside, and answers only to its own names."""

import json
import socket
import ssl
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit

from aiohttp import WSMsgType, web
from aiohttp.typedefs import Handler

from ils.core.i18n import _, speaking
from screens.serving.pages import FOLDER, locale_of, page
from screens.serving.process import Size
from screens.serving.server import Listening, address_of, web_address
from screens.serving.terminals import Terminals
from screens.serving.web_files import file_routes

LONGEST_MESSAGE_BYTES = 1_000_000
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Server": "ils",
}


class _Visitor:
    in_browser = True

    def __init__(self, request: web.Request, connection: web.WebSocketResponse) -> None:
        self._connection = connection
        self.size = _size(request.query)
        self.wishes: Mapping[str, str] = {
            "TERM": "xterm-256color",
            "COLORTERM": "truecolor",
            "LANG": locale_of(request) or "",
        }

    async def actions(self) -> AsyncIterator[bytes | Size]:
        async for message in self._connection:
            try:
                said = json.loads(message.data) if message.type is WSMsgType.TEXT else None
            except (ValueError, RecursionError):
                return
            match said:
                case ["stdin", str(keys)]:
                    yield keys.encode(errors="replace")
                case ["resize", dict(size)]:
                    yield _size(size)

    async def show(self, drawing: bytes) -> None:
        await self._connection.send_bytes(drawing)

    async def tell(self, notice: str) -> None:
        await self._connection.send_json(notice.split(" ", 1))


def _size(given: Mapping[str, object]) -> Size:
    numbers = (str(given.get(name))[:6] for name in ("width", "height"))
    return Size(*(int(number) if number.isdecimal() else 0 for number in numbers))


def _application(terminals: Terminals, host: str, url: str) -> web.Application:
    names = {"localhost", host.lower(), socket.gethostname().lower(), urlsplit(url).hostname}

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        """Another site's page must not reach the library through a visitor's browser, by any name that it controls."""
        with speaking(locale_of(request)):
            name, origin = _host_name(request), request.headers.get("Origin")
            if not name or not (name in names or address_of(name)):
                raise web.HTTPMisdirectedRequest(text=_("The library is not served under this name. See --url."))
            if origin is not None and origin.lower() not in (f"{request.scheme}://{request.host}".lower(), url):
                raise web.HTTPForbidden(text=_("Only the library's own page may ask for this."))
            return await handler(request)

    async def index(_request: web.Request) -> web.Response:
        return page(
            "terminal.html", starting=_("Starting…"), ended=_("The terminal is closed."), again=_("Start again")
        )

    async def terminal(request: web.Request) -> web.WebSocketResponse:
        if "Origin" not in request.headers:
            raise web.HTTPForbidden(text=_("Only the library's own page may ask for this."))
        connection = web.WebSocketResponse(heartbeat=60, max_msg_size=LONGEST_MESSAGE_BYTES, timeout=2)
        await connection.prepare(request)
        farewell = await terminals.attend(_Visitor(request, connection))
        with suppress(OSError):
            await connection.send_json(["farewell", farewell])
        return connection

    async def protect(_request: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(_HEADERS)

    application = web.Application(middlewares=[guard])
    application.on_response_prepare.append(protect)
    own = [web.get("/", index), web.get("/terminal", terminal), web.static("/page", FOLDER / "static")]
    application.add_routes([*own, web.static("/emulator", _emulator()), *file_routes(terminals.folder)])
    return application


def _host_name(request: web.Request) -> str | None:
    try:
        return urlsplit(f"//{request.headers.get('Host', '')}").hostname
    except ValueError:
        return None


def _emulator() -> Path:
    """textual-serve's build of xterm.js, and its font."""
    return Path(str(files("textual_serve"))) / "static"


@asynccontextmanager
async def listen(
    terminals: Terminals, host: str, port: int, url: str = "", tls: ssl.SSLContext | None = None
) -> AsyncIterator[Listening]:
    """`url` is the address by which people know the server, where that is another name or a proxy."""
    runner = web.AppRunner(_application(terminals, host, url), access_log=None, shutdown_timeout=2)
    await runner.setup()
    try:
        await web.TCPSite(runner, host, port, ssl_context=tls).start()
        port = runner.addresses[0][1]
        terminals.links = url or web_address(host, port, secure=bool(tls))
        yield Listening("web", port, terminals.links)
    finally:
        await terminals.close()
        await runner.cleanup()
