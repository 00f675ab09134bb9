"""Doubts about drawings, their confirmation, and renamed observers."""

from alembic import op

revision = "0005"
down_revision = "0004"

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


def upgrade() -> None:
    for statements in (KINDS, NAMES, DOUBTS, LINK_EARLIER_DOUBTS):
        op.execute(statements)
