"""What the parts above are told about orders."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from ils.core.registry import Registry
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.terms.catalogue import Frequency


@dataclass(frozen=True)
class FirstIssue:
    """How a suggested subscription appears, and where it is to begin."""

    frequency: Frequency
    per_volume: int | None
    volume: int | None
    number: int | None
    dated: date | None


ON_SUGGESTED: Registry[Callable[[Work, PurchaseOrder, FirstIssue], None]] = Registry()
"""Only for subscriptions."""

ON_SENT: Registry[Callable[[Work, PurchaseOrder], None]] = Registry()

ON_CANCELLED: Registry[Callable[[Work, PurchaseOrder], None]] = Registry()

PARTICULARS: Registry[Callable[[Work, PurchaseOrder], str]] = Registry()
"""What the supplier must know beyond the title, such as the first issue; empty if nothing."""
