"""What the desk prints on request: slips, cards, and the list of copies to fetch."""

from ils.catalogue.refs import AnyItemRef
from ils.core.days import day_or_blank, show_day
from ils.core.errors import Refused
from ils.core.i18n import _, speaking
from ils.core.money import show_amount
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.account import Account, show_reader
from ils.loans.charges import in_words
from ils.loans.hold_queue import set_aside_for
from ils.loans.lines import copy_title
from ils.loans.lists import list_copies_to_fetch
from ils.loans.refs import AnyReaderRef, concerns
from ils.loans.routing import transit_of
from ils.printing.documents import (
    Barcode,
    Block,
    Column,
    Entries,
    Entry,
    Facts,
    Heading,
    Label,
    Labels,
    Listing,
    Paragraph,
    Slip,
    Table,
)
from ils.printing.queue import Printed, language_of, queue_document
from schema.people import Partner
from schema.terms.loans import HoldState
from schema.terms.printing import Sheet

LONGEST_LIST = 5000


def _account_blocks(work: Work, account: Account) -> list[Block]:
    blocks: list[Block] = [Paragraph(f"{account.name} ({account.number})", strong=True)]
    today = [loan for loan in account.loans if loan.lent_on == work.today]
    earlier = [loan for loan in account.loans if loan.lent_on != work.today]
    for heading, loans in ((_("Lent today"), today), (_("On loan from before"), earlier)):
        entries = [
            Entry(
                text=loan.title,
                lines=[
                    (_("{code} · overdue since {day}") if loan.days_late else _("{code} · due {day}")).format(
                        code=loan.barcode, day=day_or_blank(loan.due)
                    )
                ],
            )
            for loan in loans
        ]
        blocks += [Heading(heading, minor=True), Entries(entries)] if entries else []
    if not account.loans:
        blocks.append(Paragraph(_("Nothing is on loan.")))
    where = _("at {library}, until {day}")
    ready = [
        Entry(text=hold.title, lines=[where.format(library=hold.pickup_name, day=day_or_blank(hold.kept_until))])
        for hold in account.holds
        if hold.state is HoldState.KEPT
    ]
    if ready := ready + [Entry(text=entry.title) for entry in account.requests if entry.ready]:
        blocks += [Heading(_("Ready to collect"), minor=True), Entries(ready)]
    if account.charges:
        columns = [Column(_("Charge")), Column(_("Paid"), right=True), Column(_("Owed"), right=True)]
        rows = [(_(each.kind.label), show_amount(each.paid), show_amount(each.owed)) for each in account.charges]
        blocks.append(Table(columns, rows, (_("To pay"), "", in_words(work, account.owed))))
    return blocks


@transaction("loan.slip")
def print_slip(work: Work, reader: AnyReaderRef) -> Printed:
    """Print a slip of what a reader has on loan, may collect, has paid today and owes."""
    with speaking(language_of(work, reader)):
        slip = Slip(_("Your loans"), _account_blocks(work, show_reader(work, reader)), about=reader.name)
        return Printed((queue_document(work, slip, reader=reader, on_request=True),))


@transaction("hold.slip")
def print_routing_slip(work: Work, item: AnyItemRef) -> Printed:
    """Print the slip that goes in a copy on the pickup shelf or in transit."""
    hold, transit = set_aside_for(work, item), transit_of(work, item)
    if not (hold or transit):
        raise Refused(_("“{title}” is neither kept for a reader nor in transit.", title=copy_title(item)))
    concerns(work, reader_id := hold.reader_id if hold else None)
    blocks: list[Block] = [Heading(transit.destination.name)] if transit else []
    blocks += [Heading(hold.reader.name, minor=bool(transit))] if hold else []
    facts = [
        (_("Reader number"), hold.reader.number if hold else ""),
        (_("Keep until"), day_or_blank(hold.kept_until) if hold else ""),
        (_("From"), transit.origin.name if transit else ""),
        (_("Title"), copy_title(item)),
        (_("Shelf mark"), item.shelfmark),
    ]
    slip = Slip(
        _("In transit") if transit else _("Kept for"), [*blocks, Facts(facts), Barcode(item.barcode)], copy_title(item)
    )
    return Printed((queue_document(work, slip, reader=reader_id, on_request=True),))


@transaction("hold.print", Access.BATCHES)
def print_copies_to_fetch(work: Work) -> Printed:
    """Print the list of copies to fetch for holds. It names no reader."""
    if not (copies := list_copies_to_fetch(work, limit=LONGEST_LIST).rows):
        raise Refused(_("There is nothing to fetch."))
    columns = [Column(_("Where")), Column(_("Shelf mark")), Column(_("Title")), Column(_("Barcode"))]
    rows = [
        (
            " · ".join(filter(None, (copy.library, copy.section_name, copy.location))),
            copy.shelfmark,
            copy.title,
            copy.barcode,
        )
        for copy in copies
    ]
    listing = Listing(_("Copies to fetch for holds"), [Table([*columns, Column(_("Found"), blank=True)], rows)])
    with work.batch():
        return Printed((queue_document(work, listing, on_request=True),))


@transaction("reader.card")
def print_cards(work: Work, reader: tuple[AnyReaderRef, ...]) -> Printed:
    """Print readers' cards."""
    if not reader:
        raise Refused(_("Say which reader."), argument="reader")
    cards = []
    for each in reader:
        with speaking(language_of(work, each)):
            valid = _("Valid until {day}", day=show_day(each.expires_on)) if each.expires_on else ""
        library = work.db.get_one(Partner, each.library_id).name
        cards.append(Label(library, [line for line in (each.name, each.category, valid) if line], barcode=each.number))
    work.entry.arguments = {}  # The line can be tied to only one reader, so erasing the others would miss it.
    return Printed(
        (queue_document(work, Labels(_("Readers' cards"), cards, Sheet.CARD), reader=reader, on_request=True),)
    )
