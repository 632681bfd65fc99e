"""Writing descriptors, their links and their uses, many at a time."""

from collections.abc import Iterable, Sequence

from sqlalchemy import delete, exists, select

from ils.catalogue.derived import Derived
from ils.catalogue.store import AFTER_SAVING
from ils.core.bulk import batched, begins, insert_rows, reserve_ids
from ils.core.work import Work
from ils.marc.summary import SUBDIVISION
from ils.search.keys import heading_filing
from schema.subjects import Descriptor, DescriptorKey, DescriptorLink, DescriptorRelation, DescriptorUse, Subject
from schema.terms.catalogue import DescriptorTie

KEY_LENGTH = 14
CONVERSE = {DescriptorTie.BROADER: DescriptorTie.NARROWER, DescriptorTie.NARROWER: DescriptorTie.BROADER}
LINKS = select(DescriptorRelation.descriptor_id, DescriptorLink.descriptor_id, DescriptorLink.kind).join_from(
    DescriptorRelation, DescriptorLink
)
"""What the first descriptor is to the second."""
IS_LINKED = exists().where(DescriptorLink.descriptor_id == Descriptor.id) | exists().where(
    DescriptorRelation.descriptor_id == Descriptor.id, DescriptorLink.relation_id == DescriptorRelation.id
)
IS_IN_A_CAPTION = exists().where(DescriptorUse.descriptor_id == Descriptor.id, DescriptorUse.caption_id.is_not(None))


def descriptor_key(work: Work, filings: Iterable[str]) -> dict[str, str]:
    keys = {filing: filing[:KEY_LENGTH].rstrip() for filing in filings}
    insert_rows(work.db, DescriptorKey, "key", [(key,) for key in sorted({*keys.values()})], new_only=True)
    return keys


def _known(work: Work, filings: Iterable[str]) -> dict[str, int]:
    rows = select(Descriptor.filing, Descriptor.id)
    return {f: n for some in batched(filings) for f, n in work.db.execute(rows.where(Descriptor.filing.in_(some)))}


def descriptors_for(work: Work, texts: Sequence[str], load_id: int | None = None) -> dict[str, int]:
    """By text. Those that are new enter the dictionary, tied to the subjects that begin with them."""
    filings = {text: filing for text in texts if (filing := heading_filing(text))}
    known = _known(work, {*filings.values()})
    new = {filing: text for text, filing in reversed(filings.items()) if filing not in known}
    known |= zip(new, reserve_ids(work.db, Descriptor, len(new)), strict=True)
    keys = descriptor_key(work, new)
    rows = [(known[filing], keys[filing], text, filing, load_id) for filing, text in new.items()]
    insert_rows(work.db, Descriptor, "id descriptor_key text filing load_id", rows)
    tie_to_subjects(work, {filing: known[filing] for filing in new})
    return {text: known[filing] for text, filing in filings.items()}


def _openings(subject: str) -> set[str]:
    """A subject uses the descriptor that is its first term, or the whole of it."""
    return {heading_filing(subject), heading_filing(subject.partition(SUBDIVISION)[0])}


def tie_to_subjects(work: Work, descriptors: dict[str, int]) -> None:
    uses = [
        (number, subject)
        for filing, number in descriptors.items()
        for subject, text in work.db.execute(select(Subject.id, Subject.text).where(begins(Subject.filing, filing)))
        if filing in _openings(text)
    ]
    insert_rows(work.db, DescriptorUse, "descriptor_id subject_id", uses)


def _tie_subjects_of(work: Work, records: dict[int, Derived]) -> None:
    if work.db.scalar(select(Descriptor.id).limit(1)) is None:
        return
    texts = {subject.text for record in records.values() for subject in record.summary.subjects}
    openings = {text: _openings(text) for text in texts}
    known = _known(work, set[str]().union(*openings.values()))
    using = [
        n for n, r in records.items() if any(not known.keys().isdisjoint(openings[s.text]) for s in r.summary.subjects)
    ]
    uses = [
        (known[filing], subject)
        for some in batched(using)
        for subject, text in work.db.execute(select(Subject.id, Subject.text).where(Subject.record_id.in_(some)))
        for filing in openings[text] & known.keys()
    ]
    insert_rows(work.db, DescriptorUse, "descriptor_id subject_id", uses)


AFTER_SAVING.add("descriptors", _tie_subjects_of)


def insert_descriptor_links(work: Work, links: Iterable[tuple[int, int, DescriptorTie]]) -> None:
    """Two descriptors that are linked already, either way round, stay as they are."""
    for some in batched(links, 400):
        ends = sorted({end for link in some for end in link[:2]})
        rows = work.db.execute(LINKS.where(DescriptorRelation.descriptor_id.in_(ends)))
        linked = {frozenset(row[:2]) for row in rows}
        new = {frozenset(link[:2]): link for link in some if link[0] != link[1] and frozenset(link[:2]) not in linked}
        starts = sorted({start for start, _end, _kind in new.values()})
        insert_rows(work.db, DescriptorRelation, "descriptor_id", [(start,) for start in starts], new_only=True)
        own = select(DescriptorRelation.descriptor_id, DescriptorRelation.id)
        relations = {s: n for s, n in work.db.execute(own.where(DescriptorRelation.descriptor_id.in_(starts)))}
        made = [(relations[start], end, str(kind)) for start, end, kind in new.values()]
        insert_rows(work.db, DescriptorLink, "relation_id descriptor_id kind", made)


def drop_idle(work: Work, descriptor_ids: Iterable[int]) -> None:
    """Those of them that are in no caption and no link, and came from no authority record, leave the dictionary."""
    idle = (Descriptor.id.in_(list(descriptor_ids)), Descriptor.load_id.is_(None), ~IS_IN_A_CAPTION, ~IS_LINKED)
    work.db.execute(delete(Descriptor).where(*idle))
