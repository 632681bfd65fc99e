"""The letters that orders give rise to."""

from collections.abc import Sequence
from itertools import compress, groupby

from sqlalchemy import select

from ils.accounting.amounts import written
from ils.acquisitions.extensions import PARTICULARS
from ils.core.days import show_day
from ils.core.i18n import N_, _, ngettext, speaking
from ils.core.work import Work
from ils.marc.numbers import display
from ils.printing.documents import Block, Column, Facts, Heading, Paragraph, Party, Table
from ils.printing.letters import LetterTemplate, queue_letter
from ils.printing.queue import language_of
from schema.acquisitions import PurchaseOrder
from schema.catalogue import StandardNumber
from schema.holdings import Item
from schema.people import Partner
from schema.progress import History
from schema.terms.acquisitions import Correspondence, OrderKind

ORDER_LETTER = LetterTemplate(
    "order",
    N_("Order to a supplier"),
    N_("Order"),
    N_(
        "Dear Sir or Madam,\n\nPlease supply the following, and quote our order numbers on your invoice."
        "\n\n{details}\n\nYours faithfully,\n{library}"
    ),
)
FOLLOW_UP_LETTER = LetterTemplate(
    "order_follow_up",
    N_("Claims, questions and cancellations to a supplier"),
    N_("About our orders"),
    N_("Dear Sir or Madam,\n\n{details}\n\nYours faithfully,\n{library}"),
)
REJECTION_LETTER = LetterTemplate(
    "order_rejected",
    N_("Suggestion rejected"),
    N_("Your suggestion"),
    N_("Dear {name},\n\nThank you for your suggestion. It has been decided not to buy it.\n\n{details}\n\n{library}"),
)
ARRIVAL_LETTER = LetterTemplate(
    "order_arrived",
    N_("A title bought for a reader has come"),
    N_("The title that you asked for has come"),
    N_("Dear {name},\n\nThe title that was bought for you is now in the library.\n\n{details}\n\n{library}"),
)
_PARTS = {
    Correspondence.CLAIM: (N_("Claims"), N_("We have not received the following. Please supply it, or tell us when.")),
    Correspondence.QUOTE_REQUEST: (N_("Requests for a quote"), N_("Please tell us your price. This is not an order.")),
    Correspondence.ANSWER: (N_("Answers"), N_("We answer your questions as follows.")),
    Correspondence.QUERY: (N_("Questions"), N_("Please let us know the following.")),
    Correspondence.CANCELLATION: (N_("Cancellations"), N_("Please cancel the following.")),
}


def citation(work: Work, order: PurchaseOrder) -> str:
    """Enough for a bookseller to know the title by."""
    record = order.record
    numbers = select(StandardNumber).where(StandardNumber.record_id == record.id, StandardNumber.valid)
    number = work.db.scalar(numbers.order_by(StandardNumber.number).limit(1))
    numbered = f"{number.kind.upper()} {display(number.kind, number.number)}" if number else ""
    lines = [
        " / ".join(filter(None, (record.title, record.author))),
        " · ".join(filter(None, (record.imprint, numbered))),
        _(order.kind.label) if order.kind is not OrderKind.PURCHASE else "",
        ngettext("{count} volume", "{count} volumes", order.volumes) if order.volumes > 1 else "",
        *(particulars(work, order) for particulars in PARTICULARS.all().values()),
        order.order_note,
    ]
    return "\n".join(filter(None, lines))


def price_of(order: PurchaseOrder) -> str:
    if order.price is None:
        return _("quote awaited") if order.quote_asked_on else ""
    return (f"{order.copies} × " if order.copies > 1 else "") + written(order.price, order.currency)


def customer_number(supplier: Partner) -> list[Block]:
    return [Facts([(_("Customer number"), supplier.customer_number)])] if supplier.customer_number else []


def order_letter(work: Work, supplier: Partner, library_id: int, orders: Sequence[PurchaseOrder]) -> int:
    with speaking(language_of(work, supplier)):
        columns = [Column(_("Order"), right=True), Column(_("Title"))]
        columns += [Column(_("Copies"), right=True), Column(_("Price of each"), right=True)]
        rows = [
            (str(order.id), citation(work, order), str(order.copies), written(order.price or 0, order.currency))
            for order in orders
        ]
        blocks = [*customer_number(supplier), Table(columns, rows)]
    return queue_letter(work, ORDER_LETTER, supplier, blocks, library=library_id)


def _follow_up_row(work: Work, entry: History) -> tuple[str, str, str, str]:
    order = work.db.get_one(PurchaseOrder, entry.order_id)
    lines = [citation(work, order)]
    if order.supplier_reference:
        lines.append(_("Your reference: {reference}", reference=order.supplier_reference))
    if entry.step == Correspondence.QUOTE_REQUEST:
        lines.append(ngettext("{count} copy", "{count} copies", order.copies))
    elif order.volumes_received:
        lines.append(_("Received: {came} of {all}", came=order.volumes_received, all=order.copies * order.volumes))
    is_repeated = entry.step == Correspondence.CLAIM and order.claims > 1
    message = (_("This is claim number {number}.", number=order.claims) if is_repeated else "", entry.text)
    ordered = show_day(order.ordered_on) if order.ordered_on else ""
    return str(order.id), ordered, "\n".join(lines), "\n".join(filter(None, message))


def follow_up_letter(work: Work, supplier: Partner, library_id: int, entries: Sequence[History]) -> int:
    in_order = sorted(entries, key=lambda entry: list(_PARTS).index(Correspondence(entry.step)))
    with speaking(language_of(work, supplier)):
        blocks = customer_number(supplier)
        columns = [Column(_("Order"), right=True), Column(_("Ordered")), Column(_("Title")), Column(_("Message"))]
        for kind, alike in groupby(in_order, lambda entry: Correspondence(entry.step)):
            heading, request = _PARTS[kind]
            rows = [_follow_up_row(work, entry) for entry in alike]
            used = [any(cells) for cells in zip(*rows, strict=True)]
            table = Table(list(compress(columns, used)), [list(compress(row, used)) for row in rows])
            blocks += [Heading(_(heading), minor=True), Paragraph(_(request)), table]
    return queue_letter(work, FOLLOW_UP_LETTER, supplier, blocks, library=library_id)


def rejection_letter(work: Work, order: PurchaseOrder, reason: str) -> tuple[int, ...]:
    staff = order.staff
    to = Party(staff.name, email=staff.email, language=staff.language) if staff else Party(order.section.name)
    with speaking(language_of(work, to)):
        facts = [(_("Title"), order.record.title), (_("Author"), order.record.author)]
        facts += [(_("Suggested"), show_day(order.suggested_on)), (_("Reason"), reason)]
    return (queue_letter(work, REJECTION_LETTER, to, [Facts(facts)], library=order.section.library_id),)


def arrival_letter(work: Work, order: PurchaseOrder, item: Item) -> tuple[int, ...]:
    if order.reader is None:
        return ()
    with speaking(language_of(work, order.reader)):
        facts = [(_("Title"), order.record.title), (_("Author"), order.record.author), (_("Volume"), item.volume)]
        facts += [(_("Section"), order.section.name), (_("Shelf mark"), item.shelfmark)]
    return (queue_letter(work, ARRIVAL_LETTER, order.reader, [Facts(facts)], library=item.library_id),)
