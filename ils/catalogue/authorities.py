"""The files of authors, class numbers and publishers: finding what records name there, or adding it."""

from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import orm, select

from ils.catalogue.authors.filing import filing_segments
from ils.core.among import among
from ils.core.bulk import insert_rows, reserve_ids, stored
from ils.core.folding import fold
from ils.core.work import Work
from ils.marc import summary as marc
from ils.search.keys import author_key, class_key, heading_filing
from schema.authors import AuthorKey, Heading, HeadingLink, HeadingRelation
from schema.people import Partner
from schema.subjects import ClassNumber
from schema.terms.catalogue import Flavour
from schema.terms.people import PartnerType

_NO_PUBLISHER = frozenset({"", "s n", "sn", "publisher not identified", "editeur inconnu", "editeur non identifie"})
_OWN_RELATION = HeadingRelation.id == HeadingLink.relation_id
_HEADINGS = (
    select(Heading.text, Heading.id, Heading.author_key, Heading.is_reference)
    .where(among(Heading.filing, "filings"))
    .order_by(Heading.is_reference.desc(), Heading.id.desc())
)
_CLASSES = select(ClassNumber.key, ClassNumber.scheme, ClassNumber.id).where(among(ClassNumber.key, "keys"))
_PUBLISHERS = select(Partner.filing, Partner.id).where(
    Partner.type == PartnerType.PUBLISHER, among(Partner.filing, "filings")
)


class Headed(NamedTuple):
    id: int
    author_key: str


def authority_of(db: orm.Session, reference_id: int) -> Headed | None:
    """Where a see-reference leads, unless that is to several people."""
    links = select(Heading.id, Heading.author_key).join(HeadingLink).join(HeadingRelation, _OWN_RELATION)
    found = db.execute(links.where(HeadingRelation.heading_id == reference_id, ~Heading.is_reference).limit(2)).all()
    return Headed(*found[0]) if len(found) == 1 else None


def headings_for(
    work: Work, names: Iterable[tuple[marc.Name, Flavour]], level: int, *, follow_references: bool = True
) -> dict[str, Headed]:
    """By the name's text. Only case is ignored: names that differ by an accent may be different people."""
    db = work.db
    by_text = {name.text: (name, flavour) for name, flavour in names}
    filings = {text: heading_filing(text) for text in by_text}
    known: dict[str, Headed] = {}
    for text, number, key, is_reference in db.execute(_HEADINGS, {"filings": {*filings.values()}}).all():
        authority = authority_of(db, number) if is_reference and follow_references else None
        known[text.casefold()] = authority or Headed(number, key)

    new = {text.casefold(): text for text in reversed(by_text) if text.casefold() not in known}
    today, headings = stored(db, Heading.entered_on, work.today), []
    for number, (identity, text) in zip(reserve_ids(db, Heading, len(new)), new.items(), strict=True):
        (name, flavour), filing = by_text[text], filings[text]
        known[identity] = headed = Headed(number, author_key(filing))
        described = (
            text,
            filing,
            *filing_segments(text, name.type),
            str(name.type),
            str(flavour),
            "".join(name.source),
        )
        headings.append((*headed, *described, False, "", level, today))
    insert_rows(
        db, AuthorKey, "key", [(key,) for key in sorted({known[name].author_key for name in new})], new_only=True
    )
    columns = "id author_key text filing segment_1 segment_2 segment_3 segment_4 type flavour marc"
    insert_rows(db, Heading, f"{columns} is_reference note level entered_on", headings)
    return {text: known[text.casefold()] for text in by_text}


def classes_for(work: Work, classes: Iterable[marc.ClassNumber]) -> dict[marc.ClassNumber, int]:
    db = work.db
    identities = {entry: (class_key(entry.number), str(entry.scheme)) for entry in classes}
    rows = db.execute(_CLASSES, {"keys": {key for key, _scheme in identities.values()}})
    known: dict[tuple[str, str], int] = {(key, scheme): number for key, scheme, number in rows.all()}
    new = {identity: entry.number for entry, identity in identities.items() if identity not in known}
    known |= zip(new, reserve_ids(db, ClassNumber, len(new)), strict=True)
    insert_rows(db, ClassNumber, "id key scheme number", [(known[key], *key, text) for key, text in new.items()])
    return {entry: known[identity] for entry, identity in identities.items()}


def publishers_for(work: Work, names: Iterable[str]) -> dict[str, int]:
    """A publisher first met in a record becomes a partner that the lists of suppliers leave out."""
    db = work.db
    filings = {name: filing for name in dict.fromkeys(names) if (filing := fold(name)[:200]) not in _NO_PUBLISHER}
    known = {filing: number for filing, number in db.execute(_PUBLISHERS, {"filings": {*filings.values()}}).all()}
    new = {filing: name for name, filing in filings.items() if filing not in known}
    known |= zip(new, reserve_ids(db, Partner, len(new)), strict=True)
    rows = [(known[filing], name, filing, "publisher", False) for filing, name in new.items()]
    insert_rows(db, Partner, "id name filing type listed", rows)
    return {name: known[filing] for name, filing in filings.items()}
