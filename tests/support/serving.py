"""`ils serve` as a process of its own, and the real programs that people reach it with."""

import json
import os
import re
import shutil
import subprocess
import sys
import termios
import threading
import time
from contextlib import contextmanager, suppress
from itertools import takewhile
from urllib.request import ProxyHandler, Request, build_opener

import pytest

PATIENCE_SECONDS = 45
fetch = build_opener(ProxyHandler({})).open


def program(name):
    if not (found := shutil.which(name)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found


def eventually(look, describe=lambda: ""):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (seen := look()):
        assert time.monotonic() < deadline, describe()
        time.sleep(0.05)
    return seen


def plain(drawing):
    return re.sub(r"\x1b\[[0-?]*[ -/]*[@-~]", "", drawing)


@contextmanager
def serving(location, *options):
    """Gives the process, whose `ports` are by listener."""
    command = [sys.executable, "-m", "ils.cli", "serve", "--json", "--db", location, *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            said = json.loads("".join(takewhile(lambda line: line != "}\n", server.stdout)) + "}")
            server.ports = {each["name"]: each["port"] for each in said["listening"]}
            yield server
        finally:
            server.terminate()


def ssh_command(port, *words):
    options = ("BatchMode=yes", "StrictHostKeyChecking=no", "UserKnownHostsFile=/dev/null", "PubkeyAuthentication=no")
    return [program("ssh"), "-F", "/dev/null", *(f"-o{each}" for each in options), f"-p{port}", "127.0.0.1", *words]


class Typist:
    """Somebody at a program that runs in a terminal. `drawn` is all that it has written since the last keys."""

    def __init__(self, command):
        self._screen, terminal = os.openpty()
        termios.tcsetwinsize(terminal, (24, 80))
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
        self.process = subprocess.Popen(command, env=os.environ | {"TERM": "xterm"}, start_new_session=True, **streams)
        os.close(terminal)
        self.drawn = bytearray()
        self._watching = threading.Thread(target=self._watch)
        self._watching.start()

    def _watch(self):
        with suppress(OSError):
            while data := os.read(self._screen, 65536):
                self.drawn.extend(data)

    def type(self, keys):
        self.drawn.clear()
        os.write(self._screen, keys.encode())

    def sees(self, pattern):
        def text():
            return plain(self.drawn.decode(errors="replace"))

        return eventually(lambda: re.search(pattern, text()), lambda: f"{pattern} is not in {text()[-3000:]}")[0]

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        self.process.kill()
        self.process.wait()
        self._watching.join()
        os.close(self._screen)


_OFFLINE = (
    "--headless --disable-gpu --disable-3d-apis --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --no-proxy-server --window-size=1100,760"
)
_OVERHEAR = """
window.drawn = ""; window.mishaps = [];
for (const kind of ["error", "securitypolicyviolation"])
  addEventListener(kind, (e) => mishaps.push(e.message ?? kind), true);
window.WebSocket = class extends WebSocket {
  constructor(address) {
    super(address);
    this.addEventListener("message", ({data}) => { if (data.byteLength) drawn += new TextDecoder().decode(data); });
  }
};
"""


class Browser:
    """Chromium, through its WebDriver. It can resolve no name."""

    def __init__(self, folder):
        flags = [*_OFFLINE.split(), "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        flags += [f"--user-data-dir={folder / 'profile'}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
        self.downloads = folder / "downloads"
        preferences = {"download.default_directory": str(self.downloads)}
        self._options = {"binary": program("chromium"), "args": flags, "prefs": preferences}

    def __enter__(self):
        self._driver = subprocess.Popen([program("chromedriver"), "--port=0"], stdout=subprocess.PIPE, text=True)
        port = next(said[1] for line in self._driver.stdout if (said := re.search(r"successfully on port (\d+)", line)))
        self._address = f"http://127.0.0.1:{port}/session"
        try:
            wanted = {"alwaysMatch": {"goog:chromeOptions": self._options}}
            self._address += "/" + self.ask("", capabilities=wanted)["sessionId"]
        except BaseException:
            self._driver.terminate()
            raise
        self.ask("/goog/cdp/execute", cmd="Page.addScriptToEvaluateOnNewDocument", params={"source": _OVERHEAR})
        return self

    def __exit__(self, *_error):
        with self._driver:
            try:
                self.ask("", "DELETE")
            finally:
                self._driver.terminate()

    def ask(self, path, method="POST", **body):
        with fetch(Request(self._address + path, json.dumps(body).encode(), method=method)) as answer:
            return json.load(answer)["value"]

    def value(self, expression):
        return self.ask("/execute/sync", script=f"return {expression}", args=[])

    def type(self, keys):
        """Into whatever has the focus. A line break is Enter, and `^` holds Ctrl for the next key."""
        self.value("drawn = ''")
        [element] = self.ask("/element/active", "GET").values()
        self.ask(f"/element/{element}/value", text=re.sub(r"\^(.)", "\ue009\\1\ue000", keys).replace("\n", "\ue007"))

    def sees(self, phrase):
        eventually(lambda: phrase in plain(self.value("drawn")), lambda: plain(self.value("drawn"))[-3000:])
