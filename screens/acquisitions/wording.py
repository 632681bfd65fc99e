"""How orders and amounts read on the screens."""

from collections.abc import Iterable
from decimal import Decimal

from textual.content import Content

from ils.acquisitions.lines import OrderLine
from ils.core.i18n import N_, _, ngettext
from ils.core.kinds import Choice
from schema.terms.acquisitions import OrderKind
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, STRONG, WARNING, joined, text, worded


def money(amount: Decimal | None, currency: str = "") -> Content:
    return text("") if amount is None else joined(amount, currency, between=" ", style=BAD if amount < 0 else "")


def with_supplier(line: object) -> dict[str, object]:
    """A line's fields as a form's values, with its supplier shown by name."""
    values = vars(line)
    return values | {"supplier": values["supplier"] and Choice(str(values["supplier"]), values["supplier_name"])}


def price(order: OrderLine) -> Content:
    if order.price is None or order.quote_asked_on:
        return text(_("Quote awaited") if order.quote_asked_on else _("No price"), WARNING)
    return joined(f"{order.copies} ×" if order.copies > 1 else "", order.price, order.currency, between=" ")


def received(order: OrderLine) -> str:
    return _("{came} of {all}", came=order.volumes_received, all=order.copies * order.volumes)


def funds_of(order: OrderLine) -> Content:
    if not order.commitment:
        return text("")
    held = _("{amount} committed", amount=money(order.committed, order.home_currency).plain)
    spent = _("{amount} invoiced", amount=money(order.spent, order.home_currency).plain)
    return joined(
        held if not order.settled else "", spent if order.spent else "", _("settled") if order.settled else ""
    )


def order_facts(order: OrderLine, funds: object = "") -> Iterable[Fact]:
    volumes = ngettext("{count} volume", "{count} volumes", order.volumes) if order.volumes > 1 else ""
    tax = _("plus {rate}% tax", rate=text(order.tax_rate).plain) if order.tax_rate and order.price else ""
    converted = order.estimate is not None and (order.currency != order.home_currency or order.copies > 1 or tax)
    estimate = text("= ") + money(order.estimate, order.home_currency) if converted else ""
    claims = ngettext("{count} claim", "{count} claims", order.claims) if order.claims else ""
    promised = _("promised for {day}", day=worded(order.due_on)) if order.due_on else ""
    return [
        ("", joined(text(order.title, STRONG), order.author, order.imprint)),
        (_("The supplier asks"), text(order.question, WARNING)),
        (_("Note"), order.note),
        (_("Kind"), order.kind if order.kind is not OrderKind.PURCHASE else ""),
        (_("Supplier"), joined(order.supplier_name or text(_("Not chosen"), WARNING), order.supplier_reference)),
        (_("Price"), joined(joined(price(order), tax, estimate, between=" "), volumes)),
        (_("Funds"), funds or joined(joined(order.section_name, order.year, between=" "), funds_of(order))),
        (
            _("Suggested"),
            joined(order.suggested_on, order.suggested_by, order.reader and _("for {name}", name=order.reader_name)),
        ),
        (_("Ordered"), joined(order.ordered_on, promised, claims)),
        (
            _("Received"),
            joined(received(order), order.last_received_on, order.receipt_note) if order.last_received_on else "",
        ),
        (_("For the supplier"), order.order_note),
    ]


NUMBER = Column(N_("No."), "id", right=True)
TITLE = Column(N_("Title"), "title", stretch=3)
SUPPLIER = Column(N_("Supplier"), "supplier_name", stretch=1, from_width=60)
SECTION = Column(N_("Section"), "section")
PRICE = Column(N_("Price"), price, right=True)
STATE = Column(N_("State"), "state")
ORDERED = Column(N_("Ordered"), "ordered_on")
