"""Doubts of whole months."""

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    pass
