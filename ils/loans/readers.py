"""The reader file."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from sqlalchemy import select

from ils.core.arguments import KEEP, Keep, assign
from ils.core.counters import next_number
from ils.core.errors import Invalid, Refused
from ils.core.folding import code_key, fold
from ils.core.i18n import _
from ils.core.kinds import Day, Email, Line, NewSecret, Note, Text
from ils.core.names import index_name
from ils.core.refs import AnyLibraryRef, LibraryRef
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.calendar import refuse_future
from ils.loans.refs import Category, ReaderRef, Readers
from roles import passwords, signin, throttle
from roles.table import Role
from schema.holdings import Item
from schema.people import Partner, Staff
from schema.readers import Reader
from schema.terms.people import SpokenLanguage

LONGEST_NUMBER, LONGEST_NAME = 64, 200
CardNumber = Annotated[str, Text(LONGEST_NUMBER, optional=True)]
Name = Annotated[str, Text(LONGEST_NAME)]
NUMBERS_GIVEN_AFTER = 1000


@dataclass(frozen=True)
class ReaderLine:
    id: int
    number: str
    name: str
    category: str
    address: str
    email: str
    phone: str
    born: date | None
    language: SpokenLanguage | None
    expires: date | None
    expired: bool
    references: str
    block: str
    note: str
    library: str
    has_password: bool


def has_expired(reader: Reader, today: date) -> bool:
    return reader.expires_on is not None and reader.expires_on < today


def reader_line(work: Work, row: Reader) -> ReaderLine:
    return ReaderLine(
        id=row.id,
        number=row.number,
        name=row.name,
        category=row.category,
        address=row.address,
        email=row.email,
        phone=row.phone,
        born=row.born_on,
        language=row.language,
        expires=row.expires_on,
        expired=has_expired(row, work.today),
        references=row.references,
        block=row.block,
        note=row.note if work.actor.is_staff else "",
        library=work.db.get_one(Partner, row.library_id).code or "",
        has_password=row.password_hash is not None,
    )


def require_desk(work: Work, library: Partner, argument: str) -> None:
    """An outside library has no staff, readers or copies here."""
    signs = (select(model.id).filter_by(library_id=library.id).limit(1) for model in (Staff, Reader, Item))
    if not any(work.db.scalar(sign) for sign in signs):
        raise Invalid(_("{library} has no loan desk here.", library=library.name), argument=argument)


def _set_number(work: Work, reader: Reader, number: str) -> None:
    """An empty one gets the next that is free."""
    while not number:
        offered = str(NUMBERS_GIVEN_AFTER + next_number(work, "reader"))
        number = "" if Readers().find(work, offered) else offered
    if (holder := Readers().find(work, number)) and holder is not reader:
        raise Refused(_("That number is already {name}'s.", name=holder.name), argument="number")
    reader.number, reader.number_key = number, code_key(number)


@transaction("reader.add")
def add_reader(
    work: Work,
    name: Name,
    number: CardNumber = "",
    category: Category = "",
    address: Note = "",
    email: Email = "",
    phone: Line = "",
    born: Day | None = None,
    language: SpokenLanguage | None = None,
    expires: Day | None = None,
    references: Note = "",
    note: Line = "",
    password: NewSecret | None = None,
    library: LibraryRef | None = None,
) -> ReaderLine:
    """Enrol a reader.

    Without a number they are given the next free one. With a password they can sign in as R.
    """
    reader = Reader(library_id=(library or work.library).id, expires_on=expires)
    _set_number(work, reader, number)
    assign(reader, category=category, address=address, email=email, phone=phone, language=language)
    return edit_reader(work, reader, name=name, born=born, references=references, note=note, password=password)


@transaction("reader.edit")
def edit_reader(
    work: Work,
    reader: ReaderRef,
    name: Name | Keep = KEEP,
    number: CardNumber | Keep = KEEP,
    category: Category | Keep = KEEP,
    address: Note | Keep = KEEP,
    email: Email | Keep = KEEP,
    phone: Line | Keep = KEEP,
    born: Day | Keep | None = KEEP,
    language: SpokenLanguage | Keep | None = KEEP,
    expires: Day | Keep | None = KEEP,
    references: Note | Keep = KEEP,
    block: Line | Keep = KEEP,
    note: Line | Keep = KEEP,
    password: NewSecret | None = None,
    library: AnyLibraryRef | Keep = KEEP,
) -> ReaderLine:
    """Change a reader's details, card or password.

    `block` is the reason why they may not borrow; an empty one lifts the block.
    """
    if born is not KEEP and born != reader.born_on:
        refuse_future(work, born, "born")
    if library is not KEEP:
        if (ours := work.libraries()) is not None and library.id not in ours:
            require_desk(work, library, "library")  # Or nobody could change the reader again.
        reader.library_id = library.id
    if number is not KEEP:
        _set_number(work, reader, number)
    assign(reader, name=name, category=category, address=address, email=email, phone=phone, born_on=born)
    assign(reader, language=language, expires_on=expires, references=references, block=block, note=note)
    if password:
        reader.password_hash = passwords.hash_password(password)
        throttle.forget(work.db, signin.account_name(Role.R, reader.number))
    reader.filing = fold(reader.name)
    index_name(work, reader)
    work.entry.reader_id = reader.id
    return reader_line(work, reader)


@transaction("reader.list", Access.READ)
def list_readers(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[ReaderLine]:
    """List the readers.

    `find` is any words of the name, or the beginning of the number.
    """
    return page(work, Readers().candidates(work, find), offset, limit, lambda row: reader_line(work, row))
