"""What a spreadsheet's row says of its title and its copies."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import lru_cache

from ils.catalogue.origins import digest
from ils.core import codes
from ils.core.errors import Invalid
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.i18n import language as spoken
from ils.marc.copies import Copy
from ils.marc.draft import Draft, build, coded_data, number_fields
from ils.marc.flavours import assembled
from ils.marc.numbers import standard_number
from ils.marc.record import Record as MarcRecord
from ils.marc.summary import ClassNumber
from ils.tables.reading import Row
from schema.terms.catalogue import Flavour, Nature, NumberKind, Scheme

MOST_COPIES_IN_A_ROW = 500
_AS_TYPED = ("title", "subtitle", "responsibility", "edition", "place", "publisher", "series")
_TELLING = ("title", "subtitle", "author", "edition", "publisher", "series_number")
_YEAR = re.compile(r"(?<!\d)(1\d{3}|20\d\d)(?!\d)")
_IN_THOUSANDS = re.compile(r"\d{1,3}(?:[,. ']\d{3}){2,4}")
_PAGES = re.compile(r"([1-9]\d{0,3})(?:[.,]00?)?|([1-9])[,. '](\d{3})")
_DECIMAL = re.compile(r"(\d{1,3})(?:[.,](\d+))?")
_SCHEMES = ((r"\d{3}(\.[\d/' ]+)?", Scheme.DEWEY), (r"[\d(].*", Scheme.UDC), (r"[A-Z]{1,3} ?\d.*", Scheme.LC))


def identity(row: Row) -> str:
    """The same for all rows of one edition, however they are capitalised or their ISBN is hyphenated."""
    numbers = [_normal(kind, text) for kind in (NumberKind.ISBN, NumberKind.ISSN) for text in _numbers(row, kind)]
    return digest("\n".join([*(fold(row[name]) for name in _TELLING), str(year_of(row)), *numbers]))


def year_of(row: Row) -> int | None:
    found = _YEAR.search(row["year"])
    return int(found[0]) if found else None


def record_of(row: Row, flavour: Flavour, entered: date, control_number: str) -> tuple[MarcRecord, list[str]]:
    """With warnings. A cell that cannot be coded is kept as a note, so that nothing is lost."""
    isbns, issns = _numbers(row, NumberKind.ISBN), _numbers(row, NumberKind.ISSN)
    language, country = _codes(row["language"], row["country"], spoken())
    coded = {"year": year_of(row), "language": language, "country": country, "isbn": isbns, "issn": issns}
    uncoded = [row[name] for name, value in coded.items() if row[name] and not value]
    draft = Draft(
        **{name: row[name] for name in _AS_TYPED},  # type: ignore[arg-type]
        authors=_several(row["author"]),
        year=year_of(row),
        extent=_extent(row["extent"]),
        series_number=row["series_number"] if row["series"] else "",
        nature=Nature.SERIAL if issns and not isbns and not row["series"] else Nature.MONOGRAPH,
        language=language or "",
        country=country or "",
        classes=_classes(row),
        subjects=_several(row["subject"]),
        notes=[*row["note"].splitlines(), *uncoded],
    )
    fields = list(build(draft, flavour, entered=entered, agency="", control_number=control_number).fields)
    for numbered in [*(replace(draft, isbn=isbn) for isbn in isbns), *(replace(draft, issn=issn) for issn in issns)]:
        fields += number_fields(numbered, flavour)
    warnings = [_("“{text}” was not understood, and is kept as a note.", text=text[:60]) for text in uncoded]
    return assembled(coded_data(draft), fields, flavour), warnings


def copies_in(row: Row) -> list[Copy]:
    """One for each barcode, and more without one up to the number of `copies`. A row that says nothing of a copy
    has none."""
    copy = Copy(
        library=row["library"],
        location=row["section"],
        shelfmark=row["shelfmark"],
        item_type=row["item_type"],
        volume=row["volume"],
        staff_note=row["copy_note"],
        price=row["price"],
        acquired=row.day("acquired"),
    )
    barcodes, count = _several(row["barcode"]), row["copies"] or str(int(copy != Copy()))
    count = re.sub(r"[.,]00?$", "", count)
    if not re.fullmatch(r"\d{1,6}", count) or max(int(count), len(barcodes)) > MOST_COPIES_IN_A_ROW:
        message = _("“{text}” is not a number of copies from 0 to {most}.")
        raise Invalid(message.format(text=row["copies"][:40] or len(barcodes), most=MOST_COPIES_IN_A_ROW))
    return [*(replace(copy, barcode=barcode) for barcode in barcodes), *[copy] * (int(count) - len(barcodes))]


@lru_cache(maxsize=1000)
def _codes(language: str, country: str, _spoken: str) -> tuple[str | None, str | None]:
    """Finding a code by its name is slow, and a sheet names the same few over and over."""
    return language and codes.language_code(language), country and codes.country_code(country)


def _several(text: str) -> list[str]:
    return [part for each in re.split(r"[;|]", text) if (part := each.strip())]


def _numbers(row: Row, kind: NumberKind) -> list[str]:
    """A spreadsheet takes an ISBN-10 for a number and drops its leading zeros; the check digit shows it."""
    found, cell = [], row[kind.value]
    if _IN_THOUSANDS.fullmatch(cell):
        cell = re.sub(r"\D", "", cell)
    for text in _several(cell.replace(",", ";")):
        padded = standard_number(kind, whole := text.zfill(10 if kind is NumberKind.ISBN else 8))
        if text.isdigit() and len(whole) - len(text) <= 3 and padded and padded.valid:
            found.append(whole)
        elif standard_number(kind, text):
            found.append(text)
    return found


def _normal(kind: NumberKind, text: str) -> str:
    number = standard_number(kind, text)
    return number.number if number else text


def _extent(text: str) -> str:
    """A bare number counts the pages."""
    return f"{''.join(pages.groups(''))} p." if (pages := _PAGES.fullmatch(text)) else text


def _classes(row: Row) -> list[ClassNumber]:
    return [
        *(ClassNumber(_scheme(number), number) for number in _class_numbers(row["class_number"])),
        *(ClassNumber(Scheme.DEWEY, number) for number in _class_numbers(row["dewey"], figures=3)),
        *(ClassNumber(Scheme.UDC, number) for number in _class_numbers(row["udc"])),
    ]


def _class_numbers(cell: str, figures: int = 0) -> Iterator[str]:
    """A spreadsheet takes 004.6 for a quantity, and may save it as 4,6."""
    for text in _several(cell):
        decimal = _DECIMAL.fullmatch(text)
        yield ".".join(filter(None, (decimal[1].zfill(figures), decimal[2]))) if decimal else text


def _scheme(number: str) -> Scheme:
    return next((scheme for pattern, scheme in _SCHEMES if re.fullmatch(pattern, number)), Scheme.OTHER)
