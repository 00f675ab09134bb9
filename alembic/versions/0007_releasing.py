"""What the keeper needs to release from a browser."""

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    pass
