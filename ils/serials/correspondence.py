"""How a subscription is named in a letter to its supplier."""

from sqlalchemy import select

from ils.core.work import Work
from ils.marc.numbers import display
from schema.catalogue import Record, StandardNumber
from schema.serials import Subscription
from schema.terms.catalogue import NumberKind

_ISSNS = select(StandardNumber.number).where(
    StandardNumber.record_id == Record.id, StandardNumber.kind == NumberKind.ISSN
)
ISSN = _ISSNS.order_by(StandardNumber.valid.desc()).limit(1).scalar_subquery().label("issn")


def issn_of(work: Work, record: Record) -> str:
    issn = work.db.scalar(select(ISSN).select_from(Record).where(Record.id == record.id))
    return display(NumberKind.ISSN, issn) if issn else ""


def cited(title: str, issn: str | None) -> str:
    return f"{title} (ISSN {display(NumberKind.ISSN, issn.replace('-', ''))})" if issn else title


def our_reference(subscription: Subscription) -> str:
    """The supplier's own if we know it, since that is what they file by."""
    return subscription.supplier_reference or (subscription.item.barcode if subscription.item else "")
