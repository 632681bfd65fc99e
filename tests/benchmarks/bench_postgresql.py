"""A large catalogue on PostgreSQL: loading, every kind of search with the tables that it scans, and moving it."""

import re
from contextlib import contextmanager
from statistics import median

from sqlalchemy import event, select

from schema.catalogue import StandardNumber
from tests.benchmarks.bench_catalogue import ILS, queries_from
from tests.benchmarks.growing import write_grown
from tests.benchmarks.harness import cost_of, milliseconds
from tests.support.library import Lib, found
from tests.support.postgres import Cluster

MANY_ROWS = 5000
QUERIES_OF_A_KIND = 12


def run(bench):
    path = write_grown(bench.files, bench.records, bench.folder / "grown.mrc")
    cluster = Cluster(options="")
    try:
        found(place := cluster.create("library"))
        cost = cost_of([ILS, "--db", place, "import", path])
        bench.report("import and index", bench.records / cost.seconds, "per s")
        measure_searching(bench, Lib(place, bench.folder), path)
        backup = bench.folder / "backup.db"
        for work, words in {
            "back up to a file": (place, "backup", backup),
            "copy from SQLite": (backup, "copy", cluster.create("copy")),
            "restore in place": (place, "restore", backup),
        }.items():
            cost = cost_of([ILS, "--db", *words], env={"ILS_BACKUPS": str(bench.folder)})
            bench.report(work, cost.seconds, "s", note=f"{cost.peak_mib:.0f} MiB")
    finally:
        cluster.remove()


def cases(lib, path):
    """By name: a transaction, and several sets of its arguments."""
    kinds = {
        kind: [{"query": query, "by": by} for query in queries] for kind, (by, queries) in queries_from(path).items()
    }
    rare, common = kinds["a word anywhere"], kinds["a very common word"]
    with lib.reading() as db:
        numbers = db.scalars(select(StandardNumber.number).limit(QUERIES_OF_A_KIND)).all()
    kinds |= {
        "a standard number": [{"query": number, "by": "number"} for number in numbers],
        "a title key": [each | {"by": "title-key"} for each in kinds["two title words"]],
        "a class": [{"query": str(number), "by": "class"} for number in range(320, 332)],
        "a series": [each | {"by": "series"} for each in rare],
        "a whole heading": [each | {"exact": True} for each in kinds["an author"]],
        "a misspelt word": [{"query": each["query"][:2] + "q" + each["query"][2:]} for each in rare],
        "a word, within years": [each | {"year_from": 1990, "language": "eng"} for each in rare],
        "a word, on the shelf": [each | {"available": True} for each in rare],
        "a word, by title": [each | {"sort": "title"} for each in rare],
    }
    for kind, arguments in kinds.items():
        yield f"search for {kind}", "catalogue.search", arguments
    for kind, some in (("a word", rare), ("a very common word", common)):
        searches = [lib.do("L", "catalogue.search", **each).search for each in some[:QUERIES_OF_A_KIND]]
        yield f"narrow {kind}", "catalogue.narrow", [{"search": search} for search in searches]
    for sequence in ("titles", "authors", "subjects", "shelf"):
        yield (
            f"browse {sequence}",
            "catalogue.browse",
            [{"sequence": sequence, "start": each["query"]} for each in rare],
        )


def measure_searching(bench, lib, path):
    reader = lib.session("L")
    for name, transaction, arguments in cases(lib, path):
        some = arguments[:QUERIES_OF_A_KIND]
        with statements_of(lib.library.database.engine) as statements:
            for each in some:
                reader.run(transaction, **each)
        times = [milliseconds(reader.run, transaction, **each) for each in some]
        scans = ", ".join(sorted(scanned(lib, statements)))
        bench.report(name, median(times), "ms", note=f"worst {max(times):.0f}" + (scans and f"; reads much of {scans}"))


@contextmanager
def statements_of(engine):
    statements = []

    def note(_connection, _cursor, statement, parameters, *_rest):
        if statement.startswith(("SELECT", "WITH")):
            statements.append((statement, parameters))

    event.listen(engine, "before_cursor_execute", note)
    yield statements
    event.remove(engine, "before_cursor_execute", note)


def scanned(lib, statements):
    """The tables of which a plan goes through many rows, rather than finding the few by an index."""

    def tables(node):
        rows = (node["Actual Rows"] + node.get("Rows Removed by Filter", 0)) * node["Actual Loops"]
        if rows > MANY_ROWS and re.fullmatch("(Seq|Index|Index Only) Scan", node["Node Type"]):
            yield f"{node['Relation Name']} ({node['Node Type']})"
        for child in node.get("Plans", ()):
            yield from tables(child)

    with lib.reading() as db:
        explain = db.connection().exec_driver_sql
        plans = [explain(f"EXPLAIN (ANALYZE, FORMAT JSON) {sql}", values).scalar() for sql, values in statements]
    return {table for [plan] in plans for table in tables(plan["Plan"])}
