"""A title's related titles."""

from ils.catalogue.linking import LinkLine, link_record, list_links, unlink_record
from ils.catalogue.showing import TitleView
from ils.core.i18n import N_, _
from screens.catalogue.title import open_title
from screens.cataloguing.outcomes import tell
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column

_LINK = (
    Ask("kind", N_("This title is"), N_("How it stands to the other: press ↓ for the list.")),
    Ask("to", N_("The other title"), N_("Type a few words of its title or author."), other_than="record"),
    Ask("title", N_("Or, if not held"), N_("The title of one that is not in the catalogue.")),
    Ask("number", N_("Number in it"), N_("In a series, or the issue and pages of a host.")),
)


class Links(Queue[LinkLine]):
    HEADING = N_("Related titles")
    HELP = N_(
        "The series and other titles that this record names. A link is written in this record alone; the other "
        "title shows it from its side."
    )
    SOURCE = list_links
    EMPTY = N_("This record names no other title. Press a to link it to a series, an original or an earlier title.")
    COLUMNS = (
        Column(N_("Relation"), "kind"),
        Column(N_("Title"), "title", stretch=1),
        Column(N_("Number"), "number"),
        Column(N_("In the catalogue"), lambda link: link.record is not None),
    )

    def __init__(self, title: TitleView) -> None:
        super().__init__(record=title.id)
        self._title = title.title

    def caption(self) -> object:
        return self._title

    @verb("enter", N_("Open"), when=lambda link: link.record)
    async def open_link(self, link: LinkLine) -> None:
        await open_title(self, link.record or 0)

    @verb("a", N_("Add"), link_record)
    async def add(self) -> None:
        form = Form(_("Link to a related title"), link_record, _LINK, given=self.arguments, intro=self._title)
        tell(self, await self.ask(form))

    @verb("d", N_("Remove"), unlink_record)
    async def remove_link(self, link: LinkLine) -> None:
        if await self.confirm(_("Remove the link to “{title}”?", title=link.title), _("Remove it")):
            tell(self, await self.perform(unlink_record, **self.arguments, position=link.position))
