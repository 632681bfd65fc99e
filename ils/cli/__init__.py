"""The `ils` command: a thin skin on the transactions."""

from ils.cli.app import main

__all__ = ["main"]
