"""What the loan desk says of the reader and of each step."""

from textual.content import Content

from ils.core.i18n import _
from ils.core.money import show_amount
from ils.loans.account import Account
from ils.loans.lines import LoanLine
from ils.loans.pickup_shelf import next_stop
from ils.loans.renewing import Renewed
from ils.loans.returning import Returned
from screens.loans import wording
from screens.shapes.desk import Logged
from screens.widgets.facts import Fact
from screens.widgets.text import GOOD, QUIET, STRONG, WARNING, joined, lines, text


def reader_lines(account: Account) -> list[Content]:
    return [wording.holder(account), wording.summary(account), joined(wording.card_standing(account), account.note)]


def account_facts(account: Account) -> list[Fact]:
    """For the room beside the log on a wide terminal."""
    holds = [(hold.title, wording.hold_standing(hold)) for hold in account.holds]
    loans = [(loan.title, wording.loan_standing(loan)) for loan in account.loans]
    requests = [(entry.title, wording.entry_standing(entry)) for entry in account.requests]
    facts: list[Fact] = []
    for heading, entries in ((_("Holds"), holds), (_("Requests"), requests), (_("On loan"), loans)):
        facts += [("", text(heading, "bold $accent"))] if entries else []
        facts += [("", lines([title, text("  ") + text(standing, QUIET)])) for title, standing in entries]
    return facts


def reader_served(account: Account) -> Logged:
    ready = account.to_collect
    collect = _("To collect: {titles}", titles="; ".join(ready)) if ready else ""
    advice = joined(wording.card_standing(account), account.note, collect)
    return Logged(text(account.name, STRONG), account.number, advice, WARNING if advice.plain else QUIET)


def _copy(code: str, title: str) -> Content:
    return joined(text(code, QUIET), title, between="  ")


def lent(loan: LoanLine) -> Logged:
    return Logged(_copy(loan.barcode, loan.title), wording.loan_standing(loan))


def renewed(loan: Renewed) -> Logged:
    if loan.pending:
        return Logged(
            _copy(loan.barcode, loan.title), wording.loan_standing(loan), _("The lender will be asked."), WARNING
        )
    return Logged(_copy(loan.barcode, loan.title), joined(_("renewed"), wording.loan_standing(loan)))


def returned(back: Returned) -> Logged:
    how = _("returned") if back.id else _("found") if back.found else _("received")
    advice = joined(
        next_stop(back) if back.kept_for or back.send_to else "",
        _("It goes back to the lender: hand it to interlibrary loans.") if back.request else "",
        _("{name} is fined {amount}.", name=back.reader_name, amount=show_amount(back.fine)) if back.fine else "",
        _("It was lost or missing, and is in service again.") if back.found else "",
        between=" ",
    )
    outcome = joined(wording.lateness(back.days_late), how)
    return Logged(_copy(back.barcode, back.title), outcome, advice, WARNING if advice.plain else GOOD)
