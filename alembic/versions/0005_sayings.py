"""A finding keeps its phrase and values, so that a page can word it anew."""

from alembic import op

revision = "0005"
down_revision = "0004"

SAYINGS_OF_FINDINGS = """
ALTER TABLE core.findings ADD said jsonb;
COMMENT ON COLUMN core.findings.said IS 'The phrase and the values of the message; NULL from before these were kept.';
"""


def upgrade() -> None:
    op.execute(SAYINGS_OF_FINDINGS)
