"""The union list of serials."""

from collections.abc import Iterable

from ils.core.i18n import N_, _, ngettext
from ils.serials.union.lists import print_union_list
from ils.serials.union.loading import load_monocle
from ils.serials.union.titles import SerialLine, list_serials
from ils.serials.union.worksheets import collect_worksheet, write_worksheet
from screens.serials.forms import Outcome
from screens.serials.serial import open_serial, run_in_words, who_holds
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import STRONG, joined, text

_LIBRARY, _FILE = Ask("library", N_("Library")), Ask("file", N_("File"))
_ONE_LIBRARY = Ask("library", N_("Only the library"), N_("Left empty, all of them."))


class UnionList(Queue[SerialLine]):
    HEADING = N_("Union list of serials")
    HELP = N_(
        "Every serial in the catalogue, with the runs that each library holds, filed on its significant words. / "
        "finds a title by any abbreviation, its ISSN or its CODEN. Enter shows its history and lets you edit its "
        "runs. A member library gets a worksheet with s, and r loads it when it comes back."
    )
    SOURCE = list_serials
    EMPTY = N_("No serial is listed. Catalogue one, or press m to load records in the MONOCLE layout.")
    COLUMNS = (
        Column(N_("Title"), "title", stretch=1),
        Column(N_("Published"), "particulars.dates"),
        Column(N_("ISSN"), "particulars.issn", from_width=70),
        Column(N_("Held by"), lambda serial: " ".join(list(dict.fromkeys(run.library for run in serial.runs))[:4])),
    )

    def caption(self) -> object:
        return joined(
            self.arguments.get("library"), _("Statements not understood") if self.arguments.get("unclear") else ""
        )

    def detail(self, row: SerialLine) -> Iterable[Fact]:
        facts = row.particulars
        return [
            ("", text(row.title, STRONG)),
            ("", joined(*facts.abbreviations[:1], facts.body, facts.place)),
            *((run.library, run_in_words(run)) for run in row.runs),
        ]

    @verb("enter", N_("Open"))
    async def open(self, serial: SerialLine) -> None:
        await open_serial(self, serial.id)

    @verb("w", N_("Who holds…"))
    async def holders(self, serial: SerialLine) -> None:
        await who_holds(self, serial)

    @verb("p", N_("Print"), print_union_list)
    async def print_list(self) -> None:
        asks = [Ask("by", N_("List")), _ONE_LIBRARY, Ask("held", N_("Only titles held"))]
        form = Form(_("Print the union list"), print_union_list, asks, values=self.arguments, action=N_("Print"))
        if done := await self.ask(form):
            said = ngettext("{count} title is listed.", "{count} titles are listed.", done.titles)
            unclear = ngettext(
                "{count} statement is not understood; f lists such.",
                "{count} statements are not understood; f lists such.",
                len(done.unclear),
            )
            self.say(joined(said, unclear if done.unclear else "", between=" "))

    @verb("f", N_("Filter"))
    async def narrow(self) -> None:
        await self.filter_by(
            _ONE_LIBRARY, Ask("unclear", N_("Only if unclear"), N_("Holdings that are not understood."))
        )

    @verb("s", N_("Worksheet out"), write_worksheet)
    async def worksheet(self) -> None:
        asks = [_LIBRARY, Ask("file", N_("File"), N_("End the name with .xlsx or .csv. Ctrl+O browses."))]
        values = self.arguments | {"file": "serials-worksheet.xlsx"}
        if done := await self.ask(Form(_("Write a library's worksheet"), write_worksheet, asks, values=values)):
            self.say(_("The worksheet is in {file}.", file=done.file))

    @verb("r", N_("Worksheet back"), collect_worksheet)
    async def collect(self) -> None:
        form = Form(
            _("Load a worksheet"), collect_worksheet, [_LIBRARY, _FILE], values=self.arguments, action=N_("Load")
        )
        if done := await self.ask(form):
            counts = [(_("Runs added"), done.added), (_("Changed"), done.updated), (_("Unchanged"), done.unchanged)]
            await self.ask(Outcome(_("Worksheet loaded"), counts, done.notes))

    @verb("m", N_("MONOCLE"), load_monocle)
    async def monocle(self) -> None:
        asks = [_FILE, Ask("source", N_("Source"), N_("A later file from the same source updates these records."))]
        asks.append(Ask("match", N_("Match titles"), N_("A title that is already here then gets only the runs.")))
        if done := await self.ask(Form(_("Load MONOCLE records"), load_monocle, asks, action=N_("Load"))):
            counts = [(_("Read"), done.read), (_("Added"), done.added), (_("Updated"), done.updated)]
            counts += [(_("Unchanged"), done.unchanged), (_("Rejected"), done.rejected), (_("Runs"), done.runs)]
            await self.ask(Outcome(_("Records loaded"), counts, done.notes))
