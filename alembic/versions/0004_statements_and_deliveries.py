"""All that the third release adds to the schema, subject by subject."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

UNDOING_A_REPLACEMENT = """
ALTER TABLE core.changes DROP CONSTRAINT changes_undoes_key;
CREATE INDEX changes_by_undoes ON core.changes (undoes) WHERE undoes IS NOT NULL;
CREATE INDEX changes_by_rests_on ON core.changes (rests_on) WHERE rests_on IS NOT NULL;
COMMENT ON COLUMN core.changes.rests_on IS
    'For a mend, or the undo of a replaced import: the import whose undo takes this back too.';
"""
# Earlier versions named the replacing import only in the undo's reason. Where that import has since been taken back,
# the link is left out, because it would bring the replaced import back into states of the archive that are past.
LINK_EARLIER_REPLACEMENTS = """
WITH RECURSIVE replacements AS (
    SELECT undo.change_id, undo.undoes, import.change_id AS replacing
    FROM core.changes undo JOIN core.changes import USING (changed_at)
    WHERE undo.kind = 'undo' AND undo.reason = 'Replaced by import ' || import.change_id || '.'),
lasting AS (
    SELECT * FROM replacements r WHERE NOT EXISTS (SELECT FROM core.changes WHERE undoes = r.replacing)
    UNION SELECT r.* FROM replacements r JOIN lasting ON lasting.undoes = r.replacing)
UPDATE core.changes c SET rests_on = lasting.replacing FROM lasting WHERE lasting.change_id = c.change_id
"""
# What an earlier correction gave is what it changed.
CELLS_OF_EARLIER_CORRECTIONS = """
UPDATE core.changes c SET cells = ARRAY(
    SELECT cell.key
    FROM core.drawing_revisions r
    JOIN core.drawing_revisions was ON was.drawing_id = r.drawing_id AND was.revision = r.revision - 1,
         jsonb_each(to_jsonb(r)) cell
    WHERE r.change_id = c.change_id AND r.change_id <> r.origin_id AND cell.value <> to_jsonb(was) -> cell.key
      AND cell.key IN ('observer_id', 'station_id', 'instrument_id', 'day', 'minute', 'quality', 'groups', 'spots',
                       'groups_north', 'groups_south', 'spots_north', 'spots_south')
    ORDER BY cell.key)
WHERE c.kind = 'correction'
"""
SEVERAL_STATEMENTS_OF_A_FILE = """
ALTER TABLE core.statements ADD number integer NOT NULL DEFAULT 1;
COMMENT ON COLUMN core.statements.number IS '1, and 2 and so on where further rows of the file are this drawing too.';
ALTER TABLE core.statements DROP CONSTRAINT statements_pkey,
    ADD CONSTRAINT statements_pkey PRIMARY KEY (drawing_id, origin_id, change_id, number);
CREATE INDEX statements_by_day ON core.statements (day);
"""
NAMES_OF_UNDONE_SERIES = """
ALTER TABLE core.reference_series DROP CONSTRAINT reference_series_name_key,
    ADD CONSTRAINT reference_series_name_quantity_period_key UNIQUE (name, quantity, period);
COMMENT ON COLUMN core.reference_series.name IS 'Its name, in small letters. Of one name, only one series has values.';
"""
KINDS_OF_MESSAGES = """
ALTER TABLE core.messages DROP CONSTRAINT message_kind_is_known, ADD CONSTRAINT message_kind_is_known CHECK (
    kind IN ('release', 'withdrawal', 'delivery', 'refusal', 'repair', 'hold', 'failure', 'recovery', 'start'));
COMMENT ON COLUMN core.messages.kind IS
    'release, withdrawal, delivery, refusal, repair, hold, failure or recovery; start is never sent.';
"""


def upgrade() -> None:
    statements()
    deliveries()


def statements() -> None:
    """What it takes to work a drawing out from all that files and people have said of it."""
    op.execute(UNDOING_A_REPLACEMENT)
    op.execute(SEVERAL_STATEMENTS_OF_A_FILE)
    op.execute(NAMES_OF_UNDONE_SERIES)
    comment = "The columns of a drawing whose values a person gave."
    op.add_column("changes", sa.Column("cells", sa.ARRAY(sa.Text()), comment=comment), schema="core")
    op.execute("ALTER TABLE core.changes DISABLE TRIGGER refuse")
    op.execute(LINK_EARLIER_REPLACEMENTS)
    op.execute(CELLS_OF_EARLIER_CORRECTIONS)
    op.execute("ALTER TABLE core.changes ENABLE TRIGGER refuse")


def deliveries() -> None:
    """Files that came together."""
    comment = "The first import of the files that came together; NULL for imports from before this was kept."
    op.add_column("imports", sa.Column("delivery_id", sa.Integer(), comment=comment), schema="core")
    op.create_index("imports_by_file", "imports", ["file_id"], schema="core")
    op.create_index("imports_by_place", "imports", ["place"], schema="core")
    op.execute(KINDS_OF_MESSAGES)
