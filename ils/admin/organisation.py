"""Libraries, cooperation centres and sections."""

from dataclasses import dataclass

from sqlalchemy import func, select

from ils.catalogue.items import put_in_shelf_order
from ils.core.arguments import KEEP, Keep, assign
from ils.core.code_lists import Country
from ils.core.dependants import dependants_of
from ils.core.errors import Refused
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.kinds import Code, Email, Line, Note
from ils.core.names import index_name
from ils.core.refs import CentreRef, Centres, Libraries, LibraryRef, SectionRef, Sections, among_few
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.holdings import Item, Section
from schema.people import Centre, Partner
from schema.terms.holdings import ItemStatus
from schema.terms.people import CentreLevel, PartnerType, SpokenLanguage


@dataclass(frozen=True)
class LibraryLine:
    id: int
    code: str
    name: str
    address: str
    country: str
    email: str
    language: SpokenLanguage | None
    centre: str | None
    udc: bool


@dataclass(frozen=True)
class CentreLine:
    id: int
    code: str
    name: str
    level: CentreLevel
    address: str


@dataclass(frozen=True)
class SectionLine:
    id: int
    code: str
    name: str
    library: str
    volumes: int


def _library_line(row: Partner) -> LibraryLine:
    centre = row.centre.code if row.centre else None
    return LibraryLine(
        row.id, row.code or "", row.name, row.address, row.country, row.email, row.language, centre, row.udc
    )


def _centre_line(row: Centre) -> CentreLine:
    return CentreLine(row.id, row.code, row.name, row.level, row.address)


def _section_line(work: Work, row: Section) -> SectionLine:
    in_stock = Item.status.not_in([ItemStatus.LOST, ItemStatus.WITHDRAWN])
    volumes = work.db.scalar(select(func.sum(Item.volumes)).where(Item.section_id == row.id, in_stock))
    return SectionLine(row.id, row.code, row.name, row.library.code or "", volumes or 0)


def _require_free(holder: Partner | Centre | Section | None) -> None:
    if holder:
        raise Refused(_("That code already belongs to {name}.", name=holder.name), argument="code")


def _delete_unused(work: Work, row: Partner | Centre | Section) -> None:
    if dependants_of(work.db, row):
        raise Refused(_("{name} is in use. Only one that nothing refers to can be deleted.", name=row.name))
    work.db.delete(row)


@transaction("library.add")
def add_library(
    work: Work,
    code: Code,
    name: str,
    address: Note = "",
    country: Country = "",
    email: Email = "",
    language: SpokenLanguage | None = None,
    centre: CentreRef | None = None,
    udc: bool = False,
) -> LibraryLine:
    """Add a library.

    It may be one of this installation's, which then gets staff and sections, or one to borrow from.
    """
    _require_free(Libraries().find(work, code))
    library = Partner(type=PartnerType.LIBRARY, code=code, udc=udc)
    return edit_library(work, library, name, address, country, email, language, centre)


@transaction("library.edit")
def edit_library(
    work: Work,
    library: LibraryRef,
    name: str | Keep = KEEP,
    address: Note | Keep = KEEP,
    country: Country | Keep = KEEP,
    email: Email | Keep = KEEP,
    language: SpokenLanguage | Keep | None = KEEP,
    centre: CentreRef | Keep | None = KEEP,
    udc: bool | Keep = KEEP,
) -> LibraryLine:
    """Change a library's details.

    `udc` says that it shelves by UDC, where 32, 321 and 33 stand in that order.
    """
    if udc is not KEEP and udc != library.udc:
        library.udc = udc
        put_in_shelf_order(work, library)
    assign(library, name=name, address=address, country=country, email=email, language=language, centre=centre)
    library.filing = fold(library.name)
    index_name(work, library)
    return _library_line(library)


@transaction("library.delete")
def delete_library(work: Work, library: LibraryRef) -> LibraryLine:
    """Delete a library that was added by mistake."""
    line = _library_line(library)
    _delete_unused(work, library)
    return line


@transaction("library.list", Access.READ)
def list_libraries(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[LibraryLine]:
    """List the libraries."""
    return page(work, Libraries().candidates(work, find), offset, limit, _library_line)


@transaction("centre.add")
def add_centre(
    work: Work, code: Code, name: str, level: CentreLevel = CentreLevel.LOCAL, address: Note = ""
) -> CentreLine:
    """Add a cooperation centre."""
    _require_free(Centres().find(work, code))
    work.db.add(centre := Centre(code=code, name=name, level=level, address=address))
    work.db.flush()
    return _centre_line(centre)


@transaction("centre.edit")
def edit_centre(
    work: Work,
    centre: CentreRef,
    name: str | Keep = KEEP,
    level: CentreLevel | Keep = KEEP,
    address: Note | Keep = KEEP,
) -> CentreLine:
    """Change a centre's details."""
    assign(centre, name=name, level=level, address=address)
    return _centre_line(centre)


@transaction("centre.delete")
def delete_centre(work: Work, centre: CentreRef) -> CentreLine:
    """Delete a centre that was added by mistake."""
    line = _centre_line(centre)
    _delete_unused(work, centre)
    return line


@transaction("centre.list", Access.READ)
def list_centres(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[CentreLine]:
    """List the cooperation centres."""
    return page(work, Centres().candidates(work, find), offset, limit, _centre_line)


@transaction("section.add")
def add_section(work: Work, code: Code, name: str, library: LibraryRef | None = None) -> SectionLine:
    """Add a section to a library."""
    library = library or work.library
    _require_free(Sections().find(work, f"{library.code}/{code}"))
    work.db.add(section := Section(code=code, name=name, library=library))
    work.db.flush()
    return _section_line(work, section)


@transaction("section.edit")
def edit_section(work: Work, section: SectionRef, name: str) -> SectionLine:
    """Rename a section."""
    section.name = name
    return _section_line(work, section)


@transaction("section.delete")
def delete_section(work: Work, section: SectionRef) -> SectionLine:
    """Delete a section that was added by mistake."""
    line = _section_line(work, section)
    _delete_unused(work, section)
    return line


@transaction("section.list", Access.READ)
def list_sections(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[SectionLine]:
    """List the sections, with their volumes in stock."""
    query = select(Section).where(Section.id.in_(among_few(work, Section, find)))
    ordered = query.order_by(Section.library_id, Section.code)
    return page(work, ordered, offset, limit, lambda section: _section_line(work, section))
