from ils.catalogue.describing import create_record
from ils.catalogue.items import add_item
from ils.catalogue.linking import link_record
from ils.catalogue.showing import TitleView, show_record
from ils.core.i18n import N_, _
from screens.catalogue.title import TitleScreen
from screens.cataloguing.links import Links
from screens.jobs import Job
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import Verb

_TITLE = (
    Ask("isbn", N_("ISBN")),
    Ask("title", N_("Title"), N_("Put * before the word that it files under: La *grande encyclopédie.")),
    Ask("subtitle", N_("Subtitle")),
    Ask("author", N_("Authors"), N_("Surname, Forename. Separate several with a semicolon.")),
    Ask("edition", N_("Edition")),
    Ask("place", N_("Place")),
    Ask("publisher", N_("Publisher")),
    Ask("year", N_("Year")),
    Ask("extent", N_("Extent"), N_("Such as: xii, 340 p.")),
    Ask("language", N_("Language")),
    Ask("class_number", N_("Dewey number")),
    Ask("subject", N_("Subjects"), N_("Separate several with a semicolon.")),
    Ask("series", N_("Series")),
    Ask("series_number", N_("Number in it")),
    Ask("country", N_("Country")),
    Ask("nature", N_("Nature")),
    Ask("issn", N_("ISSN")),
)
_COPY = (
    Ask("barcode", N_("Barcode"), N_("Scan it. Left empty, the copy is given a number.")),
    Ask("section", N_("Section")),
    Ask("shelfmark", N_("Shelf mark")),
    Ask("location", N_("Special location")),
    Ask("volume", N_("Volume")),
    Ask("for_loan", N_("May be lent")),
    Ask("note", N_("Note for readers")),
)


async def add_copy(screen: AnyShape, title: TitleView) -> None:
    given, values = {"record": title.id}, {"shelfmark": title.class_number}
    if copy := await screen.ask(Form(_("Add a copy"), add_item, _COPY, given=given, values=values, intro=title.title)):
        screen.say(_("Copy {barcode} added.", barcode=copy.barcode))


ADD_COPY = Verb("c", N_("Add a copy"), add_copy, add_item)


async def describe_title(home: AnyShape) -> None:
    if entered := await home.ask(Form(_("Describe a title"), create_record, _TITLE)):
        screen = TitleScreen(await home.perform(show_record, record=entered.id))
        screen.say(_("Saved. Press c to add a copy."))
        await home.ask(screen)


JOBS = (
    Job(
        100,
        N_("Describe a title"),
        N_("Enter a book in hand, then its copy"),
        create_record,
        does=describe_title,
    ),
)
TITLE_VERBS = (ADD_COPY, Verb("l", N_("Links"), lambda screen, title: screen.ask(Links(title)), link_record))
