"""Comparing two collections: the comparisons made, one's figures, and its three lists."""

from collections.abc import Iterable, Sequence

from textual.app import ComposeResult
from textual.containers import VerticalScroll

from ils.core.i18n import N_, _, ngettext
from ils.quality.overlap.collections import WHOLE_CATALOGUE
from ils.quality.overlap.figures import Share
from ils.quality.overlap.results import (
    ComparedTitle,
    OverlapLine,
    delete_overlap,
    export_overlap,
    list_overlap_titles,
    list_overlaps,
    show_overlap,
    suggest_from_overlap,
)
from ils.quality.overlap.running import run_overlap
from schema.terms.quality import Held
from screens.catalogue.title import open_title
from screens.shapes.base import Shape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.chart import Bar, BarChart, legend
from screens.widgets.columns import Column
from screens.widgets.facts import Fact, Facts
from screens.widgets.text import QUIET, STRONG, Words, joined, lines, text

_WHICH = N_("A library, or the whole catalogue. Leave it empty to compare a file.")
_FILE = N_("A MARC file, in the place of a library. Ctrl+O browses.")
_ASKS = (
    Ask("a", N_("A, ours"), _WHICH),
    Ask("file_a", N_("or the file"), _FILE),
    Ask("b", N_("B, theirs"), _WHICH),
    Ask("file_b", N_("or the file"), _FILE),
    Ask("level", N_("A match is")),
    Ask("classes", N_("Only classes"), N_("Beginnings of class numbers, such as 530.1, 539.1")),
    Ask("year_from", N_("Published from")),
    Ask("year_to", N_("Published to")),
    Ask("acquired_from", N_("Acquired from"), N_("A year.")),
    Ask("acquired_to", N_("Acquired to"), N_("A year.")),
    Ask("without_conferences", N_("Skip proceedings"), N_("Leaves out conference proceedings.")),
)


def _summary(overlap: OverlapLine) -> list[Fact]:
    total, figures = overlap.figures.total, overlap.figures
    return [
        (_("A"), overlap.a),
        (_("B"), overlap.b),
        (_("Compared"), joined(overlap.level, overlap.limits)),
        (_("In both"), f"{total.both} ({total.both_percent:.0f}%)"),
        (_("Only in A"), f"{total.only_a} ({total.only_a_percent:.0f}%)"),
        (_("Only in B"), f"{total.only_b} ({total.only_b_percent:.0f}%)"),
        (_("No class"), _("{a} in A, {b} in B", a=figures.unclassed_a, b=figures.unclassed_b)),
    ]


def _chart(shares: Sequence[Share]) -> BarChart:
    """Each bar is followed by its three counts, and the share that both have."""
    parts = [(share.both, share.only_a, share.only_b) for share in shares]
    width = max((len(str(count)) for counts in parts for count in counts), default=1)
    bars = [
        Bar(share.name, counts, " ".join([*(f"{count:{width}}" for count in counts), f"{share.both_percent:4.0f}%"]))
        for share, counts in zip(shares, parts, strict=True)
    ]
    return BarChart(bars)


class ComparedTitles(Queue[ComparedTitle]):
    HELP = N_(
        "One of the comparison's three lists, by author. In the list of what only B has, s suggests the purchase of "
        "the title, or of all that are ticked with Space; a record from a file is added to the catalogue for it."
    )
    SOURCE = list_overlap_titles
    EMPTY = N_("No title falls in this list.")
    MARKS = True
    COLUMNS = (
        Column(N_("Author"), "author", stretch=1),
        Column(N_("Title"), lambda line: joined(_("Suggested") if line.suggested else "", line.title), stretch=2),
        Column(N_("Published"), "imprint", stretch=1),
        Column(N_("Series"), "series", stretch=1, from_width=130),
    )

    def detail(self, row: ComparedTitle) -> Iterable[Fact]:
        facts = zip((_("Title"), _("Author"), _("Published")), (row.title, row.author, row.imprint), strict=True)
        return [*facts, (_("Series"), row.series), (_("Class"), row.class_number)]

    @verb("enter", N_("Open"), when=lambda line: line.record)
    async def open_record(self, line: ComparedTitle) -> None:
        await open_title(self, line.record or 0)

    @verb("s", N_("Suggest purchase"), suggest_from_overlap, when=lambda line: line.held is Held.ONLY_B)
    async def suggest(self, line: ComparedTitle) -> None:
        chosen = self.chosen
        intro = ngettext("{count} title", "{count} titles", len(chosen)) if len(chosen) > 1 else chosen[0].title
        asks, given = [Ask("section", N_("For the section"), required=True)], {"titles": [each.id for each in chosen]}
        form = Form(_("Suggest a purchase"), suggest_from_overlap, asks, given=given, intro=intro, action=N_("Suggest"))
        if done := await self.ask(form):
            self.say(ngettext("{count} purchase suggested.", "{count} purchases suggested.", len(done.orders)))


class OverlapFigures(Shape[None]):
    HEADING = N_("Overlap")
    HELP = N_(
        "After each bar stand the titles in both collections, only in A and only in B, and the share that is in "
        "both. A match is looked for in the whole of the other collection, whatever the limits.\n\n1, 2 and 3 open "
        "the lists; x writes all three to a spreadsheet."
    )

    def __init__(self, overlap: OverlapLine) -> None:
        super().__init__()
        self._overlap = overlap

    def body(self) -> ComposeResult:
        figures = self._overlap.figures
        with VerticalScroll(classes="report"):
            yield Facts(_summary(self._overlap))
            for heading, shares in ((_("By class"), figures.by_class), (_("By decade"), figures.by_decade)):
                yield Words(
                    lines(
                        ["", joined(text(heading, STRONG), legend([*Held]), text(_("% in both"), QUIET), between="   ")]
                    )
                )
                yield _chart(shares)

    async def _open(self, held: Held) -> None:
        whose = {Held.ONLY_A: self._overlap.a, Held.ONLY_B: self._overlap.b}
        heading = _("Only in {name}", name=whose[held]) if held in whose else _("In both")
        await self.ask(ComparedTitles(heading, overlap=self._overlap.id, held=held))

    @verb("1", N_("In both"))
    async def both(self) -> None:
        await self._open(Held.BOTH)

    @verb("2", N_("Only in A"))
    async def only_a(self) -> None:
        await self._open(Held.ONLY_A)

    @verb("3", N_("Only in B"))
    async def only_b(self) -> None:
        await self._open(Held.ONLY_B)

    @verb("x", N_("Export the lists"), export_overlap)
    async def export(self) -> None:
        asks, given = (
            [Ask("file", N_("File"), N_("A name that ends with .xlsx or .csv."))],
            {"overlap": self._overlap.id},
        )
        form = Form(
            _("Export the lists"),
            export_overlap,
            asks,
            given=given,
            values={"file": "overlap.xlsx"},
            action=N_("Export"),
        )
        if done := await self.ask(form):
            self.say(_("Saved as {file}.", file=done.file))


class Overlaps(Queue[OverlapLine]):
    HEADING = N_("Overlap")
    HELP = N_(
        "A comparison sets two collections side by side: libraries, the whole catalogue, or files from elsewhere. It "
        "is kept as it was on its day, with its figures and its three lists."
    )
    SOURCE = list_overlaps
    EMPTY = N_("No collections have been compared yet. Press a to compare two.")
    COLUMNS = (
        Column(N_("Day"), lambda overlap: overlap.made_at.astimezone().date()),
        Column(N_("A"), "a", stretch=1),
        Column(N_("B"), "b", stretch=1),
        Column(N_("In both"), "figures.total.both", right=True),
    )

    def detail(self, row: OverlapLine) -> Iterable[Fact]:
        return _summary(row)[2:]

    @verb("enter", N_("Figures and lists"), show_overlap)
    async def open_overlap(self, overlap: OverlapLine) -> None:
        await self.ask(OverlapFigures(overlap))

    @verb("a", N_("Compare"), run_overlap)
    async def add(self) -> None:
        values = {"a": WHOLE_CATALOGUE}
        if done := await self.ask(
            Form(_("Compare two collections"), run_overlap, _ASKS, values=values, action=N_("Compare"))
        ):
            self.go_to(done)
            await self.ask(OverlapFigures(await self.perform(show_overlap, overlap=done.id)))
            if done.skipped:
                self.complain(done.skipped[0])

    @verb("d", N_("Delete"), delete_overlap)
    async def delete(self, overlap: OverlapLine) -> None:
        if await self.confirm(_("Forget the comparison of {a} and {b}?", a=overlap.a, b=overlap.b), _("Delete it")):
            await self.perform(delete_overlap, overlap=overlap.id)
