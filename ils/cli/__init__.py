"""The `ils` command: a thin skin on the transactions."""

import atexit
import gc
import sys
from collections.abc import Sequence


def main(words: Sequence[str] | None = None) -> int:
    # Left to itself, the collector takes a fifth of the time of starting, and as much again of ending.
    gc.set_threshold(200_000, 20, 50)
    atexit.register(gc.freeze)
    from ils.cli.app import run_command

    return run_command(sys.argv[1:] if words is None else words)
