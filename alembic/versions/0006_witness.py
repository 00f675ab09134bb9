"""Doubts of whole months, and moves of them."""

from alembic import op

revision = "0006"
down_revision = "0005"

MONTH_VERDICTS = """
ALTER TABLE core.changes DROP CONSTRAINT kind_is_known, DROP CONSTRAINT edits_have_a_reason,
    ADD CONSTRAINT kind_is_known CHECK (kind IN ('import', 'correction', 'withdrawal', 'confirmation', 'mend',
        'undo', 'merge', 'part', 'rename', 'reread', 'leave-out', 'recalibration', 'move')),
    ADD CONSTRAINT edits_have_a_reason CHECK (
        kind NOT IN ('correction', 'withdrawal', 'confirmation', 'mend', 'leave-out', 'recalibration', 'move')
        OR coalesce(reason, '') <> '');
COMMENT ON COLUMN core.changes.kind IS
    'import, correction, withdrawal, confirmation, mend, undo, merge, part, rename, reread, leave-out, recalibration or move.';

CREATE TABLE core.month_verdicts (
    drawing_id integer,
    change_id integer REFERENCES core.changes,
    day date NOT NULL,
    better_month date,
    found_at integer,
    PRIMARY KEY (drawing_id, change_id),
    CONSTRAINT doubt_has_its_finding CHECK ((better_month IS NULL) = (found_at IS NULL))
);
CREATE INDEX month_verdicts_by_finding ON core.month_verdicts (change_id, found_at);
COMMENT ON TABLE core.month_verdicts IS 'The drawings of months that were put in doubt, or cleared of it. The latest counts.';
COMMENT ON COLUMN core.month_verdicts.drawing_id IS 'The drawing.';
COMMENT ON COLUMN core.month_verdicts.change_id IS 'The change at which its month was judged.';
COMMENT ON COLUMN core.month_verdicts.day IS 'Its day at that time. The verdict holds while it is on that day.';
COMMENT ON COLUMN core.month_verdicts.better_month IS 'The first day of the month that fits better; NULL if cleared.';
COMMENT ON COLUMN core.month_verdicts.found_at IS 'The drawing_id of the one finding that the change made for the month.';
CREATE TRIGGER refuse BEFORE UPDATE OR DELETE OR TRUNCATE ON core.month_verdicts
    FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_change AFTER INSERT ON core.month_verdicts REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_change();
"""


def upgrade() -> None:
    op.execute(MONTH_VERDICTS)
