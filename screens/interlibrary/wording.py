"""How a request is shown in lists, and asked for in forms."""

from textual.content import Content

from ils.core.i18n import N_, _
from ils.interlibrary.lines import RequestLine
from schema.terms.interlibrary import Service
from schema.terms.loans import LoanState
from screens.shapes.fields import Ask
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, STRONG, WARNING, joined, text

READER = Ask("reader", N_("Reader"), N_("A card, or a few letters of the name. Left empty, it is for the library."))
KIND = Ask("kind", N_("Loan or photocopy"), N_("Left empty: a photocopy if you name an article or pages."))
TITLE = Ask("title", N_("Book or journal"), N_("Its title, as far as you know it."), required=True)
AUTHOR = Ask("author", N_("Author"), N_("Surname, Forename."))
YEAR = Ask("year", N_("Year"), N_("As the reference gives it: 1998, 1998/99, about 1920."))
ISBN = Ask("isbn", N_("ISBN or ISSN"))
IMPRINT = (Ask("edition", N_("Edition")), Ask("place", N_("Place")), Ask("publisher", N_("Publisher")))
PART = (Ask("volume", N_("Volume")), Ask("issue", N_("Issue")))
ARTICLE = (
    Ask("article", N_("Article or chapter"), N_("Its title, if you want a photocopy of it.")),
    Ask("article_author", N_("Its author")),
    Ask("pages", N_("Pages")),
)
SOURCE = Ask("source", N_("Cited in"), N_("Where the reference was found. It helps to trace the title."))
NEEDED_BY = Ask("needed_by", N_("Not wanted after"))
COST_LIMIT = Ask("cost_limit", N_("Cost limit"), N_("With its currency: 15 EUR. Above it the lender quotes first."))
NOTE = Ask("note", N_("Note"), N_("The reader and the staff see it; it is not on the form."))


def standing(line: RequestLine) -> Content:
    return text(_("{state}, late", state=line.standing), BAD) if line.is_late else text(line.standing)


NUMBER = Column(N_("No."), "id", right=True)
WANTED = Column(N_("Title"), "wanted", stretch=3)
STANDING = Column(N_("State"), standing)
LENDER = Column(N_("Lender"), "lender_name", stretch=2)
FOR = Column(N_("For"), lambda line: line.reader_name or line.borrower_name, stretch=2)


def _labelled(label: str, value: object) -> Content:
    return joined(label, value, between=" ") if value else text("")


def particulars(line: RequestLine) -> list[Fact]:
    """What matters most comes first, since a small terminal shows only a few lines."""
    part = [_labelled(_("vol."), line.volume), _labelled(_("no."), line.issue), _labelled(_("pp."), line.pages)]
    imprint = joined(line.edition, line.place, line.publisher, line.year, *part, line.isbn, between=", ")
    lender = joined(line.lender_name, line.shelfmark, _labelled(_("copy"), line.item))
    terms = (_("in the library only") if line.library_use_only else "", _labelled(_("asked until"), line.wanted_until))
    return [
        ("", joined(text(line.title, STRONG), line.author, between=" / ")),
        ("", imprint),
        (_("Photocopy") if line.kind is Service.PHOTOCOPY else _("Article"), joined(line.article, line.article_author)),
        (
            _("For"),
            joined(line.reader_name, line.borrower_name, _labelled(_("their no."), line.incoming and line.reference)),
        ),
        (_("Centre"), line.centre_name if line.state in (LoanState.AT_REGION, LoanState.AT_NATION) else ""),
        (_("From"), joined(lender, _labelled(_("their no."), not line.incoming and line.reference))),
        (_("Due"), joined(line.due, *terms)),
        (_("Wanted"), joined(line.kind, _labelled(_("until"), line.needed_by), _labelled(_("up to"), line.cost_limit))),
        (_("Cited in"), line.source),
        (_("Note"), line.note),
        (_("Pages copied"), line.photocopies or None),
        (_("Cost"), joined(line.cost, text(_("not paid") if line.owed_since else "", WARNING))),
        (_("Claimed"), line.claimed_on),
        (_("State"), joined(standing(line), _labelled(_("since"), line.since))),
        (_("Number"), line.barcode),
    ]
