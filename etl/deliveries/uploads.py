"""Uploads that wait in the database for their sender's decision."""

import gzip
import io
import re
import secrets
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, Row, delete, func, insert, select, update

from etl import limits
from etl.deliveries import previews, replacing
from etl.deliveries.previews import FilePreview
from etl.deliveries.replacing import Replacement
from etl.files import sources
from etl.files.sources import Source
from etl.wording.archive.deliveries import NotTaken
from store.errors import SunspotError
from store.tables.desk import accounts
from store.tables.uploads import upload_files, uploads

LIFETIME = timedelta(hours=24)
WAITING_BYTES = 500 * limits.MEGABYTE
WAITING_UPLOADS = 200
_SMALL_BYTES = limits.MEGABYTE
_is_alive = uploads.c.sent_at > func.now() - LIFETIME
_is_waiting = uploads.c.imported_at.is_(None)


class NoRoomError(SunspotError):
    """The account has too many uploads, or too many bytes, waiting."""


@dataclass(frozen=True)
class Upload:
    upload_id: str
    account_id: int
    title: str
    is_large: bool
    sent_at: datetime
    imported_at: datetime | None
    is_outdated: bool
    seal: str | None
    files: list[FilePreview]
    """The preview of each file; empty until the preview is made. A file is known by its place in this list."""
    replacement: Replacement | None = None

    @property
    def totals(self) -> Counter[str]:
        """How many rows of the upload's tables are added, revised, quarantined and so on."""
        return sum((Counter(file.counts) for file in self.files if not file.is_a_picture), Counter[str]())

    @property
    def sheets(self) -> Counter[str]:
        """How many scans of the upload's pictures are added or unchanged."""
        return sum((Counter(file.counts) for file in self.files if file.is_a_picture), Counter[str]())

    @property
    def delivery_id(self) -> int | None:
        """The delivery that the upload became, or None until one of its files is stored."""
        return next((file.delivery_id for file in self.files if file.delivery_id), None)

    @property
    def in_order(self) -> list[int]:
        """The files' places, in the order of their names."""
        return sorted(range(len(self.files)), key=lambda at: previews.in_natural_order(self.files[at].source))


def own_name(sent: str) -> str:
    """A file's name without folders and unprintable characters. A browser may send a whole path, or anything else."""
    name = re.split(r"[/\\]", sent)[-1].encode(errors="replace").decode()
    return sources.printable(name)[-255:] if name.strip(". ") else "unnamed"


def names_as_sent(stored: Iterable[str]) -> list[str]:
    """The names of the files that were sent, sorted: `all.zip` stands once for `all.zip/1.csv` and `all.zip/2.csv`."""
    names = {re.split(r"(?<=\.zip)/", name, maxsplit=1, flags=re.IGNORECASE)[0] for name in stored}
    return sorted(names, key=previews.in_natural_order)


def put(
    connection: Connection, account_id: int, files: Sequence[Source], replacement: Replacement | None = None
) -> str:
    """Keep the files as a new upload, and return its id.

    With a `replacement` there need be no `files`, since the delivery's are stored.
    """
    expired = select(uploads.c.upload_id).where(~_is_alive).with_for_update(skip_locked=True)
    connection.execute(delete(uploads).where(uploads.c.upload_id.in_(expired)))
    size = sum(len(file.data) for file in files)
    _require_room(connection, account_id, size)
    upload_id = secrets.token_hex(12)
    stored = replacing.predecessors(connection, replacement) if replacement else []
    names = [file.name for file in files] or names_as_sent(each.source for each in stored)
    title = names[0] + (f" and {len(names) - 1:,} more" if len(names) > 1 else "")
    unpacked_size = sum(_unpacked_size(file.data) for file in files) + sum(each.size for each in stored)
    is_large = max(size, unpacked_size) > _SMALL_BYTES
    upload = {"upload_id": upload_id, "account_id": account_id, "title": title, "size": size, "is_large": is_large}
    connection.execute(insert(uploads).values(upload | (asdict(replacement) if replacement else {})))
    rows = [
        {"upload_id": upload_id, "position": position, "name": file.name, "content": file.data}
        for position, file in enumerate(files)
    ]
    if rows:
        connection.execute(insert(upload_files), rows)
    return upload_id


def _require_room(connection: Connection, account_id: int, size: int) -> None:
    # Two uploads at once must not both take the last of the room.
    connection.execute(select(1).where(accounts.c.account_id == account_id).with_for_update(key_share=True))
    others = waiting(connection, account_id)
    if len(others) >= WAITING_UPLOADS or size + sum(other.size for other in others) > WAITING_BYTES:
        raise NoRoomError(NotTaken.NO_ROOM(uploads=WAITING_UPLOADS, megabytes=WAITING_BYTES // limits.MEGABYTE))


def _unpacked_size(data: bytes) -> int:
    """Roughly how large a zip or gzip is when unpacked, only to tell large work from small.

    The importer judges the packing.
    """
    try:
        if data.startswith(b"\x1f\x8b"):
            return len(gzip.GzipFile(fileobj=io.BytesIO(data)).read(_SMALL_BYTES + 1))
        return sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except sources.BROKEN:
        return len(data)


def waiting(connection: Connection, account_id: int) -> Sequence[Row[Any, Any, Any, Any]]:
    listed = select(uploads.c.upload_id, uploads.c.title, uploads.c.size, uploads.c.sent_at)
    own = listed.where(uploads.c.account_id == account_id, _is_alive, _is_waiting)
    return connection.execute(own.order_by(uploads.c.sent_at.desc())).all()


def find(connection: Connection, account_id: int, upload_id: str) -> Upload | None:
    own = select(uploads).where(uploads.c.upload_id == upload_id, uploads.c.account_id == account_id, _is_alive)
    if (row := connection.execute(own).first()) is None:
        return None
    files = [FilePreview.from_json(file) for file in row.preview or []]
    replacement = Replacement(row.replaces, row.replaced_imports, row.drops_the_rest) if row.replaces else None
    return Upload(
        upload_id,
        account_id,
        row.title,
        row.is_large,
        row.sent_at,
        row.imported_at,
        row.is_outdated,
        row.seal,
        files,
        replacement,
    )


def as_sent(connection: Connection, upload: Upload) -> list[Source]:
    """The upload's files, in a folder named for the account, so that two people's `log.csv` are not taken for versions of one
    file.
    """
    own = select(upload_files).where(upload_files.c.upload_id == upload.upload_id).order_by(upload_files.c.position)
    return [Source(row.name, row.content, (f"desk {upload.account_id}",)) for row in connection.execute(own)]


def unpacked(sent: Iterable[Source]) -> Iterator[Source]:
    size = count = 0
    for file in sent:
        for source in sources.unpack(file):
            size, count = size + len(source.data), count + 1
            if size > limits.UNPACKED_BYTES or count > limits.PACKED_FILES:
                megabytes = limits.UNPACKED_BYTES // limits.MEGABYTE
                yield Source(
                    file.name, problem=NotTaken.TOO_MUCH_PACKED(files=limits.PACKED_FILES, megabytes=megabytes)
                )
                return
            yield source


def keep_preview(connection: Connection, upload: Upload, files: list[FilePreview], *, is_outdated: bool) -> None:
    kept = {"preview": [file.to_json() for file in files], "seal": previews.seal(files), "is_outdated": is_outdated}
    connection.execute(update(uploads).where(uploads.c.upload_id == upload.upload_id, _is_waiting).values(kept))


def mark_imported(connection: Connection, upload: Upload, files: list[FilePreview]) -> bool:
    """Note that the upload is imported, and delete its bytes.

    False if it has meanwhile been imported, discarded or changed.
    """
    as_shown = update(uploads).where(
        uploads.c.upload_id == upload.upload_id, uploads.c.seal == upload.seal, _is_waiting
    )
    done = as_shown.values(imported_at=func.now(), preview=[replace(file, details=None).to_json() for file in files])
    if not connection.execute(done).rowcount:
        return False
    connection.execute(delete(upload_files).where(upload_files.c.upload_id == upload.upload_id))
    return True


def discard(connection: Connection, upload: Upload) -> None:
    connection.execute(delete(uploads).where(uploads.c.upload_id == upload.upload_id, _is_waiting))
