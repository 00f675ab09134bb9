"""The marks of sheets."""

from alembic import op

revision = "0006"
down_revision = "0005"

MARKS = """
CREATE TABLE core.measurements (
    change_id integer PRIMARY KEY REFERENCES core.changes,
    scan_id integer NOT NULL REFERENCES core.scans,
    drawing_id integer NOT NULL,
    centre_x double precision NOT NULL,
    centre_y double precision NOT NULL,
    radius double precision NOT NULL CONSTRAINT measured_disc_has_a_size CHECK (radius > 0),
    top text NOT NULL CONSTRAINT top_is_known CHECK (top IN ('celestial', 'solar')),
    turn double precision NOT NULL,
    mirrored boolean NOT NULL,
    regions_day date NOT NULL);
CREATE INDEX measurements_by_scan ON core.measurements (scan_id);
CREATE TABLE core.marks (
    change_id integer NOT NULL REFERENCES core.measurements,
    number integer NOT NULL,
    x double precision NOT NULL,
    y double precision NOT NULL,
    spots integer NOT NULL CONSTRAINT marked_group_has_a_spot CHECK (spots > 0),
    group_class text,
    region text,
    PRIMARY KEY (change_id, number));
COMMENT ON TABLE core.measurements IS
    'Each time that a person marked the groups on a scan. Of a drawing''s, the latest that is not undone counts.';
COMMENT ON COLUMN core.measurements.change_id IS 'The change that it is.';
COMMENT ON COLUMN core.measurements.scan_id IS 'The scan.';
COMMENT ON COLUMN core.measurements.drawing_id IS 'The drawing that it gives its single groups.';
COMMENT ON COLUMN core.measurements.centre_x IS 'The centre of the disc, in pixels from the left.';
COMMENT ON COLUMN core.measurements.centre_y IS 'The centre of the disc, in pixels from the top.';
COMMENT ON COLUMN core.measurements.radius IS 'The radius of the disc, in pixels.';
COMMENT ON COLUMN core.measurements.top IS 'Which north the sheet is drawn to: celestial or solar.';
COMMENT ON COLUMN core.measurements.turn IS 'Degrees by which that north lies clockwise from the top of the picture.';
COMMENT ON COLUMN core.measurements.mirrored IS 'Whether west is on the left when north is up.';
COMMENT ON COLUMN core.measurements.regions_day IS 'The day for which the regions of its marks were looked up.';
COMMENT ON TABLE core.marks IS 'The groups of a measurement, as pixels of the upright original.';
COMMENT ON COLUMN core.marks.change_id IS 'The measurement.';
COMMENT ON COLUMN core.marks.number IS 'Its place among the marks, from 1.';
COMMENT ON COLUMN core.marks.x IS 'Pixels from the left.';
COMMENT ON COLUMN core.marks.y IS 'Pixels from the top.';
COMMENT ON COLUMN core.marks.spots IS 'Its number of spots.';
COMMENT ON COLUMN core.marks.group_class IS 'Its Zurich or McIntosh class.';
COMMENT ON COLUMN core.marks.region IS 'The number of the region that other witnesses saw there.';
ALTER TABLE core.changes DROP CONSTRAINT kind_is_known, ADD CONSTRAINT kind_is_known CHECK (kind IN (
    'import', 'correction', 'withdrawal', 'confirmation', 'mend', 'undo', 'merge', 'part', 'rename', 'reread',
    'leave-out', 'recalibration', 'move', 'scan', 'measurement'));
"""
KINDS = (
    "import, correction, withdrawal, confirmation, mend, undo, merge, part, rename, reread, leave-out, "
    "recalibration, move, scan or measurement."
)
GUARD_A_PART_OF_THE_ARCHIVE = """
CREATE TRIGGER refuse BEFORE UPDATE OR DELETE OR TRUNCATE ON core.{table}
    FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_change AFTER INSERT ON core.{table} REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_change();
"""


def upgrade() -> None:
    op.execute(MARKS)
    op.alter_column("changes", "kind", comment=KINDS, schema="core")
    for table in "measurements", "marks":
        op.execute(GUARD_A_PART_OF_THE_ARCHIVE.format(table=table))
