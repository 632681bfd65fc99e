"""Calling another installation: within a time, within a size, and at no address but the one that was given."""

import ssl
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, TypeVar

from ils.core.errors import Refused
from ils.core.i18n import _, language, speaking

if TYPE_CHECKING:
    import httpx

Key = TypeVar("Key")
Result = TypeVar("Result")
LARGEST_REPLY = 20_000_000
_THIS_MACHINE = ("127.0.0.1", "::1", "localhost")


class NoAnswer(Refused):
    """The other side gave nothing that can be used. The message says why, without naming it."""


class Busy(NoAnswer):
    def __init__(self, seconds: int) -> None:
        super().__init__(_("It is busy, and asks to be tried again later."))
        self.seconds = seconds


def too_slow(seconds: float) -> NoAnswer:
    return NoAnswer(_("It did not answer within {seconds} s.", seconds=seconds))


@dataclass(frozen=True)
class Line:
    """All that a call needs, so that it can be made from any thread and without the database."""

    url: str
    seconds: float
    login: tuple[str, str] | None = None

    def get(self, parameters: Mapping[str, object]) -> bytes:
        return self._call("GET", {name: str(value) for name, value in parameters.items()}, None)

    def post(self, xml: str) -> bytes:
        return self._call("POST", {}, xml.encode())

    def _call(self, method: str, parameters: dict[str, str], content: bytes | None) -> bytes:
        import httpx

        if not self.url:
            raise NoAnswer(_("No address is entered for it."))
        deadline = time.monotonic() + self.seconds
        headers = {"Accept-Encoding": "identity", "User-Agent": "ils"}
        headers |= {"Content-Type": "application/xml; charset=utf-8"} if content else {}
        try:
            url = httpx.URL(self.url).copy_merge_params(parameters)
            by_proxy = url.host not in _THIS_MACHINE
            with httpx.Client(timeout=self.seconds, verify=_trusted(), trust_env=by_proxy, headers=headers) as client:
                with client.stream(method, url, content=content) as reply:
                    if reply.status_code != 401 or not self.login:
                        return self._read(reply, deadline)
                with client.stream(method, url, content=content, auth=self.login) as reply:
                    return self._read(reply, deadline)
        except httpx.TimeoutException:
            raise too_slow(self.seconds) from None
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            raise NoAnswer(_("It cannot be reached: {cause}.", cause=str(error).rstrip(".")[:200])) from None

    def _read(self, reply: "httpx.Response", deadline: float) -> bytes:
        _require_success(reply)
        body = bytearray()
        for chunk in reply.iter_raw():
            body += chunk
            if len(body) > LARGEST_REPLY:
                raise NoAnswer(_("Its reply is larger than {size} MB.", size=LARGEST_REPLY // 1_000_000))
            if time.monotonic() > deadline:
                raise too_slow(self.seconds)
        return bytes(body)


@cache
def _trusted() -> ssl.SSLContext:
    return ssl.create_default_context()


def _require_success(reply: "httpx.Response") -> None:
    status, pause = reply.status_code, reply.headers.get("Retry-After", "")[:6]
    if status in (401, 403):
        raise NoAnswer(_("It does not let us in. Both sides must enter the same secret, under the other's code."))
    if status in (429, 503) and pause.isdecimal():
        raise Busy(int(pause))
    if 300 <= status < 400:
        moved = reply.headers.get("Location", "?").partition("?")[0][:200]
        raise NoAnswer(_("It has moved to {address}. The administrator can enter that address.", address=moved))
    # ISO 18626 servers give their own errors under 400.
    if status >= 400 and not (status == 400 and "xml" in reply.headers.get("Content-Type", "")):
        raise NoAnswer(_("It answers with the HTTP error {status}.", status=status))


def at_once(calls: Mapping[Key, Callable[[], Result]], seconds: float) -> dict[Key, Result | NoAnswer]:
    """Make all the calls together. One that is not back in time is left behind, and does not keep the program open."""
    futures: dict[Key, Future[Result | NoAnswer]] = {key: Future() for key in calls}
    spoken = language()

    def make(key: Key) -> None:
        try:
            with speaking(spoken):
                futures[key].set_result(calls[key]())
        except NoAnswer as failure:
            futures[key].set_result(failure)
        except Exception as fault:
            futures[key].set_exception(fault)

    for key in calls:
        threading.Thread(target=partial(make, key), daemon=True).start()
    wait(futures.values(), seconds)
    return {key: future.result() if future.done() else too_slow(seconds) for key, future in futures.items()}
