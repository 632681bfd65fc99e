"""Languages (ISO 639-2/B) and countries (ISO 3166): their codes in MARC, and their names."""

import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING

from ils.core import code_tables, i18n

if TYPE_CHECKING:
    from babel import Locale


def _rows(table: str) -> list[list[str]]:
    return [row.split(":") for row in table.split()]


_MARC_OF_COUNTRY = {iso: marc for marc, iso in _rows(code_tables.COUNTRIES)}
_COUNTRY_OF_MARC = dict(_rows(code_tables.COUNTRIES + code_tables.STATES_AND_PROVINCES + code_tables.OTHER_PLACES))
_COUNTRIES = frozenset([*_MARC_OF_COUNTRY, *code_tables.COUNTRIES_WITHOUT_MARC_CODE])
_FORMER_COUNTRIES = {"UK": "GB", "DD": "DE", "SU": "RU", "CS": "CZ", "YU": "RS", "ZR": "CD", "FX": "FR"}

_SHORT_CODES = {row[0]: row[1] if len(row) > 1 else row[0] for row in _rows(code_tables.LANGUAGES)}
_LANGUAGE_OF_CODE = dict(_rows(code_tables.OBSOLETE_LANGUAGES)) | {
    code: row[0] for row in _rows(code_tables.LANGUAGES) for code in row
}
_NAMING_LANGUAGES = ("en", "fr", "it")


def country_from_marc(code: str) -> str:
    """`DE` for `gw`, `US` for `nyu`; empty for an unknown or unnamed place."""
    return _COUNTRY_OF_MARC.get(code.strip(" #|^-").lower(), "")


def country_to_marc(country: str) -> str:
    """`gw` for `DE`; `xx` where MARC has no code."""
    return _MARC_OF_COUNTRY.get(country.upper(), "xx")


def country_from_iso(code: str) -> str:
    """The country of an ISO 3166 code as records hold it: `fr`, `US-NY`, `XA-DE-BY`, a former state."""
    parts = code.strip().upper().split("-")
    code = parts[1] if len(parts) > 1 and parts[0] not in _COUNTRIES else parts[0]
    return code if code in _COUNTRIES else _FORMER_COUNTRIES.get(code, "")


def language_from_marc(code: str) -> str:
    """Today's form of a record's language code; empty if it names no language."""
    code = code.strip().lower()
    known = _LANGUAGE_OF_CODE.get(code) or (code if len(code) == 3 and "qaa" <= code <= "qtz" else "")
    return "" if known == "und" else known


def languages() -> dict[str, str]:
    return dict(_language_names(i18n.language()))


def countries() -> dict[str, str]:
    return dict(_country_names(i18n.language()))


def language_name(code: str) -> str:
    return _language_names(i18n.language()).get(_LANGUAGE_OF_CODE.get(code, code), code)


def country_name(code: str) -> str:
    return _country_names(i18n.language()).get(code, code)


def language_code(text: str) -> str | None:
    """`fre` for `fre`, `fra`, `fr`, `French` or `français`."""
    wanted = _folded(text)
    if wanted in _LANGUAGE_OF_CODE:
        return _LANGUAGE_OF_CODE[wanted]
    spoken = (i18n.language(), *_NAMING_LANGUAGES)
    return next(filter(None, (_named(wanted, _language_names(name)) for name in spoken)), None)


def country_code(text: str) -> str | None:
    """`DE` for `DE`, `DEU`, `Germany` or `Allemagne`. A MARC code is taken where it is no ISO code."""
    wanted = _folded(text)
    if len(wanted) == 2 and (country := country_from_iso(wanted)):
        return country
    if len(wanted) == 3:
        from babel.core import get_global

        for country in get_global("territory_aliases").get(wanted.upper(), ()):
            if country in _COUNTRIES and wanted.isalpha():
                return str(country)
    spoken = (i18n.language(), *_NAMING_LANGUAGES)
    named = (_named(wanted, _country_names(name)) for name in spoken)
    return country_from_marc(wanted) or next(filter(None, named), None)


def _named(wanted: str, names: Mapping[str, str]) -> str | None:
    return next((code for code, name in names.items() if _folded(name) == wanted), None)


def _folded(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


@cache
def _locale(name: str) -> "Locale":
    from babel import Locale, UnknownLocaleError

    try:
        return Locale.parse(name)
    except (UnknownLocaleError, ValueError):
        return Locale("en") if "_" not in name else _locale(name.partition("_")[0])


@cache
def _language_names(spoken: str) -> dict[str, str]:
    own, english = _locale(spoken).languages, _locale("en").languages
    groups = {code: name.replace("_", " ") for code, name in _rows(code_tables.LANGUAGE_GROUPS)}
    return {
        code: own.get(short) or english.get(short) or groups.get(code, code) for code, short in _SHORT_CODES.items()
    }


@cache
def _country_names(spoken: str) -> dict[str, str]:
    own, english = _locale(spoken).territories, _locale("en").territories
    return {code: own.get(code) or english.get(code) or code for code in sorted(_COUNTRIES)}
