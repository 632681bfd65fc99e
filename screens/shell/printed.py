"""What the work at this terminal has printed: said in a line, and one key away."""

import asyncio
from typing import TYPE_CHECKING

from ils.core.errors import IlsError
from ils.core.i18n import ngettext
from ils.core.log import unexpected
from screens.widgets.text import Words

if TYPE_CHECKING:
    from ils.core.session import Session
    from screens.app import LibraryApp


class Printed:
    """No dialog opens, so that a scanner is never held up."""

    def __init__(self, terminal: "LibraryApp") -> None:
        self._terminal = terminal
        self._latest: tuple[int, ...] = ()
        self._shown: object = None
        self._mailing = False
        self.notice = ""

    @property
    def _staff(self) -> "Session | None":
        session = self._terminal.session
        return session if session and session.actor.is_staff else None

    @property
    def can_be_shown(self) -> bool:
        return bool(self._latest and self._staff and self._shown not in self._terminal.screen_stack)

    def hear_of(self, result: object) -> None:
        if not self._staff:
            return
        from ils.printing.output import Handled

        if isinstance(result, Handled):
            self.drop_notice()
        elif documents := getattr(result, "documents", ()):
            self._latest, count = tuple(documents), len(documents)
            self._say(
                "» "
                + ngettext(
                    "{count} document is ready. F9 shows it.", "{count} documents are ready. F9 shows them.", count
                )
            )
            self.send_mail()

    def drop_notice(self) -> None:
        if self.notice:
            self._say("")

    def forget(self) -> None:
        self._latest, self.notice = (), ""

    def _say(self, notice: str) -> None:
        self.notice = notice
        for screen in self._terminal.screen_stack:
            for line in screen.query(".printed").results(Words):
                line.show(notice)
        self._terminal.refresh_bindings()

    def show(self) -> None:
        from screens.printing.queue import JustPrinted

        self.drop_notice()
        self._shown = screen = JustPrinted(self._latest)
        self._terminal.push_screen(screen)

    def send_mail(self) -> None:
        """Apart from the screens' own calls, which keys wait for. The outbox shows what went wrong."""

        async def send(session: "Session") -> None:
            try:
                await asyncio.to_thread(session.run, "mail.send")
            except Exception as error:
                if not isinstance(error, IlsError):
                    unexpected(error)
            finally:
                self._mailing = False

        if (session := self._staff) and not self._mailing:
            self._mailing = True
            self._terminal.run_worker(send(session), group="mail")
