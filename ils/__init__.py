"""An integrated library system for the terminal.

What this module exports is the whole of the interface for programs:

    with ils.open_library("library.db") as library:
        session = library.sign_in("B", "MB", password)
        session.run("record.create", title="Il *principe")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ils.core.errors import IlsError, Invalid, NotFound, NotPermitted, Refused

if TYPE_CHECKING:
    from ils.core.library import Library, open_library
    from ils.core.session import Session

__all__ = ["IlsError", "Invalid", "Library", "NotFound", "NotPermitted", "Refused", "Session", "open_library"]


def __getattr__(name: str) -> object:
    # The database layer loads on first use, so that the sign-in screen can be drawn before it.
    if name in __all__:
        return getattr(import_module("ils.core.library"), name)
    raise AttributeError(f"module 'ils' has no attribute {name!r}")
