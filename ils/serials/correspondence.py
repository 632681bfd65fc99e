"""How a subscription is named in a letter to its supplier."""

from sqlalchemy import select

from ils.core.work import Work
from ils.marc.numbers import display
from schema.catalogue import Record, StandardNumber
from schema.serials import Subscription
from schema.terms.catalogue import NumberKind


def issn_of(work: Work, record: Record) -> str:
    numbers = select(StandardNumber.number).filter_by(record_id=record.id, kind=NumberKind.ISSN)
    issn = work.db.scalar(numbers.order_by(StandardNumber.valid.desc()))
    return display(NumberKind.ISSN, issn) if issn else ""


def title_cited(work: Work, record: Record) -> str:
    issn = issn_of(work, record)
    return f"{record.title} (ISSN {issn})" if issn else record.title


def our_reference(subscription: Subscription) -> str:
    """The supplier's own if we know it, since that is what they file by."""
    return subscription.supplier_reference or (subscription.item.barcode if subscription.item else "")
