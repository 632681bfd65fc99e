"""The staff, and one's own password."""

from collections.abc import Iterable, Mapping

from ils.admin.staff import StaffLine, add_staff, change_password, edit_staff, list_staff
from ils.core.i18n import N_, _
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.register import Filling, Register
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import WARNING, text

NEW_PASSWORD = (
    Ask("password", N_("New password"), N_("At least 8 characters."), required=True),
    Ask("again", N_("Once more"), repeats="password", required=True),
)
_LEVEL = N_("From 0, who may not catalogue, to 9. A change by someone of a lower level waits as a proposal.")
_WHO = (Ask("name", N_("Name")), Ask("roles", N_("Roles")))
_REACHING = (Ask("email", N_("E-mail")), Ask("language", N_("Language")))
_NEW = (
    Ask("initials", N_("Initials"), N_("What they type to sign in.")),
    *_WHO,
    Ask("library", N_("Library"), N_("Left empty, your own.")),
    *NEW_PASSWORD,
    Ask("level", N_("Cataloguing level"), _LEVEL),
    *_REACHING,
)
_EDIT = (
    *_WHO,
    Ask("library", N_("Library")),
    Ask("title_level", N_("Level for titles"), _LEVEL),
    Ask("author_level", N_("Level for authors"), _LEVEL),
    Ask("subject_level", N_("Level for subjects"), _LEVEL),
    *_REACHING,
    Ask("active", N_("May sign in"), N_("Clear this with Space when someone leaves.")),
)


class StaffList(Register[StaffLine]):
    HEADING = N_("Staff")
    HELP = N_(
        "Everyone who signs in with initials, and the roles that they hold. A role withdrawn or an account closed "
        "takes effect at once, also on a terminal that is open."
    )
    SOURCE = list_staff
    EMPTY = N_("Press a to add someone.")
    ADD = Filling(N_("Add a member of staff"), add_staff, _NEW)
    EDIT = Filling(N_("Edit a member of staff"), edit_staff, _EDIT)
    COLUMNS = (
        Column(N_("Initials"), "initials"),
        Column(N_("Name"), "name", stretch=1),
        Column(
            N_("Roles"),
            lambda row: " ".join(row.roles) if row.active else text(_("Has left"), WARNING),
            stretch=1,
        ),
        Column(N_("Library"), "library"),
    )

    def detail(self, row: StaffLine) -> Iterable[Fact]:
        levels = _("titles {title_level}, authors {author_level}, subjects {subject_level}", **vars(row))
        return [
            (_("Roles"), row.roles),
            (_("Levels"), levels),
            (_("E-mail"), row.email),
            (_("Language"), row.language),
        ]

    def naming(self, row: StaffLine) -> Mapping[str, object]:
        return {"staff": row.initials}

    @verb("p", N_("New password"), edit_staff)
    async def reset_password(self, member: StaffLine) -> None:
        if await self.ask(Form(member.name, edit_staff, NEW_PASSWORD, given=self.naming(member))):
            self.say(_("{name} has a new password.", name=member.name))


async def change_own_password(screen: AnyShape) -> None:
    asks = (Ask("current", N_("Present password"), required=True), *NEW_PASSWORD)
    if await screen.ask(Form(_("Change your password"), change_password, asks)):
        screen.say(_("Your password is changed."))
