"""The series of a record as the guided form shows them. One that is only mended keeps its fields."""

from dataclasses import replace

from ils.core.folding import fold
from ils.marc.describe import describe
from ils.marc.draft import Draft, Series, series_fields, series_of
from ils.marc.editing.links import STATEMENT_TAGS, linking_fields, without_link
from ils.marc.editing.splicing import as_compared, insert, is_correction, is_punctuated, put, with_subfield
from ils.marc.editing.titles import starred, with_title
from ils.marc.marc21.links import STATEMENT
from ils.marc.marks import typed
from ils.marc.record import Field, Record
from ils.marc.summary import Link
from schema.terms.catalogue import Flavour, Relation

_ORDER = {Flavour.MARC21: "atnpxv", Flavour.UNIMARC: "atdefhixv"}


def _naming_series(record: Record) -> list[tuple[Field, Link]]:
    return [(field, link) for field, link in linking_fields(record) if link.relation is Relation.SERIES]


def held_series(record: Record, language: str) -> dict[Series, Link]:
    """The statements, and then the established series that are more than another form of those."""
    titled = [(field, link) for field, link in _naming_series(record) if link.title]
    links = [link for field, link in titled if field.tag in STATEMENT_TAGS[record.flavour]]
    if sum(link.relation is Relation.SERIES and bool(link.title) for link in describe(record).links) > len(links):
        stated = {fold(link.title) for link in links}
        links += [link for _field, link in titled if fold(link.title) not in stated]
    return {Series(starred(link.title, link.skip, language), link.numbering): link for link in links}


def write_series(record: Record, old: Draft, new: Draft) -> None:
    """The first line answers to the first series; the further ones are matched by their titles."""
    held, fresh = held_series(record, old.language), series_of(new)
    first = fresh.pop(0) if new.series or new.series_number else None
    successors: dict[Series, Series | None] = dict.fromkeys(list(held)[:1], first)
    gone = [each for each in list(held)[1:] if each not in fresh]
    fresh = [each for each in fresh if each not in list(held)[1:]]
    for each in gone:
        successors[each] = successor = next((new for new in fresh if is_correction(each.title, new.title)), None)
        if successor:
            fresh.remove(successor)
    for each, successor in successors.items():
        _replace(record, each, held[each], successor, new)
    for each in [first, *fresh] if first and not held else fresh:
        insert(record, _fields(each, new, record.flavour))


def _fields(series: Series | None, draft: Draft, flavour: Flavour) -> list[Field]:
    title, number = series or ("", "")
    control = draft.series_control if title == draft.series else ""
    alone = replace(draft, series=title, series_number=number, series_control=control, more_series=())
    return series_fields(alone, flavour)


def _replace(record: Record, old: Series, link: Link, new: Series | None, draft: Draft) -> None:
    models, named = _fields(new, draft, record.flavour), _naming_series(record)
    # A statement and its established form may differ in their words, and still be read as one series.
    is_pair = len(named) == 2 and len(describe(Record(record.leader, [*dict(named)], record.flavour)).links) == 1
    own = [(field, each) for field, each in named if is_pair or fold(each.title) == fold(link.title)]
    is_retitled = new is None or as_compared(new.title) != as_compared(old.title)
    is_tied_anew = new is not None and new.title == draft.series and draft.series_control
    if new is None or (is_retitled and (is_tied_anew or not is_correction(link.title, new.title))):
        for _field, each in own:
            record.fields = without_link(record, each).fields
        insert(record, models)
        return
    order, separators = _ORDER[record.flavour], STATEMENT if is_punctuated(record) else None
    for field, each in own:
        changed = field
        if is_retitled and fold(each.title) == fold(link.title):
            model = models[0] if field.tag in ("490", "225") else models[-1]
            changed = with_title(field, model, "t" if field.get("t") else "a", order)
        if as_compared(new.number) != as_compared(old.number):
            changed = with_subfield(changed, "v", typed(new.number), order, separators) or changed
        put(record, field, changed)
