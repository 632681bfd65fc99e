"""Copies in the holdings fields that both flavours use: 852, with statements in 866 and pieces in 876."""

from dataclasses import dataclass, field, replace

from ils.marc.coded_holdings import coded_statements
from ils.marc.copy_mapping import Copy, CopyMapping
from ils.marc.marks import typed
from ils.marc.record import Field, Record
from schema.terms.catalogue import Flavour

TAGS = ("852", "866", "876", "877", "878")
LOCATION = CopyMapping.parse("852")
_UNIMARC_LOCATION = CopyMapping.parse("852 barcode=m library=b/a shelfmark=gj/k note=y staff_note=x")
_PIECE = CopyMapping.parse("876 barcode=p local_id=a price=c acquired=d volume=3 note=z staff_note=x status=j")


@dataclass(slots=True)
class _Holding:
    location: Field
    statements: list[Field] = field(default_factory=list)
    pieces: list[Field] = field(default_factory=list)


def is_holdings_record(record: Record) -> bool:
    return record.leader[6:7] in ("u", "v", "x", "y")


def names_a_repository(location: Field) -> bool:
    """Whether an 852 only gives the postal address of the institution that has the original."""
    return location.tag == "852" and bool(location.get("e")) and not location.values("chijlp")


def read(record: Record, mapping: CopyMapping = LOCATION) -> list[Copy]:
    holdings = _holdings(record)
    # UNIMARC's 852 has codes of its own, but catalogues that began in MARC 21 keep its $h.
    is_unimarc = record.flavour is Flavour.UNIMARC and not any(own.location.get("h") for own in holdings)
    if is_unimarc and mapping == LOCATION:
        mapping = _UNIMARC_LOCATION
    if len(holdings) == 1:
        holdings[0].statements += coded_statements(record)
    copies = [(holding, _copies(holding, mapping)) for holding in holdings]
    # Alma adds its linked holdings beside the bare 852 that the record may have had before.
    linked = {copy.shelfmark for holding, own in copies if _link(holding.location) for copy in own} - {""}
    return [
        copy
        for holding, own in copies
        for copy in own
        if _link(holding.location) or copy.barcode or copy.holdings or copy.shelfmark not in linked
    ]


def _holdings(record: Record) -> list[_Holding]:
    fields = [found for found in record.tagged(*TAGS) if not names_a_repository(found)]
    locations = [found for found in fields if found.tag == "852"]
    if is_holdings_record(record) and sum(bool(found.values("bp")) for found in locations) < 2:
        # One location, though some systems spread it over several fields.
        locations = [Field("852", "  " + "".join(found.data[2:] for found in locations))]
        fields = locations + [found for found in fields if found.tag != "852"]
    holdings = [_Holding(location) for location in locations]
    by_link = {link: holding for holding in holdings if (link := _link(holding.location))}
    # In a record sorted by tag, only the order says which statement belongs to which location.
    statements = sum(found.tag == "866" for found in fields)
    in_step = fields[: len(locations)] == locations and statements == len(locations)
    locations_seen = statements_seen = 0
    for found in fields if holdings else ():
        if found.tag == "852":
            locations_seen += 1
            continue
        nearest = statements_seen if in_step and found.tag == "866" else max(locations_seen - 1, 0)
        holding = by_link.get(_link(found)) or by_link.get(found.get("0")) or holdings[nearest]
        (holding.statements if found.tag == "866" else holding.pieces).append(found)
        statements_seen += found.tag == "866"
    return holdings


def _link(linked: Field) -> str:
    return linked.get("8").partition(".")[0]


def _copies(holding: _Holding, mapping: CopyMapping) -> list[Copy]:
    shelf = mapping.read(holding.location) or Copy()
    runs = [run for found in holding.statements if (run := typed(found.get("a")).rstrip(", "))]
    if statement := ", ".join(runs):
        shelf = replace(shelf, holdings=statement)
    pieces = list(filter(None, map(_PIECE.read, holding.pieces)))
    if not pieces:
        return [shelf] if shelf.library or shelf.location or shelf.shelfmark or shelf.barcode or statement else []
    return [
        replace(
            piece,
            barcode=piece.barcode or (shelf.barcode if len(pieces) == 1 else ""),
            library=shelf.library,
            location=shelf.location,
            shelfmark=shelf.shelfmark,
            item_type=shelf.item_type,
            volume=piece.volume or shelf.volume,
            holdings="" if position else shelf.holdings,
            note=piece.note if piece.note not in ("", shelf.location) else shelf.note,  # Alma's $z is a place
            staff_note=piece.staff_note or shelf.staff_note,
        )
        for position, piece in enumerate(pieces)
    ]
