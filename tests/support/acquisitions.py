"""Funds, a supplier, and orders and invoices brought to a given state."""

from ils.accounting import audit
from ils.core.clock import Clock
from ils.core.work import Work

IBAN = "IT60X0542811101000000123456"
OTHER_IBAN = "DE89370400440532013000"


def open_year(lib, allocated="1000.00", provisional="300.00", year=2027):
    """Orders above 100.00 then get a commitment of their own."""
    lib.do("AD", "setting.set", name="commitment_threshold", value="100.00")
    lib.do("GR", "budget.set", section="HIS", year=year, amount=allocated)
    lib.do("GR", "commitment.open", year=year, amount=provisional)


def second_library(lib):
    """SCH, which also has a section HIS, and where IP does all the work."""
    lib.do("AD", "library.add", code="SCH", name="Schifanoia Library")
    lib.do("AD", "section.add", code="HIS", name="History", library="SCH")
    lib.staff("IP", "B,BA,GA,S,GR", library="SCH")


def add_supplier(lib, name="Libreria Fiesolana", **arguments):
    return lib.do("S", "supplier.add", name=name, **{"country": "IT", "iban": IBAN} | arguments).id


def funds(lib, section="HIS", year=2027, user=None):
    """Available, committed and spent."""
    sheet = lib.do("GR", "budget.show", user, section=section, year=year)
    return str(sheet.available), str(sheet.committed), str(sheet.spent)


def audited(lib):
    """What `ils check` says of the accounts alone, which is quicker than all of it."""
    checks = (audit.figures_add_up, audit.money_is_held_only_where_it_can_be_spent, audit.invoices_are_paid_once)
    with lib.reading() as db:
        work = Work(lib.library.database, db, lib.session("AD").actor, Clock(lib.today).now())
        return [problem for check in checks for problem in check(work)]


def suggested(lib, supplier, price="50.00", title="Atlante storico", **arguments):
    details = {"supplier": supplier, "section": "HIS", "price": price} | arguments
    return lib.do("B", "order.suggest", record=lib.record(title), **details).id


def approved(lib, supplier, price="50.00", title="Atlante storico", **arguments):
    order = suggested(lib, supplier, price, title, **arguments)
    lib.do("BA", "order.approve", order=order)
    return order


def ordered(lib, supplier, price="50.00", title="Atlante storico", **arguments):
    order = approved(lib, supplier, price, title, **arguments)
    lib.do("GA", "order.send")
    return order


def registered(lib, supplier, total, reference="27/001", **arguments):
    return lib.do("S", "invoice.register", supplier=supplier, reference=reference, total=total, **arguments).id


def processed(lib, supplier, total, reference="27/001", **line):
    """An invoice of one line: for postage, unless the line names an order."""
    invoice = registered(lib, supplier, total, reference)
    lib.do("GR", "invoice.line", invoice=invoice, amount=total, **line or {"kind": "postage", "section": "HIS"})
    lib.do("GR", "invoice.close", invoice=invoice)
    return invoice
