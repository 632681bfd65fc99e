"""The wording of letters."""

from collections.abc import Iterable, Mapping

from ils.core.i18n import N_, NP_, _
from ils.printing.showing import Preview
from ils.printing.wording import WordingLine, list_wordings, preview_letter, reset_letter, reword_letter
from screens.printing.preview import Paper
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import QUIET, STRONG, joined, lines, text


async def _preview(screen: AnyShape, heading: str, arguments: Mapping[str, object]) -> None:
    """It is read before the screen opens, so that a bad place is refused where it was typed."""
    preview = await screen.perform(preview_letter, **arguments, width=max(screen.app.size.width - 3, 24))

    async def read(_width: int) -> Preview:
        return preview

    await screen.ask(Paper(heading, read))


class WordingForm(Form[WordingLine]):
    HELP = N_(
        "Leave an empty line between paragraphs. A place in curly brackets is filled in for each letter; F5 shows "
        "what each stands for, as the letter will read. Ctrl+S or F10 saves."
    )

    def __init__(self, line: WordingLine, naming: Mapping[str, object]) -> None:
        asks = [Ask("subject", NP_("letter", "Subject")), Ask("body", N_("Text"))]
        places = _("Places: {places}", places=" ".join(f"{{{name}}}" for name, _meaning in line.places))
        heading = joined(line.label, line.language).plain
        super().__init__(heading, reword_letter, asks, given=naming, values=line, intro=places)

    @verb("f5", N_("Preview"))
    async def preview(self) -> None:
        await _preview(self, self.heading, await self.arguments())


class Wordings(Queue[WordingLine]):
    HEADING = N_("Wording of letters")
    HELP = N_(
        "Each library can word each letter in its own way, in each language. A letter is written in the language "
        "of whoever receives it. Letters already made do not change."
    )
    SOURCE = list_wordings
    EMPTY = N_("No part of the program writes letters.")
    COLUMNS = (Column(N_("Letter"), "label", stretch=2), Column(N_("Reworded in"), "own_in", stretch=1))

    def caption(self) -> object:
        return joined(row.library, row.language) if (row := self.list.current) else ""

    def detail(self, row: WordingLine) -> Iterable[Fact]:
        places = lines(f"{{{name}}}  {meaning}" for name, meaning in row.places)
        return [("", text(row.subject, STRONG)), ("", f"\n{row.body}\n"), ("", text(places, QUIET))]

    def _naming(self, row: WordingLine) -> dict[str, object]:
        return self.arguments | {"letter": row.letter, "language": row.language}

    @verb("enter,e", N_("Reword"), reword_letter)
    async def reword(self, row: WordingLine) -> None:
        if await self.ask(WordingForm(row, self._naming(row))):
            self.say(_("Saved."))

    @verb("p", N_("Preview"))
    async def preview(self, row: WordingLine) -> None:
        await _preview(self, row.label, self._naming(row) | {"subject": row.subject, "body": row.body})

    @verb("u", N_("Standard wording"), reset_letter, when=lambda row: row.own)
    async def reset(self, row: WordingLine) -> None:
        if await self.confirm(_("The library's own wording of this letter will be lost."), _("Go ahead")):
            await self.perform(reset_letter, **self._naming(row))
            self.say(_("The standard wording is back."))

    @verb("l", N_("Language and library"))
    async def choose_language(self) -> None:
        await self.filter_by(Ask("language", N_("Language")), Ask("library", N_("Library")))
