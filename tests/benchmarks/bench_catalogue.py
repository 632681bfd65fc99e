"""Reading, loading and searching a large catalogue, beside pymarc and Zebra."""

import random
import sys
import time
from collections import Counter
from contextlib import nullcontext
from itertools import islice
from pathlib import Path
from statistics import median

import pymarc

from ils.core.folding import words
from ils.marc.describe import describe
from ils.marc.reading import MarcFile
from tests.benchmarks import zebra
from tests.benchmarks.growing import write_grown
from tests.benchmarks.harness import cost_of, milliseconds, percentile

ILS = Path(sys.executable).with_name("ils")
SAMPLE = 10_000
QUERIES_OF_A_KIND = 40


def run(bench):
    path = write_grown(bench.files, bench.records, bench.folder / "grown.mrc")
    print(f"  {bench.records:,} records, {path.stat().st_size / 2**20:,.0f} MiB of ISO 2709")
    compare_reading(bench, path)
    lib = bench.library()
    peer = zebra.Zebra(bench.folder / "zebra") if zebra.is_installed() else None
    if peer is None:
        print("  Zebra is not installed (Debian: idzebra-2.0 and yaz), so there is nothing to compare with.")
    compare_loading(bench, lib, path, peer)
    with peer.serving() if peer else nullcontext():
        compare_searching(bench, lib, queries_from(path), peer)
    starts = [cost_of([ILS, "--db", lib.location, "search", "history"]).seconds for _run in range(7)]
    bench.report("ils search, from start to end", median(starts), "s", at_most=0.6)


def cpu_seconds(action):
    start = time.process_time()
    action()
    return time.process_time() - start


def compare_reading(bench, path):
    def ours():
        with MarcFile(path) as entries:
            return sum(len(v) for e in islice(entries, SAMPLE) for f in e.record.fields for _c, v in f.subfields())

    def theirs():
        with path.open("rb") as stream:
            records = islice(pymarc.MARCReader(stream), SAMPLE)
            return sum(len(v) for record in records for f in record.fields for _c, v in f.subfields)

    ratio = median(cpu_seconds(theirs) / cpu_seconds(ours) for _run in range(3))
    bench.report("read ISO 2709, every subfield", ratio, "× pymarc", at_least=3)


def compare_loading(bench, lib, path, peer):
    cost = cost_of([ILS, "--db", lib.location, "import", path])
    size = f"{Path(lib.location).stat().st_size / 2**20:,.0f} MiB on disk"
    bench.report(
        "import and index", bench.records / cost.cpu_seconds, "per CPU s", note=f"{cost.seconds:.0f} s; {size}"
    )
    bench.report("import, peak memory", cost.peak_mib, "MiB", at_most=500)
    if peer:
        theirs = peer.load(path)
        note = f"Zebra: {bench.records / theirs:,.0f} per CPU s"
        bench.report("import, CPU time", cost.cpu_seconds / theirs, "× Zebra", at_most=1, note=note)


def queries_from(path):
    """Words of the records themselves, so that every query finds something."""
    with MarcFile(path) as entries:
        summaries = [describe(entry.record) for entry in islice(entries, SAMPLE)]
    chance = random.Random(1980)

    def plain(text):
        return [word for word in words(text) if word.isalpha() and len(word) > 4] if text.isascii() else []

    def some(texts, how_many=1):
        usable = [found for text in texts if len(found := plain(text)) >= how_many]
        return [" ".join(chance.sample(found, how_many)) for found in chance.choices(usable, k=QUERIES_OF_A_KIND)]

    titles = [summary.title.text for summary in summaries]
    commonest = Counter(word for title in titles for word in set(words(title)) if word.isascii()).most_common(5)
    return {
        "a title word": ("title", some(titles)),
        "two title words": ("title", some(titles, 2)),
        "the beginning of a title word": ("title", [word[:5] + "*" for word in some(titles)]),
        "an author": ("author", some(s.names[0].text.partition(",")[0] for s in summaries if s.names)),
        "a subject word": ("subject", some(subject.text for s in summaries for subject in s.subjects)),
        "a word anywhere": ("any", some(titles)),
        "a very common word": ("any", [word for word, _count in commonest]),
    }


def compare_searching(bench, lib, kinds, peer):
    reader = lib.session("L")
    for kind, (by, queries) in kinds.items():
        for _warming_then_measuring in range(2):
            ours = [milliseconds(reader.run, "catalogue.search", query=query, by=by) for query in queries]
            theirs = peer.times(by, queries) if peer else None
        figures = f"{median(ours):.1f} ms, 95% under {percentile(ours, 0.95):.0f}"
        if theirs:
            note = f"{figures}; Zebra {median(theirs):.1f} ms"
            bench.report(f"search for {kind}", median(ours) / median(theirs), "× Zebra", at_most=1.5, note=note)
        else:
            bench.report(f"search for {kind}", median(ours), "ms", note=figures)
