"""What the fields of a bibliographic record mean, and which indicators and subfields they take."""

from ils.core.i18n import _
from ils.marc.dictionary import marc21, unimarc
from ils.marc.dictionary.meaning import Meaning
from schema.terms.catalogue import Flavour

FIELDS = {Flavour.MARC21: marc21.FIELDS, Flavour.UNIMARC: unimarc.FIELDS}


def meaning_of(tag: str, flavour: Flavour) -> Meaning | None:
    return FIELDS[flavour].get(tag)


def is_local(tag: str) -> bool:
    """Both flavours leave the tags with a 9 to each library."""
    return "9" in tag or not tag.isdigit()


def field_name(tag: str, flavour: Flavour) -> str:
    meaning = meaning_of(tag, flavour)
    return _(meaning.name) if meaning else _("Local field") if is_local(tag) else ""
