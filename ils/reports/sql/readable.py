"""What an SQL report may read and call."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

from sqlalchemy import Column, Enum, Table

from ils.core.i18n import _
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.reports.sql.statements import Statement, refusal
from schema.base import Base
from schema.tables import all_tables

_COMPUTING = """
    abs age array_agg array_length array_to_string ascii avg bool_and bool_or btrim cardinality ceil ceiling char
    char_length character_length chr coalesce concat concat_ws corr count cume_dist current_date current_time
    current_timestamp date date_part date_trunc datetime dense_rank div every exp extract first_value float4 float8
    floor format generate_series glob group_concat hex ifnull iif initcap instr int2 int4 int8 interval json
    json_array_length json_extract json_extract_path_text json_type json_typeof julianday lag last_value lead left
    length like ln log log10 lower lpad ltrim make_date make_interval max min mod mode now nth_value ntile nullif
    numeric overlaps overlay percent_rank percentile_cont percentile_disc position pow power printf random rank
    regexp_match regexp_replace replace reverse right round row_number rpad rtrim sign split_part sqrt starts_with
    stddev stddev_pop stddev_samp strftime string_agg string_to_array strpos substr substring sum text time
    timestamp timezone to_char to_date to_number to_timestamp total translate trim trunc typeof unicode unixepoch
    unnest upper var_pop var_samp varchar variance width_bucket -> ->>
"""
FUNCTIONS = frozenset(_COMPUTING.split())
"""Those of either engine that only compute from their arguments."""


def _open_columns(table: Table) -> list[Column[object]]:
    return [column for column in table.columns if not column.info.get("secret")]


@cache
def readable_columns() -> dict[str, tuple[str, ...]]:
    tables = all_tables().tables
    return {name: tuple(column.name for column in _open_columns(tables[name])) for name in sorted(tables)}


def without_secrets(prefix: str) -> str:
    """A WITH clause that puts, in the place of each table with a secret, one that lacks it.

    The database itself then finds no such column, whether by name, by `*` or in a whole row.
    """
    stand_ins = (
        '"{0}" AS NOT MATERIALIZED (SELECT "{1}" FROM {2}"{0}")'.format(name, '", "'.join(columns), prefix)
        for name, columns in readable_columns().items()
        if len(columns) < len(all_tables().tables[name].columns)
    )
    return "WITH " + ", ".join(stand_ins)


def vet(statement: Statement, *, schemas: Collection[str], tables: Collection[str], functions: Collection[str]) -> None:
    """Refuse whatever would lead round the stand-ins, given all the names that the database knows."""
    columns = {column for each in readable_columns().values() for column in each}
    for before, token, after in statement.in_context():
        name = token.name
        if after == "." and (name in schemas or name.startswith("pg_")):
            raise refusal(token.line, _("Name a table without “{schema}.” before it.", schema=name))
        if name in tables and name not in readable_columns() and token.is_name:
            raise refusal(token.line, _("“{name}” is not one of the library's tables.", name=name))
        # PostgreSQL also calls f(x) where x.f is written.
        is_call = after == "(" or (before == "." and name not in columns)
        if token.is_name and is_call and name in functions and name not in FUNCTIONS:
            raise refusal(token.line, _("A report cannot use the function “{name}”.", name=name))


@dataclass(frozen=True)
class TableColumn:
    name: str
    holds: str
    """The table that it points to, the codes that it takes, or its type."""
    about: str


@dataclass(frozen=True)
class ReadableTable:
    name: str
    about: str
    columns: tuple[TableColumn, ...]


@dataclass(frozen=True)
class ReadableTables:
    tables: tuple[ReadableTable, ...]


def _described(column: Column[object]) -> TableColumn:
    holds = ", ".join(column.type.enums) if isinstance(column.type, Enum) else str(column.type).lower()
    points_to = [f"→ {key.target_fullname}" for key in column.foreign_keys]
    return TableColumn(column.name, ", ".join(points_to) or holds, column.doc or "")


@transaction("sql.tables", Access.READ)
def list_tables(work: Work) -> ReadableTables:
    """List the tables and columns that an SQL report can read."""
    tables = all_tables().tables
    about = {mapper.class_.__tablename__: mapper.class_.__doc__ or "" for mapper in Base.registry.mappers}
    return ReadableTables(
        tuple(
            ReadableTable(name, about[name].partition("\n")[0], tuple(map(_described, _open_columns(tables[name]))))
            for name in readable_columns()
        )
    )
