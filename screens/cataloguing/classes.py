"""The file of class numbers and their captions."""

from collections.abc import Iterable

from ils.catalogue.subjects.classes import ClassLine, create_class, delete_class, edit_class, list_classes, own_language
from ils.core.codes import language_name
from ils.core.i18n import N_, _
from ils.marc.editing.form import unqualified
from ils.network.copying import copy_from_partner
from ils.search.request import By, Search
from schema.terms.catalogue import CatalogueFile
from screens.catalogue.search import Catalogue
from screens.cataloguing.outcomes import tell
from screens.network.copying import copy_heading
from screens.shapes.base import AnyShape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact

_LANGUAGE = Ask("language", N_("Its language"))
_CAPTION = Ask("caption", N_("Caption"), N_("What the number means, in a few words."))
_NEW = (Ask("number", N_("Class number")), Ask("scheme", N_("Scheme")), _CAPTION, _LANGUAGE)


async def make_class(screen: AnyShape, typed: str = "") -> tuple[str, str] | None:
    """The number and its scheme."""
    is_number = any(map(str.isdigit, typed))
    values = {"number" if is_number else "caption": typed, "language": own_language()}
    form = Form(_("Add a class number"), create_class, _NEW, values=values)
    if not (saved := await screen.ask(form)):
        return None
    tell(screen, saved)
    number, terms = unqualified(str(form.submitted["number"]))
    return number, next(iter(terms), str(form.submitted["scheme"]))


class Classes(Queue[ClassLine]):
    HEADING = N_("Class numbers")
    HELP = N_(
        "The class numbers of the catalogue, each with a caption in any number of languages. / finds a number by "
        "its beginning or by words of a caption. The keeper of the dictionary then marks each new caption's "
        "descriptors, and a search for those finds the titles of the class."
    )
    SOURCE = list_classes
    EMPTY = N_("Class numbers come with the records that have them. Press a to add one with its caption.")
    COLUMNS = (
        Column(N_("Number"), "number"),
        Column(N_("Scheme"), "scheme"),
        Column(N_("Caption"), lambda row: row.captions[0].text if row.captions else "", stretch=1),
        Column(N_("Titles"), "records", right=True),
    )

    def detail(self, row: ClassLine) -> Iterable[Fact]:
        captions = [(language_name(each.language) or _("Caption"), each.marked or each.text) for each in row.captions]
        return captions or [("", _("It has no caption yet. Press Enter to give it one."))]

    @staticmethod
    def _naming(row: ClassLine) -> dict[str, object]:
        return {"number": row.number, "scheme": row.scheme}

    @verb("enter,e", N_("Caption"), edit_class)
    async def edit(self, row: ClassLine) -> None:
        options = [Option(place, each.text, language_name(each.language)) for place, each in enumerate(row.captions)]
        another = Option(len(options), _("Add a caption in another language"))
        place = await self.ask(Chooser[int](row.number, [*options, another])) if options else 0
        if place is None:
            return
        given, values = self._naming(row), {"language": "" if options else own_language()}
        asks: tuple[Ask, ...] = (_CAPTION, Ask("language", N_("Its language"), required=True))
        if place < len(options):
            given["language"], values["caption"] = row.captions[place].language, row.captions[place].text
            asks = (Ask("caption", N_("Caption"), N_("Empty it to remove the caption.")),)
        tell(self, await self.ask(Form(_("Caption"), edit_class, asks, given=given, values=values, intro=row.number)))

    @verb("a", N_("Add"), create_class)
    async def add(self) -> None:
        if made := await make_class(self):
            self.seek(made[0])

    @verb("n", N_("Renumber"), edit_class)
    async def renumber(self, row: ClassLine) -> None:
        asks = [
            Ask(
                "new_number",
                N_("New number"),
                N_("Every record of the class gets it; shelf marks stay."),
                required=True,
            )
        ]
        tell(self, await self.ask(Form(_("Renumber"), edit_class, asks, given=self._naming(row), intro=row.number)))

    @verb("ctrl+o", N_("Partners"), copy_from_partner)
    async def copy_from_partners(self) -> None:
        if copied := await copy_heading(self, CatalogueFile.SUBJECTS, self._find.value):
            self.seek(copied.classification.number if copied.classification else "")

    @verb("t", N_("Titles"), when=lambda row: row.records)
    async def titles(self, row: ClassLine) -> None:
        await self.ask(Catalogue(Search(row.number, By.CLASS, exact=True)))

    @verb("d", N_("Delete"), delete_class, when=lambda row: not row.records)
    async def delete(self, row: ClassLine) -> None:
        if await self.confirm(_("Delete {number} and its captions?", number=row.number), _("Delete it")):
            await self.perform(delete_class, **self._naming(row))
            self.say(_("Deleted."))
