"""Adding, editing and deleting copies from a title's screen."""

from ils.catalogue.items import add_item, delete_item, edit_item, show_item
from ils.catalogue.showing import TitleView
from ils.core.i18n import N_, _
from screens.catalogue.description import place_of
from screens.catalogue.title import TitleScreen
from screens.shapes.base import AnyShape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.widgets.text import joined

_COPY = (
    Ask("barcode", N_("Barcode"), N_("Scan it. Left empty, the copy is given a number.")),
    Ask("section", N_("Section")),
    Ask("shelfmark", N_("Shelf mark"), N_("The class number is offered; replace it if the copy stands elsewhere.")),
    Ask("location", N_("Special location")),
    Ask("volume", N_("Volume"), N_("Which part of the title this is, such as vol. 2.")),
    Ask("volumes", N_("Number of volumes")),
    Ask("holdings", N_("Holdings"), N_("For a run of a serial, such as 12 (1975)-20 (1983).")),
    Ask("subscription_year", N_("Subscription year")),
    Ask("item_type", N_("Type for loan rules")),
    Ask("for_loan", N_("May be lent")),
    Ask("note", N_("Note for readers")),
)
_EDITING = (
    *_COPY,
    Ask("staff_note", N_("Note for staff")),
    Ask("record", N_("Move to the title"), N_("Only if it was put under the wrong one.")),
)


async def add_copy(screen: AnyShape, title: TitleView) -> None:
    given, values = {"record": title.id}, {"shelfmark": title.class_number}
    if copy := await screen.ask(Form(_("Add a copy"), add_item, _COPY, given=given, values=values, intro=title.title)):
        screen.say(_("Copy {barcode} added.", barcode=copy.barcode))


def copy_under_cursor(screen: AnyShape) -> str | None:
    return screen.current_copy if isinstance(screen, TitleScreen) else None


async def _copy_meant(screen: AnyShape, title: TitleView) -> str | None:
    options = [
        Option(f"{c.library}/{c.barcode}", joined(c.barcode, c.shelfmark, c.volume).plain, place_of(c), (c.barcode,))
        for c in title.copies
    ]
    if meant := copy_under_cursor(screen) or (options[0].value if len(options) == 1 else None):
        return meant
    return await screen.ask(Chooser(_("Which copy?"), options))


async def edit_copy(screen: AnyShape, title: TitleView) -> None:
    if item := await _copy_meant(screen, title):
        values = vars(await screen.perform(show_item, item=item)) | {"record": None}
        form = Form(_("Edit a copy"), edit_item, _EDITING, given={"item": item}, values=values, intro=title.title)
        if await screen.ask(form):
            screen.say(_("Saved."))


async def delete_copy(screen: AnyShape, item: str) -> None:
    if await screen.confirm(_("Delete copy {barcode}?", barcode=item.partition("/")[2]), _("Delete it")):
        screen.say(_("Copy {barcode} deleted.", barcode=(await screen.perform(delete_item, item=item)).barcode))
