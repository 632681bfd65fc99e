"""The reader file, and loading it from a table."""

from collections.abc import Iterable, Mapping

from textual.app import ComposeResult

from ils.core.errors import Cancelled
from ils.core.i18n import N_, _, key_label, ngettext
from ils.loans.account import show_reader
from ils.loans.erasing import erase_reader, merge_readers
from ils.loans.exporting import export_reader
from ils.loans.importing import ImportLine, ReadersLoaded, import_readers
from ils.loans.readers import ReaderLine, add_reader, edit_reader, list_readers
from ils.loans.slips import print_cards
from schema.terms.loans import Outcome
from screens.loans import asking, wording
from screens.loans.account import open_account
from screens.shapes.base import Shape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import SAVE_KEYS, Verb, verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.rows import Rows
from screens.widgets.text import BAD, QUIET, STRONG, Words, joined, lines, text

ROWS_PREVIEWED = 2000
_NUMBER = Ask("number", N_("Card number"), N_("Scan the card. Left empty, the reader is given the next number."))
_IMPORT = (
    Ask("file", N_("File"), N_("CSV, XLSX or ODS, with a column of reader numbers.")),
    Ask("category", N_("Category"), N_("For new readers whose row has none.")),
    Ask("expires", N_("Cards expire"), N_("For new readers whose row has no expiry.")),
    Ask("extend_months", N_("Extend by months"), N_("For readers already on file, from their present expiry.")),
    Ask("keep", N_("Keep our own"), N_("Space ticks the details that the file must not overwrite.")),
    Ask("date_order", N_("Order of dates"), N_("Needed only if the file's own dates leave it in doubt.")),
    Ask("encoding", N_("Encoding"), N_("Needed only if the preview shows accents wrongly: cp1252, mac-roman…")),
)


class ImportPreview(Shape[bool]):
    HEADING = N_("Readers to load")
    HELP = N_(
        "Nothing has been written yet. A file with a wrong row is not loaded, so wrong rows come first: mend them in "
        "the file, press Escape, and preview it again. Ctrl+S or F10 loads it."
    )
    AUTO_FOCUS = "Rows"
    COLUMNS = (
        Column(N_("Line"), "line", right=True),
        Column(N_("Number"), "number"),
        Column(N_("Name"), "name", stretch=1),
        Column(N_("Expires"), "expires", from_width=70),
        Column(
            N_("Outcome"), lambda row: text(row.problem, BAD) if row.problem else joined(row.outcome, row.changes), 1
        ),
    )

    def __init__(self, preview: ReadersLoaded) -> None:
        super().__init__()
        self._preview, self._list = preview, Rows[ImportLine](self.COLUMNS, empty=_("The file has no rows."))

    def body(self) -> ComposeResult:
        found = self._preview
        wrong = ngettext(
            "{count} wrong, so nothing can be loaded", "{count} wrong, so nothing can be loaded", found.rejected
        )
        counts = _("{added} new, {updated} changed, {unchanged} the same").format_map(vars(found))
        ignored = (
            _("Columns not used: {names}", names=", ".join(found.ignored_columns)) if found.ignored_columns else ""
        )
        totals = joined(counts, text(wrong if found.rejected else "", BAD), style=STRONG)
        yield Words(lines(filter(None, (totals, text(ignored, QUIET)))), id="totals")
        yield self._list

    def on_mount(self) -> None:
        rows = sorted(self._preview.rows, key=lambda row: (not row.problem, row.outcome is Outcome.UNCHANGED))
        self._list.show(rows[:ROWS_PREVIEWED])

    def on_rows_moved(self) -> None:
        self.news.show(self._list.current.problem if self._list.current else "", BAD)

    def all_verbs(self) -> list[Verb]:
        return [] if self._preview.rejected else [Verb(SAVE_KEYS, N_("Load them"), ImportPreview._load)]

    async def _load(self) -> None:
        self.dismiss(True)


class ImportForm(Form[ReadersLoaded]):
    """It stays open under the preview, so that a file can be mended and tried again."""

    def __init__(self) -> None:
        super().__init__(_("Import readers"), import_readers, _IMPORT, action=N_("Preview"))

    async def save(self) -> None:
        arguments: Mapping[str, object] = await self.arguments()
        if await self.ask(ImportPreview(await self.perform(import_readers, **arguments, dry_run=True))):
            self.dismiss(await self.perform(import_readers, **arguments))


class Readers(Queue[ReaderLine]):
    HEADING = N_("Readers")
    HELP = N_(
        "Press / and type any word of a name, or scan a card. Enter opens the account. Cards are printed for the "
        "ticked readers. Their data gives a reader all that the library holds about them; erasing is for good, and "
        "is refused while anything is out, held or owed. Merge moves this account into another of the same person."
    )
    SOURCE = list_readers
    MARKS = SCANS = True
    EMPTY = N_("There are no readers yet. Press a to enrol one, or i to import a spreadsheet.")
    COLUMNS = (
        Column(N_("Number"), "number"),
        Column(N_("Name"), "name", stretch=1),
        Column(N_("Category"), "category"),
        Column(N_("Expires"), lambda row: text(_("expired"), BAD) if row.expired else row.expires),
        Column(N_("Library"), "library"),
    )

    def detail(self, row: ReaderLine) -> Iterable[Fact]:
        return wording.particulars(row)

    @verb("enter", N_("Account"))
    async def account(self, row: ReaderLine) -> None:
        await open_account(self, row.number)

    @verb("a", N_("Enrol"), add_reader)
    async def enrol(self) -> None:
        if added := await self.ask(Form(_("Enrol a reader"), add_reader, (asking.NAME, _NUMBER, *asking.DETAILS))):
            self.go_to(added)
            self.say(_("{name} is enrolled with the number {number}.", name=added.name, number=added.number))

    @verb("e", N_("Edit"), edit_reader)
    async def edit(self, row: ReaderLine) -> None:
        await asking.change_reader(self, row)

    @verb("p", N_("Card"), print_cards)
    async def cards(self, _row: ReaderLine) -> None:
        await self.perform(print_cards, reader=[row.number for row in self.chosen])

    @verb("i", N_("Import"), import_readers)
    async def load(self) -> None:
        if loaded := await self.ask(ImportForm()):
            self.say(_("Loaded: {added} new, {updated} changed, {unchanged} the same.").format_map(vars(loaded)))

    @verb("t", N_("Their data"), export_reader)
    async def export(self, row: ReaderLine) -> None:
        asks = [
            Ask("file", N_("Also as JSON in"), N_("A file's name. Left empty, only the document to print is made."))
        ]
        given = {"reader": row.number}
        await self.ask(
            Form(_("A reader's data"), export_reader, asks, given=given, intro=row.name, action=N_("Export"))
        )

    @verb("m", N_("Merge"), merge_readers)
    async def merge(self, row: ReaderLine) -> None:
        asks = [Ask("into", N_("Account that stays"), N_("Scan its card, or type any word of the name."))]
        intro = _("{name} ({number}) will go, and all that is on it will move. This cannot be undone.").format_map(
            vars(row)
        )
        given = {"reader": row.number}
        if kept := await self.ask(
            MergeForm(_("Merge two accounts"), merge_readers, asks, given=given, intro=intro, action=N_("Merge"))
        ):
            self.go_to(kept)
            self.say(_("Merged into {name} ({number}).", name=kept.name, number=kept.number))

    @verb("d", N_("Erase"), erase_reader)
    async def erase(self, row: ReaderLine) -> None:
        question = _("{name} ({number}) will be erased for good, with their history.", name=row.name, number=row.number)
        if await self.confirm(question, key_label("Erase")):
            await self.perform(erase_reader, reader=row.number)
            self.say(_("Erased."))


class MergeForm(Form[ReaderLine]):
    """A scanner's Enter would save a form of one line, so the two names are put to the person first."""

    async def submit(self, arguments: dict[str, object]) -> ReaderLine:
        going, staying = [await self.perform(show_reader, reader=arguments[name]) for name in ("reader", "into")]
        names = {"going": f"{going.name} ({going.number})", "staying": f"{staying.name} ({staying.number})"}
        if not await self.confirm(_("{going} will be merged into {staying}.").format_map(names), key_label("Merge")):
            raise Cancelled(_("Nothing was changed."))
        return await super().submit(arguments)
