"""The box that a scanner types into."""

from dataclasses import dataclass

from textual import events
from textual.message import Message
from textual.widgets import Input

from ils.core.text import printable

LONGEST_SCAN = 200
_ENDS_A_SCAN = ("enter", "tab", "ctrl+j")


class ScanBox(Input):
    """It empties itself in the very key press that ends a scan, so the next scan cannot run into this one."""

    @dataclass
    class Scanned(Message):
        code: str

    def __init__(self, prompt: str = "") -> None:
        super().__init__(placeholder=prompt, compact=True, select_on_focus=False)

    def _submit(self) -> None:
        code, self.value = printable(self.value).strip()[:LONGEST_SCAN], ""
        if code:
            self.post_message(self.Scanned(code))

    def on_key(self, event: events.Key) -> None:
        if event.key in _ENDS_A_SCAN:
            event.stop()
            event.prevent_default()
            self._submit()

    def on_paste(self, event: events.Paste) -> None:
        """Some scanners, and any list that is pasted, arrive whole."""
        event.stop()
        event.prevent_default()
        *ended, rest = event.text.replace("\r", "\n").split("\n")
        for code in ended:
            self.value += code
            self._submit()
        self.insert_text_at_cursor(printable(rest))
