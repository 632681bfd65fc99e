"""Finding a partner, reader or member of staff by any word of the name."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, and_, delete, exists, select, true
from sqlalchemy.orm import InstrumentedAttribute

from ils.core.bulk import batched, begins, insert_rows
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
    index_names(work, [owner])


def index_names(work: Work, owners: Sequence[Named]) -> None:
    """For many at once, all of one kind."""
    db = work.db
    db.add_all(owners)
    db.flush()
    for some in batched(owners):
        column = _OWNER[type(some[0])]
        uses = [(word, owner.id) for owner in some for word in sorted(_name_words(owner.name))]
        found = sorted({word for word, _owner in uses})
        db.execute(delete(NameWordUse).where(column.in_([owner.id for owner in some])))
        insert_rows(db, NameKey, "key", [(word[:KEY_LENGTH],) for word in found], new_only=True)
        insert_rows(db, NameWord, "word name_key", [(word, word[:KEY_LENGTH]) for word in found], new_only=True)
        insert_rows(db, NameWordUse, f"word {column.key}", uses)


def drop_unused_words(work: Work) -> None:
    """So that the name of someone who was erased does not linger in the index."""
    work.db.execute(delete(NameWord).where(~exists().where(NameWordUse.word == NameWord.word)))
    work.db.execute(delete(NameKey).where(~exists().where(NameWord.name_key == NameKey.key)))


def named(model: type[Named], typed: str) -> ColumnElement[bool]:
    """The condition that each typed word begins a word of the name."""
    owners = select(_OWNER[model]).join(NameWord)
    each_word = (
        model.id.in_(owners.where(begins(NameWord.name_key, word[:KEY_LENGTH]), begins(NameWord.word, word)))
        for word in words(typed)[:10]
    )
    return and_(true(), *each_word)
