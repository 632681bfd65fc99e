"""The guided form, and the lines of it that repeat."""

from collections.abc import Awaitable, Callable, Iterator, Mapping
from functools import partial
from typing import Any

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import Input

from ils.catalogue.describing import create_record
from ils.core import kinds
from ils.core.codes import country_name, language_name
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.kinds import Choice, Kind
from ils.core.transactions import declared
from ils.marc.editing.form import qualified, unqualified
from schema.terms.catalogue import Nature
from screens.cataloguing.editor.lines import LINES, Listed
from screens.cataloguing.editor.working_copy import issn_in
from screens.shapes.fields import Field
from screens.widgets.completer import Completer
from screens.widgets.picker import Picker

Suggest = Callable[[str, str], Awaitable[list[Choice]]]
"""From an argument's name and what has been typed."""
_NAMES = {"language": language_name, "country": country_name}


def _kind(name: str) -> Kind[Any]:
    kind = declared(create_record).parameters[name].kind
    return kind.each if isinstance(kind, kinds.Several) else kind


def _parsed(field: Field) -> object:
    """As far as can be done without the library; the transaction has the last word."""
    typed, kind = str(field.value).strip(), field.kind
    if isinstance(kind, kinds.OneOf):
        term = next((term for term in kind.terms if term == typed), None)
        if typed and term is None:
            raise Invalid(_("Choose one from the list, with ↓."), argument=field.ask.name)
        return term
    if isinstance(kind, kinds.Whole):
        if typed and not (typed.isascii() and typed.isdigit() and len(typed) <= 4):
            raise Invalid(_("Give the year in figures, such as 1980."), argument=field.ask.name)
        return int(typed) if typed else None
    return typed


class Entry(Horizontal):
    """One author, class number or subject."""

    def __init__(self, line: Listed, entry: str, suggest: Suggest) -> None:
        super().__init__(classes="line entry")
        self.line, (text, terms) = line, unqualified(entry) if line.qualifier else (entry, [])
        offer = partial(suggest, line.ask.name)
        self.text, self.qualifier = Field(line.ask, _kind(line.ask.name), text, offer, required=False), None
        self._others = terms
        if line.qualifier and line.usual:
            vocabulary = type(line.usual)
            term = next((term for term in vocabulary if term in terms), line.usual)
            self._others = [other for other in terms if other != term]
            self.qualifier = Field(line.qualifier, kinds.OneOf(vocabulary), term, offer, required=False)
            self.qualifier.disabled = not text

    def compose(self) -> ComposeResult:
        yield from filter(None, (self.text, self.qualifier))

    @property
    def value(self) -> str:
        text = str(self.text.value)
        if not (text and self.qualifier and self.line.usual):
            return text
        text, own = unqualified(text)
        term = _parsed(self.qualifier) or self.line.usual
        return qualified(text, *dict.fromkeys([*own, *self._others, str(term)]))

    def take(self, entry: str) -> None:
        text, terms = unqualified(entry)
        assert isinstance(self.text.control, Picker)
        self.text.control.choose(Choice(text, text))
        if self.qualifier and self.line.usual and isinstance(self.qualifier.control, Picker):
            self.qualifier.disabled = False
            for term in (term for term in type(self.line.usual) if term in terms):
                self.qualifier.control.choose(Choice(term.value, _(term.label)))

    def on_completer_taken(self, taken: Completer.Taken) -> None:
        if unqualified(taken.choice.value)[1]:
            self.take(taken.choice.value)

    def on_input_changed(self) -> None:
        if self.qualifier:
            self.qualifier.disabled = not self.text.value


class Entries(Vertical):
    """There is always an empty line at the end. Emptying a line removes its entry."""

    def __init__(self, line: Listed, entries: tuple[str, ...], suggest: Suggest) -> None:
        super().__init__(classes="entries")
        self._new = partial(Entry, line, suggest=suggest)
        self.rows = [self._new(entry) for entry in (*entries, "")]

    def compose(self) -> ComposeResult:
        yield from self.rows

    @property
    def value(self) -> tuple[str, ...]:
        return tuple(value for row in self.rows if (value := row.value))

    async def make_room(self) -> None:
        if self.rows[-1].text.value:
            self.rows.append(self._new(""))
            await self.mount(self.rows[-1])

    async def on_input_changed(self, _changed: Input.Changed) -> None:
        await self.make_room()


class GuidedForm(VerticalScroll, can_focus=False, inherit_bindings=False):
    def __init__(self, values: Mapping[str, Any], suggest: Suggest) -> None:
        super().__init__()
        self.fields: dict[str, Field] = {}
        self.lists: dict[str, Entries] = {}
        for line in LINES:
            if isinstance(line, Listed):
                self.lists[line.ask.name] = Entries(line, values[line.ask.name], suggest)
                continue
            for ask in line:
                value = values[ask.name]
                shown = Choice(value, _NAMES[ask.name](value)) if value and ask.name in _NAMES else value
                self.fields[ask.name] = Field(ask, _kind(ask.name), shown, partial(suggest, ask.name), required=False)
        for field in self.every_field():
            box = field.control.box if isinstance(field.control, Picker) else field.control
            if isinstance(box, Input) and isinstance(field.kind, kinds.Text):
                box.select_on_focus = False  # a text is amended more often than typed over
        self._lists_at_first = {name: entries.value for name, entries in self.lists.items()}

    def compose(self) -> ComposeResult:
        for line in LINES:
            if isinstance(line, Listed):
                yield self.lists[line.ask.name]
            else:
                yield Horizontal(*(self.fields[ask.name] for ask in line), classes="line")

    def on_mount(self) -> None:
        self.on_input_changed()

    def on_input_changed(self) -> None:
        more = self.lists["more_series"]
        more.display = bool(self.fields["series"].value or more.value)

    def place_issn(self) -> None:
        """The first box takes whatever is scanned; an ISSN goes to its own line, and makes the title a serial."""
        isbn, issn, nature = (self.fields[name] for name in ("isbn", "issn", "nature"))
        if isbn.touched and not issn.value and (number := issn_in(str(isbn.value))):
            isbn.query_one(Input).value, issn.query_one(Input).value = "", number
            if isinstance(nature.control, Picker) and nature.value == Nature.MONOGRAPH:
                nature.control.choose(Choice(Nature.SERIAL.value, _(Nature.SERIAL.label)))

    def shade(self, current: Field | None) -> None:
        """Every other line, and the label of the field that is being typed in."""
        for place, line in enumerate(line for line in self.query(".line") if line.parent and line.parent.display):
            line.set_class(place % 2 == 1, "-shaded")
        for field in self.every_field():
            field.set_class(field is current, "-current")

    def every_field(self) -> Iterator[Field]:
        yield from self.fields.values()
        for row in (row for entries in self.lists.values() for row in entries.rows):
            yield from filter(None, (row.text, row.qualifier))

    def field_for(self, argument: str) -> Field | None:
        """The one to point at when that argument is refused."""
        named = [field for field in self.every_field() if field.ask.name == argument]
        return next((field for field in named if field.touched), next(iter(named), None))

    async def settle(self) -> None:
        self.place_issn()
        for field in self.every_field():
            field.remove_class("-refused")
            if isinstance(field.control, Picker):
                field.control.take_listed()
                await field.control.settle()

    def changes(self, *, leniently: bool = False) -> dict[str, Any]:
        """Only what was touched, so that nothing else is rewritten. `leniently` leaves out what is half typed."""
        readers: dict[str, Callable[[], object]] = {n: partial(_parsed, f) for n, f in self.fields.items() if f.touched}
        readers |= {name: partial(getattr, entries, "value") for name, entries in self.lists.items()}
        found = {}
        for name, read in readers.items():
            try:
                found[name] = read()
            except Invalid:
                if not leniently:
                    raise
        unchanged = {"nature": None, "genre": None, **self._lists_at_first}  # a record always has those two
        return {name: value for name, value in found.items() if name not in unchanged or value != unchanged[name]}
