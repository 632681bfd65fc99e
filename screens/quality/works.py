"""The works, and one work with its editions and translations."""

from collections.abc import Iterable

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, VerticalScroll

from ils.catalogue.showing import TitleView
from ils.core.codes import language_name
from ils.core.errors import NotFound
from ils.core.i18n import N_, _, ngettext
from ils.quality.works.deciding import join_works, split_work
from ils.quality.works.exporting import export_works
from ils.quality.works.regrouping import group_works
from ils.quality.works.showing import Expression, WorkLine, WorkView, list_works, show_work
from ils.search.lines import TitleLine
from screens.catalogue.results import draw_title
from screens.catalogue.title import open_title
from screens.shapes.base import AnyShape, Shape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact, Facts
from screens.widgets.rows import Divider, Rows
from screens.widgets.text import QUIET, STRONG, Words, joined, lines, text

_OTHER = Ask(
    "other",
    N_("Same work as"),
    N_("A few words of the title of another edition or a translation."),
    other_than="record",
)


def _named(expression: Expression) -> str:
    language = language_name(expression.language) if expression.language else _("Language not given")
    if not expression.translators:
        return language
    return _("{language}, translated by {names}", language=language, names="; ".join(expression.translators))


def _facts(view: WorkView) -> Iterable[Fact]:
    return [
        (_("Original"), joined(view.language and language_name(view.language), view.genre)),
        (_("Earliest here"), view.year),
        (_("Also called"), joined(*view.variants)),
        (_("Audience"), view.audience),
        (_("Summary"), view.summary),
        (_("Subjects"), joined(*view.subjects)),
        (_("Classes"), joined(*view.classes)),
    ]


class Editions(Shape[None]):
    HEADING = N_("Editions and translations")
    HELP = N_(
        "The records of one work, by language and translator. Enter opens one; a hold placed there can be for any "
        "edition.\n\nA bibliographer takes out with s the record that does not belong, or several ticked with Space, "
        "which then make a work of their own; j brings in another. Both decisions outlast any regrouping."
    )
    AUTO_FOCUS = "Rows"
    BINDINGS = [Binding("space", "mark", N_("Tick"), id="mark")]

    def __init__(self, record: int) -> None:
        super().__init__()
        self._record = record
        self._top, self._about = Words(id="title-heading"), Facts()
        self._list: Rows[TitleLine] = Rows(draw_title, empty=_("The catalogue has no other edition of this title."))

    def body(self) -> ComposeResult:
        yield self._top
        with Container(classes="split"):
            yield self._list
            yield VerticalScroll(self._about, classes="detail")

    def on_mount(self) -> None:
        self.acted()

    def acted(self) -> None:
        self.start(self._read, replacing="read")

    async def _read(self) -> None:
        try:
            view = await self.perform(show_work, record=self._record)
        except NotFound:
            self._list.show(())
            self._about.show(())
        else:
            self._top.show(lines([text(view.title, STRONG), text("; ".join(view.creators), QUIET)]))
            self._about.show(_facts(view))
            rows: list[TitleLine | Divider] = []
            for expression in view.expressions:
                rows += (Divider(_named(expression)), *expression.records)
            self._list.show(rows, self._list.cursor)
        self.refresh_bindings()

    @property
    def subject(self) -> TitleLine | None:
        return self._list.current

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self.session.may_run(split_work) if action == "mark" else super().check_action(action, parameters)

    def action_mark(self) -> None:
        self._list.toggle_mark()

    def on_rows_chosen(self) -> None:
        self.act(self.verbs[0])

    @verb("enter", N_("Open"))
    async def open_record(self, line: TitleLine) -> None:
        await open_title(self, line.id)

    @verb("s", N_("Take out"), split_work)
    async def split(self, line: TitleLine) -> None:
        leaving = [each.id for each in self._list.marked_rows or [line]]
        await self.perform(split_work, records=leaving)
        self._record = next(each.id for each in self._list.rows if each.id not in leaving)
        self.say(
            ngettext(
                "{count} record taken out. j brings it back.",
                "{count} records taken out. j brings them back.",
                len(leaving),
            )
        )

    @verb("j", N_("Bring in"), join_works)
    async def join(self) -> None:
        await self.ask(
            Form(_("Join to this work"), join_works, [_OTHER], given={"record": self._record}, action=N_("Join"))
        )


async def open_editions(screen: AnyShape, title: TitleView) -> None:
    await screen.ask(Editions(title.id))


class Works(Queue[WorkLine]):
    HEADING = N_("Works")
    HELP = N_(
        "A work gathers two records or more: editions, translations and carriers of one creation. A record that is "
        "saved joins its work at once. Those of a large load, counted on the menu, wait for g or for the night.\n\n"
        "j makes one work of two records that were not recognised. w writes the works as UNIMARC authority records."
    )
    SOURCE = list_works
    EMPTY = N_("There is no work yet. After a load, press g to group its records.")
    COLUMNS = (
        Column(N_("Title"), "title", stretch=2),
        Column(N_("Author"), "author", stretch=1),
        Column(N_("Earliest"), "year", right=True),
        Column(N_("Records"), lambda line: len(line.records), right=True),
    )

    @verb("enter", N_("Editions"), show_work)
    async def open_work(self, line: WorkLine) -> None:
        await self.ask(Editions(int(line.records[0])))

    @verb("g", N_("Group new records"), group_works)
    async def group(self) -> None:
        done = await self.perform(group_works)
        self.say(_("Records examined: {examined}. Works: {works}, with {records} records.", **vars(done)))

    @verb("j", N_("Join"), join_works)
    async def join(self) -> None:
        asks = [Ask("record", N_("Title"), N_("A few words of the title.")), _OTHER]
        if joined_up := await self.ask(Form(_("Make one work"), join_works, asks, action=N_("Join"))):
            await self.ask(Editions(joined_up.records[0]))

    @verb("w", N_("Write as UNIMARC"), export_works)
    async def write(self, _line: WorkLine) -> None:
        asks = [
            Ask("file", N_("Works to"), N_("A name that ends with .xml, .mrc, .json or .mrk.")),
            Ask(
                "records_file",
                N_("Their records to"),
                N_("If wanted: in UNIMARC, each linked to its work by a field 579."),
            ),
        ]
        form = Form(_("Write the works"), export_works, asks, values={"file": "works.xml"}, action=N_("Write"))
        if done := await self.ask(form):
            written = ngettext(
                "{count} work written to {file}.", "{count} works written to {file}.", done.works, file=done.file
            )
            (self.complain if done.skipped else self.say)(lines([written, *done.skipped[:2]]))
