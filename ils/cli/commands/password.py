from ils.admin.staff import edit_staff
from ils.cli.invocation import Run, password
from ils.core.i18n import _


def command(initials: str, /, *, run: Run) -> None:
    """Give a member of staff a new password, as when the administrator's is lost.

    Args:
        initials: Whose. The new password is asked for, or read from ILS_PASSWORD.
    """
    secret = password(_("New password for {initials}", initials=initials), twice=True)
    member = run.operate(edit_staff, staff=initials, password=secret)
    run.answer(member, lambda: _("{name} has a new password.", name=member.name))
