"""Headings that seem to name one author."""

from collections.abc import Iterable

from ils.core.i18n import N_, _, ngettext
from ils.core.results import Page
from ils.quality.headings import Author, AuthorPair, dismiss_headings, list_duplicate_headings, merge_headings
from screens.shapes.queue import Queue
from screens.shapes.verbs import Verb, verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import QUIET, STRONG, joined, lines, text

MOST_LISTED = 2000


def _about(author: Author) -> object:
    records = ngettext("{count} record", "{count} records", author.records)
    return lines([joined(text(author.text, STRONG), records), text(joined(*author.titles), QUIET)])


class DuplicateAuthors(Queue[AuthorPair]):
    HEADING = N_("Duplicate authors")
    HELP = N_(
        "Each line is two headings that seem to name one person or body; different dates mean different people. "
        "m keeps the first form and o the other: every record of the dropped form is rewritten, and that form stays "
        "as a see-reference. n says that they are different people, and u takes the last such word back."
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
        self._dismissed: list[AuthorPair] = []

    async def fetch(self, offset: int, limit: int) -> Page[AuthorPair]:
        """Comparing a large author file takes seconds, so it is not done again after each decision."""
        if not self._found:
            self._found = list((await super().fetch(0, MOST_LISTED)).rows)
        return Page(len(self._found), tuple(self._found[offset : offset + limit]))

    def on_input_changed(self) -> None:
        self._found = []

    def detail(self, row: AuthorPair) -> Iterable[Fact]:
        return [(_("Why"), joined(*row.reasons)), (_("Best form"), _about(row.a)), (_("Other form"), _about(row.b))]

    async def _merge(self, kept: Author, dropped: Author) -> None:
        question = _("Write “{kept}” for “{dropped}” in all its records?", kept=kept.text, dropped=dropped.text)
        if await self.confirm(question, _("Merge them")):
            merged = await self.perform(merge_headings, keep=kept.id, drop=[dropped.id])
            self._found = [pair for pair in self._found if dropped.id not in (pair.a.id, pair.b.id)]
            self.say(ngettext("Merged, in {count} record.", "Merged, in {count} records.", merged.records))

    @verb("m,enter", N_("Keep the best"), merge_headings)
    async def keep_best(self, pair: AuthorPair) -> None:
        await self._merge(pair.a, pair.b)

    @verb("o", N_("Keep the other"), merge_headings)
    async def keep_other(self, pair: AuthorPair) -> None:
        await self._merge(pair.b, pair.a)

    @verb("n", N_("Different people"), dismiss_headings)
    async def tell_apart(self, pair: AuthorPair) -> None:
        await self.perform(dismiss_headings, a=pair.a.id, b=pair.b.id)
        self._found.remove(pair)
        self._dismissed.append(pair)
        self.say(_("They will not be proposed again."))

    @verb("u", N_("Undo"), dismiss_headings)
    async def undo(self) -> None:
        pair = self._dismissed.pop()
        await self.perform(dismiss_headings, a=pair.a.id, b=pair.b.id, undo=True)
        self._found.insert(self.list.cursor, pair)

    def applies(self, each: Verb) -> bool:
        return bool(self._dismissed) if each.act is DuplicateAuthors.undo else super().applies(each)
