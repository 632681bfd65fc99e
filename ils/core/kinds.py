"""Kinds of argument. A kind parses what a script or a form gives, and tells a form how to ask for it."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Generic, NamedTuple, TypeVar

from ils.core import money
from ils.core.days import parse_day
from ils.core.errors import Invalid
from ils.core.folding import fold
from ils.core.i18n import N_, _
from ils.core.text import excerpt, one_line, printable
from ils.core.work import Work
from roles import passwords
from schema.terms import Term

T = TypeVar("T")
TermT = TypeVar("TermT", bound=Term)
LARGEST_NUMBER = 2**31 - 1
MOST_VALUES = 30_000


class Choice(NamedTuple):
    """What a picker offers: the value to pass, and the words that stand for it."""

    value: str
    label: str


class Kind(ABC, Generic[T]):
    hint = N_("text")
    """How `ils do … --help` describes it."""
    may_be_secret = False
    """Whether a command line may give it as `env:NAME`."""

    @abstractmethod
    def parse(self, work: Work, given: object) -> T: ...

    def described(self) -> str:
        return _(self.hint)

    def blank(self) -> T:
        """What an empty value means."""
        raise Invalid(_("This is needed."))

    def written(self, value: T) -> str:
        """The value as the journal keeps it; parsing that gives the value again."""
        return str(value)


class Picked(Kind[T]):
    """A kind whose values are found by typing a few letters."""

    @abstractmethod
    def suggest(self, work: Work, typed: str) -> list[Choice]: ...


@dataclass(frozen=True)
class Text(Kind[str]):
    longest: int = 2000
    lines: bool = False
    optional: bool = False

    def parse(self, work: Work, given: object) -> str:
        text = str(given)
        if len(text) > self.longest:
            raise Invalid(_("This is longer than {longest} characters.", longest=self.longest))
        return (printable(text).strip() if self.lines else one_line(text)) or self.blank()

    def blank(self) -> str:
        return "" if self.optional else super().blank()


@dataclass(frozen=True)
class ShortCode(Kind[str]):
    longest: int = 16
    hint = N_("code")

    def parse(self, work: Work, given: object) -> str:
        code = str(given).strip().upper()
        if not re.fullmatch(rf"\w[\w.-]{{0,{self.longest - 1}}}", code):
            raise Invalid(_("Use up to {longest} letters and digits, without spaces.", longest=self.longest))
        return code


class EmailAddress(Text):
    hint = N_("e-mail address")

    def parse(self, work: Work, given: object) -> str:
        address = super().parse(work, given)
        if address and not re.fullmatch(r"[^\s@<>,;]+@[^\s@<>,;]+", address):
            raise Invalid(_("“{text}” is not an e-mail address.", text=address))
        return address


class Password(Kind[str]):
    """Never shown, journalled or taken from a command line."""

    hint = N_("secret: env:VARIABLE, or - to be asked")
    may_be_secret = True

    def parse(self, work: Work, given: object) -> str:
        return str(given)

    def written(self, value: str) -> str:
        return "•••"


class ChosenPassword(Password):
    def parse(self, work: Work, given: object) -> str:
        if not passwords.SHORTEST <= len(str(given)) <= passwords.LONGEST:
            message = _("A password has from {shortest} to {longest} characters.")
            raise Invalid(message.format(shortest=passwords.SHORTEST, longest=passwords.LONGEST))
        return str(given)


@dataclass(frozen=True)
class Whole(Kind[int]):
    least: int = 0
    most: int = LARGEST_NUMBER
    hint = N_("whole number")

    def parse(self, work: Work, given: object) -> int:
        text = str(given).strip()
        if not re.fullmatch(r"-?\d{1,18}", text, re.ASCII):
            raise Invalid(_("“{text}” is not a whole number.", text=excerpt(text)))
        if not self.least <= int(text) <= self.most:
            raise Invalid(_("Give a number from {least} to {most}.", least=self.least, most=self.most))
        return int(text)


class YesNo(Kind[bool]):
    hint = N_("yes or no")

    def parse(self, work: Work, given: object) -> bool:
        word = fold(str(given))
        if word not in ("yes", "y", "true", "1", "on", "oui", "si", "no", "n", "false", "0", "off", "non"):
            raise Invalid(_("Answer yes or no, not “{text}”.", text=excerpt(given)))
        return word not in ("no", "n", "false", "0", "off", "non")

    def written(self, value: bool) -> str:
        return "yes" if value else "no"


class CalendarDay(Kind[date]):
    hint = N_("day")

    def parse(self, work: Work, given: object) -> date:
        return parse_day(str(given.date() if isinstance(given, datetime) else given))


@dataclass(frozen=True)
class Amount(Kind[Decimal]):
    """Never negative: a credit or a reversal says so in words."""

    hint = N_("amount")

    def parse(self, work: Work, given: object) -> Decimal:
        exact = isinstance(given, Decimal) and given.is_finite() and abs(given) < money.LARGEST
        amount = given if exact and isinstance(given, Decimal) else money.parse_amount(str(given))
        if amount < 0:
            raise Invalid(_("An amount cannot be negative."))
        return amount

    def written(self, value: Decimal) -> str:
        return format(value, "f")


class CurrencyCode(Kind[str]):
    hint = N_("currency code")

    def parse(self, work: Work, given: object) -> str:
        return money.currency_code(str(given))


class OneOf(Kind[TermT]):
    def __init__(self, terms: Iterable[TermT]) -> None:
        self.terms = tuple(terms)
        self.hint = " | ".join(self.terms)

    def parse(self, work: Work, given: object) -> TermT:
        wanted = fold(str(given))
        for term in self.terms:
            if wanted == fold(term):
                return term
        raise Invalid(_("“{text}” is not one of: {terms}.", text=excerpt(given), terms=", ".join(self.terms)))


class Several(Kind[tuple[T, ...]]):
    """Values of one kind: a list from a program, or separated in a text."""

    def __init__(self, each: Kind[T], separator: str = ",") -> None:
        self.each, self.separator = each, separator

    def described(self) -> str:
        return _("{kind}; several separated by “{separator}”", kind=self.each.described(), separator=self.separator)

    def parse(self, work: Work, given: object) -> tuple[T, ...]:
        parts = given if isinstance(given, list | tuple) else str(given).split(self.separator, MOST_VALUES)
        if len(parts) > MOST_VALUES:
            raise Invalid(_("Give at most {most} at a time.", most=MOST_VALUES))
        values = (self.each.parse(work, part) for part in parts if str(part).strip())
        return tuple(dict.fromkeys(values))

    def blank(self) -> tuple[T, ...]:
        return ()

    def written(self, value: tuple[T, ...]) -> str:
        return self.separator.join(map(self.each.written, value))


@dataclass(frozen=True)
class File(Kind[Path]):
    """A file on the machine that runs the program. A remote terminal has only those of its tray."""

    to_write: bool = False
    hint = N_("file")

    def parse(self, work: Work, given: object) -> Path:
        if work.tray:
            return work.tray.outgoing(str(given)) if self.to_write else work.tray.incoming(str(given))
        path = Path(str(given).replace("\0", ""))
        with suppress(RuntimeError, ValueError):  # No such user has a home.
            path = path.expanduser()
        path = path.absolute()
        _require_possible(path)
        if path.is_dir():
            raise Invalid(_("{path} is a folder, not a file.", path=path))
        if not (path.parent if self.to_write else path).exists():
            raise Invalid(_("{path} does not exist.", path=path.parent if self.to_write else path))
        if self.to_write and (own := work.database.file) and path.resolve() == own.resolve():
            raise Invalid(_("{path} is the library itself; choose another name.", path=path))
        return path


def _require_possible(path: Path) -> None:
    try:
        path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return
    except OSError as error:
        raise Invalid(_("{path} cannot be read: {cause}.", path=excerpt(path, 200), cause=error.strerror)) from None
    except ValueError:
        raise Invalid(_("“{text}” cannot be the name of a file.", text=excerpt(path.name))) from None


Line = Annotated[str, Text(optional=True)]
Note = Annotated[str, Text(longest=9000, lines=True, optional=True)]
Code = Annotated[str, ShortCode()]
Email = Annotated[str, EmailAddress(optional=True)]
Secret = Annotated[str, Password()]
NewSecret = Annotated[str, ChosenPassword()]
Level = Annotated[int, Whole(0, 9)]
Year = Annotated[int, Whole(1, 4000)]
Day = Annotated[date, CalendarDay()]
Money = Annotated[Decimal, Amount()]
Currency = Annotated[str, CurrencyCode()]
InputFile = Annotated[Path, File()]
OutputFile = Annotated[Path, File(to_write=True)]
