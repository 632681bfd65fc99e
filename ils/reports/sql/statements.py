"""Reading a report's SQL into tokens.

The database is given the tokens again, never the text as typed, and only forms that both engines split alike are
accepted. So what is checked here is what runs there.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum, auto
from itertools import accumulate

from ils.core.errors import Invalid
from ils.core.i18n import _

DEEPEST, LONGEST_NAME, MOST_PARAMETERS = 40, 63, 20
_OPENINGS = ("select", "with", "values", "(")


class Sort(StrEnum):
    SPACE = auto()
    TEXT = auto()
    QUOTED = auto()
    NUMBER = auto()
    WORD = auto()
    PARAMETER = auto()
    SIGN = auto()


_TOKEN = re.compile(
    r"""(?P<space>\s+|--[^\n]*|/\*.*?\*/|\ufeff)
    |(?P<text>'(?:[^']|'')*+')
    |(?P<quoted>"(?:[^"]|"")++")
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<word>[^\W\d]\w*)
    |(?P<parameter>:[^\W\d]\w*)
    |(?P<sign>::|/(?!\*)|[-+*%<>=!~|^(),.;])""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True)
class Token:
    sort: Sort
    written: str
    line: int
    spaced: bool
    """Whether a space or a comment stood before it."""

    @property
    def name(self) -> str:
        """Without its quotes or colon, in small letters. SQLite takes even a text for a name, where one must stand."""
        if self.sort in (Sort.TEXT, Sort.QUOTED):
            return self.written[1:-1].replace(self.written[0] * 2, self.written[0]).lower()
        return self.written.removeprefix(":").lower() if self.sort is Sort.PARAMETER else self.written.lower()

    @property
    def is_name(self) -> bool:
        return self.sort in (Sort.WORD, Sort.QUOTED)


@dataclass(frozen=True)
class Statement:
    tokens: tuple[Token, ...]

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(token.name for token in self.tokens if token.sort is Sort.PARAMETER))

    def in_context(self) -> Iterator[tuple[str, Token, str]]:
        """Each token, between what is written before it and after it."""
        written = ["", *(token.written for token in self.tokens), ""]
        return zip(written, self.tokens, written[2:], strict=False)

    def text(self, parameter: Callable[[str], str]) -> str:
        """`parameter` gives what stands for the parameter of that name."""
        return "".join(
            " " * token.spaced + (parameter(token.name) if token.sort is Sort.PARAMETER else token.written)
            for token in self.tokens
        )


def refusal(line: int, problem: str) -> Invalid:
    return Invalid(_("Line {line}: {problem}", line=line, problem=problem), argument="sql")


def _unreadable(character: str) -> str:
    if character in "'\"/":
        return _("A quotation or a comment is not closed.")
    if character in "‘’“”":
        return _("Use straight quotes: 'text' and \"name\".")
    return _('“{sign}” cannot be used here. Write a parameter like :name, and a name like "name".', sign=character)


def _tokens(sql: str) -> Iterator[Token]:
    at, line, spaced, before = 0, 1, True, Sort.SIGN
    while at < len(sql):
        if not (match := _TOKEN.match(sql, at)):
            raise refusal(line, _unreadable(sql[at]))
        sort = Sort(match.lastgroup or "")
        # A prefix, as in E'…', changes where a text ends; a number may be split otherwise from the word after it.
        if not spaced and Sort.SIGN not in (before, sort) and sort is not Sort.SPACE:
            raise refusal(line, _("Put a space before {text}.", text=match[0][:20]))
        if sort is not Sort.SPACE:
            yield Token(sort, match[0], line, spaced)
        at, line, spaced, before = match.end(), line + match[0].count("\n"), sort is Sort.SPACE, sort


def _require_balance(tokens: list[Token]) -> None:
    depth = 0
    for token, depth in zip(tokens, accumulate({"(": 1, ")": -1}.get(each.written, 0) for each in tokens), strict=True):
        if depth < 0:
            raise refusal(token.line, _("A bracket is closed that was not opened."))
        if depth > DEEPEST:
            raise refusal(token.line, _("Brackets are nested more than {most} deep.", most=DEEPEST))
    if depth:
        raise refusal(tokens[-1].line, _("A bracket is not closed."))


def read_statement(sql: str) -> Statement:
    tokens = list(_tokens(sql))
    while tokens and tokens[-1].written == ";":
        tokens.pop()
    if not tokens or tokens[0].written.lower() not in _OPENINGS:
        raise refusal(tokens[0].line if tokens else 1, _("A report only reads: begin it with SELECT or WITH."))
    for token in tokens:
        if token.written == ";":
            raise refusal(token.line, _("A report is one statement; remove what follows the semicolon."))
        if token.is_name and len(token.name.encode()) > LONGEST_NAME:
            raise refusal(token.line, _("A name is longer than {longest} characters.", longest=LONGEST_NAME))
    _require_balance(tokens)
    statement = Statement(tuple(tokens))
    if len(statement.parameters) > MOST_PARAMETERS:
        raise Invalid(_("A report has up to {most} parameters.", most=MOST_PARAMETERS), argument="sql")
    return statement
