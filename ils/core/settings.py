"""Settings of the installation. Each is declared by the part that it governs."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Generic, TypeVar

from sqlalchemy import select

from ils.core.i18n import N_
from ils.core.kinds import Amount, ChosenPassword, CurrencyCode, Kind, Password, Whole
from ils.core.registry import Registry
from ils.core.work import Work
from roles.passwords import hash_password
from schema.system import SettingValue

T = TypeVar("T")
SETTINGS: Registry["Setting[Any]"] = Registry()
_STORED = select(SettingValue.name, SettingValue.value)


@dataclass(frozen=True)
class Setting(Generic[T]):
    name: str
    kind: Kind[T]
    default: T
    label: str
    about: str
    fixed: bool = False
    """Chosen when the library is set up, because what is booked afterwards depends on it."""

    def __post_init__(self) -> None:
        SETTINGS.add(self.name, self)

    def get(self, work: Work) -> T:
        if work.settings is None:
            work.settings = {name: value for name, value in work.db.execute(_STORED)}
        if (stored := work.settings.get(self.name)) is None:
            return self.default
        # Stored amounts are in no locale, so they are not read as typed ones are.
        return self.kind.parse(work, Decimal(stored) if isinstance(self.kind, Amount) else stored)

    def put(self, work: Work, value: T) -> None:
        """A password that people type to get in is kept as its hash; one for another server cannot be."""
        if isinstance(self.kind, Password):
            text = hash_password(str(value)) if isinstance(self.kind, ChosenPassword) else str(value)
        else:
            text = self.kind.written(value)
        work.db.merge(SettingValue(name=self.name, value=text))
        work.settings = None

    def reset(self, work: Work) -> None:
        if row := work.db.get(SettingValue, self.name):
            work.db.delete(row)
        work.settings = None


HOME_CURRENCY = Setting(
    "currency",
    CurrencyCode(),
    "EUR",
    N_("Home currency"),
    N_("The currency of budgets and of readers' charges."),
    fixed=True,
)
CATALOGUE_PASSWORD = Setting(
    "catalogue_password",
    ChosenPassword(),
    "",
    N_("Password of the catalogue"),
    N_("When set, role L asks for this password. Leave it empty for an open catalogue."),
)
LOCK_MINUTES = Setting(
    "lock_minutes",
    Whole(0, 1440),
    15,
    N_("Minutes before a screen locks"),
    N_("An idle staff or researcher's screen asks for the password again. 0 never locks."),
)
CLEAR_MINUTES = Setting(
    "clear_minutes",
    Whole(0, 1440),
    3,
    N_("Minutes before the catalogue clears"),
    N_("An idle reading-room screen forgets the last reader's searches. 0 never clears."),
)
