"""Comparing two collections for a library, which keeps the result."""

from pathlib import Path

from ils.core.bulk import batched, insert_rows
from ils.core.errors import Invalid
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.kinds import InputFile, Year
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.quality.overlap.collections import CollectionRef, Holdings, side_of
from ils.quality.overlap.comparing import Entry, Listed, compare
from ils.quality.overlap.figures import Outcome, outcome_of
from ils.quality.overlap.scope import Scope
from ils.quality.settings import OVERLAP_FROM
from schema.quality import Overlap, OverlapTitle
from schema.terms.quality import OverlapLevel

TITLES_PER_BATCH = 5000
_COLUMNS = f"overlap_id held {' '.join(Entry._fields)} words record_number flavour fields"


def _row(overlap_id: int, listed: Listed) -> tuple[object, ...]:
    number = next((name for name in (listed.a, listed.b) if isinstance(name, int)), None)
    marc = (str(listed.marc[0]), listed.marc[1]) if listed.marc else (None, None)
    words = fold(f"{listed.entry.author} {listed.entry.title}")
    return (overlap_id, str(listed.held), *listed.entry, words, number, *marc)


def _either(named: Holdings | None, file: Path | None, argument: str) -> Holdings:
    if file and not named:
        return Holdings.of_file(file)
    if named and not file:
        return named
    raise Invalid(_("Give either a library or a file."), argument=argument)


@transaction("overlap.run", Access.BATCHES)
def run_overlap(
    work: Work,
    a: CollectionRef | None = None,
    b: CollectionRef | None = None,
    file_a: InputFile | None = None,
    file_b: InputFile | None = None,
    level: OverlapLevel = OverlapLevel.EDITION,
    classes: tuple[str, ...] = (),
    year_from: Year | None = None,
    year_to: Year | None = None,
    acquired_from: Year | None = None,
    acquired_to: Year | None = None,
    without_conferences: bool = False,
) -> Outcome:
    """Compare two collections.

    The limits choose the titles that are listed; a match is looked for in the whole of the other collection.
    `classes` are beginnings of class numbers.
    """
    a, b = _either(a, file_a, "a"), _either(b, file_b, "b")
    if a == b:
        raise Invalid(_("Choose two different collections."), argument="b")
    scope, skipped = Scope(classes, year_from, year_to, acquired_from, acquired_to, without_conferences), list[str]()
    sides = side_of(work, a, skipped), side_of(work, b, skipped)
    compared = compare(*sides, level, scope, OVERLAP_FROM.get(work), work.watcher)
    with work.batch():
        overlap = Overlap(name_a=a.name, name_b=b.name, level=level, limits=scope.in_words(), made_at=work.now)
        overlap.unclassed_a, overlap.unclassed_b = compared.unclassed
        overlap.staff_id, overlap.library_id = work.actor.staff_id, work.actor.library_id
        work.db.add(overlap)
        work.db.flush()
        number = work.entry.result_id = overlap.id
    for some in batched(compared.titles, TITLES_PER_BATCH):
        with work.batch():
            insert_rows(work.db, OverlapTitle, _COLUMNS, [_row(number, listed) for listed in some])
    with work.batch():
        work.db.get_one(Overlap, number).finished = True
    return outcome_of(compared, skipped, number)
