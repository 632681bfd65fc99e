"""What stands in the way of deleting a row, read from the foreign keys so that no new table is forgotten."""

from functools import cache

from sqlalchemy import Column, ColumnElement, exists, false, or_

from schema.base import Base
from schema.tables import all_tables


@cache
def _holding_columns(table_name: str) -> tuple[Column[int], ...]:
    return tuple(
        key.parent
        for table in all_tables().sorted_tables
        for key in table.foreign_keys
        if key.column.table.name == table_name and key.ondelete is None
    )


def is_depended_on(model: type[Base]) -> ColumnElement[bool]:
    """The condition that some row refers to this one, and would neither go with it nor let go of it."""
    number = model.__table__.c.id
    return or_(false(), *(exists().where(column == number) for column in _holding_columns(model.__tablename__)))
