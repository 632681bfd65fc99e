"""The list of reasons for refusal."""

from collections.abc import Mapping

from ils.core.i18n import N_
from ils.interlibrary.reasons import Reason, list_reasons, set_reason
from screens.shapes.fields import Ask
from screens.shapes.register import Filling, Register
from screens.widgets.columns import Column

_REASON = (
    Ask("text", N_("Reason"), required=True),
    Ask("not_held", N_("Means not held"), N_("The catalogue then forgets that the lender has the title.")),
)


class Reasons(Register[Reason]):
    HEADING = N_("Reasons for refusal")
    HELP = N_("These are offered when a refusal is recorded. Reword one, add your own, or stop offering one.")
    SOURCE = list_reasons
    EMPTY = N_("Press a to add a reason.")
    COLUMNS = (
        Column(N_("Reason"), "text", stretch=1),
        Column(N_("Means not held"), "not_held"),
        Column(N_("Offered"), "offered"),
    )
    ADD = Filling(N_("Add a reason"), set_reason, _REASON)
    EDIT = Filling(N_("Edit a reason"), set_reason, (*_REASON, Ask("offered", N_("Offered"))))

    def naming(self, row: Reason) -> Mapping[str, object]:
        return {"code": row.code}
