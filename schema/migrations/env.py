"""How Alembic reaches the database: through the connection that it is handed."""

from typing import Any, Literal

import sqlalchemy as sa
from alembic import context

from schema.base import BYTE_ORDERED
from schema.migrations import is_word_index
from schema.tables import all_tables


def _plain_type(kind: str, item: Any, _context: object) -> str | Literal[False]:
    """Write types as the database sees them, so that a migration never depends on today's classes."""
    if kind != "type":
        return False
    if isinstance(item, sa.Enum):
        return f"sa.String({item.length})"
    if isinstance(item, sa.TypeDecorator):
        return f"sa.{item.impl_instance!r}"
    return "KEY" if item is BYTE_ORDERED else False


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=all_tables(),
    version_table="ils_version",
    render_as_batch=True,
    render_item=_plain_type,
    include_name=lambda name, _kind, _parents: not is_word_index(name),
)
context.run_migrations()
