"""The predictor's score, the union list of real serials, and the gap list over many subscriptions.

Among the files given, those named `prediction_*` are Evergreen's and FOLIO's cases; the rest are loaded as MARC.
"""

import random
from datetime import date, timedelta

from sqlalchemy import select

from ils.printing.pdf import as_pdf
from ils.serials.checking_in import receive_issue
from ils.serials.patterns.designation import Span
from ils.serials.statements import read_statement
from ils.serials.subscriptions import add_subscription
from schema.catalogue import Record
from schema.holdings import Item
from schema.people import Partner
from schema.serials import Subscription
from schema.terms.catalogue import Frequency
from tests.benchmarks import prediction_cases
from tests.benchmarks.harness import milliseconds, percentile
from tests.support.acquisitions import add_supplier
from tests.support.printing import issued, working

SUBSCRIPTIONS, SUPPLIERS, CHECKED_IN = 5000, 20, 200
HOLDINGS_IN_955 = "955 holdings=b location=d shelfmark=e"


def _score(bench, cases):
    named = {word: [file for file in cases if word in file.name] for word in ("evergreen", "rulesets", "expected")}
    sets = {
        "Evergreen's next issues": [case for file in named["evergreen"] for case in prediction_cases.evergreen(file)]
    }
    if named["rulesets"] and named["expected"]:
        sets["FOLIO's years of dates"] = list(prediction_cases.folio(named["rulesets"][0], named["expected"][0]))
    for name, results in sets.items():
        if results:
            wrong = [case for case, right in results if not right]
            bench.report(
                f"{name} predicted", len(results) - len(wrong), "right", at_least=len(results), note="; ".join(wrong)
            )


def _union_list(bench, lib, files):
    for file in files:
        if not lib.do("B", "record.import", file=file).items:
            lib.do("B", "record.import", file=file, copies=HOLDINGS_IN_955)
    with lib.reading() as db:
        statements = db.scalars(select(Item.holdings).where(Item.holdings != "")).all()
    if statements:
        understood = sum(read_statement(text).understood for text in statements)
        bench.report(f"of {len(statements):,} holdings statements, understood", 100 * understood / len(statements), "%")
    made = []
    listing = milliseconds(lambda: made.append(lib.do("SP", "serial.union")))
    setting = milliseconds(as_pdf, [issued(lib, made[0].documents[0])])
    bench.report(f"union list of {made[0].titles:,} serials, to PDF", (listing + setting) / 1000, "s", at_most=30)
    bench.report("first page of the union list on screen", milliseconds(lib.do, "SP", "serial.list"), "ms")


def _subscribe(lib, chance):
    """Each has a few issues behind it, and one in three a gap."""
    suppliers = [add_supplier(lib, f"Agent {number}") for number in range(SUPPLIERS)]
    with working(lib, "RP") as work:
        records = work.db.scalars(select(Record).limit(SUBSCRIPTIONS)).all()
        for number in range(SUBSCRIPTIONS):
            terms = {"supplier": work.db.get(Partner, chance.choice(suppliers)), "another": True, "per_volume": 12}
            terms |= {"frequency": chance.choice([Frequency.WEEKLY, Frequency.MONTHLY, Frequency.QUARTERLY])}
            first = lib.today - timedelta(chance.randint(30, 400))
            added = add_subscription(
                work, records[number % len(records)], date=date(first.year, first.month, 1), **terms
            )
            came = chance.choice([1, 1, 3])
            receive_issue(work, work.db.get(Subscription, added.id), Span(1, 1), Span(came, came))


def run(bench):
    cases = [file for file in bench.files if file.name.startswith("prediction_")]
    _score(bench, cases)
    lib, chance = bench.library(), random.Random(1)
    lib.record("A serial of our own", nature="serial")
    _union_list(bench, lib, [file for file in bench.files if file not in cases])
    _subscribe(lib, chance)
    gaps = lib.do("RP", "issue.gaps").total
    for what, limit in (("first page of", 100), ("all", 100_000)):
        took = min(milliseconds(lib.do, "RP", "issue.gaps", limit=limit) for _run in range(3))
        bench.report(f"{what} {gaps:,} gaps over {SUBSCRIPTIONS:,} subscriptions", took, "ms", at_most=1000)
    bench.report("find a title at check-in", milliseconds(lib.do, "SP", "subscription.list", find="revue eco"), "ms")
    times = [milliseconds(lib.do, "SP", "issue.receive", subscription=n + 1) for n in range(CHECKED_IN)]
    bench.report("check in an issue, 95th percentile", percentile(times, 0.95), "ms")
    bench.report("claim every gap", milliseconds(lib.do, "RP", "issue.claim") / 1000, "s")
