"""Why a whole file is refused."""

from store.errors import SunspotError


class UnreadableError(SunspotError):
    """The file cannot be read safely. The importer puts the file's name in front."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")
