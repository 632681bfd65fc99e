"""The author file."""

from collections.abc import Iterable

from ils.catalogue.authors.exporting import export_headings
from ils.catalogue.authors.headings import HeadingMade, create_heading, delete_heading, edit_heading
from ils.catalogue.authors.links import link_headings, unlink_headings
from ils.catalogue.authors.listing import HeadingLine, LinkedName, find_look_alikes, list_headings, show_heading
from ils.core.errors import Cancelled
from ils.core.i18n import N_, _, ngettext
from ils.network.copying import copy_from_partner
from ils.quality.merging.headings import merge_headings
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
from screens.widgets.text import QUIET, WARNING, joined, lines, text

MOST_ALIKE_NAMED = 8
_NAME = Ask("text", N_("Name"), N_("Surname, Forename, dates; or a body's name, with its units after full stops."))
_TYPE = Ask("type", N_("Type"), N_("It governs filing. Left empty, it is judged from the name; ↓ lists the six."))
_REFERENCE = Ask(
    "reference", N_("See-reference"), N_("Tick it for a form that only leads to the one that records use.")
)
_NOTE = Ask("note", N_("Source"), N_("Where this form was found."))
_KIND = Ask("kind", N_("Kind of link"), N_("What the first name is to the other: press ↓ for the list."))


def _titles(count: int) -> str:
    return ngettext("{count} title", "{count} titles", count)


class _NewHeading(Form[HeadingMade]):
    async def submit(self, arguments: dict[str, object]) -> HeadingMade:
        if alike := (await self.perform(find_look_alikes, text=arguments["text"], type=arguments["type"])).rows:
            named = [f"  {h.text} ({_('see-reference') if h.reference else _titles(h.records)})" for h in alike]
            question = "\n".join([_("These names in the file have the same keys:"), "", *named[:MOST_ALIKE_NAMED]])
            if not await self.confirm(question, _("Make it all the same")):
                raise Cancelled(_("Nothing was changed."))
        return await super().submit(arguments)


async def make_heading(screen: AnyShape, typed: str = "", *, authority: bool = False) -> HeadingMade | None:
    asks = (_NAME, _TYPE, _NOTE) if authority else (_NAME, _TYPE, _REFERENCE, _NOTE)
    return await screen.ask(_NewHeading(_("Add a name"), create_heading, asks, values={"text": typed}))


def _link_label(heading: HeadingLine, link: LinkedName) -> str:
    return _("See") if heading.reference else _("See from") if link.reference else _("See also")


def _name(heading: HeadingLine) -> object:
    if not heading.reference:
        return heading.text
    leads = _("see {name}", name="; ".join(link.text for link in heading.links))
    return joined(
        heading.text, text(leads, QUIET) if heading.links else text(_("leads nowhere yet"), WARNING), between="  "
    )


class Authors(Queue[HeadingLine]):
    HEADING = N_("Authors")
    HELP = N_(
        "Every name that records use, and the see-references that lead to them. / finds a name by its beginning. "
        "Correcting a name changes every record that has it. To join two forms of one name, press j on the "
        "one that is to go, or link them and make it a see-reference: its titles move to the other."
    )
    SOURCE = list_headings
    EMPTY = N_("Names come with the records that have them, and from imported authority records. Press a to add one.")
    COLUMNS = (
        Column(N_("Name"), _name, stretch=1),
        Column(N_("Titles"), lambda heading: "" if heading.reference else heading.records, right=True),
        Column(N_("Level"), "level", right=True),
    )

    def detail(self, row: HeadingLine) -> Iterable[Fact]:
        return [
            (_("Type"), row.type),
            *((_link_label(row, link), joined(link.text, text(link.kind, QUIET))) for link in row.links),
            (_("Source"), row.note),
            (_("Files as"), " | ".join(row.segments)),
            (_("MARC"), row.marc),
            (_("Entered"), row.entered_on),
        ]

    @verb("enter,e", N_("Correct"), edit_heading)
    async def edit(self, heading: HeadingLine) -> None:
        intro = _("Used by {titles}.", titles=_titles(heading.records))
        asks, given = (_NAME, _TYPE, _REFERENCE, _NOTE), {"heading": heading.id}
        tell(
            self,
            await self.ask(Form(_("Correct a name"), edit_heading, asks, given=given, values=heading, intro=intro)),
        )

    @verb("a", N_("Add"), create_heading)
    async def add(self) -> None:
        if made := await make_heading(self):
            self.seek(made.text)
            self.go_to(made)
            self.say(_("That name was in the file already.") if made.existed else _("Added."))
            heading = await self.perform(show_heading, heading=made.id)
            if heading.reference and not heading.links:
                await self._link_anew(heading)

    @verb("l", N_("Link or unlink"), link_headings)
    async def link(self, heading: HeadingLine) -> None:
        removals = [
            Option(link.id, _("Remove the link to {name}", name=link.text), link.kind) for link in heading.links
        ]
        options = [Option(0, _("Link it to another name")), *removals]
        other = await self.ask(Chooser[int](heading.text, options)) if removals else 0
        if other:
            await self.perform(unlink_headings, heading=heading.id, to=other)
            self.say(_("The link is removed."))
        elif other == 0:
            await self._link_anew(heading)

    async def _link_anew(self, heading: HeadingLine) -> None:
        asks = (Ask("to", N_("The other name"), other_than="heading"), _KIND)
        form = Form(_("Link two names"), link_headings, asks, given={"heading": heading.id}, intro=heading.text)
        if linked := await self.ask(form):
            moved = ngettext("{count} title has moved to it.", "{count} titles have moved to it.", linked.records)
            self.say(joined(_("Linked."), moved if linked.records else "", between=" "))

    @verb("j", N_("Join to another"), merge_headings, when=lambda heading: not heading.reference)
    async def join(self, heading: HeadingLine) -> None:
        asks = [
            Ask(
                "keep",
                N_("The form to keep"),
                N_("The titles move to it, and this form becomes a see-reference."),
                other_than="drop",
            )
        ]
        form = Form(
            _("Join two forms of a name"), merge_headings, asks, given={"drop": str(heading.id)}, intro=heading.text
        )
        if merged := await self.ask(form):
            self.say(ngettext("Merged, in {count} record.", "Merged, in {count} records.", merged.records))

    @verb("ctrl+o", N_("Partners"), copy_from_partner)
    async def copy_from_partners(self) -> None:
        if copied := await copy_heading(self, CatalogueFile.AUTHORS, self._find.value):
            self.seek(copied.title)

    @verb("t", N_("Titles"), when=lambda heading: heading.records or heading.links)
    async def titles(self, heading: HeadingLine) -> None:
        await self.ask(Catalogue(Search(heading.text, By.AUTHOR, exact=True)))

    @verb("d", N_("Delete"), delete_heading, when=lambda heading: not heading.records)
    async def delete(self, heading: HeadingLine) -> None:
        if await self.confirm(_("Delete “{name}” from the author file?", name=heading.text), _("Delete it")):
            await self.perform(delete_heading, heading=heading.id)
            self.say(_("Deleted."))

    @verb("m", N_("Save as MARC"), export_headings)
    async def export(self) -> None:
        asks = (
            Ask("file", N_("File"), N_("End the name with .xml, .mrc, .mrk or .json.")),
            Ask("flavour", N_("In"), N_("Left empty, a loaded record keeps its own MARC.")),
        )
        form = Form(_("Export authority records"), export_headings, asks, values={"file": "authorities.xml"})
        if done := await self.ask(form):
            told = ngettext(
                "{count} record written to {file}.", "{count} records written to {file}.", done.written, file=done.file
            )
            (self.complain if done.skipped else self.say)(lines([told, *done.skipped[:2]]))
