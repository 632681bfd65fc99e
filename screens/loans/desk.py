"""The loan desk."""

import time
from collections.abc import Callable
from datetime import date
from functools import partial
from typing import NamedTuple

from textual.app import ComposeResult
from textual.containers import VerticalScroll

from ils.core.days import show_day
from ils.core.errors import NeedsConfirmation
from ils.core.folding import fold
from ils.core.i18n import N_, _
from ils.core.kinds import Choice
from ils.loans.account import Account, show_reader
from ils.loans.desk import Lendable, Recognised, recognise
from ils.loans.lending import lend
from ils.loans.pickup_shelf import next_stop
from ils.loans.renewing import renew
from ils.loans.returning import take_back
from ils.loans.slips import print_routing_slip, print_slip
from ils.loans.undoing import undo_step
from ils.printing.queue import Printed
from schema.terms.loans import DeskStep
from screens.loans import desk_log, wording
from screens.loans.account import AccountScreen
from screens.loans.asking import DayForm, Undo, print_now, way_back
from screens.shapes.desk import Desk, Logged, Problem, Task
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.verbs import Verb, verb
from screens.widgets.facts import Facts
from screens.widgets.text import QUIET, STRONG, WARNING, joined, lines, text

SECONDS_A_READER_STAYS = 300
_LENDING_BY_CODE = {"in": True, "lend": True, "out": False, "return": False}


class _Done(NamedTuple):
    step: DeskStep
    thing: Lendable
    undo: Undo


class LoanDesk(Desk):
    HEADING = N_("Loan desk")
    HELP = N_(
        "To lend, scan the reader's card, or type a word of their name, and then each copy or request number. The "
        "next card starts the next reader. Scanning a copy that the reader already has offers to renew it.\n\n"
        "To take copies back, press F3 or scan the code OUT, and scan them; a card, or the code IN, goes back to "
        "lending. Scan here too a copy that arrives from another library, or that you fetched for a hold.\n\n"
        "A problem rings and stays in the red box while you scan on. F10 overrides it where that is allowed, which is "
        "journalled, and Escape clears it. F6 sets the day that this reader expects to return things, or the day "
        "that returns count from, as for a book drop."
    )
    PROMPT = N_("Scan a card or a copy, or type a reader's name")
    EMPTY = N_("What you lend and take back is listed here.")

    def __init__(self, *, lending: bool = True) -> None:
        super().__init__()
        self._lending, self._facts = lending, Facts()
        self._account: Account | None = None
        self._day: date | None = None
        self._done: list[_Done] = []
        self._this_visit: list[dict[str, object]] = []
        self._slip: tuple[Callable[..., Printed], dict[str, object]] | None = None
        self._is_stale, self._last_scan = False, time.monotonic()

    def beside_log(self) -> ComposeResult:
        yield VerticalScroll(self._facts, classes="detail", can_focus=False)

    def on_mount(self) -> None:
        self._show()
        self.set_interval(SECONDS_A_READER_STAYS / 10, partial(self.in_turn, self._forget_reader_who_left))

    def _show(self) -> None:
        account, day = self._account, show_day(self._day) if self._day else ""
        if self._lending:
            mode = joined(_("IN · Lending"), text(day and _("until {day}", day=day), WARNING), style=STRONG)
            about = desk_log.reader_lines(account) if account else [text(_("Scan the reader's card."), QUIET)]
        else:
            mode = joined(_("OUT · Returning"), text(day and _("as of {day}", day=day), WARNING), style=STRONG)
            about = [text(_("Scan each copy that comes back."), QUIET)]
        self.show_mode(_("Lend") if self._lending else _("Return"), lines([mode, *about]), contrary=not self._lending)
        self._facts.show(desk_log.account_facts(account) if account else ())

    def _turn(self, *, lending: bool, account: Account | None = None) -> None:
        self._lending, self._account, self._day = lending, account, None
        self._this_visit.clear()
        self._show()

    async def caught_up(self) -> None:
        if self._is_stale and self._account:
            self._is_stale, self._account = False, await self.attempt(show_reader, reader=self._account.number)
            self._show()

    async def _forget_reader_who_left(self) -> None:
        if self._account and time.monotonic() - self._last_scan > SECONDS_A_READER_STAYS:
            self._turn(lending=True)

    async def finish(self) -> None:
        if self._account:
            self._turn(lending=True)
        else:
            await super().finish()

    # What a scan means

    async def scanned(self, code: str) -> None:
        self._last_scan = time.monotonic()
        found = await self.attempt(recognise, code=code)
        if meanings := self._meanings(code, found):
            await self._one_of(code, meanings, _("That code stands for more than one thing."))
        elif (lending := _LENDING_BY_CODE.get(fold(code))) is not None:
            self._turn(lending=lending)
        elif len(found.namesakes) == 1:
            await self._serve(found.namesakes[0])
        elif found.namesakes:
            await self._choose(code, [Option(partial(self._serve, each), each.label) for each in found.namesakes])
        else:
            self.object_to(Problem(code, _("No reader, copy or request has this code.")))

    def _meanings(self, code: str, found: Recognised) -> list[Option[Task]]:
        """Where a code stands for several things, those that make sense at this moment."""
        takes_back = not (self._lending and self._account)
        likely = [each for each in found.things if (each.is_away if takes_back else each.is_here and not each.is_away)]
        things = likely or ([] if found.reader else list(found.things))
        options: list[Option[Task]] = [
            Option(partial(self._handle, code, thing), thing.title, thing.library_name) for thing in things
        ]
        if found.reader and (self._lending or not likely):
            options.append(Option(partial(self._serve, found.reader), found.reader.label, _("Reader's card")))
        return options

    async def _one_of(self, code: str, meanings: list[Option[Task]], doubt: str) -> None:
        if len(meanings) == 1:
            await meanings[0].value()
        else:
            self.object_to(Problem(code, doubt, partial(self._choose, code, meanings), _("choose which is meant")))

    async def _choose(self, code: str, options: list[Option[Task]]) -> None:
        if chosen := await self.ask(Chooser(code, options)):
            await chosen()

    async def _serve(self, reader: Choice) -> None:
        if self._account and self._account.number == reader.value:
            return
        self._turn(lending=True, account=(account := await self.attempt(show_reader, reader=reader.value)))
        self._slip = print_slip, {"reader": account.number}
        self.note(desk_log.reader_served(account))

    async def _handle(self, code: str, thing: Lendable) -> None:
        loan, account, last = thing.loan, self._account, self._done[-1] if self._done else None
        is_last = last is not None and last.thing.naming == thing.naming
        back, title = partial(self._take_back, thing, self._day if not self._lending else None), thing.title
        if not self._lending and last and is_last and last.step is DeskStep.RETURN and not loan:
            self.note(Logged(title, _("scanned twice"), tone=QUIET))
        elif not self._lending:
            await back()
        elif account is None:
            self._offer_return(code, thing, back)
        elif loan is None:
            await self._lend(code, thing, account.number, self._day)
        elif loan.reader != account.number:
            message = _("“{title}” is still on loan to {name}.", title=title, name=loan.reader_name)
            pass_on = partial(self._pass_on, code, thing, account.number, self._day)
            self.object_to(Problem(code, message, pass_on, _("take it back, and lend it to {name}", name=account.name)))
        elif thing.naming in self._this_visit:
            self.note(Logged(title, _("scanned twice"), tone=QUIET))
        else:
            message = _(
                "“{title}” is on loan to this reader: {due}.", title=title, due=wording.loan_standing(loan).plain
            )
            self.object_to(Problem(code, message, partial(self._renew, code, thing, self._day), _("renew it"), True))

    def _offer_return(self, code: str, thing: Lendable, back: Task) -> None:
        if thing.loan:
            message = _("“{title}” is on loan to {name}.", title=thing.title, name=thing.loan.reader_name)
        else:
            message = _("Scan the reader's card before “{title}”.", title=thing.title)
        self.object_to(Problem(code, message, back if thing.is_away else None, _("take it back"), thing.is_away))

    # The steps

    def _record(self, step: DeskStep, thing: Lendable, undo: Undo | None, entry: Logged) -> None:
        if undo:
            self._done.append(_Done(step, thing, undo))
        else:
            self._done.clear()  # F7 must not reach past this step to an earlier one.
        self._this_visit.append(thing.naming)
        self._is_stale = True
        self.note(entry)
        self.refresh_bindings()

    async def _lend(self, code: str, thing: Lendable, reader: str, until: date | None, override: bool = False) -> None:
        try:
            lent = await self.attempt(lend, reader=reader, **thing.naming, until=until, override=override)
        except NeedsConfirmation as doubt:
            anyway = partial(self._lend, code, thing, reader, until, True)
            offer = _("lend “{title}” to reader {number} anyway", title=thing.title, number=reader)
            self.object_to(Problem(code, doubt.message, anyway, offer))
        else:
            self._slip = print_slip, {"reader": reader}
            undo = Undo(undo_step, {"loan": lent.id, "step": DeskStep.LEND})
            self._record(DeskStep.LEND, thing, undo, desk_log.lent(lent))

    async def _renew(self, code: str, thing: Lendable, until: date | None, override: bool = False) -> None:
        try:
            renewed = await self.attempt(renew, **thing.naming, until=until, override=override)
        except NeedsConfirmation as doubt:
            anyway = partial(self._renew, code, thing, until, True)
            self.object_to(Problem(code, doubt.message, anyway, _("renew “{title}” anyway", title=thing.title)))
        else:
            undo = None if renewed.pending else Undo(undo_step, {"loan": renewed.id, "step": DeskStep.RENEW})
            self._record(DeskStep.RENEW, thing, undo, desk_log.renewed(renewed))

    async def _take_back(self, thing: Lendable, day: date | None) -> None:
        returned = await self.attempt(take_back, **thing.naming, day=day)
        if returned.kept_for or returned.send_to:
            self._slip = print_routing_slip, {"item": thing.item}
        else:
            self._slip = (print_slip, {"reader": returned.reader}) if returned.reader else None
        self._record(DeskStep.RETURN, thing, way_back(returned, thing.item), desk_log.returned(returned))

    async def _pass_on(self, code: str, thing: Lendable, reader: str, until: date | None) -> None:
        await self._take_back(thing, None)
        await self._lend(code, thing, reader, until)

    # Keys

    def all_verbs(self) -> list[Verb]:
        return [
            *super().all_verbs(),
            Verb("f4", N_("Slip"), LoanDesk._print_slip, when=lambda _none: self._slip),
            Verb("f5", N_("Account"), LoanDesk._open_account, when=lambda _none: self._account),
            Verb("f6", N_("Day"), LoanDesk._set_day, when=lambda _none: self._account or not self._lending),
            Verb("f7,ctrl+z", N_("Undo"), LoanDesk._undo, undo_step, when=lambda _none: self._done),
        ]

    @verb("f3", N_("Lend/return"))
    async def switch_mode(self) -> None:
        self._turn(lending=not self._lending)

    async def _print_slip(self) -> None:
        if self._slip:
            await print_now(self, await self.attempt(self._slip[0], **self._slip[1]))

    async def _open_account(self) -> None:
        if self._account:
            await self.ask(AccountScreen(self._account))
            self._is_stale, self._last_scan = True, time.monotonic()

    async def _set_day(self) -> None:
        if chosen := await self.ask(DayForm(lending=self._lending, day=self._day)):
            [self._day] = chosen
            self._show()

    async def _undo(self) -> None:
        last = self._done.pop()
        undone = await self.attempt(last.undo.transaction, **last.undo.arguments)
        self._this_visit = [naming for naming in self._this_visit if naming != last.thing.naming]
        self._is_stale, moves = True, undone.kept_for or undone.send_to
        said = _(wording.UNDONE[last.step], title=undone.title)
        self.note(Logged(said, "", next_stop(undone) if moves else "", WARNING if moves else QUIET))
        self.refresh_bindings()
