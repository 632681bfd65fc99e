"""SRU, OAI-PMH and ISO 18626 over HTTP. Every answer is a transaction's."""

import asyncio
import ssl
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from functools import partial
from typing import TypeVar

from aiohttp import BasicAuth, web

from ils.core.errors import IlsError
from ils.core.log import unexpected
from ils.core.session import Session
from ils.network.admission import admit_to_catalogue
from ils.network.iso18626 import receiving
from ils.network.iso18626.outbox import send_messages
from ils.network.oai import answering as oai
from ils.network.sru import answering as sru
from ils.network.sru.diagnostics import Diagnostic, Fault
from ils.network.wire import LONGEST_BODY, Reply
from screens.serving.server import Listening, web_address

Result = TypeVar("Result")
SECONDS_TO_SEND = 20
OUTBOX_SECONDS = 1
MOST_WAITING = 32


class _Lane:
    """Threads of one protocol's own, so that a harvest holds up no search and no loan."""

    def __init__(self, threads: int) -> None:
        self.pool, self._waiting = ThreadPoolExecutor(threads), 0

    async def run(self, call: Callable[[], Result]) -> Result:
        if self._waiting >= MOST_WAITING:
            raise web.HTTPServiceUnavailable(headers={"Retry-After": "10"})
        self._waiting += 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self.pool, call)
        finally:
            self._waiting -= 1


async def _payload(request: web.Request) -> bytes:
    """Of one that is too long, just enough for the transaction to say so."""
    if request.method != "POST":
        return request.rel_url.raw_query_string.encode(errors="replace")
    body = b""
    with suppress(TimeoutError, web.RequestPayloadError):
        async with asyncio.timeout(SECONDS_TO_SEND):
            while len(body) <= LONGEST_BODY and (chunk := await request.content.read(LONGEST_BODY)):
                body += chunk
    return body


def _login(request: web.Request) -> dict[str, str]:
    try:
        given = BasicAuth.decode(request.headers.get("Authorization", ""), "utf-8")
    except ValueError:
        return {}
    return {"account": given.login[:200], "secret": given.password}


class Api:
    def __init__(self, session: Session, url: str) -> None:
        self._session, self._url = session, url
        # Harvests go one at a time, so that none dates a change earlier than another's answer.
        self._lanes = {"sru": _Lane(4), "oai": _Lane(1), "iso18626": _Lane(2), "outbox": _Lane(1)}

    def runner(self) -> web.AppRunner:
        app = web.Application()
        for path, handler in {
            "/sru": self.sru,
            "/sru/": self.sru,
            "/sru/{database}": self.sru,
            "/oai": self.oai,
        }.items():
            app.add_routes([web.get(path, handler), web.post(path, handler)])
        app.add_routes([web.post("/iso18626", self.iso18626)])
        app.on_cleanup.append(self._close)
        return web.AppRunner(
            app, access_log=None, shutdown_timeout=2, max_line_size=LONGEST_BODY, auto_decompress=False
        )

    async def _close(self, _app: web.Application) -> None:
        for lane in self._lanes.values():
            lane.pool.shutdown(wait=False, cancel_futures=True)

    def _address(self, request: web.Request) -> str:
        with suppress(ValueError):
            return f"{self._url or request.url.origin()}{request.rel_url.raw_path}"[:500]
        return request.rel_url.raw_path[:500]

    async def _answer(self, lane: str, answer: Callable[[], Reply], failure: Callable[[str], str]) -> web.Response:
        """What went wrong is for the log: it may name the server's files."""
        try:
            reply = await self._lanes[lane].run(answer)
        except web.HTTPException:
            raise
        except Exception as error:
            unexpected(error)
            reply = Reply(failure("The library cannot answer just now"), 503 if isinstance(error, IlsError) else 500)
        headers = {401: {"WWW-Authenticate": 'Basic realm="ils", charset="UTF-8"'}, 503: {"Retry-After": "10"}}
        return web.Response(
            text=reply.text, status=reply.status, content_type="text/xml", headers=headers.get(reply.status)
        )

    def _if_admitted(self, login: dict[str, str], refusal: str, answer: Callable[[], Reply]) -> Reply:
        return answer() if self._session.run(admit_to_catalogue, **login).admitted else Reply(refusal, 401)

    async def sru(self, request: web.Request) -> web.Response:
        form, database = await _payload(request), request.match_info.get("database", "titles")[:100]
        answer = partial(
            self._session.run, sru.answer_sru, request=form, database=database, address=self._address(request)
        )
        closed = sru.refusal(form, Diagnostic(Fault.AUTHENTICATION_ERROR))
        return await self._answer(
            "sru",
            partial(self._if_admitted, _login(request), closed, answer),
            lambda cause: sru.refusal(form, Diagnostic(Fault.GENERAL_SYSTEM_ERROR, cause)),
        )

    async def oai(self, request: web.Request) -> web.Response:
        address = self._address(request)
        answer = partial(self._session.run, oai.answer_oai, request=await _payload(request), address=address)
        closed = oai.refusal(address, "This catalogue is open to its partners only.")
        return await self._answer(
            "oai", partial(self._if_admitted, _login(request), closed, answer), partial(oai.refusal, address)
        )

    async def iso18626(self, request: web.Request) -> web.Response:
        answer = partial(
            self._session.run, receiving.receive_message, message=await _payload(request), **_login(request)
        )
        return await self._answer("iso18626", answer, receiving.refusal)

    async def keep_sending(self) -> None:
        while True:
            try:
                await self._lanes["outbox"].run(partial(self._session.run, send_messages))
            except Exception as error:
                unexpected(error)
                await asyncio.sleep(30 * OUTBOX_SECONDS)
            await asyncio.sleep(OUTBOX_SECONDS)


@asynccontextmanager
async def listen(
    session: Session, host: str, port: int, url: str, tls: ssl.SSLContext | None
) -> AsyncIterator[Listening]:
    runner = (api := Api(session, url)).runner()
    await runner.setup()
    sending = asyncio.create_task(api.keep_sending())
    try:
        await web.TCPSite(runner, host, port, ssl_context=tls).start()
        port = runner.addresses[0][1]
        yield Listening("api", port, url or web_address(host, port, secure=bool(tls)), "/sru, /oai, /iso18626")
    finally:
        sending.cancel()
        await runner.cleanup()
