"""What a bibliographic record says, whichever its flavour."""

from ils.marc.marc21 import reading as marc21
from ils.marc.marks import typed
from ils.marc.record import Record
from ils.marc.summary import Summary
from ils.marc.unimarc import reading as unimarc
from schema.terms.catalogue import Flavour

_SCHEMES = ("http://", "https://", "ftp://")


def describe(record: Record) -> Summary:
    """The summary of any record, however faulty."""
    return marc21.read(record) if record.flavour is Flavour.MARC21 else unimarc.read(record)


def online_links(record: Record) -> list[tuple[str, str]]:
    """The label and address of each web link in 856. A link with no label is labelled by its address."""
    label_codes = "y3z" if record.flavour is Flavour.MARC21 else "2z"
    labels: dict[str, str] = {}
    for field in record.tagged("856"):
        label = next(filter(None, (typed(field.get(code)) for code in label_codes)), "")
        for address in map(typed, field.values("u")):
            if address.lower().startswith("www."):
                address = "http://" + address
            if address.lower().startswith(_SCHEMES):
                labels.setdefault(address.replace(" ", "%20"), label or address)
    return [(label, address) for address, label in labels.items()]
