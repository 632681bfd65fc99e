from pathlib import Path

from ils.admin.restore import restore_library
from ils.cli.invocation import Run
from ils.cli.output import progress_bar
from ils.core.i18n import _


def command(file: Path, /, *, despite_problems: bool = False, run: Run) -> None:
    """Put a backup in the library's place, having checked it and kept what it replaces.

    Args:
        file: The backup.
        despite_problems: Restore it even though “ils check” finds problems in it.
    """
    with progress_bar() as watcher:
        restored = restore_library(run.db, file, watcher, despite_problems=despite_problems)
    lines = [*restored.problems, _("{name} is restored in {place}.", name=restored.library, place=restored.db)]
    if restored.kept:
        lines.append(_("What was there before is kept in {file}.", file=restored.kept))
    run.answer(restored, lambda: "\n".join(lines))
