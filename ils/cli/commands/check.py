from ils.admin.check import check_library
from ils.cli.invocation import Run
from ils.core.i18n import _


def command(*, run: Run) -> int:
    """Verify the library's data, and exit with 1 if there is a problem."""
    verdict = run.operate(check_library)
    run.answer(verdict, lambda: "\n".join(verdict.problems) or _("No problems found."))
    return 1 if verdict.problems else 0
