"""One group of duplicates side by side, and then the next."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from itertools import groupby
from textwrap import shorten

from textual.content import Content

from ils.core.errors import NotFound
from ils.core.i18n import N_, _, ngettext
from ils.core.results import Page
from ils.quality.duplicates.groups import Member
from ils.quality.duplicates.reviewing import Group, GroupLine, Likeness, Reason, compare_group, dismiss_duplicates
from ils.quality.matching.weights import START
from ils.quality.merging.merging import merge_records
from ils.quality.merging.undoing import unmerge_records
from screens.catalogue.title import open_title
from screens.shapes.report import Report
from screens.shapes.review import Review, Side
from screens.shapes.verbs import Verb, verb
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, GOOD, QUIET, STRONG, WARNING, joined, lines, text

_FIELDS = {
    "title": N_("Title"),
    "subtitle": N_("Subtitle"),
    "part": N_("Part"),
    "author": N_("Authors"),
    "date": N_("Date"),
    "publisher": N_("Publisher"),
    "place": N_("Place"),
    "extent": N_("Extent"),
    "size": N_("Size"),
    "edition": N_("Edition"),
    "number": N_("Numbers"),
    "series": N_("Series"),
    "language": N_("Language"),
    "carrier": N_("Carrier"),
    "event": N_("Event"),
}


def _weighed(reason: Reason) -> Content:
    points = _("rules it out") if reason.decisive else f"{reason.points:+}"
    style = BAD if reason.decisive or reason.points < 0 else GOOD if reason.points else QUIET
    return joined(reason.finding, text(points, style), between="  ")


def _in_all(pair: Likeness) -> str:
    points = sum(reason.points for reason in pair.reasons)
    return _("{points} points; {even} would be an even chance", points=points, even=-START)


class Reasons(Report):
    HEADING = N_("Why they match")
    HELP = N_(
        "Each field that both records have counts for or against, in points. The points make the score: from 70 a "
        "pair is likelier to be one edition than not. Another part, edition, language, carrier or day rules it out."
    )

    def __init__(self, group: Group) -> None:
        super().__init__()
        self._group = group

    def _explained(self, pair: Likeness) -> list[Fact]:
        columns = [member.id for member in self._group.members]
        heading = _(
            "Records {a} and {b}: score {score}",
            a=columns.index(pair.a) + 1,
            b=columns.index(pair.b) + 1,
            score=pair.score,
        )
        by_field = groupby(pair.reasons, lambda reason: reason.field)
        return [
            ("", text(heading, STRONG)),
            *((_(_FIELDS[f]), lines(map(_weighed, found))) for f, found in by_field),
            (_("In all"), _in_all(pair)),
            ("", " "),
        ]

    async def read(self) -> list[Fact]:
        return [fact for pair in self._group.pairs for fact in self._explained(pair)]


class GroupReview(Review[None]):
    HEADING = N_("Compare duplicates")
    HELP = N_(
        "The best record comes first; ← and → choose another to keep. Lines marked ≠ differ, and = hides the rest.\n\n"
        "m merges all the others into the chosen record, which gains their copies, orders, holds, notes and "
        "subjects. n says that none are duplicates, and d that only the chosen one differs; both are remembered. "
        "s leaves the group for later. u undoes the last merge made here."
    )
    EMPTY = N_("Nothing more waits here. Escape goes back.")
    CHOOSES = True

    def __init__(
        self,
        place: int = 0,
        fetch: Callable[[int, int], Awaitable[Page[GroupLine]]] | None = None,
        campaign: Mapping[str, object] | None = None,
        record: int | None = None,
    ) -> None:
        """Goes through a list from a place in it, or shows one record's group."""
        super().__init__()
        self._place, self._fetch, self._campaign, self._record = place, fetch, campaign or {}, record
        self._group: Group | None = None
        self._waiting, self._merges = 0, list[int]()

    async def _next_group(self) -> Group | None:
        if self._record:
            try:
                return await self.perform(compare_group, record=self._record)
            except NotFound:
                self._record = None
        if not self._fetch:
            return None
        page = await self._fetch(self._place, 1)
        if page.total and not page.rows:
            self._place = 0
            page = await self._fetch(0, 1)
        self._waiting = page.total
        return await self.perform(compare_group, record=page.rows[0].id) if page.rows else None

    async def read(self) -> Sequence[Side]:
        shown, self._group = self._group, await self._next_group()
        if shown != self._group:
            self.chosen = 0
        members = self._group.members if self._group else ()
        return [
            Side(_("1, the best") if place == 1 else str(place), member.facts)
            for place, member in enumerate(members, 1)
        ]

    def caption(self) -> object:
        if not (group := self._group):
            return ""
        place = (
            _("{place} of {total}", place=self._place + 1, total=self._waiting)
            if self._waiting and not self._record
            else ""
        )
        score = text(_("score {score}", score=min(pair.score for pair in group.pairs)), "bold $foreground")
        decisive = next((reason.finding for pair in group.pairs for reason in pair.reasons if reason.decisive), "")
        more = len(group.line.records) - len(group.members)
        rest = ngettext("{count} more record to follow", "{count} more records to follow", more) if more else ""
        early = text(_("Early book"), WARNING) if group.line.early else ""
        return joined(place, score, text(decisive, BAD), early, rest, group.line.remark)

    @property
    def subject(self) -> Member | None:
        return self._group.members[self.chosen] if self._group else None

    @property
    def _ids(self) -> list[int]:
        return [member.id for member in self._group.members] if self._group else []

    @verb("m", N_("Merge into this"), merge_records)
    async def merge(self, kept: Member) -> None:
        others = [number for number in self._ids if number != kept.id]
        merged = await self.perform(merge_records, keep=kept.id, drop=others, **self._campaign)
        self._merges.append(merged.id)
        news = ngettext(
            "{count} record merged into “{title}”.",
            "{count} records merged into “{title}”.",
            merged.dropped,
            title=shorten(merged.title, 48, placeholder="…"),
        )
        self.say(news)

    @verb("n", N_("Not duplicates"), dismiss_duplicates)
    async def dismiss_all(self, _member: Member) -> None:
        await self.perform(dismiss_duplicates, records=self._ids, **self._campaign)
        self.say(_("They will not be proposed again."))

    @verb("d", N_("This one differs"), dismiss_duplicates)
    async def dismiss_one(self, member: Member) -> None:
        await self.perform(dismiss_duplicates, records=self._ids, only=member.id, **self._campaign)
        self.say(_("That record has left the group."))

    @verb("s", N_("Skip"))
    async def skip(self, _member: Member) -> None:
        self._place, self._record = self._place + 1, None

    @verb("w", N_("Why"))
    async def explain(self, _member: Member) -> None:
        if self._group:
            await self.ask(Reasons(self._group))

    @verb("enter", N_("Open"))
    async def open_record(self, member: Member) -> None:
        await open_title(self, member.id)

    @verb("u", N_("Undo"), unmerge_records)
    async def undo(self) -> None:
        undone = await self.perform(unmerge_records, merge=self._merges[-1])
        self._merges.pop()
        self._record = undone.restored[0]
        self.say(_("The merge is undone."))

    def applies(self, each: Verb) -> bool:
        offered: dict[object, object] = {
            GroupReview.undo: self._merges,
            GroupReview.dismiss_one: len(self._ids) > 2,
            GroupReview.skip: self._waiting > 1,
        }
        return bool(offered.get(each.act, True)) and super().applies(each)
