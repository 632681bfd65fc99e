"""The MARC editor: a line for each field, with the field's name in the margin."""

import re

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.content import Content
from textual.geometry import Offset
from textual.widget import Widget
from textual.widgets import TextArea

from ils.core.i18n import _
from ils.marc.dictionary import field_name, meaning_of
from ils.marc.editing.checks import Problem, problems_in
from ils.marc.formats.draft import is_data_tag
from ils.marc.record import Record
from schema.terms.catalogue import Flavour
from screens.widgets.columns import fitted
from screens.widgets.text import BAD, QUIET, STRONG, WARNING, joined, lines, text

_CODE = re.compile(r"\$.")


class _Lines(TextArea):
    def get_line(self, line_index: int) -> Text:
        line = super().get_line(line_index)
        line.stylize("bold", 0, 3)
        line.highlight_regex(_CODE, f"bold {self.app.current_theme.accent}")
        return line


class _Margin(Widget):
    def __init__(self, editor: "MarcEditor") -> None:
        super().__init__()
        self._editor = editor

    def render(self) -> Content:
        editor, area = self._editor, self._editor.area
        worst = {problem.line: problem.blocks for problem in reversed(editor.problems)}
        drawn = []
        for y in range(
            area.scroll_offset.y, min(area.scroll_offset.y + self.size.height, area.wrapped_document.height)
        ):
            row, column = area.wrapped_document.offset_to_location(Offset(0, y))
            line = "" if column else area.document.get_line(row)
            sign = "" if column or row + 1 not in worst else text("✗", BAD) if worst[row + 1] else text("?", WARNING)
            name = text(field_name(line[:3], editor.flavour) if len(line) > 2 else "")
            label = text(name, STRONG if row == area.cursor_location[0] else QUIET)
            drawn.append(fitted(label, self.size.width - 2, right=True) + " " + sign)
        return lines(drawn)


class MarcEditor(Horizontal):
    def __init__(self, written: str, flavour: Flavour, held: Record | None) -> None:
        super().__init__()
        self.flavour, self._held = flavour, held
        self.area = _Lines(written, compact=True, highlight_cursor_line=False)
        self._margin = _Margin(self)
        self.problems: list[Problem] = []
        self.refused_text = ""
        self.check()

    def compose(self) -> ComposeResult:
        yield self._margin
        yield self.area

    def on_mount(self) -> None:
        self.watch(self.area, "scroll_y", self._redraw)
        self.watch(self.area, "virtual_size", self._redraw)

    def _redraw(self) -> None:
        self._margin.refresh()

    def on_text_area_selection_changed(self) -> None:
        self._redraw()

    def check(self) -> list[Problem]:
        self.problems = problems_in(self.area.text, self.flavour, self._held)
        self._redraw()
        return self.problems

    def go_to(self, line: int) -> None:
        self.area.move_cursor((line - 1, 0))
        self.area.focus()

    def go_to_next_problem(self) -> None:
        places = sorted(problem.line for problem in self.problems)
        if places:
            self.go_to(next((line for line in places if line > self.area.cursor_location[0] + 1), places[0]))

    def add_field(self, tag: str) -> None:
        """In its place among the tags, with its first indicators and subfield."""
        meaning, held = meaning_of(tag, self.flavour), self.area.document.lines
        indicators = "".join(each[0] for each in meaning.indicators) if meaning and meaning.indicators else "##"
        code = next((code for code in (meaning.parts if meaning else ()) if len(code) == 1), "a")
        line = f"{tag} {indicators} ${code}" if is_data_tag(tag) else f"{tag} "
        after = max((row for row, own in enumerate(held) if own[:3].isdigit() and own[:3] <= tag), default=0)
        self.area.move_cursor(self.area.insert(f"\n{line}", (after, len(held[after]))).end_location)

    def guidance(self) -> Content:
        """What the field under the cursor takes, and what is wrong with it."""
        row, column = self.area.cursor_location
        line = self.area.document.get_line(row)
        faults = [
            text(f"✗ {problem.message}", BAD) if problem.blocks else text(f"? {problem.message}", WARNING)
            for problem in self.problems
            if problem.line == row + 1
        ]
        if (meaning := meaning_of(line[:3], self.flavour)) is None:
            return lines(faults or [text(_("A tag, two indicators and subfields: 500 ## $aA note."), QUIET)])
        parts = [
            joined(text(code if code[:2].isdigit() else f"${code}", "$accent"), _(name), between=" ")
            for code, name in meaning.parts.items()
        ]
        indicators = set(meaning.indicators) - {"#"} and _(
            "indicators {first} and {second}", first=meaning.indicators[0], second=meaning.indicators[1]
        )
        place = "" if is_data_tag(line[:3]) or column < 4 else _("position {place}", place=f"{column - 4:02}")
        return lines([*faults[:2], joined(text(_(meaning.name), STRONG), place, *parts, text(indicators or "", QUIET))])
