"""What can go wrong, in the four kinds that people and scripts are told about."""

from typing import ClassVar


class IlsError(Exception):
    """A failure with a message fit to show. `argument` names the input at fault, if one is."""

    code: ClassVar[str]

    def __init__(self, message: str, *, argument: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.argument = argument


class NotPermitted(IlsError):
    """The sign-in failed, or the role may not do this."""

    code = "not_permitted"


class SignedOut(NotPermitted):
    """The role or the account has been withdrawn since the person signed in."""


class NotFound(IlsError):
    """Something that was named does not exist."""

    code = "not_found"


class NoLibrary(NotFound):
    """Nothing has been set up at that place yet."""


class Invalid(IlsError):
    """An argument or a file cannot be understood."""

    code = "invalid"


class Refused(IlsError):
    """A rule of the library, or the state of its database, stands in the way."""

    code = "refused"


class DatabaseFailure(Refused):
    """The database itself stood in the way. The message gives the cause, and then what became of the work."""

    def __init__(self, cause: str, outcome: str) -> None:
        super().__init__(f"{cause} {outcome}")
        self.cause = cause


class NeedsConfirmation(Refused):
    """A refusal that goes away when the transaction is run again with `argument` set to yes."""


class Cancelled(Refused):
    """A long job was stopped on request; the batches that it had finished are kept."""
