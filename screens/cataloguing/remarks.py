"""Readers' remarks about records."""

from collections.abc import Iterable

from ils.catalogue.describing import edit_record
from ils.catalogue.remarks import RemarkLine, list_remarks, reopen_remark, settle_remark
from ils.core.i18n import N_, NP_, _
from screens.catalogue.title import open_title
from screens.cataloguing.editor.screen import edit_title
from screens.cataloguing.outcomes import tell
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import STRONG, joined, text


class Remarks(Queue[RemarkLine]):
    HEADING = N_("Readers' remarks")
    HELP = N_(
        "What readers have said about records. Look at the title, correct it if need be, and mark the remark done."
    )
    SOURCE = list_remarks
    EMPTY = N_("There is no remark here. Readers leave them with r on a title's screen.")
    COLUMNS = (
        Column(NP_("day written", "Left"), lambda remark: remark.left_at.astimezone().date()),
        Column(N_("Title"), "title", stretch=1),
        Column(N_("Remark"), "text", stretch=1),
    )

    def caption(self) -> object:
        return _("Dealt with") if self.arguments.get("settled") else ""

    def detail(self, row: RemarkLine) -> Iterable[Fact]:
        done = joined(row.settled_by, row.settled_at, row.outcome)
        return [("", text(row.title, STRONG)), ("", row.text), (_("From"), row.reader), (_("Dealt with"), done)]

    @verb("enter", N_("The title"))
    async def look(self, remark: RemarkLine) -> None:
        await open_title(self, remark.record)

    @verb("e", N_("Edit the record"), edit_record)
    async def edit(self, remark: RemarkLine) -> None:
        tell(self, await edit_title(self, remark.record))

    @verb("d", N_("Done"), settle_remark, when=lambda remark: not remark.settled_at)
    async def settle(self, remark: RemarkLine) -> None:
        asks = [Ask("outcome", N_("What was done"), N_("For your colleagues. It may be left empty."))]
        if await self.ask(Form(_("Done"), settle_remark, asks, given={"remark": remark.id}, intro=remark.text)):
            self.say(_("The remark is dealt with."))

    @verb("u", N_("Not done after all"), reopen_remark, when=lambda remark: remark.settled_at)
    async def reopen(self, remark: RemarkLine) -> None:
        await self.perform(reopen_remark, remark=remark.id)
        self.say(_("The remark waits again."))

    @verb("v", N_("Waiting or done"))
    async def turn(self) -> None:
        self.arguments["settled"] = not self.arguments.get("settled")
