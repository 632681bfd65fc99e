"""Handing a PDF to the system's printers."""

import subprocess

from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.text import one_line

SECONDS_TO_ACCEPT = 60


def spool(pdf: bytes, printer: str, title: str, copies: int) -> None:
    """Unscaled, or labels would miss their places and addresses their windows."""
    command = ["lp", *(["-d", printer] if printer else []), "-t", title[:80], "-n", str(copies)]
    try:
        done = subprocess.run(
            [*command, "-o", "print-scaling=none"], input=pdf, capture_output=True, timeout=SECONDS_TO_ACCEPT
        )
    except FileNotFoundError:
        raise Refused(_("This machine has no “lp” to print with. Install CUPS, or save as a PDF instead.")) from None
    except subprocess.TimeoutExpired:
        raise Refused(_("The printer did not answer. Its documents are still in the queue.")) from None
    except OSError as error:
        raise Refused(_("“lp” cannot be run: {cause}.", cause=error.strerror)) from error
    if done.returncode:
        cause = one_line(done.stderr.decode(errors="replace"))[:300] or done.returncode
        raise Refused(_("The printer refused, and its documents are still in the queue: {cause}", cause=cause))
