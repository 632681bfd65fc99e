"""Printing a catalogue of 10,000 titles in its three sequences."""

import time

from tests.benchmarks.growing import write_grown

TITLES = 10_000


def run(bench):
    lib = bench.library()
    lib.do("B", "record.import", file=write_grown(bench.files, TITLES, bench.folder / "grown.mrc"))
    start = time.perf_counter()
    printed = lib.do("B", "catalogue.print")
    composed = time.perf_counter() - start
    for suffix in ("pdf", "txt"):
        start, file = time.perf_counter(), bench.folder / f"catalogue.{suffix}"
        lib.do("B", "document.save", documents=printed.documents, file=file)
        note = f"{composed:.1f} s to compose, {file.stat().st_size / 2**20:.1f} MiB"
        seconds = composed + time.perf_counter() - start
        bench.report(
            f"print a catalogue of {printed.titles:,} titles, as .{suffix}", seconds, "s", at_most=60, note=note
        )
