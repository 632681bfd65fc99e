"""Reading CQL into a small tree, within limits."""

import logging
import re
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from ils.network.sru.diagnostics import Diagnostic, Fault

LONGEST_QUERY = 2000
MOST_CLAUSES = 50
DEEPEST = 6
CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "bath": "http://zing.z3950.org/cql/bath/2.0/",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
}
_BY_IDENTIFIER = {identifier: name for name, identifier in CONTEXT_SETS.items()}
_RELATIONS = {"scr": "=", "exact": "=="}
_IDLE_MODIFIERS = ("relevant", "ignorecase", "ignoreaccents", "masked", "word")
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Clause:
    index: str
    """In lower case, under our name for its context set if it names one."""
    relation: str
    term: str
    """Without escapes. A `*` is left only at the end of a word, where it truncates."""


@dataclass(frozen=True)
class Chain:
    """Operands under one operator; `not` takes all the others from the first."""

    operator: str
    operands: tuple["Chain | Clause", ...]


@dataclass(frozen=True)
class Query:
    root: Chain | Clause
    sort: str = ""
    descending: bool = False


@cache
def _parser() -> Any:
    from cql.parser import CQLParser12

    logging.getLogger("cql").addHandler(logging.NullHandler())
    parser = CQLParser12()
    parser.build()
    return parser


def read_query(text: str) -> Query:
    from cql.lexer import CQLLexerError
    from cql.parser import CQLParserError

    if len(text) > LONGEST_QUERY:
        raise Diagnostic(Fault.TOO_MANY_CHARACTERS_IN_QUERY, LONGEST_QUERY)
    try:
        with _ONE_AT_A_TIME:
            # The lexer would take the second of two backslashes for an escape. None is ever searched for.
            root = _parser().parse(text.replace("\\\\", " "), tracking=True).root
    except (CQLLexerError, CQLParserError) as error:
        raise Diagnostic(Fault.QUERY_SYNTAX_ERROR, error.args[0]) from None
    _require_few(root)
    tree = _tree(root, {})
    if _depth(tree) > DEEPEST:
        raise Diagnostic(Fault.INVALID_OR_UNSUPPORTED_USE_OF_PARENTHESES, DEEPEST)
    if not root.sortSpecs:
        return Query(tree)
    key, *further = root.sortSpecs
    if further:
        raise Diagnostic(Fault.SORT_NOT_SUPPORTED, further[0].index)
    return Query(tree, _index(key.index, _prefixes(root, {})), "descending" in _modifiers(key))


def _require_few(root: Any) -> None:
    nodes = [root]
    for node in nodes:
        nodes += [node.left, node.right] if hasattr(node, "operator") else []
    if len(nodes) >= 2 * MOST_CLAUSES:
        raise Diagnostic(Fault.TOO_MANY_BOOLEAN_OPERATORS_IN_QUERY, MOST_CLAUSES - 1)


def _depth(node: Chain | Clause) -> int:
    return 1 + max(map(_depth, node.operands)) if isinstance(node, Chain) else 0


def _modifiers(node: Any) -> list[str]:
    return [modifier.name.basename.lower() for modifier in node.modifiers or ()]


def _prefixes(node: Any, outer: Mapping[str, str]) -> dict[str, str]:
    return {**outer, **{(each.prefix or "").lower(): _BY_IDENTIFIER.get(each.uri, each.uri) for each in node.prefixes}}


def _index(given: object, prefixes: Mapping[str, str]) -> str:
    prefix, _dot, name = str(given).lower().rpartition(".")
    context = prefixes.get(prefix, prefix)
    if context and context not in CONTEXT_SETS:
        raise Diagnostic(Fault.UNSUPPORTED_CONTEXT_SET, context)
    return f"{context}.{name}" if context else name


def _tree(node: Any, outer: Mapping[str, str]) -> Chain | Clause:
    prefixes = _prefixes(node, outer)
    if not hasattr(node, "operator"):
        return _clause(node, prefixes)
    operator = node.operator.value.lower()
    if operator == "prox":
        raise Diagnostic(Fault.PROXIMITY_NOT_SUPPORTED)
    for modifier in _modifiers(node.operator):
        raise Diagnostic(Fault.UNSUPPORTED_BOOLEAN_MODIFIER, modifier)
    left, right = _tree(node.left, prefixes), _tree(node.right, prefixes)
    before = left.operands if isinstance(left, Chain) and left.operator == operator else (left,)
    return Chain(operator, (*before, right))


def _clause(node: Any, prefixes: Mapping[str, str]) -> Clause:
    if node.index is None:
        return Clause("cql.serverchoice", "=", _term(node.term))
    for modifier in (name for name in _modifiers(node.relation) if name not in _IDLE_MODIFIERS):
        raise Diagnostic(Fault.UNSUPPORTED_RELATION_MODIFIER, modifier)
    relation = node.relation.comparitor.basename.lower()
    return Clause(_index(node.index, prefixes), _RELATIONS.get(relation, relation), _term(node.term))


def _term(given: str) -> str:
    """A question mark that ends a word is read as the punctuation of a pasted title."""
    term = re.sub(r"\\([*?^])|\\", lambda escaped: " " if escaped[1] else "", given)
    if re.search(r"[*?]\w|(?<!\w\w)\*", term):
        raise Diagnostic(Fault.MASKING_CHARACTER_NOT_SUPPORTED, given)
    if "^" in term:
        raise Diagnostic(Fault.ANCHORING_CHARACTER_NOT_SUPPORTED, given)
    if not term.strip():
        raise Diagnostic(Fault.EMPTY_TERM_UNSUPPORTED)
    return " ".join(term.replace("\0", " ").split())


def quoted(text: str) -> str:
    """A person's words as a term in which nothing is syntax, except a `*` that ends a word."""
    words = (re.sub(r'["\\?^*]', " ", word) + "*" * bool(re.search(r"\w\w\*$", word)) for word in text.split())
    term = " ".join(" ".join(words).replace(" *", "*").split())
    return term if term.isdecimal() else f'"{term}"'
