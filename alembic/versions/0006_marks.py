"""The marks of sheets."""

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    pass
