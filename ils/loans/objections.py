"""What stands against a loan, a renewal or a hold: all of it is said at once."""

from collections.abc import Iterable
from typing import NamedTuple

from ils.core.errors import NeedsConfirmation, Refused
from ils.core.work import Work


class Objection(NamedTuple):
    message: str
    soft: bool = False
    """Whether the staff may override it. The journal then keeps the message, so it names no other reader."""


def weigh(work: Work, objections: Iterable[Objection | None], *, override: bool = False) -> None:
    """Refuse, unless nothing stands against it, or only what a member of staff has chosen to override."""
    raised = sorted(filter(None, objections), key=lambda objection: objection.soft)
    if not raised:
        return
    reasons = " ".join(objection.message for objection in raised)
    if not (work.actor.is_staff and all(objection.soft for objection in raised)):
        raise Refused(reasons)
    if not override:
        raise NeedsConfirmation(reasons, argument="override")
    work.entry.arguments = {**work.entry.arguments, "overridden": reasons}
