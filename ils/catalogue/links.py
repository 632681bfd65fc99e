"""Links between records: stored as the record names them, and tied once the other title is here."""

import re
from functools import cache

from sqlalchemy import Select, select, update

from ils.catalogue.derived import Derived
from ils.catalogue.likeness import titles_agree
from ils.catalogue.origins import LONGEST_NUMBER
from ils.core.among import among
from ils.core.bulk import insert_rows, reserve_ids
from ils.core.work import Work
from ils.marc.summary import Link
from schema.catalogue import Record, RecordLink, RecordRelation, StandardNumber
from schema.loads import RecordOrigin
from schema.terms.catalogue import Nature, NumberKind

_AGENCY_AND_NUMBER = re.compile(r"\((.*?)\)(.*)", re.DOTALL)


def _named(link: Link, own_agency: str) -> tuple[str, str | None, str | None]:
    prefixed = _AGENCY_AND_NUMBER.match(link.control_number)
    named, number = prefixed.groups() if prefixed else (own_agency, link.control_number)
    return (
        named.strip(),
        number.strip()[:LONGEST_NUMBER] or None,
        link.standard_number[:LONGEST_NUMBER] or None,
    )


def insert_links(work: Work, records: dict[int, Derived]) -> None:
    linking = {number: record for number, record in records.items() if record.summary.links}
    kinds = dict.fromkeys((n, str(link.relation)) for n, record in linking.items() for link in record.summary.links)
    relations = dict(zip(kinds, reserve_ids(work.db, RecordRelation, len(kinds)), strict=True))
    insert_rows(work.db, RecordRelation, "id record_id kind", [(n, *kind) for kind, n in relations.items()])
    rows = [
        (relations[number, link.relation], link.title, link.numbering, *_named(link, record.agency))
        for number, record in linking.items()
        for link in record.summary.links
    ]
    insert_rows(work.db, RecordLink, "relation_id title numbering agency control_number standard_number", rows)


@cache
def _loose_ends() -> list[Select[int, int, str, str, bool]]:
    """The untied links from or to some records: each with its target, both titles, and whether the number is sure."""
    loose = (
        select(RecordLink.id, Record.id, RecordLink.title, Record.title)
        .join(RecordRelation, RecordRelation.id == RecordLink.relation_id)
        .where(RecordLink.record_id.is_(None), Record.id != RecordRelation.record_id)
    )
    # A number means little without its agency, so the title must agree where there is none.
    by_control = (
        loose.add_columns(RecordLink.agency != "")
        .join(RecordOrigin, RecordOrigin.control_number == RecordLink.control_number)
        .join(Record, Record.id == RecordOrigin.record_id)
        .where(RecordOrigin.agency == RecordLink.agency)
    )
    # Every volume of a series may carry its ISSN; only the serial itself is meant.
    by_standard = (
        loose.add_columns(StandardNumber.valid)
        .join(StandardNumber, StandardNumber.number == RecordLink.standard_number)
        .join(Record, Record.id == StandardNumber.record_id)
        .where((StandardNumber.kind != NumberKind.ISSN) | (Record.nature.not_in([Nature.MONOGRAPH, Nature.ARTICLE])))
    )
    return [
        query.where(among(end, "records"))
        for query, target in ((by_standard, StandardNumber.record_id), (by_control, RecordOrigin.record_id))
        for end in (RecordRelation.record_id, target)
    ]


def tie_links(work: Work, record_ids: list[int]) -> None:
    """Tie these records' links to their targets, and the links that were waiting for these records."""
    ties = {
        link: record
        for query in _loose_ends()
        for link, record, named, title, sure in work.db.execute(query, {"records": record_ids}).all()
        if sure or not named or titles_agree(named, title)
    }
    if ties:
        work.db.execute(update(RecordLink), [{"id": link, "record_id": record} for link, record in ties.items()])
