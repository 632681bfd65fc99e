"""Readers and loans for a test."""

from datetime import date

from tests.support.library import PASSWORD


def enrol(lib, *numbers, **details):
    """Readers named after their numbers, who can sign in as R."""
    for number in numbers:
        usual = {"name": f"Reader {number}", "expires": "2028-12-31", "password": PASSWORD}
        lib.do("CL", "reader.add", number=number, **usual | details)


def shelve(lib, *barcodes, title="Il Principe", **details):
    """One title with a copy for each barcode."""
    record = lib.record(title)
    for barcode in barcodes:
        lib.do("B", "item.add", record=record, barcode=barcode, **details)
    return record


def open_branch(lib):
    """A second library, SCH, whose desk IP works."""
    lib.do("AD", "library.add", code="SCH", name="Schifanoia Library")
    lib.staff("IP", "CL,B", library="SCH")


def lend(lib, reader, item, **arguments):
    return lib.do("CL", "loan.lend", reader=reader, item=item, **arguments)


def account(lib, reader, **arguments):
    return lib.do("CL", "reader.show", reader=reader, **arguments)


def on(lib, day):
    lib.today = date.fromisoformat(day)


def paper(lib, *documents, user=None):
    """The words of some documents."""
    texts = (lib.do("CL", "document.show", user=user, document=number, width=300).text for number in documents)
    return " ".join(" ".join(texts).split())
