"""Lending and returning in a library that has readers, rules, a calendar, holds and years of loans behind it."""

import random
from datetime import timedelta

from sqlalchemy import insert, select

from schema.holdings import Item
from schema.loans import Loan
from schema.readers import Reader
from tests.benchmarks.harness import milliseconds, percentile

READERS, TITLES, COPIES, PAST_LOANS, SCANS = 10_000, 200, 20_000, 100_000, 300


def _stock(lib, chance):
    records = [lib.record(f"Title {number}") for number in range(TITLES)]
    with lib.writing() as db:
        library = db.scalar(select(Reader.library_id))
        copy = {"library_id": library, "status": "in_service"}
        copies = [
            copy | {"barcode": f"B{n}", "barcode_key": f"B{n}", "record_id": records[n % TITLES]} for n in range(COPIES)
        ]
        db.execute(insert(Item), copies)
        items, readers = db.execute(select(Item.id, Item.record_id)).all(), db.scalars(select(Reader.id)).all()
        past = []
        for item, record in chance.choices(items, k=PAST_LOANS):
            day = lib.today - timedelta(chance.randint(30, 2000))
            whose = {"item_id": item, "record_id": record, "reader_id": chance.choice(readers), "library_id": library}
            past.append({"kind": "local", "state": "closed", "lent_on": day, "due_on": day, "returned_on": day} | whose)
        db.execute(insert(Loan), past)


def run(bench):
    lib, chance = bench.library(), random.Random(1)
    rows = (f"{number};Surname{number % 977}, Name{number % 311};31/12/2030\n" for number in range(READERS))
    (file := bench.folder / "readers.csv").write_text("Number;Name;Expiry\n" + "".join(rows))
    desk = lib.session("CL")
    bench.report(f"import {READERS:,} readers", milliseconds(desk.run, "reader.import", file=file) / 1000, "s")
    _stock(lib, chance)
    lib.do("AD", "rule.set", days=14, limit=20, fine="0.20")
    lib.do("AD", "calendar.close", weekday="sunday")
    lib.do("AD", "calendar.holidays", country="IT")
    codes = [f"B{number}" for number in chance.sample(range(COPIES), SCANS)]
    times = {"recognise a scan": [milliseconds(desk.run, "desk.scan", code=code) for code in codes]}
    times["lend"] = [
        milliseconds(desk.run, "loan.lend", reader=place // 5, item=code) for place, code in enumerate(codes)
    ]
    for place, code in enumerate(codes[::10]):
        desk.run("hold.place", reader=READERS - 1 - place, item=code)
    lib.today += timedelta(20)
    desk = lib.session("CL")
    times["return, late, and one in ten for a hold"] = [
        milliseconds(desk.run, "loan.return", item=code) for code in codes
    ]
    for work, taken in times.items():
        bench.report(
            f"{work}, 95th percentile",
            percentile(taken, 0.95),
            "ms",
            at_most=20,
            note=f"median {percentile(taken, 0.5):.1f}",
        )
