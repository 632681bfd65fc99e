"""Making items of the copies that arriving records describe, without ever making one twice."""

from collections import Counter
from typing import Any, NamedTuple

from sqlalchemy import select

from ils.catalogue.items import LONGEST_BARCODE, new_barcodes
from ils.catalogue.loading.arrival import Arrival, Outcome, Target
from ils.catalogue.origins import digest
from ils.core.bulk import batched, insert_rows, stored
from ils.core.folding import code_key
from ils.core.i18n import _
from ils.core.shelf_order import place_key
from ils.core.text import one_line
from ils.core.work import Work
from ils.marc.copies import Copy
from schema.holdings import Item, Section
from schema.people import Partner
from schema.terms.holdings import ItemStatus
from schema.terms.people import PartnerType

_COLUMNS = (
    "barcode barcode_key record_id library_id section_id location shelfmark shelf_key item_type status for_loan"
    " volume holdings note staff_note receipt_note received_on in_service_on load_id origin_key"
)


class Place(NamedTuple):
    library_id: int
    section_id: int | None
    location: str


class NewCopy(NamedTuple):
    target: Target
    copy: Copy
    place: Place
    barcode: str
    origin_key: str


class Shelver:
    def __init__(self, work: Work, library_id: int | None) -> None:
        """With a library named, every copy is its; otherwise a copy goes to the library that it names."""
        self._work, self._default = work, library_id or work.actor.library_id
        named = select(Partner.code, Partner.id).where(Partner.code.is_not(None), work.ours(Partner.id))
        named = named.where(Partner.id == library_id) if library_id else named
        self._libraries = {code: number for code, number in work.db.execute(named)}
        sections = select(Section.library_id, Section.code, Section.id)
        self._sections = {(library, code): number for library, code, number in work.db.execute(sections)}
        self._by_udc = set(work.db.scalars(select(Partner.id).where(Partner.type == PartnerType.LIBRARY, Partner.udc)))
        self._is_told_whose = library_id is not None
        self.unknown_libraries: set[str] = set()
        self._unwritten: dict[tuple[object, ...], Target] = {}

    def plan(self, arrivals: list[Arrival]) -> list[NewCopy]:
        holding = [(arrival, arrival.target) for arrival in arrivals if arrival.copies and arrival.target]
        held, new = self._held(holding), []
        for arrival, target in holding:
            twins: Counter[str] = Counter()
            for copy in arrival.copies:
                place, barcode = self._place(copy), one_line(copy.barcode)[:LONGEST_BARCODE]
                origin_key = code_key(barcode) or self._unbarcoded_key(arrival, copy, twins)
                here = (place.library_id, target.id or id(target), origin_key)
                scanned = (place.library_id, code_key(barcode)) if barcode else here
                holder = held.get(here) or held.get(scanned) or self._unwritten.get(scanned)
                if holder is None:
                    self._unwritten[scanned] = target
                    new.append(NewCopy(target, copy, place, barcode, origin_key))
                    arrival.outcome = Outcome.UPDATED if arrival.outcome is Outcome.UNCHANGED else arrival.outcome
                elif holder is not target and not (holder.id and holder.id == target.id):
                    message = _("The barcode {barcode} is on a copy of another title, so no copy was made.")
                    arrival.notes.append(message.format(barcode=barcode))
        return new

    def write(self, copies: list[NewCopy], load_id: int) -> None:
        numbers = iter(new_barcodes(self._work, sum(not new.barcode for new in copies)))
        rows = [self._row(new, new.barcode or next(numbers), load_id) for new in copies]
        insert_rows(self._work.db, Item, _COLUMNS, rows)
        self._unwritten.clear()

    def _held(self, holding: list[tuple[Arrival, Target]]) -> dict[tuple[object, ...], Target]:
        db, held = self._work.db, dict[tuple[object, ...], Target]()
        columns = select(Item.library_id, Item.record_id, Item.barcode_key, Item.origin_key)
        barcodes = {code_key(one_line(copy.barcode)[:LONGEST_BARCODE]) for a, _t in holding for copy in a.copies}
        records = {target.id for _arrival, target in holding if target.id}
        queries = [columns.where(Item.barcode_key.in_(some)) for some in batched(barcodes)]
        queries += [columns.where(Item.record_id.in_(some)) for some in batched(records)]
        for query in queries:
            for library, record, barcode, origin_key in db.execute(query).all():
                held[library, barcode] = held[library, record, origin_key] = Target(record)
        return held

    @staticmethod
    def _unbarcoded_key(arrival: Arrival, copy: Copy, twins: Counter[str]) -> str:
        """The old system's own number; failing that, which copy it is at its branch. A corrected shelf mark
        therefore makes no second copy."""
        if copy.local_id:
            return f"#{copy.library}/{copy.local_id}"[:200]
        holder = digest(f"{arrival.origin.control_number if arrival.is_holdings else ''}/{copy.library}")
        twins[holder] += 1
        return f"#{holder}/{twins[holder]}"

    def _place(self, copy: Copy) -> Place:
        """A branch or location that is one of our sections is taken as such; any other is kept in words."""
        library = self._libraries.get(code_key(copy.library))
        names = [one_line(name) for name in (copy.location if library else copy.library, copy.location) if name]
        is_foreign = bool(copy.library) and not library and not self._is_told_whose
        library, names = library or self._default, list(dict.fromkeys(names))
        if is_foreign and (library, code_key(copy.library)) not in self._sections:
            self.unknown_libraries.add(one_line(copy.library)[:40])
        for name in reversed(names):
            if section := self._sections.get((library, code_key(name))):
                return Place(library, section, " ".join(other for other in names if other != name))
        return Place(library, None, " ".join(names))

    def _row(self, new: NewCopy, barcode: str, load_id: int) -> tuple[Any, ...]:
        copy, shelfmark = new.copy, one_line(new.copy.shelfmark)
        key = place_key(shelfmark, udc=new.place.library_id in self._by_udc)
        status = ItemStatus.WITHDRAWN if copy.withdrawn else ItemStatus.LOST if copy.lost else ItemStatus.IN_SERVICE
        acquired = stored(self._work.db, Item.received_on, copy.acquired) if copy.acquired else None
        return (
            *(barcode, code_key(barcode), new.target.id, *new.place, shelfmark, key),
            *(copy.item_type.upper(), str(status), copy.for_loan, copy.volume, copy.holdings, copy.note),
            *(copy.staff_note, copy.price, acquired, acquired, load_id, new.origin_key),
        )
