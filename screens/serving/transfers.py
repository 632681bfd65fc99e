"""How a file reaches the person at a remote terminal, and how one of theirs reaches the library."""

import shutil
from pathlib import Path

from textual.app import ComposeResult

from ils.core.errors import Refused
from ils.core.i18n import N_, _
from screens.serving.links import LINK_MINUTES, file_of, is_live
from screens.serving.remote import Remote
from screens.shapes.base import AnyShape, Dialog
from screens.shapes.verbs import verb
from screens.widgets.text import LINK, Words, text

LARGEST_PASTE_BYTES = 70_000
SECONDS_BETWEEN_LOOKS = 0.2


def file_hint(remote: Remote, *, to_write: bool) -> str:
    if remote.links:
        return _("It reaches you as a download.") if to_write else _("Ctrl+O sends one from your computer.")
    return _("A short text file reaches your clipboard.") if to_write else _("This terminal cannot send files.")


async def hand_over(screen: AnyShape, remote: Remote) -> None:
    """Deliver what a transaction has just written."""
    for file in remote.tray.made():
        if not remote.links:
            _paste(screen, file)
            continue
        link = remote.new_link("download")
        file.rename(link / file.name)
        remote.announce(link)
        if not remote.in_browser:
            await screen.ask(Download(remote, link))


def _paste(screen: AnyShape, file: Path) -> None:
    content = file.read_bytes() if file.stat().st_size <= LARGEST_PASTE_BYTES else b"\0"
    file.unlink()
    pasted = content.decode("utf-8-sig", errors="replace")
    if "\0" in pasted or "\ufffd" in pasted or pasted.startswith("%PDF"):
        message = _(
            "This server offers no downloads, and only a short text, such as .csv or .txt, fits the clipboard. "
            "Print it instead, or use a terminal at the server."
        )
        raise Refused(message)
    screen.app.copy_to_clipboard(pasted)
    screen.notify(_("The text is on your clipboard, if your terminal allows that."), markup=False, timeout=10)


async def receive(screen: AnyShape, remote: Remote) -> str | None:
    """Have the person send a file, and return its name."""
    if not remote.links:
        raise Refused(_("This server has no web address to send a file to. Use a terminal at the server."))
    link = remote.new_link("upload")
    try:
        remote.announce(link)
        file = await screen.ask(Upload(remote, link))
        return remote.tray.receive(file) if file else None
    finally:
        shutil.rmtree(link, ignore_errors=True)


class _LinkDialog(Dialog[Path]):
    HELP = N_(
        "This terminal runs on the library's server, so files travel through a browser. "
        "Whoever has the link can use it until it expires or you sign out."
    )

    def __init__(self, remote: Remote, link: Path) -> None:
        super().__init__()
        self.link, self._address = link, remote.address(link)

    def instruction(self) -> str:
        raise NotImplementedError

    def body(self) -> ComposeResult:
        yield Words(self.instruction(), classes="paragraph")
        yield Words(text(self._address, LINK), classes="paragraph")

    @verb("c", N_("Copy the link"))
    async def copy(self) -> None:
        self.app.copy_to_clipboard(self._address)
        self.say(_("It is on your clipboard, if your terminal allows that."))


class Download(_LinkDialog):
    HEADING = N_("Your file is ready")

    def instruction(self) -> str:
        return _("Open this link in a browser within {minutes} minutes.", minutes=LINK_MINUTES)

    @verb("enter", N_("Done"))
    async def done(self) -> None:
        self.dismiss(None)


class Upload(_LinkDialog):
    HEADING = N_("Send a file")

    def instruction(self) -> str:
        return _("Open this link in a browser, and choose the file there. This goes on once it has arrived.")

    def on_mount(self) -> None:
        self.set_interval(SECONDS_BETWEEN_LOOKS, self._look)

    def _look(self) -> None:
        if self.is_active and (file := file_of(self.link)):
            self.dismiss(file)
        elif not is_live(self.link):
            self.news.show(_("The link has expired. Press Escape, and ask for a new one."))
