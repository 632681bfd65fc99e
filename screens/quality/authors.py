"""Headings that seem to name one author."""

from collections.abc import Iterable

from ils.core.i18n import N_, _, ngettext
from ils.core.results import Page
from ils.quality.headings import (
    Author,
    AuthorPair,
    dismiss_headings,
    is_sought,
    list_duplicate_headings,
    reopen_headings,
)
from ils.quality.merging.headings import HeadingMergeLine, list_heading_merges, merge_headings, unmerge_headings
from screens.shapes.base import AnyShape
from screens.shapes.queue import Queue
from screens.shapes.verbs import Verb, verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import QUIET, STRONG, WARNING, joined, lines, text

MOST_LISTED = 20_000


def _about(author: Author) -> object:
    records = ngettext("{count} record", "{count} records", author.records)
    return lines([joined(text(author.text, STRONG), records), text(joined(*author.titles), QUIET)])


async def _unmerge(screen: AnyShape, merge: int) -> None:
    if kept := (await screen.perform(unmerge_headings, merge=merge)).kept:
        screen.say(
            ngettext(
                "The merge is undone, except in {count} record that was changed since.",
                "The merge is undone, except in {count} records that were changed since.",
                kept,
            )
        )
    else:
        screen.say(_("The merge is undone."))


class AuthorMerges(Queue[HeadingMergeLine]):
    HEADING = N_("Merges of authors")
    HELP = N_(
        "Undoing a merge makes the dropped form an authority again, and gives it back to the records that had it."
    )
    SOURCE = list_heading_merges
    EMPTY = N_(
        "No authors have been merged yet. That is done among the duplicate authors, or with j in the author file."
    )
    COLUMNS = (
        Column(N_("Day"), "merged_on"),
        Column(N_("Kept"), "text", stretch=1),
        Column(N_("Merged in"), lambda merge: "; ".join(merge.dropped), stretch=1),
        Column(N_("Records"), lambda m: text(_("Undone"), WARNING) if m.undone_on else m.records, right=True),
    )

    @verb("u", N_("Undo"), unmerge_headings, when=lambda merge: not merge.undone_on)
    async def undo(self, merge: HeadingMergeLine) -> None:
        if await self.confirm(_("Bring back what was merged into “{title}”?", title=merge.text), _("Undo the merge")):
            await _unmerge(self, merge.id)


class DuplicateAuthors(Queue[AuthorPair]):
    HEADING = N_("Duplicate authors")
    HELP = N_(
        "Each line is two headings that seem to name one person or body; different dates mean different people. "
        "m keeps the first form and o the other: every record of the dropped form is rewritten, and that form stays "
        "as a see-reference. n says that they are different people, and u takes the last decision back. "
        "l lists all the merges, to undo an earlier one."
    )
    SOURCE = list_duplicate_headings
    EMPTY = N_("No two headings look alike. They are compared whenever this list is opened.")
    COLUMNS = (
        Column(N_("Score"), "score", right=True),
        Column(N_("Best form"), "a.text", stretch=1),
        Column(N_("Other form"), "b.text", stretch=1),
    )

    def __init__(self) -> None:
        super().__init__()
        self._found: list[AuthorPair] = []
        self._decided: list[AuthorPair | HeadingMergeLine] = []

    async def fetch(self, offset: int, limit: int) -> Page[AuthorPair]:
        """Comparing a large author file takes seconds, so it is not done again after each decision or letter."""
        if not self._found:
            self._found = list((await self.perform(list_duplicate_headings, limit=MOST_LISTED)).rows)
        sought = [pair for pair in self._found if is_sought(self.sought, pair.a.text, pair.b.text)]
        return Page(len(sought), tuple(sought[offset : offset + limit]))

    def detail(self, row: AuthorPair) -> Iterable[Fact]:
        return [(_("Why"), joined(*row.reasons)), (_("Best form"), _about(row.a)), (_("Other form"), _about(row.b))]

    async def _merge(self, kept: Author, dropped: Author) -> None:
        merged = await self.perform(merge_headings, keep=kept.id, drop=[dropped.id])
        self._found = [pair for pair in self._found if dropped.id not in (pair.a.id, pair.b.id)]
        self._decided.append(merged)
        self.say(ngettext("Merged, in {count} record.", "Merged, in {count} records.", merged.records))

    @verb("m", N_("Keep the best"), merge_headings)
    async def keep_best(self, pair: AuthorPair) -> None:
        await self._merge(pair.a, pair.b)

    @verb("o", N_("Keep the other"), merge_headings)
    async def keep_other(self, pair: AuthorPair) -> None:
        await self._merge(pair.b, pair.a)

    @verb("n", N_("Different people"), dismiss_headings)
    async def tell_apart(self, pair: AuthorPair) -> None:
        await self.perform(dismiss_headings, a=pair.a.id, b=pair.b.id)
        self._found.remove(pair)
        self._decided.append(pair)
        self.say(_("They will not be proposed again."))

    @verb("u", N_("Undo"), unmerge_headings)
    async def undo(self) -> None:
        if isinstance(last := self._decided.pop(), AuthorPair):
            await self.perform(reopen_headings, a=last.a.id, b=last.b.id)
            self._found.insert(self.list.cursor, last)
        else:
            await _unmerge(self, last.id)
            self._found = []

    @verb("l", N_("Merges"), list_heading_merges)
    async def merges(self) -> None:
        await self.ask(AuthorMerges())
        self._found, self._decided = [], []

    def applies(self, each: Verb) -> bool:
        return bool(self._decided) if each.act is DuplicateAuthors.undo else super().applies(each)
