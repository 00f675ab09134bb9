"""An upload can replace a delivery."""

from alembic import op

revision = "0009"
down_revision = "0008"

REPLACING = """
ALTER TABLE desk.uploads
    ADD replaces integer,
    ADD replaced_imports integer[],
    ADD drops_the_rest boolean NOT NULL DEFAULT false;
COMMENT ON COLUMN desk.uploads.replaces IS 'The delivery whose place it is to take.';
COMMENT ON COLUMN desk.uploads.replaced_imports IS 'The imports of that delivery which stood when it was sent.';
COMMENT ON COLUMN desk.uploads.drops_the_rest IS 'Whether those go for which no file was sent.';
"""


def upgrade() -> None:
    op.execute(REPLACING)
