"""Libraries, centres and sections."""

from collections.abc import Callable, Iterable, Mapping

from ils.admin import organisation as org
from ils.core.codes import country_name
from ils.core.i18n import N_, _
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.register import Filling, Register
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact

_CODE = Ask("code", N_("Code"), N_("A few letters. It cannot be changed later."))
_NAME, _ADDRESS = Ask("name", N_("Name")), Ask("address", N_("Address"))
_LIBRARY = (
    _NAME,
    _ADDRESS,
    Ask("country", N_("Country")),
    Ask("email", N_("E-mail")),
    Ask("language", N_("Language of letters")),
    Ask("centre", N_("Local centre")),
    Ask("udc", N_("Shelves by UDC"), N_("Its shelf marks then file as fractions: 32, 321, 33.")),
)
_CENTRE = (_NAME, Ask("level", N_("Level")), _ADDRESS)
_CODE_AND_NAME = (Column(N_("Code"), "code"), Column(N_("Name"), "name", stretch=1))


async def _delete(
    screen: AnyShape, name: str, transaction: Callable[..., object], naming: Mapping[str, object]
) -> None:
    if await screen.confirm(_("Delete {name}?", name=name), _("Delete it")):
        await screen.perform(transaction, **naming)
        screen.say(_("Deleted."))


class Libraries(Register[org.LibraryLine]):
    HEADING = N_("Libraries")
    HELP = N_(
        "The libraries that share this catalogue, and those that you borrow from or lend to. "
        "One of your own then needs its sections and its staff."
    )
    SOURCE = org.list_libraries
    EMPTY = N_("Press a to add a library.")
    COLUMNS = (*_CODE_AND_NAME, Column(N_("Centre"), "centre"))
    ADD = Filling(N_("Add a library"), org.add_library, (_CODE, *_LIBRARY))
    EDIT = Filling(N_("Edit a library"), org.edit_library, _LIBRARY)

    def naming(self, row: org.LibraryLine) -> Mapping[str, object]:
        return {"library": row.code}

    @verb("d", N_("Delete"), org.delete_library)
    async def delete(self, row: org.LibraryLine) -> None:
        await _delete(self, row.name, org.delete_library, self.naming(row))

    def detail(self, row: org.LibraryLine) -> Iterable[Fact]:
        country = row.country and country_name(row.country)
        return [(_("Address"), row.address), (_("Country"), country), (_("E-mail"), row.email)]


class Centres(Register[org.CentreLine]):
    HEADING = N_("Centres")
    HELP = N_(
        "Libraries that cooperate belong to a local centre, whose librarian (CL) acts for them all. "
        "Requests that it cannot place go on to the regional centre and the national one."
    )
    SOURCE = org.list_centres
    EMPTY = N_("A library on its own needs no centre. Press a to add one.")
    COLUMNS = (*_CODE_AND_NAME, Column(N_("Level"), "level"), Column(N_("Address"), "address", stretch=1))
    ADD = Filling(N_("Add a centre"), org.add_centre, (_CODE, *_CENTRE))
    EDIT = Filling(N_("Edit a centre"), org.edit_centre, _CENTRE)

    def naming(self, row: org.CentreLine) -> Mapping[str, object]:
        return {"centre": row.code}

    @verb("d", N_("Delete"), org.delete_centre)
    async def delete(self, row: org.CentreLine) -> None:
        await _delete(self, row.name, org.delete_centre, self.naming(row))


class Sections(Register[org.SectionLine]):
    HEADING = N_("Sections")
    HELP = N_("A section is a part of a library, with its own shelves and its own funds.")
    SOURCE = org.list_sections
    EMPTY = N_("There are no sections yet. Press a to add one, such as HIS for History.")
    COLUMNS = (
        Column(N_("Library"), "library"),
        *_CODE_AND_NAME,
        Column(N_("Volumes"), "volumes", right=True),
    )
    ADD = Filling(
        N_("Add a section"),
        org.add_section,
        (_CODE, _NAME, Ask("library", N_("Library"), N_("Left empty, your own."))),
    )
    EDIT = Filling(N_("Rename a section"), org.edit_section, (_NAME,))

    def naming(self, row: org.SectionLine) -> Mapping[str, object]:
        return {"section": f"{row.library}/{row.code}"}

    @verb("d", N_("Delete"), org.delete_section)
    async def delete(self, row: org.SectionLine) -> None:
        await _delete(self, row.name, org.delete_section, self.naming(row))
