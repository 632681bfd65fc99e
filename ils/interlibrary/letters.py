"""Letters about requests, to readers and to libraries, and the papers that travel with a book."""

from collections.abc import Sequence

from ils.core.codes import country_name
from ils.core.days import day_or_blank
from ils.core.i18n import N_, _, speaking
from ils.core.notes import read_notes
from ils.core.work import Work
from ils.interlibrary.citation import title_of
from ils.interlibrary.parties import borrower_of, lender_of
from ils.interlibrary.refs import barcode_of
from ils.printing.documents import Barcode, Column, Facts, Label, Labels, Paragraph, Party, Slip, Table
from ils.printing.letters import LetterTemplate, queue_letter
from ils.printing.queue import language_of, queue_document
from schema.interlibrary import LoanRequest
from schema.people import Partner
from schema.terms.printing import Sheet

LONGEST_IN_A_SUBJECT, LONGEST_IN_A_TABLE = 80, 240
_TITLE = {"title": N_("the title")}

ARRIVED = LetterTemplate(
    "ill_arrived",
    N_("An interlibrary request has arrived"),
    N_("Ready to collect: {title}"),
    N_(
        "Dear {name},\n\nWhat you asked us to obtain from another library has arrived at {library}.\n\n{details}\n\n"
        "Please collect it soon, and bring your card."
    ),
    _TITLE,
)
UNCOLLECTED = LetterTemplate(
    "ill_uncollected",
    N_("An interlibrary loan has not been collected"),
    N_("Still waiting for you: {title}"),
    N_(
        "Dear {name},\n\nThe following was borrowed for you from another library, and still waits at {library}.\n\n"
        "{details}\n\nPlease collect it, or tell us that you no longer need it."
    ),
    _TITLE,
)
GIVEN_UP = LetterTemplate(
    "ill_given_up",
    N_("An interlibrary request is given up"),
    N_("Your request is closed: {title}"),
    N_(
        "Dear {name},\n\nWe are sorry to say that we shall not obtain the following.\n\n{details}\n\n"
        "If you still need it, please talk to us at {library}."
    ),
    _TITLE,
)
TO_BE_BOUGHT = LetterTemplate(
    "ill_to_be_bought",
    N_("An interlibrary request becomes a purchase"),
    N_("Suggested for purchase: {title}"),
    N_("Dear {name},\n\nRather than borrow the following, we have suggested that {library} buy it.\n\n{details}"),
    _TITLE,
)
EXTENDED = LetterTemplate(
    "ill_extended",
    N_("An interlibrary loan is extended"),
    N_("Extended: {title}"),
    N_("Dear {name},\n\nThe lending library has agreed to a longer loan.\n\n{details}"),
    _TITLE,
)
NOT_EXTENDED = LetterTemplate(
    "ill_not_extended",
    N_("An interlibrary loan is not extended"),
    N_("Not extended: {title}"),
    N_("Dear {name},\n\nThe lending library cannot extend this loan. Please return it when it is due.\n\n{details}"),
    _TITLE,
)
CLAIM = LetterTemplate(
    "ill_claim",
    N_("Claim to a lending library"),
    N_("Interlibrary requests without an answer"),
    N_(
        "Dear colleagues,\n\nWe have had no answer to the following.\n\n{details}\n\n"
        "Please tell us whether you can supply, so that we may otherwise ask elsewhere.\n\n{library}"
    ),
)
WITHDRAWN = LetterTemplate(
    "ill_withdrawn",
    N_("Withdrawal of a request to a library"),
    N_("Interlibrary request withdrawn"),
    N_("Dear colleagues,\n\nWe no longer need the following. Thank you for your trouble.\n\n{details}\n\n{library}"),
)
EXTENSION_ASKED = LetterTemplate(
    "ill_extension_asked",
    N_("Asking a library for an extension"),
    N_("Request to extend an interlibrary loan"),
    N_("Dear colleagues,\n\nMay we keep the following until {until}?\n\n{details}\n\n{library}"),
    {"until": N_("the day that is asked for")},
)
REFUSED = LetterTemplate(
    "ill_refused",
    N_("Refusal to a borrowing library"),
    N_("Your interlibrary request cannot be supplied"),
    N_("Dear colleagues,\n\nWe regret that we cannot supply the following.\n\n{details}\n\n{reason}\n\n{library}"),
    {"reason": N_("the reason, and when to ask again")},
)
SUPPLIED = LetterTemplate(
    "ill_supplied",
    N_("Letter with a loan to another library"),
    N_("Your interlibrary request is supplied"),
    N_("Dear colleagues,\n\nWe are glad to send you the following.\n\n{details}\n\n{conditions}\n\n{library}"),
    {"conditions": N_("the cost, and whether it is for use in the library only")},
)
NEW_DUE_DAY = LetterTemplate(
    "ill_new_due_day",
    N_("Extension for a borrowing library"),
    N_("Your interlibrary loan is extended"),
    N_("Dear colleagues,\n\nYou may keep the following until the day shown.\n\n{details}\n\n{library}"),
)
OVERDUE = LetterTemplate(
    "ill_overdue",
    N_("Reminder to a borrowing library"),
    N_("Reminder: overdue interlibrary loans"),
    N_(
        "Dear colleagues,\n\nThe following should have come back to us.\n\n{details}\n\n"
        "Please return what is listed, or ask us for more time.\n\n{library}"
    ),
)


def _short(title: str, longest: int = LONGEST_IN_A_SUBJECT) -> str:
    return title if len(title) <= longest else f"{title[: longest - 1]}…"


def postal_address(library: Partner, seen_from: Partner) -> str:
    abroad = library.country and library.country != seen_from.country
    return "\n".join(filter(None, (library.address, country_name(library.country) if abroad else "")))


def conditions_of(request: LoanRequest) -> str:
    return _("For use in the library only.") if request.library_use_only else ""


def tell_reader(
    work: Work, request: LoanRequest, template: LetterTemplate, *, reason: str = "", charged: str = ""
) -> int | None:
    if (reader := request.loan.reader) is None:
        return None
    with speaking(language_of(work, reader)):
        due = request.loan.due_on if request.loan.lent_on else request.lender_due
        facts = [(_("Title"), title_of(request)), (_("Author"), request.article_author or request.author)]
        facts += [(_("Due"), day_or_blank(due)), (_("Conditions"), conditions_of(request))]
        facts += [(_("To pay"), charged), (_("Reason"), read_notes(reason))]
        places = {"title": _short(title_of(request))}
    library, reference = borrower_of(request), barcode_of(request)
    return queue_letter(work, template, reader, [Facts(facts)], places=places, reference=reference, library=library)


def _cited(request: LoanRequest) -> str:
    return _short(" / ".join(filter(None, (title_of(request), request.author))), LONGEST_IN_A_TABLE)


def _write(
    work: Work, some: Sequence[LoanRequest], template: LetterTemplate, sender: Partner, to: Partner, **places: object
) -> int:
    with speaking(language_of(work, to)):
        cells = {
            _("Request"): [barcode_of(each) for each in some],
            _("Your number"): [each.partner_reference for each in some],
            _("Title"): [_cited(each) for each in some],
            _("Shelf mark"): [each.shelfmark for each in some],
            _("Asked on"): [day_or_blank(each.loan.sent_on) for each in some],
            _("Due"): [day_or_blank(each.lender_due) for each in some],
        }
        filled = {heading: column for heading, column in cells.items() if any(column)}
        table = Table([*map(Column, filled)], list(zip(*filled.values(), strict=True)))
        addressee = Party(to.name, postal_address(to, sender), to.email, to.language)
    reference = barcode_of(some[0]) if len(some) == 1 else ""
    return queue_letter(work, template, addressee, [table], places=places, reference=reference, library=sender)


def tell_lender(work: Work, some: Sequence[LoanRequest], template: LetterTemplate, **places: object) -> int:
    """The requests are all between the same two libraries."""
    return _write(work, some, template, borrower_of(some[0]), lender_of(some[0]), **places)


def tell_borrower(work: Work, some: Sequence[LoanRequest], template: LetterTemplate, **places: object) -> int:
    return _write(work, some, template, lender_of(some[0]), borrower_of(some[0]), **places)


def address_label(work: Work, request: LoanRequest, sender: Partner, to: Partner) -> int:
    top = _("From {library} · {number}", library=sender.name, number=request.partner_reference or barcode_of(request))
    label = Label(top, [to.name, *postal_address(to, sender).splitlines()])
    labels = Labels(_("Address label: {library}", library=to.name), [label], Sheet.LARGE)
    return queue_document(work, labels, library=sender)


def book_slip(work: Work, request: LoanRequest) -> int:
    """It goes in the borrowed book, and is what the desk scans."""
    reader = request.loan.reader
    with speaking(language_of(work, reader)):
        facts = [(_("For"), reader.name if reader else ""), (_("Lent by"), lender_of(request).name)]
        facts += [(_("Due"), day_or_blank(request.lender_due)), (_("Conditions"), conditions_of(request))]
        title = _short(title_of(request))
        blocks = [Paragraph(title, strong=True), Facts(facts), Barcode(barcode_of(request))]
        slip = Slip(_("Interlibrary loan"), blocks, about=title)  # type: ignore[arg-type]
        return queue_document(work, slip, reader=reader, library=borrower_of(request), on_request=True)
