"""The forms that book an invoice's lines."""

from decimal import Decimal

from ils.accounting.amounts import rounded
from ils.accounting.charging import BeyondCommitment, BookedLine, add_line
from ils.accounting.commitments import supplement_commitment
from ils.accounting.invoice_view import InvoiceView
from ils.acquisitions.lifecycle import UNDER_WAY
from ils.acquisitions.lines import OrderLine
from ils.core.i18n import N_, _, pgettext
from ils.core.kinds import OneOf
from ils.core.money import from_minor
from schema.terms.accounting import LineKind
from schema.terms.acquisitions import OrderKind
from screens.acquisitions.wording import funds_of, money, price, received
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.widgets.text import joined, lines

SUPPLEMENT = (
    Ask("amount", N_("Extra amount")),
    Ask("authorised_by", N_("Authorised by"), N_("The name of the authorising officer.")),
    Ask("note", N_("Note")),
)
_PRICE = (
    Ask("amount", N_("Amount"), N_("In the invoice's currency.")),
    Ask("tax", N_("Tax on top"), N_("Only if the invoice adds it to this amount.")),
)
_PAID_FOR = Ask("paid_for", N_("What is paid for"), N_("Such as: vol. 2, or the year of a subscription."))
_FINAL = Ask("final", N_("Now fully paid"), N_("This frees what is left of the order's money."))
_SECTION = Ask("section", N_("Section"), N_("Left empty, that of the other lines."))


class LineForm(Form[BookedLine]):
    """A line beyond its commitment leads to the supplement, and is booked once that is recorded."""

    async def submit(self, arguments: dict[str, object]) -> BookedLine:
        try:
            return await super().submit(arguments)
        except BeyondCommitment as refusal:
            given, values = {"order": arguments["order"]}, {"amount": refusal.lacking}
            form = Form(
                pgettext("money", "Supplement"),
                supplement_commitment,
                SUPPLEMENT,
                given=given,
                values=values,
                intro=refusal.message,
            )
            if not await self.ask(form):
                raise
        return await super().submit(arguments)


def _form(
    heading: str,
    invoice: InvoiceView,
    asks: tuple[Ask, ...],
    values: dict[str, object],
    about: object = "",
    **given: object,
) -> LineForm:
    left = _("Left to enter: {amount}", amount=money(invoice.left_to_enter, invoice.currency).plain)
    intro = lines([about, left] if about else [left])
    return LineForm(
        heading, add_line, asks, given={"invoice": invoice.id, **given}, values=values, intro=intro, action=N_("Book")
    )


def order_form(invoice: InvoiceView, order: OrderLine) -> LineForm:
    """Filled with the price of the copies that came, or else of all, if that is what the invoice is likely to say."""
    values: dict[str, object] = {"final": order.state not in UNDER_WAY or order.kind is OrderKind.SUBSCRIPTION}
    if order.price and order.currency == invoice.currency and not order.spent and invoice.total > 0:
        copies_come = order.volumes_received // order.volumes
        values["amount"] = amount = order.price * (copies_come or order.copies)
        tax = rounded(amount, order.currency, order.tax_rate / Decimal(100))
        values["tax"] = from_minor(tax, order.currency) if tax else None
    come = _("received: {share}", share=received(order))
    about = lines([joined(order.id, order.title), joined(price(order), come, funds_of(order))])
    return _form(_("Pay an order"), invoice, (*_PRICE, _PAID_FOR, _FINAL), values, about, order=order.id)


def cost_form(invoice: InvoiceView) -> LineForm:
    kind = Ask("kind", N_("Kind"), kind=OneOf([LineKind.POSTAGE, LineKind.TAX, LineKind.OTHER]), required=True)
    values = {"kind": LineKind.POSTAGE, "amount": invoice.left_to_enter if invoice.left_to_enter > 0 else None}
    return _form(_("Postage, tax or another cost"), invoice, (kind, *_PRICE, _SECTION, _PAID_FOR), dict(values))


def request_form(invoice: InvoiceView) -> LineForm:
    request = Ask("request", N_("Request"), N_("Type its number, its title or the lender."), required=True)
    return _form(_("Pay an interlibrary request"), invoice, (request, *_PRICE, _SECTION, _PAID_FOR), {})


def credit_form(invoice: InvoiceView) -> LineForm:
    order = Ask("order", N_("For order"), N_("Left empty, it is a general discount for the section."))
    values: dict[str, object] = {"amount": -invoice.left_to_enter if invoice.left_to_enter < 0 else None}
    return _form(_("Credit"), invoice, (*_PRICE, order, _SECTION, _PAID_FOR), values, kind=LineKind.CREDIT)
