"""Readers, the rules of lending, and a desk with loans out, reminders to send and holds at every stage."""

from functools import partial

from ils.core.folding import words
from sample_data.accounts import PASSWORD, READERS
from sample_data.stage import Stage

READERS_WHO_SIGN_IN = 3
STREETS = ("Via Faentina", "Borgo Pinti", "Via dei Pilastri", "Viale Volta")
# The reader, the copy, and how many days ago it was lent and came back.
LOANS = (
    ("1002", "100010", 300, 280),
    ("1001", "100038", 260, 240),
    ("1005", "100236", 215, 190),
    ("1007", "100066", 150, 100),
    ("1003", "100238", 90, 70),
    ("1010", "100057", 75, None),
    ("1004", "100253", 70, None),
    ("1006", "100062", 45, 13),
    ("1009", "100068", 27, 1),
    ("1003", "100219", 40, None),
    ("1001", "100052", 36, None),
    ("1011", "100255", 35, None),
    ("1005", "100080", 25, 2),
    ("1001", "100067", 18, None),
    ("1002", "100090", 15, None),
    ("1007", "100069", 12, None),
    ("1001", "100218", 6, None),
    ("1005", "100071", 3, None),
)
# The reader, the record, and how many days ago.
HOLDS = (
    ("1012", "bf0038", 30),
    ("1002", "bf0038", 26),
    ("1008", "bf0043", 22),
    ("1001", "bf0052", 14),
    ("1001", "bf0058", 8),
    ("1009", "bf0058", 5),
    ("1006", "bf0170", 1),
    ("1011", "bf0034", 0),
)


def _set_rules(stage: Stage) -> None:
    administer = partial(stage.do, "AD", ago=770)
    administer("rule.set", days=28, renewals=2, limit=25)
    administer("rule.set", category="Professor", days=56, limit=50)
    administer("rule.set", category="Visitor", days=14, renewals=1, limit=3, fine="0.20", fine_cap="7.50")
    administer("rule.set", item_type="REF", limit=0)
    administer("calendar.close", weekday="sunday", everywhere=True)
    yearly, year = partial(administer, "calendar.close", yearly=True, everywhere=True), stage.today.year
    yearly(day=f"{year}-08-15", reason="Ferragosto")
    yearly(day=f"{year}-12-24", until=f"{year}-12-26", reason="Christmas")


def _enrol(stage: Stage) -> None:
    for place, (number, reader) in enumerate(READERS.items()):
        surname, *_others, forename = words(reader.name.replace("van der ", ""))
        stage.do(
            "CL",
            "reader.add",
            ago=760,
            number=number,
            name=reader.name,
            category=reader.category,
            address=f"{STREETS[place % len(STREETS)]} {7 * place + 3}\n50133 Firenze",
            email=f"{forename}.{surname}@example.org" if reader.has_email else "",
            language=reader.language,
            expires=stage.day(-9 if number == "1010" else 300 + 30 * place),
            library=reader.library,
            password=PASSWORD if place < READERS_WHO_SIGN_IN else None,
        )


def play(stage: Stage) -> None:
    _set_rules(stage)
    _enrol(stage)
    days: list[tuple[int, str, dict[str, object]]] = [
        (10, "loan.remind", {}),
        (4, "charge.add", {"reader": "1001", "amount": "3.60", "kind": "photocopies", "note": "36 pages"}),
        (1, "loan.fine", {}),
    ]
    for reader, item, lent, returned in LOANS:
        days.append((lent, "loan.lend", {"reader": reader, "item": item}))
        days += [(returned, "loan.return", {"item": item})] if returned else []
    days += [(ago, "hold.place", {"reader": reader, "record": stage.record(record)}) for reader, record, ago in HOLDS]
    for ago, transaction, arguments in sorted(days, key=lambda day: -day[0]):
        stage.do("GP", transaction, ago=ago, **arguments)  # type: ignore[arg-type]
