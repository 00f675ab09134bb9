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
HALVES_ADD_UP = """
ALTER TABLE core.drawing_revisions ADD CONSTRAINT halves_of_{0}_add_up CHECK (
    num_nonnulls({0}_north, {0}_south) = 0 OR ({0}_north >= 0 AND {0}_south >= 0 AND {0}_north + {0}_south = {0}) IS TRUE)
"""
QUANTITIES = """
ALTER TABLE core.reference_series DROP CONSTRAINT quantity_is_known, ADD CONSTRAINT quantity_is_known
    CHECK (quantity IN ('sunspot_number', 'sunspot_number_north', 'sunspot_number_south', 'groups', 'other'));
COMMENT ON COLUMN core.reference_series.quantity IS
    'sunspot_number, sunspot_number_north, sunspot_number_south, groups or other.';
"""
GUARD_SINGLE_GROUPS = """
CREATE TRIGGER refuse BEFORE UPDATE OR DELETE OR TRUNCATE ON core.single_groups
    FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_change AFTER INSERT ON core.single_groups REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_change();
"""
# A function's columns cannot change, and dropping it would take researchers' views along. So it is moved aside.
SET_DRAWINGS_AT_ASIDE = """
DO $$ BEGIN
    IF to_regprocedure('public.drawings_at(integer)') IS NOT NULL THEN
        ALTER FUNCTION public.drawings_at(integer) RENAME TO former_drawings_at;
        ALTER FUNCTION public.former_drawings_at(integer) SET SCHEMA core;
    END IF;
END $$
"""
GUARD_SLIPS = """
CREATE TRIGGER refuse BEFORE UPDATE OR TRUNCATE ON core.slips FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_run AFTER INSERT ON core.slips REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_run();
CREATE TRIGGER require_deleted_run AFTER DELETE ON core.slips REFERENCING OLD TABLE AS removed
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_deleted_run();
"""
# A function's columns cannot change, and dropping it would take researchers' views along. So it is moved aside.
# explain_day calls explain_run_day by name, and so must first stop asking for all of its columns.
SET_EXPLAIN_DAY_ASIDE = """
DO $$ BEGIN
    IF to_regprocedure('public.explain_day(date, text)') IS NOT NULL THEN
        CREATE OR REPLACE FUNCTION public.explain_day(on_day date, version text DEFAULT NULL)
        RETURNS TABLE (observer text, "time" time, quality float8, groups integer, spots integer,
                       k_groups float8, k_spots float8, weight_groups float8, weight_spots float8,
                       unused_because text, drawing_id integer, source text, sheet text, line integer)
        LANGUAGE sql STABLE AS '
            SELECT observer, "time", quality, groups, spots, k_groups, k_spots, weight_groups, weight_spots,
                   unused_because, drawing_id, source, sheet, line
            FROM public.explain_run_day(core.run_of(version), on_day)';
        ALTER FUNCTION public.explain_day(date, text) RENAME TO former_explain_day;
        ALTER FUNCTION public.former_explain_day(date, text) SET SCHEMA core;
        ALTER FUNCTION public.explain_run_day(integer, date) RENAME TO former_explain_run_day;
        ALTER FUNCTION public.former_explain_run_day(integer, date) SET SCHEMA core;
    END IF;
END $$
"""
UPLOAD_TABLES = """
CREATE TABLE desk.uploads (
    upload_id text PRIMARY KEY,
    account_id integer NOT NULL REFERENCES desk.accounts ON DELETE CASCADE,
    title text NOT NULL,
    size bigint NOT NULL,
    is_large boolean NOT NULL,
    sent_at timestamptz NOT NULL DEFAULT now(),
    preview json,
    seal text,
    is_outdated boolean NOT NULL DEFAULT false,
    imported_at timestamptz
);
CREATE TABLE desk.upload_files (
    upload_id text REFERENCES desk.uploads ON DELETE CASCADE,
    position integer,
    name text NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (upload_id, position)
);
CREATE TABLE desk.remembered_answers (
    account_id integer REFERENCES desk.accounts ON DELETE CASCADE,
    layout text,
    options jsonb NOT NULL,
    source text NOT NULL,
    PRIMARY KEY (account_id, layout)
);
COMMENT ON TABLE desk.uploads IS 'Files sent together, with their preview. A row lasts a day.';
COMMENT ON COLUMN desk.uploads.upload_id IS 'The random part of the preview''s address.';
COMMENT ON COLUMN desk.uploads.account_id IS 'Who sent it.';
COMMENT ON COLUMN desk.uploads.title IS 'The first file''s name, and how many follow.';
COMMENT ON COLUMN desk.uploads.size IS 'The bytes sent.';
COMMENT ON COLUMN desk.uploads.is_large IS 'Whether it waits its turn among the large ones.';
COMMENT ON COLUMN desk.uploads.sent_at IS 'When it was sent.';
COMMENT ON COLUMN desk.uploads.preview IS 'How each file is read, and what it would change.';
COMMENT ON COLUMN desk.uploads.seal IS 'A digest of that, which the import must match.';
COMMENT ON COLUMN desk.uploads.is_outdated IS 'Whether an import found the archive changed.';
COMMENT ON COLUMN desk.uploads.imported_at IS 'Set in the transaction that imports it.';
COMMENT ON TABLE desk.upload_files IS 'The bytes of an upload, until it is imported.';
COMMENT ON COLUMN desk.upload_files.upload_id IS 'The upload.';
COMMENT ON COLUMN desk.upload_files.position IS 'The file''s place in it.';
COMMENT ON COLUMN desk.upload_files.name IS 'The file''s own name.';
COMMENT ON COLUMN desk.upload_files.content IS 'The file as sent.';
COMMENT ON TABLE desk.remembered_answers IS 'How a person''s last file of each layout was read.';
COMMENT ON COLUMN desk.remembered_answers.account_id IS 'Who answered.';
COMMENT ON COLUMN desk.remembered_answers.layout IS 'A digest of the file''s titles.';
COMMENT ON COLUMN desk.remembered_answers.options IS 'The answers, as options of an import.';
COMMENT ON COLUMN desk.remembered_answers.source IS 'That file''s name.';
"""


def upgrade() -> None:
    mending()
    citing()
    holds()
    keeper()
    waits()
    hemispheres()
    split()
    filled()
    accounts()
    uploads()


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


def hemispheres() -> None:
    """The halves of drawings, and their single groups."""
    halves()
    single_groups()


def halves() -> None:
    for table in ("drawing_revisions", "statements"):
        for total in ("groups", "spots"):
            for half in ("north", "south"):
                comment = f"The {total} in the {half}ern hemisphere, if known."
                op.add_column(table, sa.Column(f"{total}_{half}", sa.SmallInteger(), comment=comment), schema="core")
        comment = "A checksum of its single groups, which names them in single_groups."
        op.add_column(table, sa.Column("group_set", sa.Integer(), comment=comment), schema="core")
    for total in ("groups", "spots"):
        op.execute(HALVES_ADD_UP.format(total))
    op.execute(QUANTITIES)
    op.execute(SET_DRAWINGS_AT_ASIDE)


def single_groups() -> None:
    keys = {
        "drawing_id": "The drawing.",
        "group_set": "The checksum of the set that the group belongs to.",
        "number": "Its place in the set.",
        "change_id": "The change that stored it. A trigger checks it for all rows at once.",
        "origin_id": "The import whose file has it.",
    }
    op.create_table(
        "single_groups",
        *(sa.Column(name, sa.Integer(), nullable=False, comment=comment) for name, comment in keys.items()),
        sa.Column("line", sa.Integer(), nullable=False, comment="The line of that file."),
        sa.Column("spots", sa.Integer(), comment="Its number of spots."),
        sa.Column("latitude", sa.Double(), comment="Degrees, north positive."),
        sa.Column(
            "central_meridian_distance", sa.Double(), comment="Degrees from the central meridian, west positive."
        ),
        sa.Column("area", sa.Double(), comment="Millionths of the hemisphere."),
        sa.Column("hemisphere", sa.Text(), comment="north or south."),
        sa.Column("group_class", sa.Text(), comment="Its Zurich or McIntosh class."),
        sa.Column("region", sa.Text(), comment="Its region's number."),
        sa.Column("sheet", sa.Text(), comment="The sheet of the workbook."),
        sa.CheckConstraint("latitude BETWEEN -90 AND 90", name="latitude_is_on_the_sun"),
        sa.CheckConstraint("hemisphere IN ('north', 'south')", name="hemisphere_is_known"),
        sa.PrimaryKeyConstraint(*keys, name="single_groups_pkey"),
        schema="core",
        comment="The groups of a drawing, as each file gave them. The drawing's revision says which set counts.",
    )
    op.execute(GUARD_SINGLE_GROUPS)


def split() -> None:
    """The north's part of each day of a series."""
    for name in ("groups", "spots"):
        comment = f"The north's part of {name}; the rest is the south's. NULL if the day has no split."
        op.add_column("series", sa.Column(f"{name}_north", sa.Double(), comment=comment), schema="core")
    op.create_check_constraint(
        "north_is_part_of_the_total",
        "series",
        "groups_north BETWEEN 0 AND groups AND spots_north BETWEEN 0 AND spots",
        schema="core",
    )


def filled() -> None:
    """Filled days, unsmoothed values and slips."""
    filled_days()
    slips()
    op.execute(SET_EXPLAIN_DAY_ASIDE)
    split = sa.text("groups_north IS NOT NULL")
    op.create_index(
        "drawing_revisions_split", "drawing_revisions", ["groups_north"], schema="core", postgresql_where=split
    )


def filled_days() -> None:
    for name in ("groups", "spots"):
        comment = f"Continuous method: the {name} of the day's own drawings alone."
        op.add_column("series", sa.Column(f"{name}_unsmoothed", sa.Double(), comment=comment), schema="core")
    op.alter_column("series", "observers", comment="How many observers contributed; 0 on a filled day.", schema="core")
    op.drop_constraint("someone_observed", "series", schema="core")
    op.create_check_constraint("observers_are_not_negative", "series", "observers >= 0", schema="core")


def slips() -> None:
    op.create_table(
        "slips",
        sa.Column("run_id", sa.Integer(), nullable=False, comment="The run."),
        sa.Column("drawing_id", sa.Integer(), nullable=False, comment="The drawing."),
        sa.Column(
            "expected_groups", sa.Double(), nullable=False, comment="The groups expected, on the observer's own scale."
        ),
        sa.Column("expected_spots", sa.Double(), comment="The same for spots."),
        sa.ForeignKeyConstraint(["run_id"], ["core.runs.run_id"], name="slips_run_id_fkey", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("run_id", "drawing_id", name="slips_pkey"),
        schema="core",
        comment="What a run expected instead of each drawing that it took for a slip.",
    )
    op.execute(GUARD_SLIPS)


def accounts() -> None:
    """Accounts for the site, in a schema that no role is granted."""
    op.execute("CREATE SCHEMA desk")
    moment = sa.DateTime(timezone=True)
    op.create_table(
        "accounts",
        sa.Column("account_id", sa.Integer(), sa.Identity(), nullable=False, comment="The account's number."),
        sa.Column(
            "name", sa.Text(), nullable=False, comment="The name to sign in with, and the author of its changes."
        ),
        sa.Column("key", sa.Text(), nullable=False, comment="The name without case or spaces."),
        sa.Column("role", sa.Text(), nullable=False, comment="digitiser or researcher."),
        sa.Column("password_hash", sa.Text(), comment="By Argon2; NULL until an invitation is accepted."),
        sa.Column(
            "created_at", moment, server_default=sa.func.now(), nullable=False, comment="When it was first invited."
        ),
        sa.CheckConstraint("role IN ('digitiser', 'researcher')", name="role_is_known"),
        sa.PrimaryKeyConstraint("account_id", name="accounts_pkey"),
        sa.UniqueConstraint("key", name="accounts_key_key"),
        schema="desk",
        comment="The people who can sign in.",
    )
    of_tokens = {
        "invitations": "Links that set an account's password, once.",
        "sessions": "Browsers that are signed in.",
    }
    for table, comment in of_tokens.items():
        about_hash = "The token's SHA-256. The token itself is stored nowhere."
        op.create_table(
            table,
            sa.Column("token_hash", sa.LargeBinary(), nullable=False, comment=about_hash),
            sa.Column("account_id", sa.Integer(), nullable=False, comment="Whose it is."),
            sa.Column("expires_at", moment, nullable=False, comment="When it stops working."),
            sa.ForeignKeyConstraint(
                ["account_id"], ["desk.accounts.account_id"], name=f"{table}_account_id_fkey", ondelete="CASCADE"
            ),
            sa.PrimaryKeyConstraint("token_hash", name=f"{table}_pkey"),
            schema="desk",
            comment=comment,
        )


def uploads() -> None:
    """Files sent to the desk, and remembered answers."""
    op.execute(UPLOAD_TABLES)
