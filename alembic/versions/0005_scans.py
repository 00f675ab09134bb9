"""The scans of sheets."""

from alembic import op

revision = "0005"
down_revision = "0004"

SCANS = """
CREATE TABLE core.scans (
    scan_id integer PRIMARY KEY,
    change_id integer NOT NULL REFERENCES core.imports,
    page integer NOT NULL,
    screen_file_id integer NOT NULL REFERENCES core.source_files,
    width integer NOT NULL,
    height integer NOT NULL);
CREATE INDEX scans_by_import ON core.scans (change_id);
COMMENT ON TABLE core.scans IS 'One row for each page of an imported picture file.';
COMMENT ON COLUMN core.scans.scan_id IS 'The scan''s number.';
COMMENT ON COLUMN core.scans.change_id IS 'The import of its file, which has the original''s bytes.';
COMMENT ON COLUMN core.scans.page IS 'Its page in that file, counted from 1.';
COMMENT ON COLUMN core.scans.screen_file_id IS 'A JPEG of the upright page for the screen, without metadata.';
COMMENT ON COLUMN core.scans.width IS 'The upright original''s width in pixels.';
COMMENT ON COLUMN core.scans.height IS 'The upright original''s height in pixels.';
CREATE TABLE core.scan_revisions (
    scan_id integer NOT NULL REFERENCES core.scans,
    revision integer NOT NULL,
    change_id integer NOT NULL REFERENCES core.changes,
    observer_id integer NOT NULL REFERENCES core.observers,
    day date CONSTRAINT scan_is_of_the_telescopic_era CHECK (day >= DATE '1600-01-01'),
    minute smallint CONSTRAINT scan_minute_is_within_the_day CHECK (minute BETWEEN 0 AND 1439),
    placed_at integer NOT NULL,
    drawing_id integer,
    centre_x double precision,
    centre_y double precision,
    radius double precision,
    disc_is_sure boolean NOT NULL,
    set_aside boolean NOT NULL,
    PRIMARY KEY (scan_id, revision),
    CONSTRAINT disc_is_whole CHECK (num_nonnulls(centre_x, centre_y, radius) IN (0, 3) AND radius > 0));
CREATE INDEX scan_revisions_by_day ON core.scan_revisions (day);
CREATE INDEX scan_revisions_by_drawing ON core.scan_revisions (drawing_id) WHERE drawing_id IS NOT NULL;
COMMENT ON TABLE core.scan_revisions IS
    'Every version of what is known of a scan. The latest that was not undone counts.';
COMMENT ON COLUMN core.scan_revisions.scan_id IS 'The scan.';
COMMENT ON COLUMN core.scan_revisions.revision IS '1 for the scan as it was added, then 2, 3 and so on.';
COMMENT ON COLUMN core.scan_revisions.change_id IS 'The change that made this revision.';
COMMENT ON COLUMN core.scan_revisions.observer_id IS 'The observer, as the name was spelt.';
COMMENT ON COLUMN core.scan_revisions.day IS
    'The day in UT, from the file''s name or a person; NULL while it waits for one.';
COMMENT ON COLUMN core.scan_revisions.minute IS 'Minutes after midnight UT, if known.';
COMMENT ON COLUMN core.scan_revisions.placed_at IS 'The change that gave it this observer, day and time.';
COMMENT ON COLUMN core.scan_revisions.drawing_id IS 'The drawing that a person typed or measured from it.';
COMMENT ON COLUMN core.scan_revisions.centre_x IS
    'The disc''s centre, in pixels from the left of the upright original.';
COMMENT ON COLUMN core.scan_revisions.centre_y IS 'The disc''s centre, in pixels from the top.';
COMMENT ON COLUMN core.scan_revisions.radius IS 'The disc''s radius in pixels.';
COMMENT ON COLUMN core.scan_revisions.disc_is_sure IS 'Whether the disc was found beyond doubt, or set by a person.';
COMMENT ON COLUMN core.scan_revisions.set_aside IS 'Whether a person said that it is no drawing.';
COMMENT ON COLUMN core.imports.added IS 'Drawings, reference values or scans that were new.';
ALTER TABLE core.changes DROP CONSTRAINT kind_is_known, ADD CONSTRAINT kind_is_known CHECK (kind IN (
    'import', 'correction', 'withdrawal', 'confirmation', 'mend', 'undo', 'merge', 'part', 'rename', 'reread',
    'leave-out', 'recalibration', 'move', 'scan'));
"""
KINDS = (
    "import, correction, withdrawal, confirmation, mend, undo, merge, part, rename, reread, leave-out, "
    "recalibration, move or scan."
)
GUARD_A_PART_OF_THE_ARCHIVE = """
CREATE TRIGGER refuse BEFORE UPDATE OR DELETE OR TRUNCATE ON core.{table}
    FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_change AFTER INSERT ON core.{table} REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_change();
"""


def upgrade() -> None:
    op.execute(SCANS)
    op.alter_column("changes", "kind", comment=KINDS, schema="core")
    for table in "scans", "scan_revisions":
        op.execute(GUARD_A_PART_OF_THE_ARCHIVE.format(table=table))
