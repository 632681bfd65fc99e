"""All that there is to say about one title."""

from dataclasses import dataclass

from sqlalchemy import func, select

from ils.catalogue import standing
from ils.catalogue.redirects import MergedAway, merged_into
from ils.catalogue.refs import RecordRef
from ils.catalogue.store import marc_of
from ils.core.i18n import _
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.describe import describe, online_links
from ils.marc.numbers import display
from ils.marc.public import public_view
from ils.marc.summary import Summary
from ils.search.request import By, Search
from schema.catalogue import Description, Record, RecordLink, RecordPublisher, RecordRelation
from schema.people import Partner
from schema.quality import WorkMember
from schema.terms.catalogue import Flavour, Frequency, Genre, Nature, Relation

MOST_RELATED = 200
_SEEN_FROM_THE_OTHER_END = {
    Relation.SERIES: Relation.HAS_PART,
    Relation.PART_OF: Relation.HAS_PART,
    Relation.TRANSLATION_OF: Relation.TRANSLATED_AS,
    Relation.CONTINUES: Relation.CONTINUED_BY,
    Relation.MERGER_OF: Relation.MERGED_INTO,
    Relation.SPLIT_FROM: Relation.SPLIT_INTO,
    Relation.ABSORBED: Relation.ABSORBED_BY,
    Relation.SUPPLEMENT_TO: Relation.HAS_SUPPLEMENT,
}
CONVERSE = _SEEN_FROM_THE_OTHER_END | {far: near for near, far in _SEEN_FROM_THE_OTHER_END.items()}


@dataclass(frozen=True)
class Lead:
    """Something that the title names, and where following it goes: to a record, or else to a search."""

    label: str
    text: str
    search: Search
    record: int | None = None


@dataclass(frozen=True)
class TitleView:
    id: int
    title: str
    author: str
    responsibility: str
    imprint: str
    publisher: str
    year: int | None
    extent: str
    nature: Nature
    genre: Genre
    frequency: Frequency | None
    language: str
    country: str
    class_number: str
    numbers: tuple[tuple[str, str], ...]
    notes: tuple[str, ...]
    online: tuple[tuple[str, str], ...]
    leads: tuple[Lead, ...]
    isbd: str
    flavour: Flavour
    leader: str
    fields: tuple[tuple[str, str], ...]
    """Tag and content, in which U+001F stands before each subfield's code."""
    version: int
    copies: tuple[standing.CopyLine, ...]
    elsewhere: tuple[str, ...]
    orders: tuple[standing.OrderLine, ...]
    loans: tuple[standing.LoanLine, ...]
    issues: tuple[standing.IssueLine, ...]
    merged: tuple[MergedAway, ...]
    editions: int
    """How many other records its work has."""


def _related(work: Work, record: Record) -> list[Lead]:
    links = select(RecordRelation.kind, RecordLink.numbering).join_from(RecordRelation, RecordLink)
    links = links.order_by(RecordLink.id)
    outward = links.add_columns(RecordLink.title, Record.id, Record.title).where(RecordRelation.record_id == record.id)
    inward = links.add_columns(Record.id, Record.title).where(RecordLink.record_id == record.id)

    def lead(kind: Relation, numbering: str, title: str, target: int | None) -> Lead:
        search = Search(title, By.SERIES if kind is Relation.SERIES else By.TITLE)
        return Lead(_(kind.label), " ; ".join(filter(None, (title, numbering))), search, target)

    rows = work.db.execute(outward.outerjoin(Record, Record.id == RecordLink.record_id)).all()
    leads = [lead(kind, part, named or held, target) for kind, part, named, target, held in rows if named or held]
    named_already = {lead.record for lead in leads}
    return leads + [
        lead(CONVERSE.get(kind, kind), part, title, source)
        for kind, part, source, title in work.db.execute(
            inward.join(Record, Record.id == RecordRelation.record_id).limit(MOST_RELATED)
        )
        if source not in named_already
    ]


def _leads(work: Work, record: Record, summary: Summary) -> tuple[Lead, ...]:
    return (
        *(Lead(_(n.part.label), n.text, Search(n.text, By.AUTHOR, exact=True)) for n in summary.names),
        *(Lead(_(t.kind.label), t.text, Search(t.text, By.TITLE)) for t in summary.other_titles),
        *_related(work, record),
        *(Lead(_("Subject"), s.text, Search(s.text, By.SUBJECT, exact=True)) for s in summary.subjects),
        *(Lead(_("Class"), f"{c.number} ({_(c.scheme.label)})", Search(c.number, By.CLASS)) for c in summary.classes),
    )


@transaction("record.show", Access.READ)
def show_record(work: Work, record: RecordRef) -> TitleView:
    """Show a title, with its copies, orders, loans and issues.

    Readers get its MARC without local and acquisition fields.
    """
    marc = marc_of(work, [record.id])[record.id]
    summary = describe(marc)
    shown = marc if work.actor.is_staff else public_view(marc)
    publisher = select(Partner.name).join(RecordPublisher).where(RecordPublisher.record_id == record.id)
    its_work = select(WorkMember.work_id).filter_by(record_id=record.id).correlate(None)
    return TitleView(
        id=record.id,
        title=record.title,
        author=record.author,
        responsibility=summary.responsibility,
        imprint=record.imprint,
        publisher=work.db.scalar(publisher) or summary.publisher,
        year=record.year,
        extent=summary.extent,
        nature=record.nature,
        genre=record.genre,
        frequency=record.frequency,
        language=record.language,
        country=record.country,
        class_number=summary.classes[0].number if summary.classes else "",
        numbers=tuple((_(n.kind.label), display(n.kind, n.number)) for n in summary.numbers),
        notes=tuple(summary.notes),
        online=tuple(online_links(shown)),
        leads=_leads(work, record, summary),
        isbd=work.db.get_one(Description, record.id).isbd,
        flavour=record.flavour,
        leader=shown.leader,
        fields=tuple((field.tag, field.data) for field in shown.fields),
        version=record.version,
        copies=standing.copies_of(work, record),
        elsewhere=standing.locations_of(work, record),
        orders=standing.orders_of(work, record),
        loans=standing.loans_of(work, record),
        issues=standing.issues_of(work, record),
        merged=merged_into(work.db, record),
        editions=max(work.db.scalar(select(func.count()).where(WorkMember.work_id.in_(its_work))) or 0, 1) - 1,
    )
