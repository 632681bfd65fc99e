"""From what a cataloguer typed to the MARC record, with the help of the author file and the series held."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from sqlalchemy import select

from ils.catalogue.authors.refs import established
from ils.catalogue.linking import control_number_for
from ils.catalogue.origins import agency
from ils.core.errors import Invalid
from ils.core.folding import fold, words
from ils.core.i18n import _
from ils.core.work import Work
from ils.marc.describe import describe
from ils.marc.draft import Draft, build, numbers_in
from ils.marc.editing.form import with_values
from ils.marc.editing.names import with_name_replaced
from ils.marc.editing.revising import draft_of, revised
from ils.marc.marks import split_typed
from ils.marc.numbers import checked, standard_number
from ils.marc.record import Record as MarcRecord
from ils.search.keys import filing_key
from schema.catalogue import FilingTitle, Record
from schema.terms.catalogue import Flavour, Nature, NumberKind, Scheme

Values = Mapping[str, Any]


def _require_sound_numbers(old: Draft, new: Draft, *, as_printed: bool) -> None:
    for kind in (NumberKind.ISBN, NumberKind.ISSN):
        for text in (text for text in numbers_in(getattr(new, kind)) if text not in numbers_in(getattr(old, kind))):
            try:
                checked(kind, text)
            except Invalid as error:
                if not (as_printed and standard_number(kind, text)):
                    raise Invalid(error.message, argument=kind.value) from None


def _require_sound_classes(old: Draft, new: Draft, argument: str) -> None:
    for scheme, number in set(new.classes) - set(old.classes):
        if scheme is Scheme.DEWEY and not number[:1].isdigit():
            message = _("“{number}” is not a Dewey number, such as 945.05. Say which scheme it belongs to.")
            raise Invalid(message.format(number=number), argument=argument)


def _series_held(work: Work, draft: Draft) -> Record | None:
    """The one record of a series with just that title."""
    title, skip = split_typed(draft.series, draft.language)
    keys = {filing_key(words(title[skip:])), filing_key(words(title))}
    held = select(Record, FilingTitle.text).join(FilingTitle).where(FilingTitle.filing.in_(keys))
    held = held.where(FilingTitle.position == 0, Record.nature == Nature.SERIES)
    found = [record for record, text in work.db.execute(held) if fold(text) == fold(title)]
    return found[0] if len(found) == 1 else None


def _drafted(work: Work, old: Draft, values: Values, own_agency: str) -> Draft:
    new = with_values(old, values, partial(established, work))
    _require_sound_numbers(old, new, as_printed=values.get("as_printed", False))
    _require_sound_classes(old, new, "class_number" if values.get("class_number") else "classes")
    if new.series and new.series != old.series and (series := _series_held(work, new)):
        return replace(new, series_control=control_number_for(work, series, own_agency))
    return new


def built(work: Work, values: Values, flavour: Flavour, control_number: str) -> MarcRecord:
    code = work.library.code or ""
    draft = _drafted(work, Draft(""), values, code if flavour is Flavour.MARC21 else "")
    return build(draft, flavour, entered=work.today, agency=code, control_number=control_number)


def amended(work: Work, marc: MarcRecord, values: Values) -> MarcRecord:
    return revised(marc, _drafted(work, draft_of(marc), values, agency(marc)))


def with_authorities(work: Work, marc: MarcRecord, held: MarcRecord | None) -> MarcRecord:
    """Each newly typed name that is a see-reference becomes the form that it leads to."""
    known = {name.text for name in describe(held).names} if held else set()
    for name in describe(marc).names:
        found = None if name.text in known else established(work, name.text)
        if found and found[0].casefold() != name.text.casefold():
            marc = with_name_replaced(marc, [name.text], *found)
    return marc
