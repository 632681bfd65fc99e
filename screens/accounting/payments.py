"""Payment orders: issuing them, the SEPA file, and the bank's date."""

from collections.abc import Iterable

from ils.accounting.invoice_view import InvoiceView, list_invoices
from ils.accounting.payments import (
    PaymentLine,
    cancel_payment,
    confirm_payment,
    issue_payments,
    list_payments,
    unconfirm_payment,
)
from ils.accounting.sepa import export_payments
from ils.accounting.suppliers import set_bank_account, show_bank_account
from ils.core.i18n import N_, NP_, _, key_label, ngettext, pgettext
from schema.terms.accounting import InvoiceState, PaymentState
from screens.accounting.invoices import InvoiceQueue
from screens.acquisitions.wording import money
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import STRONG, WARNING, joined, text


def _is_issued(payment: PaymentLine) -> bool:
    return payment.state is PaymentState.ISSUED


def _about(payment: PaymentLine) -> object:
    return joined(payment.number, payment.payee, money(payment.amount, payment.currency))


class Payments(Queue[PaymentLine]):
    HEADING = N_("Payment orders")
    HELP = N_(
        "Those that have not gone to the bank come first. When the financial controller has sent one, the secretary "
        "presses Enter and gives the day. The accountant can write the euro ones to a SEPA file for the bank, or "
        "cancel one; it keeps its number, and its invoices wait for a new one."
    )
    SOURCE = list_payments
    EMPTY = N_("There is no payment order. The accountant issues them for processed invoices.")
    COLUMNS = (
        Column(N_("No."), "number"),
        Column(N_("Payee"), "payee", stretch=1),
        Column(N_("Amount"), lambda payment: money(payment.amount, payment.currency), right=True),
        Column(N_("State"), "state"),
    )
    MARKS = True

    def detail(self, row: PaymentLine) -> Iterable[Fact]:
        changed = text(_("Changed since the last payment") if row.account_changed else "", f"bold {WARNING}")
        return [
            ("", text(row.payee, STRONG)),
            (pgettext("bank", "Account"), joined(row.account or text(_("None on file"), WARNING), changed)),
            (_("Invoices"), row.invoices),
            (_("Issued"), row.issued_on),
            (_("In SEPA file"), row.exported_on),
            (_("To the bank"), row.paid_on),
            (_("Note"), row.note),
        ]

    @verb("enter", N_("Sent to the bank"), confirm_payment, _is_issued)
    async def confirm_sent(self, _current: PaymentLine) -> None:
        first, *others = chosen = [payment for payment in self.chosen if _is_issued(payment)] or [_current]
        asks = [Ask("day", N_("On the day"), N_("Left empty, today."))]
        intro = joined(*(payment.number for payment in chosen)) if others else _about(first)
        if done := await self.ask(
            Form(_("Sent to the bank"), confirm_payment, asks, given={"payment": first.id}, intro=intro)
        ):
            for payment in others:
                await self.perform(confirm_payment, payment=payment.id, day=done.paid_on)
            self.go_to(next((each for each in self.list.rows if _is_issued(each) and each not in chosen), None))
            self.say(ngettext("{count} payment recorded.", "{count} payments recorded.", len(chosen)))

    @verb("u", N_("Not paid after all"), unconfirm_payment, lambda payment: payment.state is PaymentState.PAID)
    async def unconfirm(self, payment: PaymentLine) -> None:
        if await self.confirm(
            _("Payment order {number} did not go through?", number=payment.number), _("Withdraw the date")
        ):
            await self.perform(unconfirm_payment, payment=payment.id)
            self.say(_("It waits for the bank again."))

    async def _set_account(self) -> object:
        asks, own = (Ask("iban", N_("IBAN")), Ask("bic", N_("BIC"))), await self.perform(show_bank_account)
        return await self.ask(Form(_("The library's own account"), set_bank_account, asks, values=own))

    @verb("s", N_("SEPA file"), export_payments)
    async def write_sepa(self) -> None:
        if not ((await self.perform(show_bank_account)).iban or await self._set_account()):
            return
        ticked = [payment.id for payment in self.list.marked_rows]
        asks = (
            Ask("file", N_("File")),
            Ask("day", N_("To be paid on"), N_("Left empty, today.")),
            Ask("version", N_("Version"), N_("Ask your bank; most take both.")),
        )
        intro = (
            _("The ticked payment orders.") if ticked else _("All euro payment orders that have not been in a file.")
        )
        form = Form(
            _("SEPA file"),
            export_payments,
            asks,
            given={"payment": ticked},
            values={"file": f"sepa-{self.session.today}.xml"},
            intro=intro,
        )
        if done := await self.ask(form):
            total = money(done.total, "EUR").plain
            written = ngettext(
                "{count} payment of {total} is in {file}.",
                "{count} payments, {total} in all, are in {file}.",
                len(done.payments),
                total=total,
                file=done.file,
            )
            self.say(joined(written, *done.left_out, between=" "))

    @verb("k", NP_("payment order", "Cancel order"), cancel_payment, _is_issued)
    async def cancel(self, payment: PaymentLine) -> None:
        asks, given = [Ask("reason", N_("Reason"))], {"payment": payment.id}
        if await self.ask(Form(_("Cancel a payment order"), cancel_payment, asks, given=given, intro=_about(payment))):
            self.say(_("Cancelled. Its invoices wait for a new payment order."))

    @verb("i", N_("Invoices"), list_invoices)
    async def show_invoices(self, payment: PaymentLine) -> None:
        await self.ask(InvoiceQueue(_("Payment order {number}", number=payment.number), payment=payment.id))

    @verb("b", N_("Our account"), set_bank_account)
    async def own_account(self) -> None:
        if await self._set_account():
            self.say(_("Saved."))


class Paying(InvoiceQueue):
    HEADING = N_("Issue payment orders")
    HELP = N_(
        "Invoices that are closed and wait to be paid. Press a to issue numbered payment orders for all of them, or "
        "for those ticked: one for each supplier and currency, less any credit notes. They are printed for signing, "
        "and l lists them, with the SEPA file."
    )
    EMPTY = N_("No invoice waits to be paid. Press l for the payment orders already issued.")
    MARKS = True

    def __init__(self) -> None:
        super().__init__(state=InvoiceState.PROCESSED)

    @verb("a", N_("Issue payment orders"), issue_payments)
    async def issue(self, _current: InvoiceView) -> None:
        ticked = [invoice.id for invoice in self.list.marked_rows]
        question = (
            _("Order the payment of the ticked invoices?")
            if ticked
            else _("Order the payment of all processed invoices?")
        )
        if await self.confirm(question, key_label("Issue")):
            done = await self.perform(issue_payments, invoice=ticked)
            issued = ngettext(
                "{count} payment order issued; l lists it.",
                "{count} payment orders issued; l lists them.",
                len(done.payments),
            )
            self.say(joined(issued, *(text(warning, f"bold {WARNING}") for warning in done.warnings), between=" "))

    @verb("l", N_("Payment orders, SEPA"), list_payments)
    async def show_payments(self) -> None:
        await self.ask(Payments())
