"""Documents as JSON, which is how the queue keeps them and how Typst is given them."""

from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from typing import Any

from ils.core.text import printable
from ils.printing import documents
from ils.printing.documents import Issued

_PARTS: dict[str, type] = {name: part for name, part in vars(documents).items() if is_dataclass(part)}  # type: ignore[misc]


def to_json(value: object) -> Any:
    """Each part of a document names its class under `type`. Control characters are dropped here, once."""
    if isinstance(value, str):
        return printable(str(value))
    if is_dataclass(value):
        return {"type": type(value).__name__} | {name: to_json(each) for name, each in vars(value).items()}
    if isinstance(value, Mapping):
        return {str(name): to_json(each) for name, each in value.items()}
    if isinstance(value, Sequence):
        return [to_json(each) for each in value]
    if value is None or isinstance(value, int | float):
        return value
    raise TypeError(f"a document holds text as it is to be read, not {type(value).__name__}")


def from_json(content: Mapping[str, Any]) -> Issued:
    issued: Issued = _rebuilt(content)
    return issued


def _rebuilt(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_rebuilt, value))
    if not isinstance(value, Mapping):
        return value
    values = {name: each if name == "data" else _rebuilt(each) for name, each in value.items() if name != "type"}
    return _PARTS[value["type"]](**values)
