from ils.admin.copying import copy_library
from ils.cli.invocation import Run
from ils.cli.output import progress_bar
from ils.core.i18n import _


def command(target: str, /, *, run: Run) -> None:
    """Copy the library into an empty database, of either engine.

    Args:
        target: A postgresql:// address, or the path of a new SQLite file.
    """
    with progress_bar() as watcher:
        copied = copy_library(run.library.database, target, watcher)
    message = _("{rows} rows are copied and verified. To work in the copy, set ILS_DB to {place}.")
    run.answer(copied, lambda: message.format(rows=copied.rows, place=copied.db))
