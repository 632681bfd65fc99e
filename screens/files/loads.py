"""Importing a file, and the files imported before."""

from collections.abc import Iterable
from pathlib import PurePath

from ils.catalogue.loading.history import LoadLine, list_load_notes, list_loads, save_rejects
from ils.catalogue.loading.importing import Loaded, import_records
from ils.catalogue.loading.loader import NoteLine
from ils.catalogue.loading.spreadsheet import SUFFIXES
from ils.catalogue.loading.undoing import undo_load
from ils.core.i18n import N_, _, ngettext
from schema.terms.catalogue import LoadState
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.report import Report
from screens.shapes.verbs import verb
from screens.widgets.columns import Column, fitted
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, STRONG, WARNING, joined, text

_ASKS = (
    Ask("file", N_("File"), N_("MARC in any form, or a spreadsheet of titles and copies.")),
    Ask(
        "source",
        N_("Source"),
        N_("A name for where it comes from. A later file from the same source updates."),
    ),
    Ask("library", N_("Copies belong to"), N_("Left empty: the library that each copy names, or else yours.")),
    Ask(
        "copies",
        N_("Copies are in"),
        N_("Found by itself in 952, 995, 930, 852. Else: 949 barcode=i shelfmark=a"),
    ),
    Ask("match", N_("Match duplicates"), N_("A sure duplicate of a record that is here only adds its copies.")),
    Ask("dry_run", N_("Only try it"), N_("Shows what would happen, and changes nothing.")),
    Ask("deletions", N_("Honour deletions"), N_("Deletes the records that the source marks as deleted.")),
    Ask("level", N_("Level"), N_("The records' cataloguing level, from 1 to your own.")),
    Ask("format", N_("Format"), N_("Detected, unless you choose one with ↓.")),
    Ask("flavour", N_("MARC"), N_("Detected, unless you choose one with ↓.")),
    Ask("encoding", N_("Character set"), N_("Detected, unless you name one: utf-8, marc-8, iso5426, cp1251…")),
    Ask("date_order", N_("Days are written"), N_("Only for a spreadsheet whose days could be read either way.")),
)


def _counts(load: Loaded | LoadLine) -> list[Fact]:
    return [
        (_("Added"), load.added),
        (_("Updated"), load.updated),
        (_("Unchanged"), load.unchanged),
        (_("Set aside"), text(load.rejected, BAD if load.rejected else "")),
        (_("Deleted"), load.deleted or ""),
        (_("Matched"), load.matched or ""),
        (_("With a warning"), load.warnings),
        (_("New copies"), load.items),
    ]


class LoadReport(Report):
    HEADING = N_("Import")
    HELP = N_("Every record of the file is counted once. “Imported files” keeps this report, and can undo the load.")

    def __init__(self, loaded: Loaded, arguments: dict[str, object]) -> None:
        super().__init__()
        self._loaded, self._arguments = loaded, arguments

    @property
    def subject(self) -> Loaded:
        return self._loaded

    async def read(self) -> Iterable[Fact]:
        loaded = self._loaded
        read = ngettext("{file}: {count} record read", "{file}: {count} records read", loaded.read, file=loaded.file)
        trial = text(_("This was only a trial; nothing was changed."), WARNING) if loaded.dry_run else ""
        notes = [
            (
                _("Record {position}", position=note.position),
                text(
                    joined(fitted(text(note.title), 60).rstrip(), note.message, between=": "),
                    BAD if note.rejected else "",
                ),
            )
            for note in loaded.notes
        ]
        advice = [("", text(line, WARNING)) for line in loaded.advice]
        return [
            ("", text(read, STRONG)),
            ("", trial),
            ("", " "),
            *_counts(loaded),
            ("", " "),
            *advice,
            *notes,
        ]

    @verb("i", N_("Import it now"), import_records, when=lambda loaded: loaded.dry_run)
    async def load_after_trial(self) -> None:
        self._loaded = await self.perform(import_records, **self._arguments | {"dry_run": False})

    @verb("e", N_("Change and load again"), import_records)
    async def load_otherwise(self) -> None:
        if loaded := await self.ask(form := _import_form(self._arguments)):
            self._loaded, self._arguments = loaded, form.submitted


def _import_form(values: object = None) -> Form[Loaded]:
    return Form(_("Import a file"), import_records, _ASKS, values=values, action=N_("Import"))


async def import_file(screen: AnyShape) -> None:
    if loaded := await screen.ask(form := _import_form()):
        await screen.ask(LoadReport(loaded, form.submitted))


class LoadNotes(Queue[NoteLine]):
    HELP = N_("The records that were set aside, then those that loaded with a warning, by their place in the file.")
    SOURCE = list_load_notes
    EMPTY = N_("Every record loaded without a remark.")
    COLUMNS = (
        Column(N_("Record"), "position", right=True),
        Column(N_("Outcome"), lambda note: text(_("Set aside"), BAD) if note.rejected else _("Loaded")),
        Column(N_("Why"), "message", stretch=1),
    )

    def detail(self, row: NoteLine) -> Iterable[Fact]:
        return [(_("Title"), row.title), (_("Why"), row.message)]


class Loads(Queue[LoadLine]):
    HEADING = N_("Imported files")
    HELP = N_(
        "Each line is one loading of one file. An unfinished load is completed by importing the file again. Undoing "
        "a load removes its records and copies, except those that have since been corrected, lent or ordered."
    )
    SOURCE = list_loads
    EMPTY = N_("No file has been imported yet. Press i to import one.")
    COLUMNS = (
        Column(N_("When"), "started_at"),
        Column(N_("File"), "file", stretch=1),
        Column(N_("Added"), "added", right=True),
        Column(N_("Set aside"), "rejected", right=True),
        Column(N_("State"), "state"),
    )

    def detail(self, row: LoadLine) -> Iterable[Fact]:
        return [(_("Loaded by"), joined(row.who, row.source)), *_counts(row)]

    @verb("i", N_("Import a file"), import_records)
    async def add(self) -> None:
        await import_file(self)

    @verb("enter", N_("Warnings"), list_load_notes, when=lambda load: load.rejected or load.warnings)
    async def show_notes(self, load: LoadLine) -> None:
        await self.ask(LoadNotes(load.file, load=load.id))

    @verb("s", N_("Save those set aside"), save_rejects, when=lambda load: load.rejected)
    async def save_set_aside(self, load: LoadLine) -> None:
        name = PurePath(f"set-aside-{load.file.removesuffix('.gz')}")
        values = {"file": str(name.with_suffix(".csv") if name.suffix.lower() in SUFFIXES else name)}
        form = Form(
            _("Save the records set aside"),
            save_rejects,
            [Ask("file", N_("File"))],
            given={"load": load.id},
            values=values,
        )
        if saved := await self.ask(form):
            self.say(_("Saved as {file}.", file=saved.file))

    @verb("u", N_("Undo"), undo_load, when=lambda load: load.state is not LoadState.UNDONE)
    async def undo(self, load: LoadLine) -> None:
        question = _("Remove what {file} added, and bring back what it changed?", file=load.file)
        if await self.confirm(question, _("Undo the load")):
            undone = await self.perform(undo_load, load=load.id)
            self.say(
                _(
                    "Records removed: {removed}; restored: {restored}; kept: {kept}. Copies removed: {items}.",
                    **vars(undone),
                )
            )
