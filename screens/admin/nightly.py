"""The timed work and the backup: how each last went, and a key to run it now."""

from collections.abc import Iterable

from textual.content import Content

from ils.admin.backup import Backup, back_up
from ils.admin.nightly import Night, TimedLine, list_nightly, run_nightly
from ils.core.i18n import N_, NP_, _, ngettext
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import Verb, verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, GOOD, QUIET, WARNING, text


def _state(line: TimedLine) -> Content:
    if not line.wanted:
        return text(_("Switched off"), QUIET)
    if line.failed:
        return text("✗ " + _("Failed"), BAD)
    if line.overdue:
        return text("! " + (_("Overdue") if line.at else _("Never run")), WARNING)
    return text("✓ " + _("Done"), GOOD)


class NightlyWork(Queue[TimedLine]):
    HEADING = N_("Backups and nightly work")
    HELP = N_(
        "The machine should run “ils nightly” every night. If it does not, run the work from here once a day; "
        "running it twice does no harm, and people can go on working meanwhile.\n\n"
        "A backup goes into the server's folder of backups. Keep a copy on another disk too. "
        "“ils restore”, on the machine itself, puts one back."
    )
    SOURCE = list_nightly
    EMPTY = N_("No part of the library has timed work.")
    COLUMNS = (
        Column(NP_("task", "Work"), "label", stretch=1),
        Column(N_("Last run"), "at"),
        Column(N_("State"), _state),
    )

    def detail(self, row: TimedLine) -> Iterable[Fact]:
        return [
            ("", row.about),
            (_("Last time"), text(row.outcome, BAD if row.failed else "")),
            ("", "" if row.wanted else _("It is switched on under Settings.")),
        ]

    def all_verbs(self) -> list[Verb]:
        to_file = Verb("f", N_("To a file"), NightlyWork._back_up_to_file, back_up)
        return [*super().all_verbs(), *([] if self.terminal.remote else [to_file])]

    @verb("n", N_("Run all"), run_nightly)
    async def run_all(self) -> None:
        self._tell(await self.perform(run_nightly), _("The nightly work is done."))

    @verb("enter", N_("Run this"), run_nightly, when=lambda line: line.wanted)
    async def run_one(self, line: TimedLine) -> None:
        night = await self.perform(run_nightly, only=line.name)
        self._tell(night, night.work[0].outcome or _("Done"))

    def _tell(self, night: Night, if_well: str) -> None:
        if failed := [line for line in night.work if line.failed]:
            message = ngettext(
                "{count} failure: {first}", "{count} failures: {first}", len(failed), first=failed[0].outcome
            )
            self.complain(message)
        else:
            self.say(if_well)

    @verb("b", N_("Back up"), back_up)
    async def back_up_now(self) -> None:
        self._backed_up(await self.perform(back_up))

    async def _back_up_to_file(self) -> None:
        asks, given = [Ask("file", N_("File"), required=True)], {"overwrite": True}
        form = Form(_("Back up to a file"), back_up, asks, given=given, action=N_("Back up"))
        if backup := await self.ask(form):
            self._backed_up(backup)

    def _backed_up(self, backup: Backup) -> None:
        self.say(_("The library is backed up in {file}.", file=backup.file))
