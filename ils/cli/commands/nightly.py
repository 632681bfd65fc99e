from ils.admin.nightly import run_nightly
from ils.cli.invocation import Run
from ils.cli.output import table


def command(*, only: str | None = None, run: Run) -> int:
    """Run the day's timed work, and exit with 1 if any of it failed.

    Args:
        only: One piece, named by its transaction, such as loan.remind.
    """
    night = run.operate(run_nightly, only=only)
    run.answer(night, lambda: table(("✗" if line.failed else "✓", line.label, line.outcome) for line in night.work))
    return 1 if night.failed else 0
