"""Finding a partner, reader or member of staff by any word of the name."""

from sqlalchemy import ColumnElement, and_, delete, select, true
from sqlalchemy.orm import InstrumentedAttribute

from ils.core.bulk import begins, insert_rows
from ils.core.folding import words
from ils.core.work import Work
from schema.people import NameKey, NameWord, NameWordUse, Partner, Staff
from schema.readers import Reader

Named = Partner | Reader | Staff
KEY_LENGTH = 10
_OWNER: dict[type[Named], InstrumentedAttribute[int | None]] = {
    Partner: NameWordUse.partner_id,
    Reader: NameWordUse.reader_id,
    Staff: NameWordUse.staff_id,
}


def _name_words(name: str) -> set[str]:
    """With and without the apostrophe's break, so that O'Brien is found as brien and as obrien."""
    return {word[:60] for word in (*words(name), *words(name.replace("'", "").replace("’", "")))}


def index_name(work: Work, owner: Named) -> None:
    """Call after adding someone or changing their name."""
    db, column, found = work.db, _OWNER[type(owner)], sorted(_name_words(owner.name))
    db.add(owner)
    db.flush()
    db.execute(delete(NameWordUse).where(column == owner.id))
    insert_rows(db, NameKey, "key", [(word[:KEY_LENGTH],) for word in found], new_only=True)
    insert_rows(db, NameWord, "word name_key", [(word, word[:KEY_LENGTH]) for word in found], new_only=True)
    insert_rows(db, NameWordUse, f"word {column.key}", [(word, owner.id) for word in found])


def named(model: type[Named], typed: str) -> ColumnElement[bool]:
    """The condition that each typed word begins a word of the name."""
    owners = select(_OWNER[model]).join(NameWord)
    each_word = (
        model.id.in_(owners.where(begins(NameWord.name_key, word[:KEY_LENGTH]), begins(NameWord.word, word)))
        for word in words(typed)[:10]
    )
    return and_(true(), *each_word)
