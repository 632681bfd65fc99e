"""Who holds a title, as it is told to other installations and read from them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Select, select

from ils.catalogue.holders import GONE, HOLDERS, Holder
from ils.core.text import one_line
from ils.core.work import Work
from ils.marc.copies import copies_of
from ils.marc.editing.splicing import copy_of, insert
from ils.marc.record import Field
from ils.marc.record import Record as MarcRecord
from ils.marc.summary import CONTINUING
from ils.search.sets import ON_THE_SHELF
from schema.catalogue import Record
from schema.holdings import Item
from schema.network import CopiedRecord, Installation, RemoteHolding
from schema.people import Partner
from schema.terms.catalogue import Flavour
from schema.terms.network import Dialect

MOST_HOLDINGS = 500
_CODES = {Flavour.MARC21: "bah3z", Flavour.UNIMARC: "baj3y"}
"""The subfields of 852, in the order of a holding's own fields."""
_AVAILABILITY = {True: "Available", False: "Not available", None: ""}


class Holding(NamedTuple):
    library: str
    library_name: str
    shelfmark: str
    statement: str
    available: bool | None = None
    """Known only to the installation that has the copy, and only at the moment of a search."""


OWN: Select[*tuple[Any, ...]] = (
    select(Item.record_id, Partner.code, Partner.name, Item.shelfmark, Item.holdings, Item.volume)
    .join(Item.library)
    .where(Item.status.not_in(GONE))
    .order_by(Item.record_id, Item.id)
)
OF_MEMBERS: Select[*tuple[Any, ...]] = (
    select(CopiedRecord.record_id, Partner.code, Partner.name, RemoteHolding.shelfmark, RemoteHolding.statement)
    .join_from(CopiedRecord, RemoteHolding)
    .join(Partner, Partner.id == RemoteHolding.library_id)
    .order_by(CopiedRecord.record_id, CopiedRecord.id, RemoteHolding.id)
)


def holdings_of(work: Work, record_ids: Sequence[int], *, live: bool) -> dict[int, list[Holding]]:
    """Copies that stand together are one holding, which is available if any of them is."""
    found: dict[int, dict[Holding, bool | None]] = defaultdict(dict)
    own = OWN.add_columns(ON_THE_SHELF).where(Item.record_id.in_(record_ids))
    for number, code, name, shelfmark, run, volume, available in work.db.execute(own):
        holding = Holding(code, name, shelfmark, run or volume)
        found[number][holding] = bool(available or found[number].get(holding)) if live else None
    for number, *place in work.db.execute(OF_MEMBERS.where(CopiedRecord.record_id.in_(record_ids))):
        found[number].setdefault(Holding(*place), None)
    return {n: [each._replace(available=state) for each, state in found[n].items()] for n in record_ids}


def with_holdings(marc: MarcRecord, holdings: Sequence[Holding]) -> MarcRecord:
    def field(holding: Holding) -> Field:
        values = zip(_CODES[marc.flavour], (*holding[:4], _AVAILABILITY[holding.available]), strict=True)
        return Field.of("852", "  ", sorted((code, one_line(text)) for code, text in values if text))

    insert(result := copy_of(marc), map(field, holdings[:MOST_HOLDINGS]))
    return result


def holdings_in(marc: MarcRecord, source: Installation) -> list[Holding]:
    """Another system's codes of libraries mean nothing here, so all that it lists is taken for its own."""
    if source.dialect is not Dialect.ILS:
        copies = [copy for copy in copies_of(marc) if not (copy.lost or copy.withdrawn)]
        found = [Holding(source.code, source.name, copy.shelfmark, copy.holdings or copy.volume) for copy in copies]
        return list(dict.fromkeys(found))[:MOST_HOLDINGS] or [Holding(source.code, source.name, "", "")]
    states = {words: state for state, words in _AVAILABILITY.items()}
    told = ([one_line(field.get(code))[:300] for code in _CODES[marc.flavour]] for field in marc.tagged("852"))
    found = [Holding(code, name, mark, part, states.get(words)) for code, name, mark, part, words in told if code]
    return found[:MOST_HOLDINGS]


def _held_by_members(work: Work, record: Record, volume: int | None, year: int | None) -> Iterator[Holder]:
    whole = volume is None and (year is None or record.nature not in CONTINUING)
    held = OF_MEMBERS.add_columns(Partner.id).where(CopiedRecord.record_id == record.id)
    for _record, code, name, shelfmark, statement, library in work.db.execute(held).all():
        yield Holder(library, code, name, shelfmark, statement, whole)


HOLDERS.add("members", _held_by_members)
