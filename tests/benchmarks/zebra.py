"""Zebra, the search engine that Koha ships with, with its stock MARC 21 index."""

import re
import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks.harness import cost_of

_SETTINGS = {
    "profilePath": ".:/usr/share/idzebra-2.0/tab",
    "modulePath": next(map(str, Path("/usr/lib").glob("*/idzebra-2.0/modules")), "."),
    "recordType": "grs.marcxml.marc21",
    "encoding": "UTF-8",
    "storeData": 1,
    "storeKeys": 1,
    "register": "reg:20G",
    "shadow": "shadow:20G",
    "lockDir": "lock",
    "keyTmpDir": "tmp",
    "setTmpDir": "tmp",
    "memMax": "50M",
    "rank": "rank-1",
    "truncmax": 10**9,
}
_FIELDS = {"title": 4, "author": 1003, "subject": 21, "any": 1016}


def is_installed():
    return all(map(shutil.which, ("zebraidx", "zebrasrv", "yaz-client")))


class Zebra:
    def __init__(self, folder):
        self._folder = folder
        for name in ("reg", "shadow", "lock", "tmp"):
            (folder / name).mkdir(parents=True)
        lines = ["attset: bib1.att", "attset: explain.att", *(f"{name}: {value}" for name, value in _SETTINGS.items())]
        (folder / "zebra.cfg").write_text("\n".join(lines) + "\n")

    def load(self, path):
        """CPU seconds."""
        steps = (["zebraidx", "update", path], ["zebraidx", "commit"])
        return sum(cost_of(step, cwd=self._folder).cpu_seconds for step in steps)

    @contextmanager
    def serving(self):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(["zebrasrv", "-T", "-c", "zebra.cfg", "unix:sock"], cwd=self._folder, **quiet) as server:
            try:
                while not (self._folder / "sock").exists() and server.poll() is None:
                    time.sleep(0.05)
                yield self
            finally:
                server.terminate()

    def times(self, by, queries):
        """Milliseconds for each query's ranked search and its first 20 records, as yaz-client clocks them."""
        script = "".join(f"find {_prefix_query(by, query)}\nshow 1+20\n" for query in queries)
        said = subprocess.run(
            ["yaz-client", "unix:sock"], input=f"{script}quit\n".encode(), cwd=self._folder, capture_output=True
        ).stdout.decode(errors="replace")
        clocked = [re.findall(r"^Elapsed: ([\d.]+)", part, re.M) for part in said.split("Sent searchRequest.")[1:]]
        return [sum(map(float, seconds)) * 1000 for seconds in clocked]


def _prefix_query(by, query):
    terms = [f"@attr 5=1 {word[:-1]}" if word.endswith("*") else word for word in query.split()]
    return f"@attr 2=102 @attr 1={_FIELDS[by]} {'@and ' * (len(terms) - 1)}{' '.join(terms)}"
