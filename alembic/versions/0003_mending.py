"""How each file was read and what it says of its drawings, so that it can be undone, replaced or read again."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0003"
down_revision = "0002"

KINDS = """
ALTER TABLE core.changes DROP CONSTRAINT kind_is_known, ADD CONSTRAINT kind_is_known
    CHECK (kind IN ('import', 'correction', 'withdrawal', 'mend', 'undo', 'merge', 'part', 'reread'))
"""
GUARDS = """
CREATE TRIGGER refuse BEFORE UPDATE OR DELETE OR TRUNCATE ON core.statements
    FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_change AFTER INSERT ON core.statements REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_change();
"""
# A drawing was undone if no standing import or mend made one of its revisions, and no standing import confirmed it.
MARK_UNDONE_DRAWINGS = """
ALTER TABLE core.drawing_revisions DISABLE TRIGGER refuse;
WITH standing AS (SELECT change_id FROM core.changes c
                  WHERE kind IN ('import', 'mend')
                    AND NOT EXISTS (SELECT FROM core.changes u WHERE u.undoes IN (c.change_id, c.rests_on)))
UPDATE core.drawing_revisions r SET dropped = true
WHERE r.withdrawn
  AND NOT EXISTS (SELECT FROM core.drawing_revisions other
                  WHERE other.drawing_id = r.drawing_id
                    AND (other.revision > r.revision OR other.change_id IN (TABLE standing)))
  AND NOT EXISTS (SELECT FROM core.imports JOIN standing USING (change_id) WHERE confirmed @> r.drawing_id);
ALTER TABLE core.drawing_revisions ENABLE TRIGGER refuse;
"""


def upgrade() -> None:
    op.create_table(
        "statements",
        sa.Column("drawing_id", sa.Integer(), autoincrement=False, nullable=False, comment="The drawing."),
        sa.Column(
            "origin_id",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="The import, or the mend, that says so.",
        ),
        sa.Column(
            "change_id",
            sa.Integer(),
            autoincrement=False,
            nullable=False,
            comment="The change that noted it; the latest counts. A trigger checks it for all rows at once.",
        ),
        sa.Column(
            "held", sa.Boolean(), nullable=False, comment="False when the file, read again, does not hold the drawing."
        ),
        sa.Column("line", sa.Integer(), nullable=True, comment="The line of the file."),
        sa.Column("sheet", sa.Text(), nullable=True, comment="The sheet of the workbook."),
        sa.Column(
            "observer_id",
            sa.Integer(),
            nullable=True,
            comment="The observer, as the source spells the name. Checked by a trigger too.",
        ),
        sa.Column("station_id", sa.Integer(), nullable=True, comment="The station, if known."),
        sa.Column("instrument_id", sa.Integer(), nullable=True, comment="The instrument, if known."),
        sa.Column("day", sa.Date(), nullable=True, comment="The day in UT, in the Gregorian calendar."),
        sa.Column("minute", sa.SmallInteger(), nullable=True, comment="Minutes after midnight UT, if known."),
        sa.Column("groups", sa.SmallInteger(), nullable=True, comment="The number of sunspot groups, g."),
        sa.Column(
            "spots",
            sa.SmallInteger(),
            nullable=True,
            comment="The number of spots, f; NULL when only groups were counted.",
        ),
        sa.Column(
            "assembled", sa.Boolean(), nullable=True, comment="Whether it was put together from one row for each group."
        ),
        sa.Column(
            "quality",
            sa.Double(),
            nullable=True,
            comment="Seeing, from 1 (only large spots show) to 5 (every detail shows).",
        ),
        sa.Column(
            "second_quality",
            sa.Double(),
            nullable=True,
            comment="A second seeing index (Obr.), on its own scale. No method uses it.",
        ),
        sa.Column(
            "quality_written",
            sa.Text(),
            nullable=True,
            comment="The seeing as the source gives it, on the source's scale.",
        ),
        sa.PrimaryKeyConstraint("drawing_id", "origin_id", "change_id", name=op.f("statements_pkey")),
        schema="core",
        comment="What a file says of a drawing, where the revisions do not show it: it gave less, or was read again.",
    )
    op.create_index("statements_by_origin", "statements", ["origin_id"], unique=False, schema="core")
    op.alter_column(
        "changes",
        "kind",
        existing_type=sa.TEXT(),
        comment="import, correction, withdrawal, mend, undo, merge, part or reread.",
        existing_comment="import, correction, withdrawal, mend, undo, merge or part.",
        existing_nullable=False,
        schema="core",
    )
    op.alter_column(
        "changes",
        "undoes",
        existing_type=sa.INTEGER(),
        comment="For an undo, the import or reread it takes back.",
        existing_comment="For an undo, the import it takes back.",
        existing_nullable=True,
        schema="core",
    )
    op.add_column(
        "drawing_revisions",
        sa.Column(
            "dropped",
            sa.Boolean(),
            server_default="false",
            nullable=False,
            comment="Whether it is withdrawn because no file holds it any more.",
        ),
        schema="core",
    )
    op.add_column(
        "findings",
        sa.Column(
            "origin_id",
            sa.Integer(),
            autoincrement=False,
            nullable=True,
            comment="For a reread's finding, the import of the file.",
        ),
        schema="core",
    )
    op.alter_column(
        "findings",
        "change_id",
        existing_type=sa.INTEGER(),
        comment="The import or reread that it came from.",
        existing_comment="The import that it came from.",
        existing_nullable=False,
        schema="core",
    )
    op.create_index(
        "findings_by_day",
        "findings",
        [sa.literal_column("(fields ->> 'day')")],
        unique=False,
        schema="core",
        postgresql_where=sa.text("fingerprint IS NOT NULL"),
    )
    op.create_index(
        "findings_by_fingerprint",
        "findings",
        ["fingerprint"],
        unique=False,
        schema="core",
        postgresql_where=sa.text("fingerprint IS NOT NULL"),
    )
    op.create_index(
        "findings_by_import",
        "findings",
        [sa.literal_column("COALESCE(origin_id, change_id)")],
        unique=False,
        schema="core",
        postgresql_where=sa.text("fingerprint IS NOT NULL"),
    )
    op.drop_constraint(op.f("findings_change_id_fkey"), "findings", schema="core", type_="foreignkey")
    op.create_foreign_key(
        op.f("findings_change_id_fkey"),
        "findings",
        "changes",
        ["change_id"],
        ["change_id"],
        source_schema="core",
        referent_schema="core",
    )
    op.create_foreign_key(
        op.f("findings_origin_id_fkey"),
        "findings",
        "imports",
        ["origin_id"],
        ["change_id"],
        source_schema="core",
        referent_schema="core",
    )
    op.add_column(
        "imports",
        sa.Column(
            "reading",
            postgresql.JSONB(astext_type=sa.Text()),
            nullable=True,
            comment="How the file was read; NULL for imports from before this was kept.",
        ),
        schema="core",
    )
    op.add_column(
        "imports",
        sa.Column(
            "folders",
            sa.ARRAY(sa.Text()),
            nullable=True,
            comment="The folders that its reading used; NULL for imports from before this was kept.",
        ),
        schema="core",
    )
    op.add_column(
        "imports",
        sa.Column(
            "place",
            sa.Text(),
            nullable=True,
            comment="A checksum of its whole path, to tell files of one name apart.",
        ),
        schema="core",
    )
    op.alter_column(
        "imports",
        "source",
        existing_type=sa.TEXT(),
        comment="The file's name, with its folders within the call, the inbox or the zip.",
        existing_comment="The file's name, with its path inside the imported folder or zip.",
        existing_nullable=False,
        schema="core",
    )
    op.add_column(
        "reference_values",
        sa.Column("origin_id", sa.Integer(), nullable=True, comment="For a reread's value, the import of the file."),
        schema="core",
    )
    op.alter_column(
        "reference_values",
        "change_id",
        existing_type=sa.INTEGER(),
        comment="The import or reread that brought it. A trigger checks it for all rows at once.",
        existing_comment="The import that brought the value. A trigger checks it for all rows at once.",
        existing_nullable=False,
        schema="core",
    )
    op.alter_column(
        "reference_values",
        "value",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        nullable=True,
        comment="The value; NULL where a reread took it away.",
        existing_comment="The value.",
        schema="core",
    )
    op.execute(KINDS)
    op.execute(GUARDS)
    op.execute(MARK_UNDONE_DRAWINGS)
