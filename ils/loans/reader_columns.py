"""What offices call the columns of a table of readers, and a reader's details from one of its rows."""

from calendar import monthrange
from datetime import date

from ils.core.errors import Invalid
from ils.core.folding import fold, words
from ils.core.i18n import _
from ils.core.kinds import EmailAddress, Text
from ils.core.work import Work
from ils.loans.readers import LONGEST_NAME, LONGEST_NUMBER
from ils.tables.reading import Column, Holds, Row
from schema.terms.loans import ReaderDetail
from schema.terms.people import SpokenLanguage


def _column(name: str, headers: str, holds: Holds = Holds.TEXT, *, required: bool = False) -> Column:
    return Column(name, headers.split(", "), holds, required)


COLUMNS = (
    _column(
        "number",
        "reader number, card number, library card, card, barcode, patron number, patron id, borrower number, "
        "member number, reader no, card no, reader id, student number, student id, numéro, numéro de lecteur, "
        "numéro de carte, n° lecteur, n° carte, carte, code-barres, matricule, numéro étudiant, identifiant, "
        "numero tessera, n tessera, tessera, numero lettore, codice lettore, codice utente, matricola, "
        "codice a barre, codice, code, no, nr, num, n, id",
        Holds.CODE,
        required=True,
    ),
    _column(
        "name",
        "full name, reader name, nom, nom complet, nom et prénom, nom prénom, nome, nome completo, nominativo, "
        "cognome e nome, nome e cognome, cognome nome, reader, patron, lecteur, lettore, utente",
    ),
    _column("surname", "last name, family name, nom de famille, cognome"),
    _column("forename", "first name, given name, first given name, forenames, given names, prénom, prénoms"),
    _column("category", "category code, reader category, patron category, catégorie, categoria, type, tipo, tipologia"),
    _column("address", "postal address, street, adresse, adresse postale, rue, indirizzo, via", Holds.LINES),
    _column("postcode", "postal code, zip code, zip, code postal, cp, cap", Holds.CODE),
    _column("city", "town, ville, commune, città, comune, località"),
    _column(
        "email",
        "email address, mail, courriel, mél, adresse e-mail, adresse mail, adresse électronique, "
        "posta elettronica, indirizzo e-mail",
    ),
    _column("phone", "telephone, phone number, tel, mobile, portable, telefono, cellulare", Holds.CODE),
    _column(
        "born",
        "date of birth, dateofbirth, birth date, dob, date de naissance, naissance, data di nascita",
        Holds.PAST_DAY,
    ),
    _column("language", "langue, lingua"),
    _column(
        "expires",
        "expiry, expiry date, date expiry, expires on, expiration, expiration date, valid until, date d'expiration, "
        "expire le, fin de validité, date de fin de validité, fin des droits, échéance, date d'échéance, validité, "
        "valable jusqu'au, scadenza, data di scadenza, scadenza tessera, valido fino al, valida fino al, end date",
        Holds.DAY,
    ),
    _column("references", "reference, referenze, riferimenti", Holds.LINES),
    _column("note", "notes, borrower notes, remarks, remarque, remarques, nota"),
)
_LANGUAGES = {
    name: language
    for language, names in {
        SpokenLanguage.ENGLISH: "en eng english anglais inglese",
        SpokenLanguage.FRENCH: "fr fre fra french francais francese",
        SpokenLanguage.ITALIAN: "it ita italian italien italiano",
    }.items()
    for name in names.split()
}


def _name(row: Row) -> str:
    """Beside a forename, “Nom” is the surname; beside a surname, “Nome” is the forename, unless it is the whole."""
    name, surname, forename = row["name"], row["surname"], row["forename"]
    part = surname or forename
    if name and part and not (surname and forename) and set(words(part)) < set(words(name)):
        return name
    return ", ".join(filter(None, (surname, forename or name) if surname else (name, forename)))


def details_of(work: Work, row: Row) -> dict[ReaderDetail, object]:
    """Those that the row gives. A language that letters are not written in is left out."""
    if row.problems:
        raise Invalid(" ".join(row.problems))
    if not row["number"]:
        raise Invalid(_("It has no reader number."))
    Text(LONGEST_NUMBER).parse(work, row["number"])
    line, note = Text(optional=True), Text(lines=True, optional=True)
    town = f"{row['postcode']} {row['city']}".strip()
    details: dict[ReaderDetail, object] = {
        ReaderDetail.NAME: Text(LONGEST_NAME, optional=True).parse(work, _name(row)),
        ReaderDetail.CATEGORY: line.parse(work, row["category"]),
        ReaderDetail.ADDRESS: note.parse(work, f"{row['address']}\n{town}"),
        ReaderDetail.EMAIL: EmailAddress(optional=True).parse(work, row["email"]),
        ReaderDetail.PHONE: line.parse(work, row["phone"]),
        ReaderDetail.BORN: row.day("born"),
        ReaderDetail.LANGUAGE: _LANGUAGES.get(fold(row["language"]).partition(" ")[0]),
        ReaderDetail.EXPIRES: row.day("expires"),
        ReaderDetail.REFERENCES: note.parse(work, row["references"]),
        ReaderDetail.NOTE: line.parse(work, row["note"]),
    }
    return {detail: value for detail, value in details.items() if value}


def months_later(day: date, months: int) -> date:
    """The last day of a month stays the last."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if year > date.max.year:
        return day
    last = monthrange(year, month + 1)[1]
    return date(year, month + 1, last if day.day == monthrange(day.year, day.month)[1] else min(day.day, last))
