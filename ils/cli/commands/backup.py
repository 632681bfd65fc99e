from ils.admin.backup import back_up
from ils.cli.invocation import Run
from ils.core.i18n import _


def command(file: str | None = None, /, *, overwrite: bool = False, run: Run) -> None:
    """Back the library up into one verified file, while people go on working.

    Args:
        file: Where. Without it, a dated file in the folder of backups (ILS_BACKUPS).
        overwrite: Replace the file if it exists.
    """
    backup = run.operate(back_up, file=file, overwrite=overwrite)
    run.answer(backup, lambda: _("The library is backed up in {file}.", file=backup.file))
