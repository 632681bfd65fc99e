"""Describing a title and what comes after it; editing and deleting one from its screen."""

from ils.catalogue.changes.journal import Outcome
from ils.catalogue.describing import delete_record
from ils.catalogue.showing import TitleView, show_record
from ils.core.i18n import N_, _, key_label
from screens.catalogue.title import TitleScreen
from screens.cataloguing.copies import copy_under_cursor, delete_copy
from screens.cataloguing.editor.screen import describe_title, edit_title
from screens.cataloguing.outcomes import tell
from screens.jobs import title_verbs
from screens.shapes.base import AnyShape, Shape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.verbs import Verb

_NEXT_STEPS = "csbul"
"""The keys of the title's verbs that may follow: a copy, a purchase, a loan, a subscription, links."""


class JustDescribed(TitleScreen):
    """The saved title, with the choices that follow. Dismissed when the cataloguer has finished with it."""

    def __init__(self, title: TitleView, *, is_new: bool) -> None:
        super().__init__(title)
        self.wants_another = False
        self._question = _("Saved. What next?") if is_new else _("What next, with this title?")

    def on_mount(self) -> None:
        self.call_after_refresh(self.act, self.verbs[-1])

    def all_verbs(self) -> list[Verb]:
        return [*super().all_verbs(), Verb("n", N_("What next"), JustDescribed._choose)]

    async def _choose(self) -> None:
        """Asked again after each step, since a pile of books is worked through from here."""
        steps = [each for key in _NEXT_STEPS for each in self.verbs if each.key == key and each in title_verbs()]
        offered: list[Option[Verb | bool]] = [
            Option(each, key_label(each.label)) for each in steps if self.applies(each)
        ]
        endings: list[Option[Verb | bool]] = [Option(True, _("Describe another title")), Option(False, _("Finish"))]
        options = offered + endings
        while isinstance(chosen := await self.ask(NextStep(self._question, options, self.news.content)), Verb):
            await chosen.act(self, self.subject)
            self.acted()
            self._question, options = _("What next, with this title?"), endings + offered
        if chosen is not None:
            self.wants_another = chosen
            self.dismiss(None)


class NextStep(Chooser[Verb | bool]):
    """A short list, which leaves the title in view, with the news of the last step."""

    def __init__(self, question: str, options: list[Option[Verb | bool]], news: object) -> None:
        super().__init__(question, options)
        self.news.show(news)


async def describe_titles(home: AnyShape) -> None:
    while saved := await describe_title(home):
        screen = JustDescribed(await home.perform(show_record, record=saved.id), is_new=saved.state is Outcome.APPLIED)
        await home.ask(screen)
        if not screen.wants_another:
            return


async def edit(screen: AnyShape, title: TitleView) -> None:
    tell(screen, await edit_title(screen, title.id))


async def delete(screen: AnyShape, title: TitleView) -> None:
    """The copy under the cursor, while the copies are shown; otherwise the title."""
    if item := copy_under_cursor(screen):
        await delete_copy(screen, item)
    elif await screen.confirm(_("Delete the record of “{title}”?", title=title.title), _("Delete it")):
        await screen.perform(delete_record, record=title.id)
        if isinstance(below := screen.app.screen_stack[-2], Shape):
            below.say(_("“{title}” is deleted. The day's changes can bring it back.", title=title.title))
        screen.dismiss(None)
