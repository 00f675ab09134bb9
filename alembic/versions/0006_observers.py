"""What the keeper knows about observers."""

from alembic import op

revision = "0006"
down_revision = "0005"

OBSERVER_FACTS = """
ALTER TABLE core.changes DROP CONSTRAINT kind_is_known, DROP CONSTRAINT edits_have_a_reason,
    ADD CONSTRAINT kind_is_known CHECK (kind IN ('import', 'correction', 'withdrawal', 'confirmation', 'mend',
        'undo', 'merge', 'part', 'rename', 'reread', 'leave-out', 'recalibration')),
    ADD CONSTRAINT edits_have_a_reason CHECK (
        kind NOT IN ('correction', 'withdrawal', 'confirmation', 'mend', 'leave-out', 'recalibration')
        OR coalesce(reason, '') <> '');
COMMENT ON COLUMN core.changes.kind IS
    'import, correction, withdrawal, confirmation, mend, undo, merge, part, rename, reread, leave-out or recalibration.';
COMMENT ON COLUMN core.changes.undoes IS 'For an undo, the change that it takes back.';

CREATE TABLE core.observer_facts (
    change_id integer PRIMARY KEY REFERENCES core.changes,
    observer_id integer NOT NULL REFERENCES core.observers,
    first_day date,
    last_day date,
    CONSTRAINT period_is_in_order CHECK (first_day <= last_day)
);
COMMENT ON TABLE core.observer_facts IS 'Periods in which an observer is left out, and days of recalibration.';
COMMENT ON COLUMN core.observer_facts.change_id IS 'The change, whose kind says which of the two it is.';
COMMENT ON COLUMN core.observer_facts.observer_id IS 'The spelling that was named. It holds for whomever that stands for.';
COMMENT ON COLUMN core.observer_facts.first_day IS 'The day of recalibration, or the first left out; NULL if open.';
COMMENT ON COLUMN core.observer_facts.last_day IS 'The last day left out; NULL if open, and for a recalibration.';
CREATE TRIGGER refuse BEFORE UPDATE OR DELETE OR TRUNCATE ON core.observer_facts
    FOR EACH STATEMENT EXECUTE FUNCTION core.refuse();
CREATE TRIGGER require_open_change AFTER INSERT ON core.observer_facts REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION core.require_open_change();
"""
COEFFICIENTS_OF_SPELLS = """
ALTER TABLE core.coefficients ADD since date NOT NULL DEFAULT '1600-01-01';
COMMENT ON COLUMN core.coefficients.since IS
    'The day of the first drawing after a recalibration; 1600-01-01 before any.';
ALTER TABLE core.coefficients DROP CONSTRAINT coefficients_pkey,
    ADD CONSTRAINT coefficients_pkey PRIMARY KEY (run_id, iteration, observer_id, since);
"""


def upgrade() -> None:
    op.execute(OBSERVER_FACTS)
    op.execute(COEFFICIENTS_OF_SPELLS)
