from ils.admin.upgrade import upgrade_library
from ils.cli.invocation import Run
from ils.cli.output import progress_bar
from ils.core.i18n import _


def command(*, run: Run) -> None:
    """Bring the library's tables up to this version of the program, after backing them up."""
    with progress_bar() as watcher:
        upgraded = upgrade_library(run.db, watcher)
    if upgraded.backup:
        message = _("The library is upgraded. What it was before is kept in {file}.", file=upgraded.backup)
    else:
        message = _("The library is up to date.")
    run.answer(upgraded, lambda: message)
