from textwrap import fill

from ils.cli.invocation import Run
from ils.core.i18n import _
from roles.table import Role, grants, is_direct, is_granted


def command(*, run: Run) -> None:
    """Print who may do what."""
    names = sorted(grants())
    own = {role: [name for name in names if is_granted(role, name)] for role in Role}
    direct = list(filter(is_direct, names))
    roles = [{"code": role, "name": _(role.label), "transactions": own[role]} for role in Role]
    headed = {f"{role:3}{_(role.label)}": own[role] for role in Role} | {_("Direct, for all the staff"): direct}
    run.answer({"roles": roles, "direct": direct}, lambda: "\n".join(map(_paragraph, headed, headed.values())))


def _paragraph(heading: str, names: list[str]) -> str:
    return f"{heading}\n{fill(' '.join(names), 78, initial_indent='   ', subsequent_indent='   ')}".rstrip()
