"""The line that stands for a title in a list."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Select, case, func, orm, select

from ils.core.among import among
from ils.search.sets import IN_STOCK, ON_THE_SHELF
from schema.catalogue import Record
from schema.holdings import Item
from schema.terms.catalogue import Nature


@dataclass(frozen=True, slots=True)
class TitleLine:
    id: int
    title: str
    author: str
    imprint: str
    year: int | None
    nature: Nature
    language: str
    copies: int
    available: int
    shelfmark: str
    editions: int = 1
    """How many records of its work the line stands for."""


_LINES: Select[*tuple[Any, ...]] = (
    select(
        *(
            Record.id,
            Record.title,
            Record.author,
            Record.imprint,
            Record.year,
            Record.nature,
            Record.language,
        ),
        func.count(Item.id),
        func.count(case((ON_THE_SHELF, 1))),
        func.coalesce(func.max(Item.shelfmark), ""),
    )
    .outerjoin(Item, (Item.record_id == Record.id) & IN_STOCK)
    .where(among(Record.id, "ids"))
    .group_by(Record.id)
)


def title_lines(db: orm.Session, record_ids: list[int]) -> tuple[TitleLine, ...]:
    """In the order given."""
    found = {row[0]: TitleLine(*row) for row in db.execute(_LINES, {"ids": record_ids}).all()}
    return tuple(found[number] for number in record_ids)
