"""One serial of the union list: who holds it, its history as a tree, and its particulars."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from textual.app import ComposeResult
from textual.content import Content

from ils.catalogue.changes.journal import Saved
from ils.core.codes import country_name, language_name
from ils.core.i18n import N_, _, key_label
from ils.serials.union.describing import describe_serial, link_serial, unlink_serial
from ils.serials.union.history import Branch
from ils.serials.union.runs import RunLine, add_run, delete_run, edit_run, find_holders
from ils.serials.union.titles import SerialLine, SerialView, show_serial
from screens.serials.forms import SHELFMARK, Outcome
from screens.shapes.base import AnyShape, Shape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import verb
from screens.widgets.columns import spread
from screens.widgets.facts import laid_out
from screens.widgets.rows import Divider, Rows
from screens.widgets.text import LINK, QUIET, STRONG, WARNING, Words, joined, text

LABELS = 22
_RUN = (
    Ask("holdings", N_("Holdings"), N_("Such as 1 (1969)-12 (1980), 15 (1983)-  A last hyphen says that it goes on.")),
    SHELFMARK,
    Ask("note", N_("Note")),
)
_PARTICULARS = (
    Ask("abbreviations", N_("Abbreviations"), N_("The preferred one first, with ; between them.")),
    Ask("coden", N_("CODEN")),
    Ask("languages", N_("Languages of text"), N_("Such as English, French.")),
    Ask("summaries", N_("Of summaries")),
    Ask("subject_code", N_("Subject code")),
    Ask("body", N_("Issuing body")),
    Ask("height", N_("Height in cm")),
)
_LINK = (
    Ask("kind", N_("This title")),
    Ask("to", N_("The other title")),
    Ask("title", N_("Or one not held"), N_("Name a title that the catalogue does not have.")),
    Ask("dates", N_("Its dates"), N_("Such as 1938-1968.")),
)


class _Line(NamedTuple):
    label: str
    value: object
    run: RunLine | None = None
    branch: Branch | None = None
    is_own: bool = False


def run_in_words(run: RunLine) -> Content:
    held = run.holdings or text(_("On subscription"), QUIET)
    return joined(text(run.shelfmark, STRONG), held, run.note)


async def open_serial(screen: AnyShape, record: int) -> None:
    await screen.ask(SerialScreen(await screen.perform(show_serial, record=record)))


async def who_holds(screen: AnyShape, serial: SerialLine) -> None:
    asks = [Ask("volume", N_("Volume")), Ask("year", N_("Year"), N_("Give the volume, the year, or both."))]
    form = Form(_("Who holds…"), find_holders, asks, given={"record": serial.id}, intro=serial.title, action=N_("Find"))
    if found := await screen.ask(form):
        asked = [(_(ask.label), form.submitted[ask.name]) for ask in asks]
        doubt = text(_("perhaps"), WARNING)
        held = [
            (
                each.library_name,
                joined(text(each.shelfmark, STRONG), each.statement, "" if each.certain else doubt) or _("Yes"),
            )
            for each in found.holders
        ]
        facts = [("", text(serial.title, STRONG)), *asked, ("", " "), *(held or [("", _("No library holds that."))])]
        await screen.ask(Outcome(_("Who holds…"), facts, ()))


def _tree(branches: Sequence[Branch], stem: str = "") -> Iterator[_Line]:
    for place, branch in enumerate(branches, 1):
        is_last = place == len(branches)
        limb = text(f"{stem}{'└─' if is_last else '├─'} {_(branch.relation.label)}  ", QUIET)
        yield _Line("", limb + text(branch.title, LINK if branch.record else ""), branch=branch, is_own=not stem)
        yield from _tree(branch.branches, stem + ("   " if is_last else "│  "))


class SerialScreen(Shape[None]):
    HEADING = N_("Serial")
    HELP = N_(
        "The runs that each library holds, and the title's history. Enter on a title of the tree goes to it. w "
        "answers who holds one volume or year. A change to the history or the particulars changes the catalogue's "
        "record, so it needs a cataloguing level, and may wait as a proposal."
    )
    AUTO_FOCUS = "Rows"

    def __init__(self, view: SerialView) -> None:
        super().__init__()
        self._view, self._top = view, Words(id="serial-heading")
        self._list: Rows[_Line] = Rows(self._draw)

    def body(self) -> ComposeResult:
        yield from (self._top, self._list)

    @staticmethod
    def _draw(line: _Line, width: int) -> list[Content]:
        if line.branch:
            return [spread(text(line.value), text(line.branch.dates, QUIET), min(width, 90))]
        return laid_out((line.label, line.value), min(LABELS, width // 3), width)

    def on_mount(self) -> None:
        self._show()

    def _show(self) -> None:
        serial, facts, is_staff = self._view.serial, self._view.serial.particulars, self.session.actor.is_staff
        self._top.show(joined(text(serial.title, STRONG), facts.dates))
        runs = [
            _Line(run.library_name, joined(run_in_words(run), text(run.problem if is_staff else "", WARNING)), run)
            for run in serial.runs
        ]
        particulars = [
            _Line(_("Published"), joined(facts.place, facts.publisher, facts.country and country_name(facts.country))),
            _Line(_("Issuing body"), facts.body),
            _Line(_("Numbers"), joined(facts.issn and f"ISSN {facts.issn}", facts.coden and f"CODEN {facts.coden}")),
            _Line(_("Abbreviations"), joined(*facts.abbreviations)),
            _Line(_("Languages of text"), tuple(map(language_name, facts.languages))),
            _Line(_("Summaries in"), tuple(map(language_name, facts.summaries))),
            _Line(_("Subject"), joined(facts.subject_code, *facts.subjects)),
            _Line(_("Height"), f"{facts.height} cm" if facts.height else ""),
        ]
        parts = {
            _("Held by"): runs or [_Line("", text(_("No library has a run of this title."), QUIET))],
            _("History"): list(_tree(self._view.history)),
            _("Particulars"): [line for line in particulars if text(line.value).plain],
        }
        entries: list[_Line | Divider] = []
        for heading, some in parts.items():
            entries += [Divider(heading), *some] if some else []
        self._list.show(entries, self._list.cursor)

    @property
    def subject(self) -> _Line | None:
        return self._list.current

    def on_rows_moved(self) -> None:
        self.refresh_bindings()

    def acted(self) -> None:
        async def read_again() -> None:
            self._view = await self.perform(show_serial, record=self._view.serial.id)
            self._show()

        self.start(read_again, replacing="read")

    async def _change(self, form: Form[Saved]) -> None:
        if saved := await self.ask(form):
            self.say(saved.state)

    @property
    def _given(self) -> dict[str, object]:
        return {"record": self._view.serial.id}

    @verb("enter", N_("Follow"), when=lambda line: line.branch and line.branch.record)
    async def follow(self, line: _Line) -> None:
        if line.branch and line.branch.record:
            await open_serial(self, line.branch.record)

    @verb("w", N_("Who holds…"))
    async def holders(self) -> None:
        await who_holds(self, self._view.serial)

    @verb("a", N_("Add a run"), add_run)
    async def add(self) -> None:
        asks = [Ask("library", N_("Library"), N_("Left empty, your own.")), *_RUN]
        if await self.ask(Form(_("Add a run"), add_run, asks, given=self._given, intro=self._view.serial.title)):
            self.say(_("Added."))

    @verb("e", N_("Edit the run"), edit_run, when=lambda line: line.run)
    async def edit(self, line: _Line) -> None:
        if run := line.run:
            given = {"item": f"{run.library}/{run.barcode}"}
            if await self.ask(Form(_("Edit a run"), edit_run, _RUN, given=given, values=run, intro=run.library_name)):
                self.say(_("Saved."))

    @verb("d", N_("Remove the run"), delete_run, when=lambda line: line.run)
    async def take_out(self, line: _Line) -> None:
        run = line.run
        if run and await self.confirm(
            _("{library} no longer holds {holdings}", library=run.library_name, holdings=run.holdings), _("Remove it")
        ):
            await self.perform(delete_run, item=f"{run.library}/{run.barcode}")
            self.say(_("Removed."))

    @verb("l", N_("Link"), link_serial)
    async def link(self) -> None:
        await self._change(
            Form(_("Add to the history"), link_serial, _LINK, given=self._given, intro=self._view.serial.title)
        )

    @verb("d", N_("Unlink"), unlink_serial, when=lambda line: line.is_own)
    async def unlink(self, line: _Line) -> None:
        branch = line.branch
        if branch and await self.confirm(
            _("“{title}” is taken out of the history.", title=branch.title), key_label("Unlink")
        ):
            self.say((await self.perform(unlink_serial, **self._given, kind=branch.relation, title=branch.title)).state)

    @verb("c", N_("Particulars"), describe_serial)
    async def describe(self) -> None:
        serial = self._view.serial
        named = {
            name: tuple(map(language_name, getattr(serial.particulars, name))) for name in ("languages", "summaries")
        }
        values = vars(serial.particulars) | named
        await self._change(
            Form(
                _("Particulars of a serial"),
                describe_serial,
                _PARTICULARS,
                given=self._given,
                values=values,
                intro=serial.title,
            )
        )
