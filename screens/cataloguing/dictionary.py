"""The work of the keeper of the dictionary: captions to mark, and the descriptors with their links."""

from collections.abc import Iterable

from textual.widgets import Input

from ils.catalogue.changes.journal import Saved
from ils.catalogue.subjects import descriptors as dictionary
from ils.catalogue.subjects.descriptors import CaptionLine, DescriptorLine, Marked, Word
from ils.core.codes import language_name
from ils.core.errors import Cancelled
from ils.core.i18n import N_, _
from ils.search.request import By, Search
from schema.terms.catalogue import DescriptorTie
from screens.catalogue.search import Catalogue
from screens.cataloguing.outcomes import tell
from screens.shapes.base import AnyShape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import lines

_TERM = Ask("descriptor", N_("The term"), N_("A new one, or ↓ for one in the dictionary."))
_KIND = Ask("kind", N_("Kind of link"), N_("What the first term is to the other: press ↓ for the list."))


async def _confirm_new(screen: AnyShape, words: Iterable[Word]) -> None:
    if doubtful := [f"  {word.text}  ≈  {', '.join(word.alike)}" for word in words if word.alike and not word.known]:
        question = "\n".join(
            [_("The dictionary has descriptors that begin with the same eight letters:"), "", *doubtful]
        )
        if not await screen.confirm(question, _("Add mine too")):
            raise Cancelled(_("Nothing was changed."))


class _Marking(Form[Marked]):
    def on_mount(self) -> None:
        """The caption is to be amended, not typed over."""
        self.query_one(Input).select_on_focus = False

    async def submit(self, arguments: dict[str, object]) -> Marked:
        await _confirm_new(
            self, (await self.perform(dictionary.find_alike_descriptors, caption=arguments["caption"])).rows
        )
        return await super().submit(arguments)


class _Linking(Form[DescriptorLine]):
    async def submit(self, arguments: dict[str, object]) -> DescriptorLine:
        await _confirm_new(
            self, (await self.perform(dictionary.find_alike_descriptors, term=arguments["descriptor"])).rows
        )
        return await super().submit(arguments)


class Captions(Queue[CaptionLine]):
    HEADING = N_("Captions to mark")
    HELP = N_(
        "The captions that cataloguers have given to class numbers. Correct each if need be, and put * before "
        "every word, or hyphenated group of words, that is to enter the dictionary. A caption saved with no star "
        "leaves this list too."
    )
    SOURCE = dictionary.list_captions
    EMPTY = N_("No caption waits. New ones arrive here when a cataloguer gives one to a class number.")
    COLUMNS = (
        Column(N_("Number"), "number"),
        Column(N_("Caption"), lambda row: row.marked or row.text, stretch=1),
        Column(N_("Language"), lambda row: language_name(row.language)),
    )

    def caption(self) -> object:
        return "" if self.arguments.get("to_mark", True) else _("All captions")

    @verb("enter,e", N_("Mark"), dictionary.mark_descriptors)
    async def mark(self, row: CaptionLine) -> None:
        asks = [Ask("caption", N_("Caption"), N_("Put * before each descriptor: Labour *unions. Enter saves."))]
        given = {"number": row.number, "scheme": row.scheme, "language": row.language}
        values = {"caption": row.marked or row.text}
        form = _Marking(
            _("Mark descriptors"), dictionary.mark_descriptors, asks, given=given, values=values, intro=row.number
        )
        if marked := await self.ask(form):
            tell(self, Saved(marked.id, marked.title, marked.state))

    @verb("v", N_("Waiting or all"))
    async def turn(self) -> None:
        self.arguments["to_mark"] = not self.arguments.get("to_mark", True)


def _linked(row: DescriptorLine, kind: DescriptorTie) -> str:
    return ", ".join(link.text for link in row.links if link.kind is kind)


class Dictionary(Queue[DescriptorLine]):
    HEADING = N_("Dictionary")
    HELP = N_(
        "The descriptors marked in captions, and the terms linked to them. A reader who searches for one finds the "
        "titles in its classes and with it as a subject, and those of its synonyms and narrower terms."
    )
    SOURCE = dictionary.list_descriptors
    EMPTY = N_("Descriptors enter the dictionary when you mark them in a caption, or link two terms with n.")
    COLUMNS = (
        Column(N_("Descriptor"), "text", stretch=1),
        Column(N_("Synonyms"), lambda row: _linked(row, DescriptorTie.SYNONYM), stretch=1),
        Column(N_("Classes"), lambda row: len(row.classes), right=True),
        Column(N_("Subjects"), "subjects", right=True),
    )

    def detail(self, row: DescriptorLine) -> Iterable[Fact]:
        return [(_("In captions"), lines(row.classes)), *((_(k.label), _linked(row, k)) for k in DescriptorTie)]

    async def _link(self, to: str) -> None:
        asks = (_TERM, _KIND, Ask("to", N_("The other term")))
        if await self.ask(_Linking(_("Link two terms"), dictionary.link_descriptors, asks, values={"to": to})):
            self.say(_("Linked."))

    @verb("enter,a", N_("Add a synonym or related term"), dictionary.link_descriptors)
    async def link(self, row: DescriptorLine) -> None:
        await self._link(row.text)

    @verb("n", N_("New pair"), dictionary.link_descriptors)
    async def link_new(self) -> None:
        await self._link("")

    @verb("u", N_("Unlink"), dictionary.unlink_descriptors, when=lambda row: row.links)
    async def unlink(self, row: DescriptorLine) -> None:
        options = [Option(link.text, link.text, link.kind) for link in row.links]
        if other := await self.ask(Chooser(_("Remove which link of “{name}”?", name=row.text), options)):
            await self.perform(dictionary.unlink_descriptors, descriptor=row.text, to=other)
            self.say(_("The link is removed."))

    @verb("t", N_("Titles"))
    async def titles(self, row: DescriptorLine) -> None:
        await self.ask(Catalogue(Search(row.text, By.SUBJECT)))
