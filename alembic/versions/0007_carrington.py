"""A single group keeps its Carrington longitude."""

from alembic import op

revision = "0007"
down_revision = "0006"

CARRINGTON_LONGITUDE = """
ALTER TABLE core.single_groups ADD carrington_longitude double precision;
COMMENT ON COLUMN core.single_groups.carrington_longitude IS 'Degrees from 0 to 360, as the file gives it.';
"""


def upgrade() -> None:
    op.execute(CARRINGTON_LONGITUDE)
