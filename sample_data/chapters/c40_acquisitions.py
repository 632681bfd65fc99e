"""Suppliers and funds, with orders and invoices waiting at every stage. The firms and their accounts are invented."""

from datetime import date
from functools import partial
from typing import Any

from sample_data.chapters.c10_organisation import SECTIONS
from sample_data.stage import Stage

SUPPLIERS: dict[str, dict[str, Any]] = {
    "Libreria Fiesolana": {
        "address": "Piazza Mino 12\n50014 Fiesole",
        "country": "IT",
        "iban": "IT60X0542811101000000123456",
        "customer_number": "C-0412",
    },
    "Wren & Marlow": {
        "address": "48 Broad Walk\nOxford OX1 4AB",
        "country": "GB",
        "currency": "GBP",
        "iban": "GB82WEST12345698765432",
    },
    "Harbor Books": {
        "address": "210 Atlantic Wharf\nBoston, MA 02110",
        "country": "US",
        "currency": "USD",
        "other_account": "Harbor Savings, account 4471 0098",
    },
    "Librairie du Canal": {
        "address": "17 quai de Valmy\n75010 Paris",
        "country": "FR",
        "tax_rate": "5.5",
        "iban": "FR1420041010050500013M02606",
    },
    "Buchhandlung am Dom": {"address": "Domplatz 3\n50667 Köln", "country": "DE", "iban": "DE89370400440532013000"},
}
FLORENCE, OXFORD, BOSTON, PARIS, COLOGNE = SUPPLIERS
ALLOCATIONS = {"HIS": 9000, "LAW": 12000, "ECO": 11000, "SPS": 9000, "LIT": 4000, "SCI": 14000, "REF": 6000}
DIRECTOR = "Prof. Ilaria Conti"


def _open_years(stage: Stage) -> None:
    for currency, rate in {"USD": "0.9137", "GBP": "1.1725", "CHF": "1.0610"}.items():
        stage.do("GR", "rate.set", ago=200, currency=currency, rate=rate)
    stage.do("GR", "bank.set", ago=760, iban="IT58S0306902887100000004512")
    for year in (stage.today.year - 1, stage.today.year):
        account = partial(stage.do, "GR", ago=(stage.today - date(year, 1, 1)).days)
        for section in SECTIONS["BAD"]:
            account("budget.set", section=section, year=year, amount=ALLOCATIONS[section])
        account("commitment.open", year=year, amount="15000", authorised_by=DIRECTOR)
    stage.do("AD", "setting.set", ago=760, name="commitment_threshold", value="300")


def _suggest(stage: Stage, ago: int, number: str, section: str, supplier: str, price: str, **details: Any) -> int:
    terms: dict[str, Any] = {"record": stage.record(number), "section": section, "supplier": supplier, "price": price}
    return int(stage.do("B", "order.suggest", ago=ago, **terms, **details).id)


def _send(stage: Stage, ago: int) -> None:
    stage.do("BA", "order.approve", ago=ago + 1)
    stage.do("GA", "commitment.print", ago=ago)
    stage.do("GA", "order.send", ago=ago)


def _bill(stage: Stage, ago: int, supplier: str, reference: str, total: str, *lines: dict[str, Any]) -> None:
    """An invoice without lines is left for the accountant."""
    invoice = stage.do(
        "S", "invoice.register", ago=ago, supplier=supplier, reference=reference, total=total, checker="MB"
    ).id
    for line in lines:
        stage.do("GR", "invoice.line", ago=ago - 2, invoice=invoice, **line)
    if lines:
        stage.do("GR", "invoice.close", ago=ago - 2, invoice=invoice)


def _buy(stage: Stage) -> None:
    suggest, receive = partial(_suggest, stage), partial(stage.do, "GA", "order.receive")
    dante = suggest(110, "bf0207", "LIT", FLORENCE, "20.00")
    empires = suggest(108, "bf0116", "LAW", BOSTON, "39.95", copies=12, note="For the seminar on digital regulation.")
    suggest(107, "bf0119", "SPS", COLOGNE, "25.00", user="HK")
    _send(stage, 100)
    receive(ago=85, order=dante, barcode="200001")
    stage.do("B", "order.verify", ago=83, order=dante, shelfmark="851.1 BAR")
    stage.do("GS", "item.release", ago=82, item="200001")
    _bill(
        stage,
        80,
        FLORENCE,
        "FT 1184",
        "24.50",
        {"order": dante, "amount": "20.00", "final": True},
        {"kind": "postage", "amount": "4.50"},
    )
    services = {"LAW": ("Legal database, yearly fee", 4200), "ECO": ("Statistical series, yearly fee", 3100)}
    services |= {"HIS": ("Microfilms of the Strozzi papers", 2650), "REF": ("Online dictionaries, yearly fee", 1900)}
    fees = [{"section": section, "paid_for": what, "amount": fee} for section, (what, fee) in services.items()]
    _bill(stage, 20, COLOGNE, "R-20931", "11850.00", *fees)
    paid, _waiting = stage.do("GR", "payment.issue", ago=12).payments
    stage.do("S", "payment.confirm", ago=9, payment=paid.id)

    spring = suggest(45, "bf0114", "HIS", OXFORD, "35.00", reader="1001")
    conflict = suggest(44, "bf0205", "SPS", PARIS, "27.00")
    homelands = suggest(42, "bf0117", "HIS", OXFORD, "20.00", user="TJ")
    _send(stage, 35)
    receive(ago=8, order=spring, barcode="200002")
    stage.do("B", "order.verify", ago=2, order=spring, shelfmark="940.284 CLA")
    receive(ago=6, order=conflict, barcode="200003")
    _bill(stage, 6, PARIS, "F-7718", "28.49", {"order": conflict, "amount": "27.00", "tax": "1.49", "final": True})
    _bill(stage, 3, OXFORD, "WM 55102", "39.20")
    _bill(stage, 1, BOSTON, "H-3071", "495.00")
    stage.do(
        "GA", "order.correspond", ago=4, order=homelands, text="The hardback is out of print. Will the paperback do?"
    )
    stage.do(
        "GA", "order.correspond", ago=15, order=empires, kind="report", text="Shipped by sea; the invoice follows."
    )

    stage.do("BA", "order.approve", ago=1, order=suggest(9, "bf0115", "ECO", BOSTON, "32.00", copies=15))
    suggest(5, "bf0118", "ECO", BOSTON, "32.95", user="HK", note="Reviewed everywhere; two readers have asked.")
    suggest(4, "bf0120", "HIS", OXFORD, "30.00", copies=2, reader="1005")
    suggest(2, "bf0206", "LIT", PARIS, "", quote=True, user="TJ")


def play(stage: Stage) -> None:
    for name, details in SUPPLIERS.items():
        stage.do("S", "supplier.add", ago=760, name=name, **details)
    _open_years(stage)
    _buy(stage)
