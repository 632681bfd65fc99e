"""The language of messages, and the locale of dates and amounts.

Both follow the context, not the process: one server may hold terminals in several languages.
"""

import gettext
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from schema.terms import N_

__all__ = ["N_", "_", "language", "ngettext", "region", "speaking"]

_CATALOGUES = Path(__file__).parent.parent / "locale"
_LOCALE_NAME = re.compile(r"[a-z]{2,3}(_[A-Z]{2})?(?![a-z])")
_spoken: ContextVar[str | None] = ContextVar("spoken", default=None)


def _from_environment(*variables: str) -> str | None:
    setting = next(filter(None, map(os.environ.get, variables)), "")
    named = _LOCALE_NAME.match(setting)
    return named[0] if named else None


def language() -> str:
    """The language of messages, such as `fr` or `it_IT`."""
    return _spoken.get() or _from_environment("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG") or "en"


def region() -> str | None:
    """The locale that dates and amounts follow; None when the environment names none.

    Speaking English says nothing of whether the day or the month comes first, so the machine's locale does.
    """
    spoken = _spoken.get()
    return spoken if spoken and spoken != "en" else _from_environment("LC_ALL", "LC_TIME", "LANG")


@contextmanager
def speaking(locale: str | None) -> Iterator[None]:
    """Use a person's own language for a while, as in a letter to them."""
    token = _spoken.set(locale or _spoken.get())
    try:
        yield
    finally:
        _spoken.reset(token)


@cache
def _catalogue(name: str) -> gettext.NullTranslations:
    return gettext.translation("ils", _CATALOGUES, [name], fallback=True)


def _(message: str, /, **values: object) -> str:
    """Translate a message and fill its `{places}`."""
    text = _catalogue(language()).gettext(message) if message else ""
    return text.format(**values) if values else text


def ngettext(one: str, many: str, count: int, /, **values: object) -> str:
    """Translate a message that depends on a number, which fills `{count}`."""
    return _catalogue(language()).ngettext(one, many, count).format(count=count, **values)
