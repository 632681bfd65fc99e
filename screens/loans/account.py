"""A reader's account, for the reader and for the desk."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from textual.app import ComposeResult
from textual.content import Content

from ils.core.days import show_day
from ils.core.errors import Refused
from ils.core.i18n import N_, _, ngettext
from ils.core.money import show_amount
from ils.interlibrary.lists import show_request
from ils.loans import charges
from ils.loans.account import Account, show_reader
from ils.loans.charges import ChargeLine
from ils.loans.extensions import AccountEntry
from ils.loans.hold_queue import OPEN
from ils.loans.holds import cancel_hold, edit_hold, place_hold
from ils.loans.lines import HoldLine, LoanLine
from ils.loans.readers import edit_reader
from ils.loans.renewing import renew
from ils.loans.returning import declare_lost
from ils.loans.slips import print_slip
from ils.loans.undoing import undo_step
from schema.terms.loans import HoldState, LoanState
from screens.interlibrary.request import RequestScreen
from screens.loans import asking, wording
from screens.shapes.base import AnyShape, Shape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import verb
from screens.widgets.columns import spread
from screens.widgets.rows import Divider, Rows
from screens.widgets.text import QUIET, Words, joined, lines, text

Entry = LoanLine | HoldLine | ChargeLine | AccountEntry


def _is(kind: type, condition: Callable[[Any], object]) -> Callable[[object], object]:
    return lambda entry: isinstance(entry, kind) and condition(entry)


def _charge_standing(charge: ChargeLine) -> Content:
    if charge.owed:
        owed = _("{amount} to pay") if charge.owed > 0 else _("{amount} in credit")
        return text(owed.format(amount=show_amount(abs(charge.owed))), "bold")
    return text(_("{amount} paid", amount=show_amount(charge.paid)) if charge.paid else _("nothing to pay"), QUIET)


def _draw(entry: Entry, width: int) -> list[Content]:
    match entry:
        case LoanLine():
            left, right = joined(entry.title, text(entry.barcode, QUIET)), wording.loan_standing(entry)
        case HoldLine():
            left, right = (
                joined(entry.title, entry.volume, text(entry.pickup_name, QUIET)),
                wording.hold_standing(entry),
            )
        case ChargeLine():
            left, right = joined(entry.kind, text(entry.booked_on, QUIET), entry.note), _charge_standing(entry)
        case AccountEntry():
            left, right = joined(entry.title, text(entry.note, QUIET)), wording.entry_standing(entry)
    return [spread(left, right, width, right_share=2 / 3)]


def _entries(account: Account) -> Iterator[Entry | Divider]:
    sections: list[tuple[str, Sequence[Entry]]] = [
        (_("Loans"), account.loans),
        (_("Holds"), account.holds),
        (_("Requests"), account.requests),
        *((part.label, part.entries) for part in account.others),
        (_("Charges"), account.charges),
    ]
    for label, entries in sections:
        if entries:
            yield Divider(label)
            yield from entries


async def open_account(screen: AnyShape, reader: str | None = None) -> None:
    """A reader gets their own; the staff are asked whose, unless it is given."""
    if reader is None and screen.session.actor.is_staff:
        account = await screen.ask(Form(_("Whose account?"), show_reader, [asking.READER], action=N_("Open")))
    else:
        account = await screen.perform(show_reader, reader=reader)
    if account:
        await screen.ask(AccountScreen(account))


class AccountScreen(Shape[None]):
    HEADING = N_("Account")
    HELP = N_(
        "Move to a loan, a hold or a charge: the keys at the bottom are those that apply to it. A loan is not renewed "
        "while another reader waits for it. A suspended hold keeps its place in the queue. History shows the finished "
        "loans too, until the library purges them."
    )
    AUTO_FOCUS = "Rows"

    def __init__(self, account: Account) -> None:
        super().__init__()
        self._account, self._number, self._history = account, account.number, False
        self._holder = Words(id="holder")
        empty = _("Nothing is on loan, on hold or owed. To wait for a title, press h here or in the catalogue.")
        self._list: Rows[Entry] = Rows(_draw, empty=empty)

    def body(self) -> ComposeResult:
        yield self._holder
        yield self._list

    def on_mount(self) -> None:
        self._show()

    def _show(self) -> None:
        account = self._account
        valid = _("card valid until {day}", day=show_day(account.expires)) if account.expires else ""
        about = (
            joined(wording.holder(account), "" if account.expired else valid),
            joined(account.email, account.phone, ", ".join(account.address.splitlines()), style=QUIET),
            joined(wording.summary(account), _("with history") if self._history else ""),
            joined(wording.card_standing(account), account.note),
        )
        self._holder.show(lines(line for line in about if line.plain))
        entries, current = list(_entries(account)), self._list.current
        same = (
            at
            for at, each in enumerate(entries)
            if type(each) is type(current) and vars(each)["id"] == vars(current)["id"]
        )
        self._list.show(entries, next(same, self._list.cursor))

    def acted(self) -> None:
        async def read_again() -> None:
            self._account = await self.perform(show_reader, reader=self._number, history=self._history)
            self._show()

        self.start(read_again, replacing="read")

    @property
    def subject(self) -> Entry | None:
        return self._list.current

    def on_rows_moved(self) -> None:
        self.refresh_bindings()

    # Loans

    @verb("r", N_("Renew"), renew, _is(LoanLine, lambda loan: loan.is_out))
    async def renew_one(self, loan: LoanLine) -> None:
        await asking.renew_loan(self, loan)

    @verb("a", N_("Renew all"), renew, _is(LoanLine, lambda loan: loan.is_out))
    async def renew_all(self) -> None:
        renewed, refusals = 0, list[str]()
        for loan in (loan for loan in self._account.loans if loan.is_out):
            try:
                run = partial(self.session.run, renew, item=loan.item, request=loan.request)
                renewed += not (await self.off_thread(run)).pending
            except Refused as refusal:
                refusals.append(f"{loan.title}: {refusal.message}")
        said = lines([*refusals, ngettext("{count} loan renewed.", "{count} loans renewed.", renewed)])
        (self.complain if refusals else self.say)(said)

    @verb("l", N_("Lost"), declare_lost, _is(LoanLine, lambda loan: loan.is_out and loan.item))
    async def lose(self, loan: LoanLine) -> None:
        await asking.lose_loan(self, loan)

    @verb("u", N_("Undo"), undo_step, _is(LoanLine, lambda loan: loan.undoable))
    async def undo(self, loan: LoanLine) -> None:
        undone = await self.perform(undo_step, loan=loan.id, step=loan.undoable)
        self.say(_(wording.UNDONE[undone.step], title=undone.title))

    # Holds

    @verb("enter", N_("Suspend or change"), edit_hold, _is(HoldLine, lambda hold: hold.state is HoldState.WAITING))
    async def change_hold(self, hold: HoldLine) -> None:
        await asking.change_hold(self, hold)

    @verb("c", N_("Cancel hold"), cancel_hold, _is(HoldLine, lambda hold: hold.state in OPEN))
    async def drop_hold(self, hold: HoldLine) -> None:
        await asking.drop_hold(self, hold)

    @verb("h", N_("New hold"), place_hold)
    async def new_hold(self) -> None:
        await asking.new_hold(self, reader=self._number)

    # Requests

    @verb("enter", N_("Open"), show_request, _is(AccountEntry, lambda entry: isinstance(entry.state, LoanState)))
    async def open_request(self, entry: AccountEntry) -> None:
        await self.ask(RequestScreen(entry.id))

    # Charges

    @verb("m", N_("Take payment"), charges.pay_charges)
    async def pay(self) -> None:
        if not (owed := sum(charge.owed for charge in self._account.charges if charge.owed > 0)):
            raise Refused(_("There is nothing to pay."))
        asks = [Ask("amount", N_("Amount"), N_("It goes to the oldest charges first."), required=True)]
        given, values = {"reader": self._number}, {"amount": owed}
        form = Form(_("Take a payment"), charges.pay_charges, asks, given=given, values=values, action=N_("Take it"))
        if paid := await self.ask(form):
            self.say(
                _(
                    "{amount} {currency} taken. Press p for a receipt.",
                    amount=show_amount(paid.amount),
                    currency=paid.currency,
                )
            )

    @verb("n", N_("New charge"), charges.add_charge)
    async def charge(self) -> None:
        asks = (Ask("amount", N_("Amount")), Ask("kind", N_("For")), Ask("note", N_("Note")))
        if await self.ask(Form(_("Book a charge"), charges.add_charge, asks, given={"reader": self._number})):
            self.say(_("Booked."))

    @verb("w", N_("Waive"), charges.waive_charge, _is(ChargeLine, lambda charge: charge.owed > 0))
    async def waive(self, charge: ChargeLine) -> None:
        if await self.confirm(
            _("The reader will be let off {amount}.", amount=show_amount(charge.owed)), _("Waive it")
        ):
            await self.perform(charges.waive_charge, charge=charge.id)
            self.say(_("Waived."))

    @verb("b", N_("Give back"), charges.refund_charge, _is(ChargeLine, lambda charge: charge.paid))
    async def refund(self, charge: ChargeLine) -> None:
        amount = show_amount(-charge.owed if charge.owed < 0 else charge.paid)
        if await self.confirm(_("{amount} goes back to the reader.", amount=amount), _("Give it back")):
            await self.perform(charges.refund_charge, charge=charge.id)
            self.say(_("Given back."))

    # The account

    @verb("e", N_("Edit reader"), edit_reader)
    async def edit(self) -> None:
        if saved := await asking.change_reader(self, self._account):
            self._number = saved.number

    @verb("p", N_("Slip"), print_slip)
    async def slip(self) -> None:
        await asking.print_now(self, await self.perform(print_slip, reader=self._number))

    @verb("y", N_("History"))
    async def toggle_history(self) -> None:
        self._history = not self._history
