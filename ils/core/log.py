"""Where unexpected errors are written, instead of on the person's screen."""

import logging
from logging.handlers import RotatingFileHandler
from pathlib import Path

from platformdirs import user_log_path

from ils.core.i18n import _


def log_file() -> Path:
    return user_log_path("ils", appauthor=False) / "ils.log"


def unexpected(error: BaseException) -> str:
    """Log a fault of the program, without local variables, and return the line to show for it."""
    cause = f"{type(error).__name__}: {error}".partition("\n")[0][:200]
    try:
        log_file().parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        handler = RotatingFileHandler(log_file(), maxBytes=2_000_000, backupCount=2, encoding="utf-8")
    except OSError:
        return _("Something went wrong ({cause}).", cause=cause)
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    handler.handle(logging.makeLogRecord({"msg": cause, "exc_info": (type(error), error, error.__traceback__)}))
    handler.close()
    return _("Something went wrong ({cause}). The details are in {log}.", cause=cause, log=log_file())
