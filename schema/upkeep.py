"""What the installation remembers of its own upkeep."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from schema.base import Base, Flag, FreeText, Key, table


class TimedRun(Base):
    """The last run of a piece of timed work, which is named by its transaction."""

    __tablename__ = "timed_run"
    __table_args__ = table(numbered=False)

    name: Mapped[Key] = mapped_column(primary_key=True)
    at: Mapped[datetime]
    failed: Mapped[Flag]
    outcome: Mapped[FreeText]
