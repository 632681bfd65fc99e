"""Numbered sets: running a search, narrowing it, and combining earlier ones (`#1 and not #2`)."""

import re
from collections.abc import Sequence

from sqlalchemy import ColumnElement, and_, exists, orm, select

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.search.index.rank import dated_within
from ils.search.readings import readings
from ils.search.request import Search
from ils.search.selection import NOTHING, Condition, Selection, both, either, without
from ils.search.word_query import Word, Zone
from ils.search.wording import coded_word
from schema.catalogue import Record
from schema.holdings import Item
from schema.people import Partner
from schema.terms.holdings import ItemStatus, LoanStatus

MOST_SETS_COMBINED = 30
DEEPEST_BRACKETS = 8
SCREENFUL = 20
_STARTS_WITH_A_SET = re.compile(r"[\s(]*#\d")
_SYNTAX = re.compile(r"(#\d{1,4}|[()]|\b(?:and not|and|or|not|et|ou|sauf)\b)", re.IGNORECASE)
_OPERATORS = {
    "and": "and",
    "et": "and",
    "or": "or",
    "ou": "or",
    "not": "not",
    "and not": "not",
    "sauf": "not",
}

IN_STOCK = and_(Item.status != ItemStatus.WITHDRAWN, Item.status != ItemStatus.LOST)
ON_THE_SHELF = and_(Item.status == ItemStatus.IN_SERVICE, Item.loan_status == LoanStatus.AVAILABLE)


def is_combination(query: str, sets: Sequence[Search]) -> bool:
    return bool(sets and _STARTS_WITH_A_SET.match(query))


def _narrowed(found: Selection, search: Search) -> Selection:
    """Coded data is asked of the word index, unless the set is a list of records, which are sooner looked up."""
    codes = {name: code for name in ("language", "country", "nature") if (code := getattr(search, name))}
    coded: list[ColumnElement[bool]] = []
    if found.words or not found.conditions:
        for name, code in codes.items():
            found = found.also_matching(Word(coded_word(name, code), (Zone.marks,)))
    else:
        coded += [getattr(Record, name) == code for name, code in codes.items()]
    held: list[ColumnElement[bool]] = [ON_THE_SHELF] if search.available else []
    if search.library:
        held += [
            IN_STOCK,
            Item.library_id == select(Partner.id).filter_by(code=search.library).scalar_subquery(),
        ]
    conditions: list[Condition] = []
    if search.year_from or search.year_to:
        conditions.append(lambda each: dated_within(each.rank_key, search.year_from, search.year_to))
    if coded:
        conditions.append(lambda each: exists().where(Record.id == each.record_id, *coded).correlate_except(Record))
    if held:
        conditions.append(lambda each: exists().where(Item.record_id == each.record_id, *held).correlate_except(Item))
    return found.where(*conditions) if conditions else found


class Estimate(int):
    """A number of records that was worked out from a sample."""


class Finder:
    """Runs one search, which may name the sets that came before it."""

    def __init__(self, db: orm.Session, sets: Sequence[Search] = (), *, estimating: bool = False) -> None:
        self._db, self._sets, self._estimating = db, sets, estimating
        self._searches_left = MOST_SETS_COMBINED

    def find(self, search: Search, earlier: int | None = None) -> tuple[Selection, int]:
        """The records and their number. `earlier` is how many of the sets it may name; by default all."""
        self._searches_left -= 1
        if self._searches_left < 0:
            raise Invalid(_("A search combines at most {most} sets.", most=MOST_SETS_COMBINED), argument="query")
        sets = self._sets[:earlier]
        if is_combination(search.query, sets):
            tokens = [token.strip() for token in _SYNTAX.split(search.query) if token.strip()]
            found, total = self._combination(tokens[::-1], len(sets), depth=0), None
        else:
            found, total = self._best_reading(search)
        narrowed = _narrowed(found, search)
        return narrowed, total if narrowed is found and total is not None else self._size(narrowed)

    def _size(self, found: Selection) -> int:
        about = found.estimate(self._db) if self._estimating else None
        return Estimate(about) if about else found.count(self._db)

    def _best_reading(self, search: Search) -> tuple[Selection, int | None]:
        """While a word is still being typed, a few records with just those letters do not end the search."""
        best, most = NOTHING, 0
        for reading in readings(self._db, search):
            if (total := self._size(reading)) > most:
                best, most = reading, total
            if most and (most >= SCREENFUL or not (search.partial and reading.words and reading is best)):
                break
        return best, most

    def _combination(self, tokens: list[str], earlier: int, depth: int) -> Selection:
        """Operators are of equal rank and read from the left; `tokens` is a stack."""
        found = self._operand(tokens, earlier, depth)
        while tokens and tokens[-1] != ")":
            operator = _OPERATORS.get(tokens[-1].lower())
            if operator:
                tokens.pop()
            other = self._operand(tokens, earlier, depth)
            if operator in ("or", "not"):
                found = (either if operator == "or" else without)(self._db, found, other)
            else:
                found = both(found, other)
        if bool(tokens) != bool(depth):
            raise Invalid(_("A bracket is not matched."), argument="query")
        return found

    def _operand(self, tokens: list[str], earlier: int, depth: int) -> Selection:
        token = tokens.pop() if tokens else ")"
        if token == ")" or token.lower() in _OPERATORS:
            raise Invalid(_("Combine sets like this: #1 and #2, #1 or #2, #1 not #2."), argument="query")
        if token == "(":
            if depth == DEEPEST_BRACKETS:
                raise Invalid(_("Brackets nest at most {most} deep.", most=DEEPEST_BRACKETS), argument="query")
            inner = self._combination(tokens, earlier, depth + 1)
            tokens.pop()
            return inner
        if not re.fullmatch(r"#\d+", token):
            return self.find(Search(token), earlier=0)[0]
        number = int(token[1:])
        if not 1 <= number <= earlier:
            raise Invalid(_("There is no set {number} yet.", number=token), argument="query")
        return self.find(self._sets[number - 1], earlier=number - 1)[0]
