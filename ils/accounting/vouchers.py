"""The papers that the financial controller signs: commitment proposals and payment orders."""

from collections.abc import Sequence

from sqlalchemy import Select, func, select

from ils.accounting.amounts import Home, written
from ils.accounting.bank import account_of, in_fours
from ils.accounting.commitments import number_of, sole_order
from ils.accounting.invoice_view import lines_of, standing
from ils.accounting.refs import CommitmentRef
from ils.core.days import show_day
from ils.core.i18n import _, pgettext
from ils.core.money import show_amount
from ils.core.tallies import waiting_for
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.printing.documents import Block, Column, Facts, Heading, Listing, PageBreak, Paragraph, Signatures, Table
from ils.printing.queue import Printed, queue_document
from schema.accounting import Commitment, LedgerEntry
from schema.invoices import AccountChange, Invoice, Payment
from schema.people import Partner, Staff
from schema.terms.accounting import EntryKind


def _signatures() -> Signatures:
    return Signatures([_("The authorising officer"), _("The financial controller")])


def _warning(work: Work, change: AccountChange) -> Paragraph:
    staff = work.db.get(Staff, change.staff_id) if change.staff_id else None
    message = _("ATTENTION: the bank account was changed on {day} by {who}. It was: {before}. Check before signing.")
    who = staff.name if staff else _("the operator")
    return Paragraph(message.format(day=show_day(change.changed_on), who=who, before=change.before or "—"), strong=True)


def _charges(work: Work, invoices: Sequence[Invoice]) -> Table:
    home, sums = Home(work), dict[tuple[str, str], int]()
    for line in (line for invoice in invoices for line in standing(lines_of(work, invoice))):
        commitment = work.db.get(Commitment, line.commitment_id) if line.commitment_id else None
        key = f"{line.budget.section.name} {line.budget.year}", number_of(commitment) if commitment else ""
        sums[key] = sums.get(key, 0) + line.home_amount
    columns = [Column(_("Section")), Column(_("Commitment")), Column(_("Charged"), right=True)]
    rows = [(*key, home.written(units)) for key, units in sorted(sums.items())]
    return Table(columns, rows, (_("Total"), "", home.written(sum(sums.values()))))


def payment_voucher(work: Work, payment: Payment, invoices: Sequence[Invoice], changes: Sequence[AccountChange]) -> int:
    amount = written(payment.amount, payment.currency)
    facts = [
        (_("Amount"), amount),
        (_("Payee"), "\n".join(filter(None, (payment.payee, payment.supplier.address)))),
        (_("IBAN"), in_fours(payment.iban)),
        (_("BIC"), payment.bic),
        (_("Bank account"), payment.other_account or ("" if payment.iban else _("None on file"))),
        (_("Customer number"), payment.supplier.customer_number),
        (_("From account"), account_of(work.db.get_one(Partner, payment.library_id))),
    ]
    columns = [Column(_("Invoice")), Column(_("Dated")), Column(_("Arrived")), Column(_("Amount"), right=True)]
    rows = [
        (
            each.reference,
            show_day(each.dated) if each.dated else "",
            show_day(each.arrived_on),
            written(each.total, each.currency),
        )
        for each in invoices
    ]
    blocks: list[Block] = [Facts(facts), *(_warning(work, change) for change in changes)]
    blocks += [Heading(_("In payment of"), minor=True), Table(columns, rows, (_("Total"), "", "", amount))]
    blocks += [Heading(_("Charged to"), minor=True), _charges(work, invoices), _signatures()]
    voucher = Listing(_("Payment order {number}", number=number_of(payment)), blocks, payment.payee)
    return queue_document(work, voucher, library=payment.library_id)


def _proposal(work: Work, commitment: Commitment) -> list[Block]:
    home, order = Home(work), sole_order(work, commitment)
    facts = [(_("Kind"), _(commitment.kind.label)), (_("Opened"), show_day(commitment.opened_on))]
    if order:
        price = f"{order.copies} × {written(order.price or 0, order.currency)}"
        facts += [
            (_("Order"), f"{order.id} · {_(order.kind.label)}"),
            (_("Title"), " / ".join(filter(None, (order.record.title, order.record.author)))),
            (_("Supplier"), order.supplier.name if order.supplier else ""),
            (_("Section"), f"{order.section.name} ({order.section.code})"),
            (_("Price"), price),
            (_("Tax on top, %"), show_amount(order.tax_rate) if order.tax_rate else ""),
            (_("Rate"), show_amount(order.rate) if order.rate and order.currency != home.currency else ""),
        ]
    else:
        facts.append((_("Purpose"), _("Small orders of {year}", year=commitment.year)))
    entries = select(LedgerEntry).filter_by(commitment_id=commitment.id, kind=EntryKind.SUPPLEMENT)
    for entry in work.db.scalars(entries.order_by(LedgerEntry.id)):
        extra = (home.written(entry.authorised), show_day(entry.booked_on), entry.authorised_by, entry.note)
        facts.append((pgettext("money", "Supplement"), " · ".join(filter(None, extra))))
    facts.append((_("Amount"), home.written(commitment.authorised)))
    return [Heading(_("Commitment {number}", number=number_of(commitment))), Facts(facts), _signatures()]


def _unprinted(work: Work) -> Select[Commitment]:
    waiting = select(Commitment).where(Commitment.printed_on.is_(None), Commitment.authorised > 0)
    return waiting.where(work.ours(Commitment.library_id))


@transaction("commitment.print")
def print_commitments(work: Work, commitment: tuple[CommitmentRef, ...] = ()) -> Printed:
    """Print commitment proposals for the financial controller: those named, or all that are new or supplemented."""
    blocks: list[Block] = []
    for each in commitment or work.db.scalars(_unprinted(work).order_by(Commitment.id)).all():
        blocks += [PageBreak(), *_proposal(work, each)]
        each.printed_on = work.today
    return Printed((queue_document(work, Listing(_("Commitment proposals"), blocks[1:])),) if blocks else ())


@waiting_for("commitment.print")
def commitments_to_print(work: Work) -> int:
    return work.db.scalar(_unprinted(work).with_only_columns(func.count())) or 0
