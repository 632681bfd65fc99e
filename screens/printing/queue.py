"""The print queue."""

from collections.abc import Iterable, Sequence
from functools import partial

from ils.core.i18n import N_, _, ngettext
from ils.core.results import Page
from ils.printing.output import requeue_documents, skip_documents
from ils.printing.showing import DocumentLine, list_documents, show_document
from schema.terms.printing import DocumentKind, DocumentState
from screens.printing.outbox import Outbox
from screens.printing.preview import NARROWEST, PAGE_BREAK, Paper
from screens.printing.sending import to_file, to_outbox, to_printer
from screens.shapes.base import AnyShape
from screens.shapes.exporting import every_row
from screens.shapes.fields import Ask
from screens.shapes.queue import Queue
from screens.shapes.verbs import Verb, verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact, Facts
from screens.widgets.text import QUIET, STRONG, WARNING, joined, text

LINES_BESIDE_THE_LIST = 120


def _waits(row: DocumentLine) -> bool:
    return row.state is DocumentState.WAITING


class DocumentPaper(Paper):
    def __init__(self, opener: AnyShape, document: DocumentLine) -> None:
        super().__init__(document.title, lambda width: opener.perform(show_document, document=document.id, width=width))
        self._documents = [document]

    @verb("p,f9", N_("Print"))
    async def send_to_printer(self) -> None:
        await to_printer(self, self._documents)

    @verb("c", N_("Copies and printer"))
    async def print_with_options(self) -> None:
        await to_printer(self, self._documents, with_options=True)

    @verb("s", N_("Save"))
    async def save(self) -> None:
        await to_file(self, self._documents)

    @verb("m", N_("E-mail"))
    async def mail(self) -> None:
        await to_outbox(self, self._documents)


class Documents(Queue[DocumentLine]):
    SOURCE = list_documents
    MARKS = True
    EMPTY = N_("Nothing here. Letters, slips, labels and lists arrive when the work that makes them is done.")
    COLUMNS = (
        Column(N_("Document"), "title", stretch=3),
        Column(N_("For"), "recipient", stretch=2),
        Column(N_("Made"), "made_at", from_width=72),
        Column(N_("State"), lambda row: text(row.state, WARNING if _waits(row) else QUIET)),
    )
    _excerpt = (0, "")

    def detail(self, row: DocumentLine) -> Iterable[Fact]:
        number, excerpt = self._excerpt
        about = joined(row.kind, row.made_at, row.who, row.email, style=QUIET)
        title = text(row.title, STRONG) if self.has_class("-wide") else ""
        return [("", title), ("", about), ("", excerpt if number == row.id else "")]

    def on_rows_moved(self) -> None:
        if (row := self.list.current) and row.id != self._excerpt[0]:
            self.start(partial(self._read_excerpt, row), replacing="excerpt")

    async def _read_excerpt(self, row: DocumentLine) -> None:
        """Without the letterhead, which is the same on all of them."""
        pane = self.query_one(".detail")
        width = max(pane.size.width - 1, NARROWEST)
        preview = await self.perform(show_document, document=row.id, width=width, letterhead=False)
        lines = preview.text.replace("\f", PAGE_BREAK).split("\n")[:LINES_BESIDE_THE_LIST]
        self._excerpt = row.id, "\n".join(["", *lines] if self.has_class("-wide") else filter(None, lines))
        if self.list.current == row:
            self.query_one(Facts).show(self.detail(row))

    @verb("enter", N_("Preview"))
    async def preview(self, row: DocumentLine) -> None:
        await self.ask(DocumentPaper(self, row))

    @verb("p", N_("Print"))
    async def send_to_printer(self, _row: DocumentLine) -> None:
        await to_printer(self, self.chosen)

    @verb("a", N_("Print all"), when=_waits)
    async def print_all(self, _row: DocumentLine) -> None:
        waiting = [row for row in await every_row(self._fetch_waiting) if _waits(row)]
        question = ngettext(
            "{count} document waits to be printed.", "{count} documents wait to be printed.", len(waiting)
        )
        if waiting and await self.confirm(question, _("Print all")):
            await to_printer(self, waiting)

    async def _fetch_waiting(self, offset: int, limit: int) -> Page[DocumentLine]:
        """What waits is listed first, so the rest of the queue need not be read."""
        page = await self.fetch(offset, limit)
        return page if all(map(_waits, page.rows)) else Page(0, page.rows)

    @verb("s", N_("Save"))
    async def save(self, _row: DocumentLine) -> None:
        await to_file(self, self.chosen)

    @verb("m", N_("E-mail"), when=lambda row: row.state is not DocumentState.MAILING)
    async def mail(self, _row: DocumentLine) -> None:
        await to_outbox(self, self.chosen)

    @verb("d", N_("Don't print"), when=_waits)
    async def skip(self, _row: DocumentLine) -> None:
        done = await self.perform(skip_documents, documents=[row.id for row in self.chosen])
        self.say(ngettext("{count} document no longer waits.", "{count} documents no longer wait.", done.count))

    @verb("u", N_("To print again"), when=lambda row: not _waits(row) and row.state is not DocumentState.MAILING)
    async def requeue(self, _row: DocumentLine) -> None:
        done = await self.perform(requeue_documents, documents=[row.id for row in self.chosen])
        self.say(ngettext("{count} document waits to be printed.", "{count} documents wait to be printed.", done.count))


class PrintQueue(Documents):
    HEADING = N_("Print queue")
    HELP = N_(
        "Every letter, slip, label and list is kept here, those still to print first. Any can be printed again, so "
        "a jammed printer loses nothing. Space ticks several, to print, save or e-mail them together. The preview "
        "also offers more copies and another printer."
    )

    def all_verbs(self) -> list[Verb]:
        return sorted(super().all_verbs(), key=lambda each: each.key in ("f", "o", "x"))

    def caption(self) -> object:
        return joined(*(term for term in (*DocumentKind, *DocumentState) if term in self.arguments.values()))

    @verb("f", N_("Filter"))
    async def choose_kind(self) -> None:
        await self.filter_by(Ask("kind", N_("Kind")), Ask("state", N_("State")))

    @verb("o", N_("Outbox"))
    async def outbox(self) -> None:
        await self.ask(Outbox())


class JustPrinted(Documents):
    HEADING = N_("Ready to print")
    HELP = N_(
        "What your last piece of work made. F9 once more prints all of it, except letters that go by e-mail. "
        "Whatever you leave stays in the print queue."
    )

    def __init__(self, documents: Sequence[int]) -> None:
        super().__init__(only=documents)

    @verb("f9,a", N_("Print all"))
    async def print_all(self, _row: DocumentLine) -> None:
        unprinted = (DocumentState.WAITING, DocumentState.KEPT)
        if documents := [row for row in await every_row(self.fetch) if row.state in unprinted]:
            await to_printer(self, documents)
        else:
            self.say(_("Nothing is left to print."))
