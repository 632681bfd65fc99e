"""Arguments that name a row: a transaction receives the row, and a form gets a picker for it.

What belongs to a library can be named only by those who act for it, unless the kind is made with `any_library`.
"""

from abc import abstractmethod
from typing import Annotated, Any, TypeVar

from sqlalchemy import ColumnElement, Select, func, or_, select, true

from ils.core.bulk import begins
from ils.core.errors import Invalid, NotFound
from ils.core.folding import code_key, fold
from ils.core.i18n import N_, _
from ils.core.kinds import LARGEST_NUMBER, Choice, Kind, Picked
from ils.core.names import named
from ils.core.ownership import owner_of
from ils.core.text import one_line
from ils.core.work import Work
from schema.base import Base
from schema.holdings import Section
from schema.people import Centre, Partner, Staff
from schema.terms.people import PartnerType

Row = TypeVar("Row", bound=Base)
MOST_CHOICES = 30


class Ref(Kind[Row]):
    """What every way of naming a row has: it is found, and then the actor's right to it is checked."""

    missing: str
    any_library = False

    def __init__(self, *, any_library: bool = False) -> None:
        self.any_library = any_library

    @abstractmethod
    def find(self, work: Work, text: str) -> Row | None: ...

    def parse(self, work: Work, given: object) -> Row:
        text = one_line(str(given))[:200]
        row = self.find(work, text)
        if row is None:
            raise NotFound(_(self.missing, text=text))
        self.require_access(work, row)
        return row

    def require_access(self, work: Work, row: Row) -> None:
        """A kind whose rows concern two libraries, or a reader, has a rule of its own."""
        if not self.any_library and (owner := self.owner(work, row)):
            work.require_library(owner)

    def owner(self, work: Work, row: Row) -> int | None:
        return owner_of(work.db, row)


class Numbered(Ref[Row]):
    """A row named by its number. On a screen it is chosen from a list, never typed."""

    hint = N_("number")

    def __init__(self, model: type[Row], missing: str, *, any_library: bool = False) -> None:
        super().__init__(any_library=any_library)
        self.model, self.missing = model, missing

    def find(self, work: Work, text: str) -> Row | None:
        fits = text.isascii() and text.isdigit() and int(text) <= LARGEST_NUMBER
        return self.row(work, int(text)) if fits else None

    def row(self, work: Work, number: int) -> Row | None:
        return work.db.get(self.model, number)

    def written(self, value: Any) -> str:
        return str(value.id)


class Lookup(Ref[Row], Picked[Row]):
    """A row named by its code, and offered by the words of its name."""

    hint = N_("code")

    @abstractmethod
    def candidates(self, work: Work, typed: str) -> Select[Row]: ...

    @abstractmethod
    def choice(self, row: Row) -> Choice: ...

    def ours(self, work: Work) -> ColumnElement[bool]:
        """Which of the candidates belong to the actor's libraries, so that a picker offers none that is refused."""
        return true()

    def suggest(self, work: Work, typed: str) -> list[Choice]:
        offered = self.candidates(work, one_line(typed)).where(true() if self.any_library else self.ours(work))
        rows = work.db.scalars(offered.limit(MOST_CHOICES))
        return [self.choice(row) for row in rows]

    def written(self, value: Row) -> str:
        return self.choice(value).value


class Libraries(Lookup[Partner]):
    missing = N_("No library has the code “{text}”.")

    def find(self, work: Work, text: str) -> Partner | None:
        return work.db.scalar(self._all().where(Partner.code == code_key(text)))

    def candidates(self, work: Work, typed: str) -> Select[Partner]:
        matches = or_(named(Partner, typed), Partner.code.startswith(code_key(typed), autoescape=True))
        return self._all().where(matches).order_by(Partner.id != work.actor.library_id, Partner.filing)

    def choice(self, row: Partner) -> Choice:
        return Choice(row.code or "", f"{row.name} ({row.code})")

    def owner(self, work: Work, row: Partner) -> int:
        return row.id

    def ours(self, work: Work) -> ColumnElement[bool]:
        return work.ours(Partner.id)

    @staticmethod
    def _all() -> Select[Partner]:
        return select(Partner).where(Partner.type == PartnerType.LIBRARY)


class Centres(Lookup[Centre]):
    missing = N_("No centre has the code “{text}”.")

    def find(self, work: Work, text: str) -> Centre | None:
        return work.db.scalar(select(Centre).where(Centre.code == code_key(text)))

    def candidates(self, work: Work, typed: str) -> Select[Centre]:
        return select(Centre).where(Centre.id.in_(among_few(work, Centre, typed))).order_by(Centre.code)

    def choice(self, row: Centre) -> Choice:
        return Choice(row.code, f"{row.name} ({row.code})")


class Sections(Lookup[Section]):
    """`HIS` is the actor's own section of that code, or the only one; `SCH/HIS` says whose is meant."""

    missing = N_("No section has the code “{text}”.")

    def find(self, work: Work, text: str) -> Section | None:
        library, _slash, code = code_key(text).rpartition("/")
        query = select(Section).join(Section.library).where(Section.code == code)
        found = work.db.scalars(query.where(Partner.code == library) if library else query).all()
        found = [section for section in found if section.library_id == work.actor.library_id] or found
        if len(found) > 1:
            names = ", ".join(map(self.written, found))
            raise Invalid(_("Several libraries have such a section; say which: {names}.", names=names))
        return found[0] if found else None

    def candidates(self, work: Work, typed: str) -> Select[Section]:
        matching = select(Section).where(Section.id.in_(among_few(work, Section, typed)))
        own_first = Section.library_id != work.actor.library_id
        return matching.order_by(own_first, Section.code)

    def ours(self, work: Work) -> ColumnElement[bool]:
        return work.ours(Section.library_id)

    def choice(self, row: Section) -> Choice:
        return Choice(f"{row.library.code}/{row.code}", f"{row.name} ({row.library.code}/{row.code})")


class StaffMembers(Lookup[Staff]):
    hint = N_("initials")
    missing = N_("Nobody on the staff has the initials “{text}”.")

    def find(self, work: Work, text: str) -> Staff | None:
        return work.db.scalar(select(Staff).where(Staff.initials == code_key(text)))

    def candidates(self, work: Work, typed: str) -> Select[Staff]:
        matches = or_(named(Staff, typed), begins(Staff.initials, code_key(typed)))
        return select(Staff).where(matches).order_by(Staff.active.desc(), func.lower(Staff.name))

    def choice(self, row: Staff) -> Choice:
        return Choice(row.initials, f"{row.name} ({row.initials})")


def among_few(work: Work, model: type[Centre | Section], typed: str) -> list[int]:
    """Ids whose code or name holds the text, for tables too small to deserve an index of words."""
    wanted = fold(typed)
    rows = work.db.execute(select(model.id, model.code, model.name))
    return [number for number, code, name in rows if wanted in fold(f"{code} {name}")]


LibraryRef = Annotated[Partner, Libraries()]
AnyLibraryRef = Annotated[Partner, Libraries(any_library=True)]
CentreRef = Annotated[Centre, Centres()]
SectionRef = Annotated[Section, Sections()]
AnySectionRef = Annotated[Section, Sections(any_library=True)]
StaffRef = Annotated[Staff, StaffMembers(any_library=True)]
