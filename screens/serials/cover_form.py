"""The form for an issue that is not the one expected."""

from textual.widgets import Input

from ils.serials.checking_in import CheckedIn
from screens.shapes.form import Form


class CoverForm(Form[CheckedIn]):
    """It opens on the issue's own number, with whatever digit has been typed already."""

    AUTO_FOCUS = ""

    def begin_at(self, name: str, typed: str) -> None:
        self._first, self._typed = self.fields[name], typed

    def on_mount(self) -> None:
        box = self._first.control
        if self._typed and isinstance(box, Input):
            box.value, box.select_on_focus = self._typed, False
            box.cursor_position = len(self._typed)
        self.set_focus(box)
