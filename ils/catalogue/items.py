"""Copies."""

from dataclasses import dataclass, fields
from typing import Annotated

from sqlalchemy import select, update

from ils.catalogue.arguments import ItemType
from ils.catalogue.dependants import named_dependants
from ils.catalogue.refs import AnyItemRef, ItemRef, RecordRef
from ils.core.arguments import KEEP, Keep, assign
from ils.core.bulk import batched
from ils.core.counters import next_number
from ils.core.errors import Invalid, Refused
from ils.core.folding import code_key
from ils.core.i18n import _
from ils.core.kinds import Line, Note, Text, Whole, Year
from ils.core.refs import LibraryRef, SectionRef
from ils.core.shelf_order import place_key
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.holdings import Item
from schema.people import Partner
from schema.terms.holdings import ItemStatus, LoanStatus

LONGEST_BARCODE = 64
Barcode = Annotated[str, Text(longest=LONGEST_BARCODE, optional=True)]
Volumes = Annotated[int, Whole(1, 100_000)]


@dataclass(frozen=True)
class CopyView:
    id: int
    barcode: str
    record: int
    title: str
    section: str
    shelfmark: str
    location: str
    item_type: str
    for_loan: bool
    volume: str
    volumes: int
    holdings: str
    subscription_year: int | None
    note: str
    staff_note: str


def whereabouts(item: Item) -> ItemStatus | LoanStatus:
    """The one word that tells a reader whether the copy can be had."""
    return item.loan_status if item.status is ItemStatus.IN_SERVICE else item.status


def new_barcodes(work: Work, count: int) -> list[str]:
    """For copies that have none. The letters keep them clear of any sticker met later."""
    barcodes: list[str] = []
    while len(barcodes) < count:
        offered = [f"ILS{next_number(work, 'barcode'):07}" for _place in range(min(count - len(barcodes), 900))]
        taken = set(work.db.scalars(select(Item.barcode_key).where(Item.barcode_key.in_(offered))))
        barcodes += [barcode for barcode in offered if barcode not in taken]
    return barcodes


def set_barcode(work: Work, item: Item, barcode: str) -> None:
    """An empty one gets the next free number."""
    with work.db.no_autoflush:
        barcode = barcode or new_barcodes(work, 1)[0]
        same = select(Item).where(Item.barcode_key == code_key(barcode), Item.library_id == item.library_id)
        holder = work.db.scalar(same)
    if holder and holder is not item:
        message = _("The barcode {barcode} is already on “{title}”.", barcode=barcode, title=holder.record.title)
        raise Refused(message, argument="barcode")
    item.barcode, item.barcode_key = barcode, code_key(barcode)


def set_shelfmark(item: Item, shelfmark: str) -> None:
    item.shelfmark, item.shelf_key = shelfmark, place_key(shelfmark, udc=item.library.udc)


def put_in_shelf_order(work: Work, library: Partner) -> None:
    """After the library has changed how it shelves."""
    marks = select(Item.id, Item.shelfmark, Item.shelf_key).where(Item.library_id == library.id)
    keys = ((number, place_key(mark, udc=library.udc), held) for number, mark, held in work.db.execute(marks).all())
    for some in batched({"id": number, "shelf_key": key} for number, key, held in keys if key != held):
        work.db.execute(update(Item), some)


@transaction("item.add")
def add_item(
    work: Work,
    record: RecordRef,
    barcode: Barcode = "",
    section: SectionRef | None = None,
    library: LibraryRef | None = None,
    shelfmark: Line = "",
    location: Line = "",
    item_type: ItemType = "",
    for_loan: bool = True,
    volume: Line = "",
    volumes: Volumes = 1,
    holdings: Line = "",
    subscription_year: Year | None = None,
    note: Note = "",
) -> CopyView:
    """Add a copy that is already on the shelf.

    It belongs to the section's library, or else to your own. Without a barcode it is given a number.
    """
    if section and library and section.library_id != library.id:
        raise Invalid(_("That section belongs to {library}.", library=section.library.name), argument="section")
    library = section.library if section else library or work.library
    item = Item(
        record_id=record.id,
        library=library,
        library_id=library.id,
        section_id=section.id if section else None,
        class_number_id=record.class_number_id,
        location=location,
        item_type=item_type.upper(),
        status=ItemStatus.IN_SERVICE,
        in_service_on=work.today,
        for_loan=for_loan,
        volume=volume,
        volumes=volumes,
        holdings=holdings,
        subscription_year=subscription_year,
        note=note,
    )
    set_barcode(work, item, barcode)
    set_shelfmark(item, shelfmark)
    work.db.add(item)
    work.db.flush()
    return _shown(item)


def _shown(item: Item) -> CopyView:
    section = f"{item.library.code}/{item.section.code}" if item.section else ""
    own = {field.name: getattr(item, field.name) for field in fields(CopyView) if hasattr(Item, field.name)}
    own.update(record=item.record_id, title=item.record.title, section=section)
    return CopyView(**own)


@transaction("item.show", Access.READ)
def show_item(work: Work, item: AnyItemRef) -> CopyView:
    """Show a copy."""
    return _shown(item)


@transaction("item.edit")
def edit_item(
    work: Work,
    item: ItemRef,
    barcode: Barcode | Keep = KEEP,
    section: SectionRef | Keep | None = KEEP,
    shelfmark: Line | Keep = KEEP,
    location: Line | Keep = KEEP,
    item_type: ItemType | Keep = KEEP,
    for_loan: bool | Keep = KEEP,
    volume: Line | Keep = KEEP,
    volumes: Volumes | Keep = KEEP,
    holdings: Line | Keep = KEEP,
    subscription_year: Year | Keep | None = KEEP,
    note: Note | Keep = KEEP,
    staff_note: Note | Keep = KEEP,
    record: RecordRef | None = None,
) -> CopyView:
    """Edit a copy.

    `record` moves one that was put under the wrong title, as long as nothing has been done with it.
    """
    if section is not KEEP:
        if section and section.library_id != item.library_id:
            raise Invalid(_("That section belongs to {library}.", library=section.library.name), argument="section")
        item.section = section
    if record and record.id != item.record_id:
        if dependants := named_dependants(work, item):
            message = _("Copy {barcode} cannot be moved to another title: it has {dependants}.")
            raise Refused(message.format(barcode=item.barcode, dependants=dependants), argument="record")
        item.record, item.class_number_id = record, record.class_number_id
    if barcode is not KEEP:
        set_barcode(work, item, barcode)
    if shelfmark is not KEEP:
        set_shelfmark(item, shelfmark)
    assign(item, location=location, item_type=item_type if item_type is KEEP else item_type.upper(), for_loan=for_loan)
    assign(item, volume=volume, volumes=volumes, holdings=holdings, subscription_year=subscription_year)
    assign(item, note=note, staff_note=staff_note)
    work.db.flush()
    return _shown(item)


@transaction("item.delete")
def delete_item(work: Work, item: ItemRef) -> CopyView:
    """Delete a copy that was entered by mistake.

    One that has been lent, asked for or ordered stays, for the sake of that history.
    """
    busy = "" if item.loan_status is LoanStatus.AVAILABLE else _(item.loan_status.label)
    if dependants := named_dependants(work, item):
        message = _("Copy {barcode} cannot be deleted: it has {dependants}.")
        raise Refused(message.format(barcode=item.barcode, dependants=dependants))
    if busy:
        raise Refused(
            _("Copy {barcode} cannot be deleted while it stands at “{state}”.", barcode=item.barcode, state=busy)
        )
    shown = _shown(item)
    work.db.delete(item)
    return shown
