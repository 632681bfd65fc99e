"""Partners' corrections that would overwrite one made here."""

from collections.abc import Sequence

from ils.core.i18n import N_, _
from ils.network.corrections import CorrectionLine, decide_correction, list_corrections
from ils.network.harvesting import harvest_partners
from ils.network.timed import harvest_in_words
from schema.terms.network import Ruling
from screens.catalogue.title import open_title
from screens.shapes.review import Review, Side
from screens.shapes.verbs import verb
from screens.widgets.text import WARNING, joined, text


class Corrections(Review[None]):
    HEADING = N_("Partners' corrections")
    HELP = N_(
        "A record, name or caption that was copied from a partner takes that partner's corrections by itself. It comes "
        "here when it has been corrected here too, or deleted there. o keeps yours, t takes theirs, and b takes theirs "
        "with your changes made to it. Your copies and local fields stay in any case, and the title's versions keep "
        "what it was."
    )
    EMPTY = N_("Nothing waits. A partner's correction comes here when it would overwrite one of yours.")

    def __init__(self) -> None:
        super().__init__()
        self._line: CorrectionLine | None = None
        self._place = self._total = 0
        self.comparison.only_differences = True

    async def read(self) -> Sequence[Side]:
        listed = await self.perform(list_corrections, offset=self._place, limit=1)
        if self._place and not listed.rows:
            self._place = 0
            return await self.read()
        self._total, self._line = listed.total, (line := next(iter(listed.rows), None))
        if line is None:
            return ()
        sides = [Side(_("Ours"), line.ours), Side(line.source, line.theirs)]
        return [*sides, Side(_("Both"), line.both)] if line.both else sides

    def caption(self) -> object:
        if self._line is None:
            return ""
        gone = text(_("deleted at its source"), WARNING) if self._line.withdrawn else ""
        return joined(
            _("{place} of {total}", place=self._place + 1, total=self._total), gone, self._line.title[:40].strip()
        )

    @property
    def subject(self) -> CorrectionLine | None:
        return self._line

    async def _decide(self, line: CorrectionLine, keep: Ruling, news: str) -> None:
        await self.perform(decide_correction, correction=line.id, keep=keep, seen=line.seen)
        self.say(news.format(title=line.title))

    @verb("o", N_("Keep ours"), decide_correction)
    async def keep_ours(self, line: CorrectionLine) -> None:
        await self._decide(line, Ruling.OURS, _("“{title}” stays as it is."))

    @verb("t", N_("Take theirs"), decide_correction, when=lambda line: line.theirs)
    async def take_theirs(self, line: CorrectionLine) -> None:
        await self._decide(line, Ruling.THEIRS, _("“{title}” is corrected."))

    @verb("b", N_("Both"), decide_correction, when=lambda line: line.both)
    async def take_both(self, line: CorrectionLine) -> None:
        await self._decide(line, Ruling.BOTH, _("“{title}” has both corrections."))

    @verb("n", N_("Next"))
    async def skip(self, _line: CorrectionLine) -> None:
        self._place += 1

    @verb("enter", N_("Open"), when=lambda line: line.record)
    async def open_it(self, line: CorrectionLine) -> None:
        assert line.record
        await open_title(self, line.record)

    @verb("h", N_("Fetch"), harvest_partners)
    async def fetch(self) -> None:
        harvests = (await self.perform(harvest_partners)).harvests
        outcome = " ".join(map(harvest_in_words, harvests)) or _("Nothing has been copied from a partner yet.")
        (self.complain if any(each.problem for each in harvests) else self.say)(outcome)
