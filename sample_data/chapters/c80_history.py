"""A year of finished business, for the statistics to count. It leaves nothing waiting for anyone."""

from decimal import Decimal
from functools import partial
from random import Random
from typing import Any

from sample_data.stage import Stage

READERS = {
    "1101": ("Andersson, Per", "Researcher"),
    "1102": ("Costa, Beatriz", "Student"),
    "1103": ("Dubois, Margaux", "Student"),
    "1104": ("Kowalczyk, Ewa", "Researcher"),
    "1105": ("Moretti, Davide", "Professor"),
    "1106": ("Yilmaz, Selin", "Student"),
}
LOANS_IN_MONTH = (6, 8, 10, 8, 9, 5, 2, 1, 5, 9, 6, 3)
"""From January: the academic year, with its empty August."""
SUPPLIERS = {
    "Libreria del Ponte": ("IT60X0542811101000000123456", 11),
    "Boekhandel De Gracht": ("NL91ABNA0417164300", 24),
}
"""With their accounts, and the days that they usually take."""
BOUGHT = (
    ("Postwar", "Judt, Tony", 2005, "HIS", "34.00"),
    ("The rule of law", "Bingham, Tom", 2010, "LAW", "68.50"),
    ("Poor economics", "Banerjee, Abhijit V.", 2011, "ECO", "27.90"),
    ("Ruling the void", "Mair, Peter", 2013, "SPS", "21.00"),
    ("The deluge", "Tooze, Adam", 2014, "HIS", "39.00"),
    ("The code of capital", "Pistor, Katharina", 2019, "LAW", "84.00"),
)
SERVICES = (
    ("SCI", "Journal archive, yearly fee", 3900),
    ("SPS", "Election studies, yearly fee", 1800),
    ("LAW", "Law reports, yearly fee", 2600),
    ("HIS", "Newspaper archive, yearly fee", 1500),
    ("SPS", "Opinion surveys, yearly fee", 2100),
    ("ECO", "Company accounts, yearly fee", 2900),
)
"""One is billed with each book."""
PHOTOCOPIED = (
    ("Itinerario", "KB", 9),
    ("Società e storia", "UPI", 4),
    ("Saeculum", "BSB", 15),
    ("Studi storici", "UPI", 6),
    ("Tijdschrift voor geschiedenis", "KB", 12),
    ("Der Staat", "BSB", 19),
)


def _lend(stage: Stage, chance: Random) -> None:
    """Some copies are wanted far more than others."""
    for number, (name, category) in READERS.items():
        stage.do("CL", "reader.add", ago=400, number=number, name=name, category=category, expires=stage.day(400))
    copies = stage.unwanted_copies()
    chance.shuffle(copies)
    out_until: dict[str, int] = {}
    owed = 0.0
    for ago in range(365, 1, -1):
        day = stage.day(-ago)
        owed += LOANS_IN_MONTH[day.month - 1] / 30
        if owed >= 1 and day.weekday() < 5:
            owed -= 1
            on_shelf = [copy for copy in copies if out_until.get(copy, 999) > ago]
            item = on_shelf[int(len(on_shelf) * chance.random() ** 3)]
            out_until[item] = back = max(ago - chance.randint(5, 26), 1)
            stage.do("GP", "loan.lend", ago=ago, reader=chance.choice([*READERS]), item=item)
            if chance.random() < 0.2:
                stage.do("GP", "loan.renew", ago=back, item=item)
            stage.do("GP", "loan.return", ago=back, item=item)


def _buy(stage: Stage, chance: Random) -> None:
    for supplier, (iban, _days) in SUPPLIERS.items():
        stage.do("S", "supplier.add", ago=400, name=supplier, country=iban[:2], iban=iban)
    for place, (title, author, year, section, price) in enumerate(BOUGHT):
        supplier, ago, barcode = [*SUPPLIERS][place % 2], 325 - 52 * place, f"20010{place}"
        described: dict[str, Any] = {"title": title, "author": author, "year": year, "language": "eng"}
        record = stage.do("B", "record.create", ago=ago, user=("MB", "HK", "MB", "TJ")[place % 4], **described).id
        do = partial(stage.do, ago=ago)
        if place % 3 == 1:
            twin = do("CL", "record.create", **described).id
            do("B", "record.merge", user=("MB", "HK")[place % 2], keep=record, drop=twin)
        order = do("B", "order.suggest", record=record, section=section, supplier=supplier, price=price).id
        do("BA", "order.approve", order=order)
        do("GA", "order.send", supplier=supplier)
        do = partial(stage.do, ago=ago - SUPPLIERS[supplier][1] - chance.randint(0, 9))
        do("GA", "order.receive", order=order, barcode=barcode)
        do("B", "order.verify", order=order, shelfmark=f"{section} {year} {author[:3].upper()}")
        do("GS", "item.release", item=barcode)
        bearer, service, fee = SERVICES[place]
        total = Decimal(price) + fee
        invoice = do("S", "invoice.register", supplier=supplier, reference=f"{410 + place}/B", total=total).id
        do("GR", "invoice.line", invoice=invoice, section=bearer, paid_for=service, amount=fee)
        do("GR", "invoice.line", invoice=invoice, order=order, amount=price, final=True)
        do("GR", "invoice.close", invoice=invoice)
    for supplier in SUPPLIERS:
        [payment] = stage.do("GR", "payment.issue", ago=11, supplier=supplier).payments
        stage.do("S", "payment.confirm", ago=8, payment=payment.id)


def _borrow(stage: Stage, chance: Random) -> None:
    for place, (title, lender, days) in enumerate(PHOTOCOPIED):
        do = partial(stage.do, ago=(ago := 310 - 45 * place))
        wanted: dict[str, Any] = {
            "title": title,
            "kind": "photocopy",
            "year": 1975 + 4 * place,
            "pages": f"{31 + place}-58",
        }
        request = do("B", "ill.request", reader=chance.choice([*READERS]), **wanted).id
        do("B", "ill.verify", request=request)
        do("BP", "ill.route", request=request, lender=lender)
        do("GP", "ill.print", request=request)
        stage.do("GP", "ill.receive", ago=ago - days, request=request)


def play(stage: Stage) -> None:
    chance = Random(1976)
    _lend(stage, chance)
    _buy(stage, chance)
    _borrow(stage, chance)
