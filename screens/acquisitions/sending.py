"""What waits to go to the suppliers."""

from collections.abc import Iterable

from ils.acquisitions.sending import Outgoing, list_outgoing, send_orders
from ils.core.i18n import N_, _, ngettext
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact


class Sending(Queue[Outgoing]):
    HEADING = N_("Send orders")
    HELP = N_(
        "Each supplier gets one order letter, followed by a letter with its waiting claims, questions and "
        "cancellations. Enter makes the letters of one supplier, and a those of all. They go by e-mail if the "
        "supplier has an address and a mail server is set; otherwise they wait to be printed."
    )
    SOURCE = list_outgoing
    EMPTY = N_("Nothing waits to be sent. Approved orders, claims and answers appear here.")
    COLUMNS = (
        Column(N_("Supplier"), "supplier_name", stretch=1),
        Column(N_("Orders"), "orders", right=True),
        Column(N_("Claims and other"), "letters", right=True),
    )

    def detail(self, row: Outgoing) -> Iterable[Fact]:
        return [*row.contents, (_("E-mail"), row.email)]

    async def _send(self, **which: object) -> None:
        sent = await self.perform(send_orders, **which)
        self.say(ngettext("{count} letter is ready.", "{count} letters are ready.", len(sent.documents)))

    @verb("enter", N_("Send"), send_orders)
    async def send_one(self, row: Outgoing) -> None:
        await self._send(supplier=row.supplier)

    @verb("a", N_("Send all"), send_orders)
    async def send_all(self, _current: Outgoing) -> None:
        await self._send()
