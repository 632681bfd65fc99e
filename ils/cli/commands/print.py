from pathlib import Path

from ils.cli.invocation import Run
from ils.printing.output import save_documents


def command(*documents: str, output: Path, format: str | None = None, run: Run) -> None:  # noqa: A002
    """Write documents of the print queue to a file."""
    run.answer(run.operate(save_documents, documents=documents, file=output, format=format))
