"""A library's runs of a title. A run is a copy with a holdings statement, however it came to be."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

from sqlalchemy import ColumnElement, exists, orm, select

from ils.catalogue.holders import GONE, HOLDERS, Holder, holder, holders_of, items_in_stock
from ils.catalogue.items import set_barcode, set_shelfmark
from ils.catalogue.refs import AnyItemRef, RecordRef
from ils.core.arguments import KEEP, Keep, assign
from ils.core.dependants import is_depended_on
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.kinds import Line, Note, Text, Year
from ils.core.refs import AnyLibraryRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.serials.card import Card
from ils.serials.refs import Number
from ils.serials.statements import LONGEST, read_statement
from roles.table import Role
from schema.catalogue import Record
from schema.holdings import Item
from schema.people import Partner, RoleGrant, Staff
from schema.serials import Subscription
from schema.terms.holdings import ItemStatus

Holdings = Annotated[str, Text(longest=LONGEST)]
IS_RUN: ColumnElement[bool] = (Item.holdings != "") | exists().where(Subscription.item_id == Item.id)


@dataclass(frozen=True)
class RunLine:
    id: int
    barcode: str
    library: str
    library_name: str
    shelfmark: str
    holdings: str
    living: bool
    problem: str
    note: str


def run_line(run: Item) -> RunLine:
    statement = read_statement(run.holdings)
    problem = "" if statement.understood or not run.holdings else _("No volumes or years can be read in the statement.")
    library = run.library
    facts = (run.shelfmark, run.holdings, statement.is_open, problem, run.note)
    return RunLine(run.id, run.barcode, library.code or "", library.name, *facts)


def runs_of(work: Work, record_ids: Sequence[int]) -> dict[int, list[RunLine]]:
    """For as many records as one query may name."""
    query = select(Item).join(Item.library).where(Item.record_id.in_(record_ids), IS_RUN, Item.status.not_in(GONE))
    runs: dict[int, list[RunLine]] = {}
    for run in work.db.scalars(query.options(orm.contains_eager(Item.library)).order_by(Partner.code, Item.id)):
        runs.setdefault(run.record_id, []).append(run_line(run))
    return runs


def require_keeper(work: Work, library: Partner) -> None:
    """A library keeps its own runs. One that has no serials staff here has them kept by those that do."""
    keepers = select(Staff.id).join(RoleGrant).where(Staff.library_id == library.id, Staff.active)
    if work.db.scalar(keepers.where(RoleGrant.role.in_([Role.SP.value, Role.RP.value]))):
        work.require_library(library.id, argument="library")


def new_run(work: Work, record: Record, library: Partner, shelfmark: str, holdings: str) -> Item:
    run = Item(record_id=record.id, library_id=library.id, class_number_id=record.class_number_id, for_loan=False)
    run.library, run.status, run.in_service_on, run.holdings = library, ItemStatus.IN_SERVICE, work.today, holdings
    set_barcode(work, run, "")
    set_shelfmark(run, shelfmark)
    work.db.add(run)
    work.db.flush()
    return run


def restate(work: Work, run: Item, holdings: str) -> None:
    if holdings != run.holdings and work.db.scalar(select(Subscription.id).filter_by(item_id=run.id)):
        message = _("This statement follows from check-in. Edit the subscription's earlier holdings instead.")
        raise Refused(message, argument="holdings")
    run.holdings = holdings


def discard(work: Work, run: Item) -> None:
    """One that loans or orders remember is withdrawn instead."""
    if work.db.scalar(select(is_depended_on(Item)).select_from(Item).where(Item.id == run.id)):
        run.status = ItemStatus.WITHDRAWN
    else:
        work.db.delete(run)


@transaction("run.add")
def add_run(
    work: Work,
    record: RecordRef,
    holdings: Holdings,
    library: AnyLibraryRef | None = None,
    shelfmark: Line = "",
    note: Note = "",
) -> RunLine:
    """Add a library's run of a serial to the union list.

    Write the holdings like `1 (1969)-12 (1980), 15 (1983)-`. A statement that is not understood is kept as text.
    """
    require_keeper(work, library := library or work.library)
    run = new_run(work, record, library, shelfmark, holdings)
    run.note = note
    return run_line(run)


def _kept_run(work: Work, item: Item) -> Item:
    require_keeper(work, item.library)
    if not work.db.scalar(select(Item.id).where(Item.id == item.id, IS_RUN)):
        raise Refused(_("{barcode} is a single copy, not a run of a serial.", barcode=item.barcode), argument="item")
    return item


@transaction("run.edit")
def edit_run(
    work: Work,
    item: AnyItemRef,
    holdings: Holdings | Keep = KEEP,
    shelfmark: Line | Keep = KEEP,
    note: Note | Keep = KEEP,
) -> RunLine:
    """Edit a run of a serial."""
    assign(run := _kept_run(work, item), note=note)
    if holdings is not KEEP:
        restate(work, run, holdings)
    if shelfmark is not KEEP:
        set_shelfmark(run, shelfmark)
    return run_line(run)


@transaction("run.delete")
def delete_run(work: Work, item: AnyItemRef) -> RunLine:
    """Take a run out of the union list."""
    line = run_line(run := _kept_run(work, item))
    subscription = work.db.scalar(select(Subscription).filter_by(item_id=run.id))
    if subscription and not Card(work, subscription).has_ended:
        raise Refused(_("The library still takes this title. Stop the subscription first."), argument="item")
    discard(work, run)
    return line


def _runs_holding(work: Work, record: Record, volume: int | None, year: int | None) -> Iterator[Holder]:
    for run in items_in_stock(work, record):
        if run.holdings:
            asked = volume is not None or year is not None
            holds = read_statement(run.holdings).holds(volume, year, work.today.year) if asked else True
            if holds is not False:
                yield holder(run, certain=bool(holds))


HOLDERS.add("runs", _runs_holding)


@dataclass(frozen=True)
class Holders:
    title: str
    holders: tuple[Holder, ...]


@transaction("serial.holders", Access.READ)
def find_holders(work: Work, record: RecordRef, volume: Number | None = None, year: Year | None = None) -> Holders:
    """Say which libraries hold a volume or a year of a serial."""
    return Holders(record.title, tuple(holders_of(work, record, volume.first if volume else None, year)))
