"""Settings, the journal, and the check of the data."""

from collections.abc import Iterable

from ils.admin.check import check_library
from ils.admin.journal import JournalLine, list_journal
from ils.admin.settings import SettingLine, list_settings, set_setting
from ils.core.i18n import N_, _, ngettext
from ils.core.kinds import Password
from ils.core.settings import SETTINGS
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.report import Report
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, GOOD, STRONG, lines, text


class Settings(Queue[SettingLine]):
    HEADING = N_("Settings")
    HELP = N_("These hold for every library of the installation. Emptying one puts its default back.")
    SOURCE = list_settings
    EMPTY = ""
    COLUMNS = (Column(N_("Setting"), "label", stretch=2), Column(N_("Value"), "value", stretch=1))

    def detail(self, row: SettingLine) -> Iterable[Fact]:
        return [("", row.about), ("", _("It was chosen when the library was set up.") if row.fixed else "")]

    @verb("enter,e", N_("Change"), set_setting, when=lambda setting: not setting.fixed)
    async def change(self, setting: SettingLine) -> None:
        kind = SETTINGS.all()[setting.name].kind
        asks, values = [Ask("value", N_("Value"), kind=kind)], None if isinstance(kind, Password) else setting
        form = Form(setting.label, set_setting, asks, given={"name": setting.name}, values=values, intro=setting.about)
        if await self.ask(form):
            self.say(_("Saved."))


class Journal(Queue[JournalLine]):
    HEADING = N_("Journal")
    HELP = N_(
        "Everything that was written: by whom, in which role and when. Find takes a name, or words of what was done."
    )
    SOURCE = list_journal
    EMPTY = N_("Nothing was written on that day.")
    COLUMNS = (
        Column(N_("When"), "at"),
        Column(N_("Who"), "who", stretch=1),
        Column(N_("Role"), lambda entry: entry.role if entry.role.isupper() else ""),
        Column(N_("What"), "what", stretch=2),
    )

    def caption(self) -> object:
        return self.arguments.get("day")

    def detail(self, row: JournalLine) -> Iterable[Fact]:
        # Most arguments are named as a form labels them, and so have a translation.
        return [(_(name.replace("_", " ").capitalize()), value) for name, value in row.arguments.items()]

    @verb("d", N_("Day"))
    async def choose_day(self) -> None:
        await self.filter_by(Ask("day", N_("Day"), N_("Left empty, every day.")))


class Check(Report):
    HEADING = N_("Check of the data")
    HELP = N_("Reads the whole library and says what is inconsistent. It changes nothing, and holds nobody up.")

    async def read(self) -> Iterable[Fact]:
        verdict = await self.perform(check_library)
        found = ngettext("✗ {count} problem", "✗ {count} problems", len(verdict.problems))
        outcome = text(found, BAD) if verdict.problems else text("✓ " + _("No problems found."), GOOD)
        return [
            ("", text(outcome, STRONG)),
            ("", lines(verdict.problems)),
            ("", " "),
            (_("Checked"), lines(verdict.checked)),
        ]
