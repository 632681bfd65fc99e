"""What a terminal's own process knows when its person sits elsewhere."""

import os
import shutil
import signal
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import NoReturn

from ils.core.tray import Tray
from screens.serving.links import Way, new_link

FOLDER, LINKS, NOTICES, IN_BROWSER = (f"ILS_REMOTE_{name}" for name in ("FOLDER", "LINKS", "NOTICES", "IN_BROWSER"))
"""The variables by which `ils serve` briefs a terminal. Under another SSH server there are none."""
BUSY, PULSE = "busy", "pulse"


class Remote:
    def __init__(self, folder: Path, links: str = "", notices: int | None = None, *, in_browser: bool = False) -> None:
        self.tray, self.links, self.in_browser = Tray(folder), links, in_browser
        self._folder, self._notices = folder, notices

    def new_link(self, way: Way) -> Path:
        return new_link(self._folder, way)

    def address(self, link: Path) -> str:
        return f"{self.links}/{link.parent.name}/{link.name}"

    def announce(self, link: Path) -> None:
        """A browser then fetches the file, or asks for one, by itself."""
        self._tell(f"{link.parent.name} {link.name}")

    def pulse(self, *, busy: bool) -> None:
        """A long job keeps the terminal from being closed as idle."""
        self._tell(BUSY if busy else PULSE)

    def forget(self) -> None:
        """The person has signed out: their files and links go."""
        self.tray.clear()
        for way in ("download", "upload"):
            shutil.rmtree(self._folder / way, ignore_errors=True)

    def hang_up(self, *_signal: object) -> NoReturn:
        """Nobody is there any more. A transaction under way rolls back."""
        shutil.rmtree(self._folder, ignore_errors=True)
        os._exit(1)

    def _tell(self, notice: str) -> None:
        if self._notices is not None:
            try:
                os.write(self._notices, f"{notice}\n".encode())
            except BrokenPipeError:
                self.hang_up()


@contextmanager
def remote_terminal() -> Iterator[Remote]:
    given = os.environ.get
    with tempfile.TemporaryDirectory(prefix="ils-") if not given(FOLDER) else nullcontext(given(FOLDER, "")) as folder:
        notices = int(number) if (number := given(NOTICES)) else None
        remote = Remote(Path(folder), given(LINKS, ""), notices, in_browser=bool(given(IN_BROWSER)))
        signal.signal(signal.SIGHUP, remote.hang_up)
        yield remote
