"""The data dictionary, made from the schema's comments."""

import itertools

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


def as_markdown(connection: Connection) -> str:
    """A column means the same in most views, so the views list their columns and one table explains them."""
    lines = ["# Data dictionary", "", "Made from the schema's comments by `sunspotdb db dictionary`."]
    lines += ["", "## Views", "", "| View | Holds | Columns |", "|---|---|---|"]
    columns = connection.execute(_COLUMNS, {"schema": "public", "kind": "v"}).all()
    for (view, about), own in itertools.groupby(columns, lambda row: (row.relname, row.about)):
        lines.append(f"| `{view}` | {about} | {', '.join(row.attname for row in own)} |")
    lines += ["", "## Their columns", "", "| Column | Meaning |", "|---|---|"]
    lines += [
        f"| `{name}` | {meaning} |" for name, meaning in sorted({(row.attname, row.meaning or "") for row in columns})
    ]
    lines += ["", "## Functions", "", "| Function | Returns |", "|---|---|"]
    lines += [f"| `{name}({arguments})` | {about} |" for name, arguments, about in connection.execute(_FUNCTIONS)]
    lines += [
        "",
        "## Tables",
        "",
        "They are in the schema `core`, and may change; `\\d+` in psql explains each column.",
    ]
    lines += ["", "| Table | Holds |", "|---|---|"]
    tables = {row.relname: row.about for row in connection.execute(_COLUMNS, {"schema": "core", "kind": "r"})}
    return "\n".join([*lines, *(f"| `{name}` | {about} |" for name, about in tables.items())])
