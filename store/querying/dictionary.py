"""The data dictionary, made from the schema's comments."""

import itertools
from dataclasses import dataclass

from sqlalchemy import Connection, text

_COLUMNS = text("""
    SELECT c.relname, obj_description(c.oid, 'pg_class') AS about, a.attname, format_type(a.atttypid, a.atttypmod) AS kind,
           col_description(c.oid, a.attnum) AS meaning
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
    WHERE c.relnamespace::regnamespace::text = :schema AND c.relkind::text = :kind AND obj_description(c.oid, 'pg_class') <> ''
    ORDER BY c.relname, a.attnum
""")
_FUNCTIONS = text("""
    SELECT proname, pg_get_function_arguments(oid), obj_description(oid, 'pg_proc') FROM pg_proc
    WHERE pronamespace = 'public'::regnamespace AND obj_description(oid, 'pg_proc') <> '' ORDER BY proname
""")


@dataclass(frozen=True)
class Column:
    name: str
    kind: str
    meaning: str


@dataclass(frozen=True)
class Relation:
    name: str
    about: str
    columns: list[Column]


@dataclass(frozen=True)
class Function:
    name: str
    arguments: str
    about: str


def views(connection: Connection) -> list[Relation]:
    return _relations(connection, "public", "v")


def functions(connection: Connection) -> list[Function]:
    return [Function(*row) for row in connection.execute(_FUNCTIONS)]


def _relations(connection: Connection, schema: str, kind: str) -> list[Relation]:
    rows = connection.execute(_COLUMNS, {"schema": schema, "kind": kind})
    return [
        Relation(name, about, [Column(row.attname, row.kind, row.meaning or "") for row in own])
        for (name, about), own in itertools.groupby(rows, lambda row: (row.relname, row.about))
    ]


def as_markdown(connection: Connection) -> str:
    """A column means the same in most views, so the views list their columns and one table explains them."""
    public = views(connection)
    meanings = sorted({(column.name, column.meaning) for view in public for column in view.columns})
    lines = ["# Data dictionary", "", "Made from the schema's comments by `sunspotdb db dictionary`."]
    lines += ["", "## Views", "", "| View | Holds | Columns |", "|---|---|---|"]
    lines += [f"| `{view.name}` | {view.about} | {', '.join(c.name for c in view.columns)} |" for view in public]
    lines += ["", "## Their columns", "", "| Column | Meaning |", "|---|---|"]
    lines += [f"| `{name}` | {meaning} |" for name, meaning in meanings]
    lines += ["", "## Functions", "", "| Function | Returns |", "|---|---|"]
    lines += [f"| `{each.name}({each.arguments})` | {each.about} |" for each in functions(connection)]
    lines += ["", "## Tables", ""]
    lines += ["They are in the schema `core`, and may change; `\\d+` in psql explains each column."]
    lines += ["", "| Table | Holds |", "|---|---|"]
    lines += [f"| `{table.name}` | {table.about} |" for table in _relations(connection, "core", "r")]
    return "\n".join(lines)
