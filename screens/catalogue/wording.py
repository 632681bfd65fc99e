"""What the catalogue says around its results."""

from textual.content import Content

from ils.core.i18n import N_, _
from ils.search.request import By, Search
from ils.search.searching import Found
from ils.search.selection import Order
from screens.catalogue.sets import in_titles, narrowing_in_words
from screens.widgets.text import STRONG, WARNING, joined, lines, text, worded

WAYS = {
    By.ANY: (N_("Any"), N_("Words of a title, an author, a subject, or an ISBN")),
    By.TITLE: (N_("Title"), N_("Words of the title, or a journal's abbreviation")),
    By.AUTHOR: (N_("Author"), N_("A name or its beginning, such as “braudel” or “dubois, p”")),
    By.SUBJECT: (N_("Subject"), N_("Words of a subject")),
    By.SERIES: (N_("Series"), N_("Words of the series' title")),
    By.CLASS: (N_("Class"), N_("A class number or its beginning, such as 940.2")),
    By.NUMBER: (N_("ISBN"), N_("An ISBN, ISSN or barcode, with or without hyphens")),
    By.TITLE_KEY: (N_("Title key"), N_("3 letters of the first word, 1 of each of the next three")),
    By.SHELF: (N_("Shelf"), N_("A shelf mark or its beginning")),
}


def welcome() -> Content:
    tips = [
        ("Tab", _("searches only titles, authors, subjects or numbers")),
        ("F3 ", _("browses titles, authors, subjects and the shelves in order")),
        ("F4 ", _("narrows by language, year, library, or what is on the shelf")),
    ]
    opening = text(_("Type a few words. Titles appear as you type."), "bold $foreground")
    return lines([opening, "", *(text(f"{key}  ", "bold $accent") + tip for key, tip in tips)])


def advice(search: Search) -> str:
    if narrowing_in_words(search):
        return _("Nothing within these limits. F4 lifts them.")
    return _("Nothing found. Try fewer words, or press F3 to browse from here. Ctrl+O searches the partners.")


def account_of(found: Found, number: int | None, order: Order, *, corrected: bool, folded: bool) -> Content:
    count = text(in_titles(found.total, estimated=found.estimated), "bold $foreground")
    doubt = _("Did you mean “{words}”?", words=found.search.query) if corrected else ""
    sorting = "" if order is Order.RELEVANCE else _("by {order}", order=worded(order).lower())
    folding = _("editions folded") if folded else ""
    named = text(f"#{number}", f"{STRONG} $accent") if number else ""
    return joined(text(doubt, WARNING), named, count, *narrowing_in_words(found.search), sorting, folding)
