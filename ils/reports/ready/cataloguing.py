"""What each person has done in the catalogue. It is shared, so work belongs to the library of whoever did it."""

from collections.abc import Iterator

from sqlalchemy import func, select

from ils.core.i18n import N_
from ils.reports.counting import Events, Measure, Report, Scope, Tally, how_many
from ils.reports.groupings import By
from schema.catalogue import CatalogueChange
from schema.loads import Load
from schema.people import Staff
from schema.quality import Merge, Ruling
from schema.terms.catalogue import CatalogueFile, ChangeKind, ChangeState
from schema.terms.quality import RulingKind

CREATED = Measure("created", N_("Created"))
CHANGED = Measure("changed", N_("Changed"))
DELETED = Measure("deleted", N_("Deleted"))
HEADINGS = Measure("headings", N_("Headings"))
LOADED = Measure("loaded", N_("Loaded"))
MERGES = Measure("merges", N_("Merges"))
MERGED_AWAY = Measure("records", N_("Records merged away"))
DISMISSED = Measure("dismissed", N_("Pairs told apart"))
_GROUPINGS = (By.PERSON, By.MONTH, By.DAY, By.YEAR, By.LIBRARY)


def _cataloguing(scope: Scope) -> Iterator[Tally]:
    change = CatalogueChange
    by_hand = change.load_id.is_(None) & change.replacement_id.is_(None) & ~change.consequential
    rows = select(change.id).outerjoin(Staff, Staff.id == change.staff_id)
    rows = rows.where(by_hand, change.state.in_([ChangeState.APPLIED, ChangeState.ACCEPTED]))
    of_title = change.file == CatalogueFile.TITLES
    yield from Events(scope, rows, Staff.library_id, moment=change.made_at, keys={By.PERSON: change.staff_id}).sums(
        {
            CREATED: how_many(of_title, change.kind == ChangeKind.CREATE),
            CHANGED: how_many(of_title, change.kind == ChangeKind.EDIT),
            DELETED: how_many(of_title, change.kind == ChangeKind.DELETE),
            HEADINGS: how_many(~of_title),
        }
    )
    loads = Events(scope, select(Load.id), Load.library_id, moment=Load.started_at, keys={By.PERSON: Load.staff_id})
    yield from loads.sums({LOADED: func.sum(Load.added)})


def _merges(scope: Scope) -> Iterator[Tally]:
    for model, day, counted, sums in (
        (Merge, Merge.merged_on, Merge.undone_on.is_(None), {MERGES: how_many(), MERGED_AWAY: func.sum(Merge.dropped)}),
        (Ruling, Ruling.made_on, Ruling.kind == RulingKind.NOT_DUPLICATES, {DISMISSED: how_many()}),
    ):
        rows = select(model.id).outerjoin(Staff, Staff.id == model.staff_id).where(counted)
        keys = {By.PERSON: model.staff_id, By.CAMPAIGN: model.campaign_id}
        yield from Events(scope, rows, Staff.library_id, day=day, keys=keys).sums(sums)


Report(
    "cataloguing",
    50,
    N_("Cataloguing"),
    N_("Records made and corrected, per person"),
    N_(
        "Records created, changed and deleted one by one; changes to authors and subjects under Headings; and records "
        "added from files. A proposal counts once it is accepted. Global changes are left out."
    ),
    _GROUPINGS,
    (CREATED, CHANGED, DELETED, HEADINGS, LOADED),
    charted=(CREATED, CHANGED),
    count=_cataloguing,
    has_sections=False,
)
Report(
    "merges",
    51,
    N_("Merges"),
    N_("Duplicates decided, per person or campaign"),
    N_("Merges that stand, the records that they took away, and pairs told apart. One that was undone does not count."),
    (*_GROUPINGS, By.CAMPAIGN),
    (MERGES, MERGED_AWAY, DISMISSED),
    charted=(MERGES, DISMISSED),
    count=_merges,
    has_sections=False,
)
