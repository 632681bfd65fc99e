"""Corrections across many records: asking for one, its preview, and undoing it."""

from collections.abc import Iterable

from textual.app import ComposeResult
from textual.content import Content

from ils.catalogue.changes import replacing
from ils.catalogue.changes.replacing import Example, Replaced, ReplacementLine
from ils.core.errors import Cancelled, Refused
from ils.core.i18n import N_, _, ngettext
from screens.shapes.base import Shape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import SAVE_KEYS, verb
from screens.widgets.columns import Column, fitted
from screens.widgets.facts import Fact, wrapped
from screens.widgets.rows import Rows
from screens.widgets.text import BAD, GOOD, QUIET, STRONG, Words, joined, text

_CORRECTION = (
    Ask("query", N_("In titles with"), N_("Words to search for, as in the catalogue.")),
    Ask("by", N_("Searching")),
    Ask("load", N_("From the file"), N_("Press ↓ for the files that were imported.")),
    Ask("everything", N_("Or in every title")),
    Ask(
        "flavour", N_("Only those in"), N_("A tag means different things in the two MARCs. Left empty, both are taken.")
    ),
    Ask("action", N_("Do this")),
    Ask("tag", N_("Field"), N_("Such as 650, or 6XX for all the subjects.")),
    Ask("subfield", N_("Subfield"), N_("Its code, such as a. Left empty, any.")),
    Ask("find", N_("Text to find"), N_("Capitals count. Left empty, the whole subfield is meant.")),
    Ask("replacement", N_("New text"), N_("For a new field, its text, or all of it: #0 $aArt$xHistory")),
)


def _figures(done: Replaced) -> Content:
    counts = (
        ngettext("{count} record examined", "{count} records examined", done.examined),
        ngettext("{count} to change", "{count} to change", done.changed)
        if done.dry_run
        else ngettext("{count} changed", "{count} changed", done.changed),
        done.proposed and ngettext("{count} as a proposal", "{count} as proposals", done.proposed),
        done.faulty and ngettext("{count} left as it is", "{count} left as they are", done.faulty),
    )
    return joined(*filter(None, counts))


class Preview(Shape[bool]):
    HEADING = N_("Preview of a correction")
    HELP = N_(
        "Nothing has been changed yet. Lines marked − would go and lines marked + would come, shown for the first "
        "two hundred records. A record above your level gets a proposal; one marked ✗ would be spoilt, and is left."
    )

    def __init__(self, planned: Replaced) -> None:
        super().__init__()
        self._planned, self._list = planned, Rows(self._draw)

    @staticmethod
    def _draw(example: Example, width: int) -> list[Content]:
        changes = [
            *(text(f"− {line}", QUIET) for line in example.before),
            *(text(f"+ {line}", GOOD) for line in example.after),
            *([text(f"✗ {example.fault}", BAD)] if example.fault else []),
        ]
        shown = [part.pad_left(2) for line in changes for part in wrapped(line, width - 2)]
        return [fitted(text(example.title, STRONG), width), *shown]

    def body(self) -> ComposeResult:
        yield Words(_figures(self._planned), classes="caption")
        yield self._list

    def on_mount(self) -> None:
        self._list.show(self._planned.examples)

    @verb(SAVE_KEYS, N_("Make the correction"))
    async def agree(self) -> None:
        self.dismiss(True)


class _Correcting(Form[Replaced]):
    async def submit(self, arguments: dict[str, object]) -> Replaced:
        planned = await self.perform(replacing.replace_in_records, **arguments, dry_run=True)
        if not planned.examples:
            message = ngettext(
                "Nothing to correct in that {count} record.",
                "Nothing to correct in those {count} records.",
                planned.examined,
            )
            raise Refused(message)
        if not await self.ask(Preview(planned)):
            raise Cancelled(_("Nothing was changed."))
        return await super().submit(arguments)


class Replacements(Queue[ReplacementLine]):
    HEADING = N_("Corrections across records")
    HELP = N_(
        "A correction changes, removes or adds a field in all the records of a search or of an imported file. "
        "You see a preview first. Undoing one keeps whatever has been done to other fields since."
    )
    SOURCE = replacing.list_replacements
    EMPTY = N_("Press a to correct a field in all the records of a search or of an imported file.")
    COLUMNS = (
        Column(N_("When"), "made_at"),
        Column(N_("Correction"), "description", stretch=1),
        Column(N_("Records"), lambda row: _("Undone") if row.undone else row.changed, right=True),
    )

    def detail(self, row: ReplacementLine) -> Iterable[Fact]:
        return [
            ("", row.description),
            (_("By"), row.who),
            (_("Changed"), row.changed),
            (_("Proposed"), row.proposed or ""),
        ]

    @verb("a", N_("New correction"), replacing.replace_in_records)
    async def add(self) -> None:
        form = _Correcting(_("Correct across records"), replacing.replace_in_records, _CORRECTION, action=N_("Preview"))
        if done := await self.ask(form):
            self.go_to(done)
            self.say(_figures(done))

    @verb("u", N_("Undo"), replacing.undo_replacement, when=lambda row: not row.undone)
    async def undo(self, row: ReplacementLine) -> None:
        if await self.confirm(_("Undo this correction?") + f"\n\n{row.description}", _("Undo it")):
            done = await self.perform(replacing.undo_replacement, replacement=row.id)
            kept = ngettext("{count} changed since was left", "{count} changed since were left", done.kept)
            self.say(
                joined(
                    ngettext("{count} record restored", "{count} records restored", done.restored),
                    kept if done.kept else "",
                )
            )
