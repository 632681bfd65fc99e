"""The language in which a person works."""

from dataclasses import dataclass

from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.readers import Reader
from schema.terms.people import SpokenLanguage


@dataclass(frozen=True)
class LanguageChanged:
    user: str
    language: SpokenLanguage | None


@transaction("language.change")
def change_language(work: Work, language: SpokenLanguage | None) -> LanguageChanged:
    """Change your own language.

    With none, screens follow the terminal, and letters the library.
    """
    person = work.staff or (work.db.get(Reader, work.actor.reader_id) if work.actor.reader_id else None)
    if person is None:
        raise Refused(_("Only someone who signed in with a password has a language of their own."))
    person.language = language
    return LanguageChanged(work.actor.user, language)
