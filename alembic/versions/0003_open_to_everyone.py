"""All that the second release adds to the schema, subject by subject."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql
from sqlalchemy.dialects.postgresql import JSONB

revision = "0003"
down_revision = "0002"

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
KINDS = """
ALTER TABLE core.changes DROP CONSTRAINT kind_is_known, ADD CONSTRAINT kind_is_known CHECK (kind IN (
    'import', 'correction', 'withdrawal', 'confirmation', 'mend', 'undo', 'merge', 'part', 'rename', 'reread'));
ALTER TABLE core.changes DROP CONSTRAINT edits_have_a_reason, ADD CONSTRAINT edits_have_a_reason
    CHECK (kind NOT IN ('correction', 'withdrawal', 'confirmation', 'mend') OR coalesce(reason, '') <> '');
COMMENT ON COLUMN core.changes.kind IS
    'import, correction, withdrawal, confirmation, mend, undo, merge, part, rename or reread.';
"""
NAMES = """
ALTER TABLE core.observers ALTER key DROP NOT NULL;
COMMENT ON COLUMN core.observers.key IS
    'The name without differences of case, spacing or Unicode form; NULL if an earlier name has the same.';
"""
DOUBTS = """
ALTER TABLE core.findings ADD drawing_id integer;
COMMENT ON COLUMN core.findings.drawing_id IS 'The drawing whose counts it doubts, as that change left them.';
CREATE INDEX findings_by_drawing ON core.findings (drawing_id) WHERE drawing_id IS NOT NULL;
"""
# Earlier findings know only their line. Where that has several drawings, the message begins with the count in doubt.
LINK_EARLIER_DOUBTS = """
ALTER TABLE core.findings DISABLE TRIGGER refuse;
UPDATE core.findings SET drawing_id = doubted.drawing_id
FROM (SELECT DISTINCT ON (f.finding_id) f.finding_id, r.drawing_id
      FROM core.findings f JOIN core.drawing_revisions r USING (change_id, line)
      WHERE f.kind IN ('far from other observers', 'far from the days around', 'far from the reference')
        AND f.sheet IS NOT DISTINCT FROM r.sheet
      ORDER BY f.finding_id, split_part(f.message, ' ', 1) IN (r.groups::text, r.spots::text) DESC NULLS LAST) doubted
WHERE findings.finding_id = doubted.finding_id;
ALTER TABLE core.findings ENABLE TRIGGER refuse;
"""
NUMBER_CHANGE = """
-- The lock is held until commit, so changes become visible in the order of their numbers.
CREATE OR REPLACE FUNCTION core.number_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    LOCK TABLE core.archive_lock IN SHARE UPDATE EXCLUSIVE MODE;
    NEW.change_id := (SELECT coalesce(max(change_id), 0) + 1 FROM core.changes);
    NEW.login := session_user;
    NEW.changed_at := pg_catalog.now();
    RETURN NEW;
END $$
"""


def upgrade() -> None:
    mending()
    citing()
    holds()
    keeper()
    waits()


def mending() -> None:
    """How each file was read and what it says of its drawings, so that it can be undone, replaced or read again."""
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
    op.execute(GUARDS)
    op.execute(MARK_UNDONE_DRAWINGS)


def citing() -> None:
    """How each release is exported and cited, and the folders that releases go to."""
    for column in (
        sa.Column(
            "export_format",
            sa.Integer(),
            nullable=False,
            server_default="1",
            comment="Which files and columns its export has.",
        ),
        sa.Column(
            "citation",
            JSONB(),
            nullable=False,
            server_default="{}",
            comment="Its creators, contact, licence and DOI, where set.",
        ),
    ):
        op.add_column("releases", column, schema="core")
    op.create_table(
        "citation_settings",
        sa.Column("setting_id", sa.Integer(), sa.Identity(), primary_key=True, comment="Rises with each setting."),
        sa.Column(
            "citation", JSONB(), nullable=False, comment="The publisher, creators, contact, licence and reserved DOI."
        ),
        sa.Column("author", sa.Text(), nullable=False, comment="Who set them."),
        sa.Column(
            "set_at",
            sa.DateTime(timezone=True),
            nullable=False,
            server_default=sa.func.now(),
            comment="When they were set.",
        ),
        schema="core",
        comment="How releases are to be cited. The last row is in force.",
    )
    op.create_table(
        "release_folders",
        sa.Column("path", sa.Text(), primary_key=True, comment="The folder, on the scheduler's machine."),
        sa.Column(
            "chosen_at",
            sa.DateTime(timezone=True),
            nullable=False,
            server_default=sa.func.now(),
            comment="When a scheduler last turned to it.",
        ),
        schema="core",
        comment="The folders that releases were published in. The one chosen last is in use.",
    )


def holds() -> None:
    """Doubts about drawings, their confirmation, and renamed observers."""
    for statements in (KINDS, NAMES, DOUBTS, LINK_EARLIER_DOUBTS):
        op.execute(statements)


def keeper() -> None:
    """Messages to the keeper, the service's troubles, and a new try for a held slot."""
    op.create_table(
        "services",
        sa.Column("cron", sa.Text(), nullable=False, comment="The expression and its time zone."),
        sa.Column("poll", sa.Interval(), nullable=False, comment="How often it looks for work."),
        sa.Column(
            "started_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When it started.",
        ),
        sa.PrimaryKeyConstraint("cron", name=op.f("services_pkey")),
        schema="core",
        comment="Schedules whose scheduler has started and not signed off, so that silence is a failure.",
    )
    op.create_table(
        "troubles",
        sa.Column("subject", sa.Text(), nullable=False, comment="What is in trouble, such as the inbox."),
        sa.Column("message", sa.Text(), nullable=False, comment="What is wrong, in words."),
        sa.PrimaryKeyConstraint("subject", name=op.f("troubles_pkey")),
        schema="core",
        comment="What was wrong at the scheduler's last look, where only it can see that.",
    )
    op.create_table(
        "messages",
        sa.Column(
            "message_id", sa.Integer(), sa.Identity(always=False), nullable=False, comment="The message's number."
        ),
        sa.Column(
            "kind",
            sa.Text(),
            nullable=False,
            comment="release, withdrawal, refusal, repair, hold, failure or recovery; start is never sent.",
        ),
        sa.Column(
            "subject",
            sa.Text(),
            nullable=False,
            comment="What it is about: a version, an attempt's number, or what is in trouble.",
        ),
        sa.Column("body", sa.Text(), nullable=False, comment="What it says."),
        sa.Column(
            "noted_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("now()"),
            nullable=False,
            comment="When the scheduler noticed it.",
        ),
        sa.Column(
            "reached",
            sa.ARRAY(sa.Integer()),
            nullable=False,
            comment="The addresses that took it, by their place in SUNSPOTDB_NOTIFY.",
        ),
        sa.Column("error", sa.Text(), nullable=True, comment="Why the last try to send it failed."),
        sa.Column(
            "settled_at", sa.DateTime(timezone=True), nullable=True, comment="When no address was left to send it to."
        ),
        sa.CheckConstraint(
            "kind IN ('release', 'withdrawal', 'refusal', 'repair', 'hold', 'failure', 'recovery', 'start')",
            name="message_kind_is_known",
        ),
        sa.PrimaryKeyConstraint("message_id", name=op.f("messages_pkey")),
        schema="core",
        comment="Messages to the keeper, sent or still to send. The addresses are secret, and are stored nowhere.",
    )
    op.create_index("messages_by_subject", "messages", ["kind", "subject"], schema="core")
    op.execute("DROP INDEX core.a_slot_runs_once")
    op.execute("CREATE UNIQUE INDEX a_slot_runs_once ON core.attempts (slot) WHERE outcome NOT IN ('failed', 'held')")


def waits() -> None:
    """Locks that no read-only login can take."""
    for view in ("archive_lock", "releases_lock", "scheduler_lock"):
        op.execute(f"CREATE VIEW core.{view} AS SELECT WHERE false")
        op.execute(f"COMMENT ON VIEW core.{view} IS 'Holds nothing. Writers take turns by locking it.'")
    op.execute(NUMBER_CHANGE)
