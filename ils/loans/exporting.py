"""Giving a reader all that the library holds about them."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from sqlalchemy import select

from ils.core.days import day_or_blank, show_moment
from ils.core.files import replacing
from ils.core.i18n import _, speaking
from ils.core.kinds import OutputFile
from ils.core.money import show_amount
from ils.core.results import plain
from ils.core.transactions import TRANSACTIONS, transaction
from ils.core.work import Work
from ils.loans.account import Account, Part, show_reader
from ils.loans.refs import ReaderRef
from ils.printing.documents import Block, Column, Facts, Heading, Listing, Table
from ils.printing.queue import language_of, queue_document
from schema.printing import DocumentReader, QueuedDocument
from schema.system import JournalEntry


@dataclass(frozen=True)
class Trace:
    at: datetime
    what: str


@dataclass(frozen=True)
class ReaderData(Account):
    journal: tuple[Trace, ...]
    letters: tuple[Trace, ...]
    documents: tuple[int, ...] = ()


def _table(heading: str, columns: tuple[str, ...], rows: list[tuple[str, ...]]) -> list[Block]:
    return [Heading(heading, minor=True), Table([*map(Column, columns)], rows)] if rows else []


def _blocks(data: ReaderData) -> Iterator[Block]:
    yield Facts(
        [
            (_("Reader number"), data.number),
            (_("Category"), data.category),
            (_("Address"), data.address),
            (_("E-mail"), data.email),
            (_("Telephone"), data.phone),
            (_("Date of birth"), day_or_blank(data.born)),
            (_("Expiry"), day_or_blank(data.expires)),
            (_("References"), data.references),
            (_("Blocked"), data.block),
            (_("Note"), data.note),
        ]
    )
    yield from _table(
        _("Loans"),
        (_("Title"), _("Lent"), _("Due"), _("Returned")),
        [
            (loan.title, day_or_blank(loan.lent_on), day_or_blank(loan.due), day_or_blank(loan.returned_on))
            for loan in data.loans
        ],
    )
    standing = (_("Title"), _("Since"), _("State"))
    yield from _table(
        _("Holds"), standing, [(h.title, day_or_blank(h.queued_on), _(h.state.label)) for h in data.holds]
    )
    for part in (Part(_("Requests"), data.requests), *data.others):
        yield from _table(
            part.label, standing, [(e.title, day_or_blank(e.since), _(e.state.label)) for e in part.entries]
        )
    yield from _table(
        _("Charges"),
        (_("Day"), _("Charge"), _("Note"), _("Amount"), _("Owed")),
        [
            (day_or_blank(c.booked_on), _(c.kind.label), c.note, show_amount(c.amount), show_amount(c.owed))
            for c in data.charges
        ],
    )
    for heading, traces in ((_("Letters and slips"), data.letters), (_("Journal"), data.journal)):
        yield from _table(heading, (_("When"), _("What")), [(show_moment(each.at), each.what) for each in traces])


def _described(name: str) -> str:
    declaration = TRANSACTIONS.get(name)
    return _(declaration.summary) if declaration else name


@transaction("reader.export")
def export_reader(work: Work, reader: ReaderRef, file: OutputFile | None = None) -> ReaderData:
    """Export all that is held about a reader.

    It is made as a document to print, and written to `file` as JSON.
    """
    journal = select(JournalEntry.at, JournalEntry.transaction).filter_by(reader_id=reader.id).order_by(JournalEntry.id)
    letters = select(QueuedDocument.made_at, QueuedDocument.title).join(DocumentReader)
    letters = letters.where(DocumentReader.reader_id == reader.id).order_by(QueuedDocument.id)
    with speaking(language_of(work, reader)):
        data = ReaderData(
            **vars(show_reader(work, reader, history=True)),
            journal=tuple(Trace(at, _described(name)) for at, name in work.db.execute(journal).all()),
            letters=tuple(Trace(*row) for row in work.db.execute(letters).all()),
        )
        listing = Listing(_("What the library holds about you"), [*_blocks(data)], reader.name)
        document = queue_document(work, listing, reader=reader, on_request=True)
    if file:
        with replacing(file) as stream:
            stream.write(json.dumps(plain(data), ensure_ascii=False, indent=2).encode())
    return replace(data, documents=(document,))
