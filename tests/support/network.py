"""Several installations that know each other, and servers that answer as they are told."""

import asyncio
import shutil
import threading
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlencode
from xml.etree import ElementTree

import pytest
from aiohttp import web
from sqlalchemy import update

from ils.core.clock import Clock
from ils.core.session import Session
from ils.network.markup import parse
from schema.people import Partner
from screens.serving.api import Api
from tests.support.library import Lib

on_one_engine = pytest.mark.parametrize("engine", ["sqlite"])
"""For a test of the wire, in which the database plays no part of its own."""
SECRET = "a secret that both of us know"
BRAUDEL = {
    "title": "La Méditerranée et le monde méditerranéen",
    "author": "Braudel, Fernand",
    "place": "Paris",
    "publisher": "Colin",
    "year": 1990,
    "extent": "533 p.",
    "isbn": "9782253061687",
    "language": "fre",
}


def another_library(template, folder, code):
    lib = Lib(shutil.copy(template, folder / f"{code}.db"), folder)
    with lib.writing() as db:
        db.execute(update(Partner).filter_by(code="EUI").values(code=code, name=f"Library {code}"))
    lib.code = code
    return lib


def introduce(lib, other, standing="partner", **details):
    usual = {"name": f"Library {other.code}", "address": other.url, "secret": SECRET, "standing": standing}
    return lib.do("AD", "partner.add", code=other.code, **usual | details)


@contextmanager
def _answering(lib):
    """The server, in this process, without its own sending of messages."""
    loop, operator = asyncio.new_event_loop(), lib.library.as_operator().actor

    async def start():
        runner = Api(Session(lib.library.database, Clock(lib.today), operator), "").runner()
        await runner.setup()
        await web.TCPSite(runner, "127.0.0.1", 0).start()
        return runner

    runner, thread = loop.create_task(start()), threading.Thread(target=loop.run_forever)
    thread.start()
    runner = asyncio.run_coroutine_threadsafe(asyncio.wait_for(runner, 30), loop).result()
    try:
        yield f"http://127.0.0.1:{runner.addresses[0][1]}"
    finally:
        asyncio.run_coroutine_threadsafe(runner.cleanup(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


class Network(ExitStack):
    """`lib` is EUI, on either engine. The others are on SQLite."""

    def __init__(self, lib, template):
        super().__init__()
        self._template, self.home, self.all = template, lib, [lib]
        lib.code, lib.url = "EUI", self.enter_context(_answering(lib))

    def open(self, code):
        lib = another_library(self._template, self.home.folder, code)
        self.callback(lib.library.close)
        lib.url = self.enter_context(_answering(lib))
        self.all.append(lib)
        return lib

    def partner(self, code, *, it_is="partner", we_are="partner"):
        introduce(self.home, other := self.open(code), it_is)
        introduce(other, self.home, we_are)
        return other

    def post(self):
        """Until every outbox is empty."""
        while sum(lib.do("AD", "message.send", now=True).sent for lib in self.all):
            pass

    def scripted(self, answer):
        """`answer` is given the path, and returns the body, or the status, headers and body."""

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                self.rfile.read(int(self.headers.get("Content-Length", 0)))
                reply = answer(self.path)
                status, headers, body = reply if isinstance(reply, tuple) else (200, {}, reply)
                self.send_response(status)
                for header in headers.items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body.encode() if isinstance(body, str) else body)

            do_POST = do_GET  # noqa: N815

            def log_message(self, *_details):
                pass

        server = self.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        server.handle_error = lambda *_details: None
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        self.callback(server.shutdown)
        return f"http://127.0.0.1:{server.server_port}"

    def silent(self):
        """A server that takes the call and says nothing until the test is over."""
        over = threading.Event()
        url = self.scripted(lambda _path: over.wait(120) and "")
        self.callback(over.set)
        return url


def _checked(reply):
    ElementTree.fromstring(reply.text)  # Unlike our own parser, it minds about namespaces.
    return parse(reply.text.encode())


def sru(lib, query=None, database="titles", **parameters):
    asked = parameters if query is None else {"query": query} | parameters
    return _checked(lib.do("AD", "sru.answer", request=urlencode(asked), database=database))


def oai(lib, verb, **arguments):
    asked = {"verb": verb} | {name.rstrip("_"): value for name, value in arguments.items()}
    return _checked(lib.do("AD", "oai.answer", request=urlencode(asked)))


def texts(root, path):
    return [element.text for element in root.iterfind(f".//{path}")]


def catalogue(lib, barcode=None, **details):
    record = lib.record(**BRAUDEL | details)
    if barcode:
        lib.do("B", "item.add", record=record, barcode=barcode, shelfmark=f"909 {barcode}")
    return record


def hits(lib, query="braudel", role="B", **arguments):
    return lib.do(role, "partner.search", query=query, **arguments).hits


def copy(lib, query="braudel", among="titles", **arguments):
    found = hits(lib, query, among=among, copying=True)[0].id
    return lib.do("B", "partner.copy", query=query, among=among, found=found, **arguments).id


def harvest(lib, **arguments):
    harvests = lib.do("AD", "partner.harvest", **arguments).harvests
    assert [each.problem for each in harvests if each.problem] == []
    return harvests[0]


def isbd(lib, record):
    return lib.do("B", "record.show", record=record).isbd


def ask_to_borrow(lib, lender, query="braudel", **details):
    """From the search to the form."""
    found = [each.key for each in hits(lib, query)[0].sightings]
    request = lib.do("B", "partner.request", query=query, found=found, **details).id
    lib.do("BP", "ill.route", request=request, lender=lender)
    lib.do("GP", "ill.print")
    return request


def requests(lib):
    return lib.do("AD", "ill.list").rows


def steps(lib, request):
    return [str(each.step) for each in lib.do("AD", "ill.show", request=request).history]
