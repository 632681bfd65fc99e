"""A transaction's parameters, read from its signature."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Final, Union, get_args, get_origin

from ils.core.errors import IlsError
from ils.core.kinds import Kind, OneOf, Several, Text, Whole, YesNo
from ils.core.work import Work
from schema.terms import Term


class Keep(Enum):
    """The default in an edit: leave the value as it is. An empty value, by contrast, clears it."""

    KEEP = "keep"


KEEP: Final = Keep.KEEP
_PLAIN_KINDS: dict[object, Kind[Any]] = {str: Text(), int: Whole(), bool: YesNo()}


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: Kind[Any]
    default: Any
    nullable: bool

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty

    def parse(self, work: Work, given: object) -> Any:
        try:
            if given is not None and not (isinstance(given, str) and not given.strip()):
                return self.kind.parse(work, given)
            if self.nullable:
                return None
            return self.kind.blank() if self.required or self.default is KEEP else self.default
        except IlsError as error:
            error.argument = error.argument or self.name
            raise


def _kind(annotation: Any) -> Kind[Any]:
    if get_origin(annotation) is Annotated:
        kind: Kind[Any] = annotation.__metadata__[-1]
        return kind
    if get_origin(annotation) is tuple:
        return Several(_kind(get_args(annotation)[0]))
    if isinstance(annotation, type) and issubclass(annotation, Term):
        return OneOf(annotation)
    return _PLAIN_KINDS[annotation]


def parameters_of(function: Callable[..., object]) -> dict[str, Parameter]:
    parameters = {}
    for declared in list(inspect.signature(function, eval_str=True).parameters.values())[1:]:
        annotation = declared.annotation
        members = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
        [value_type] = [member for member in members if member not in (NoneType, Keep)]
        parameters[declared.name] = Parameter(declared.name, _kind(value_type), declared.default, NoneType in members)
    return parameters


def assign(row: object, **values: object) -> None:
    """Set the columns that an edit gave values for."""
    for name, value in values.items():
        if value is not KEEP:
            setattr(row, name, value)
