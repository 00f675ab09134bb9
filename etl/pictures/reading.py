"""The pages of a picture file, from a child process that decodes one file after another."""

import atexit
import json
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import IO

from etl import limits
from etl.errors import UnreadableError
from etl.files.binary import children
from etl.geometry.sheet import Disc
from etl.pictures import kinds
from etl.wording.reading.pictures import Pictures
from store import sayings

SECONDS_A_PAGE = 60
_IDLE_SECONDS = 30
_LENGTH_BYTES = 4


@dataclass(frozen=True)
class Page:
    number: int
    """Counted from 1."""
    width: int
    height: int
    """The width and height are those of the upright original, in whose pixels the disc is given too."""
    screen: bytes
    """A JPEG of the whole upright page, perhaps smaller, without metadata."""
    disc: Disc | None
    sure: bool


def pages(data: bytes) -> list[Page]:
    """Decode a picture file into its pages. The bytes say what kind it is, whatever the file is named."""
    kind = kinds.kind_of(data)
    if not data:
        raise UnreadableError(Pictures.EMPTY())
    if len(data) > limits.SCAN_BYTES:
        raise UnreadableError(Pictures.TOO_MANY_BYTES(megabytes=limits.SCAN_BYTES // limits.MEGABYTE))
    if kind is None:
        raise UnreadableError(Pictures.NOT_A_PICTURE())
    if kind not in kinds.READ:
        raise UnreadableError(Pictures.HEIC() if kind == kinds.HEIC else Pictures.OTHER_FORMAT(format=kind))
    return _DECODER.pages(data)


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    length = int.from_bytes(pipe.read(_LENGTH_BYTES))
    message = pipe.read(length)
    if not message or len(message) < length:
        raise EOFError
    return message


class _Decoder:
    """Keeps the child process until it has been idle for a while, since starting it takes longer than decoding a sheet."""

    def __init__(self) -> None:
        self._turn = threading.RLock()
        self._afterwards = ExitStack()
        self._child: subprocess.Popen[bytes] | None = None
        self._idle: threading.Timer | None = None

    def pages(self, data: bytes) -> list[Page]:
        with self._turn:
            if self._idle:
                self._idle.cancel()
            if self._child is None or self._child.poll() is not None:
                self.end()
                self._child = self._afterwards.enter_context(children.running("etl.pictures"))
            try:
                answers = list(_answers(self._child, data))
            except BaseException:  # It may be in the middle of an answer, which the next file must not get.
                self.end()
                raise
            self._idle = _after(_IDLE_SECONDS, self.end)
        if isinstance(answers[-1], sayings.Saying):
            raise UnreadableError(answers[-1])
        return [answer for answer in answers if isinstance(answer, Page)]

    def end(self) -> None:
        with self._turn, suppress(OSError):  # A pipe may hold bytes for a child that has gone.
            self._child = None
            self._afterwards.close()

    def kill(self) -> None:
        """End the child at exit, without waiting for another thread that may be in the middle of a file."""
        if child := self._child:
            child.kill()
        self.end()


def _answers(child: subprocess.Popen[bytes], data: bytes) -> Iterator[Page | sayings.Saying]:
    """The file's pages, and after them its refusal if there is one."""
    assert child.stdin and child.stdout
    overdue = threading.Event()

    def give_up() -> None:
        overdue.set()
        child.kill()

    watch = _after(SECONDS_A_PAGE, give_up)
    try:
        send(child.stdin, data)
        while "page" in (answer := json.loads(receive(child.stdout))):
            disc = Disc(*answer["disc"]) if answer["disc"] else None
            yield Page(answer["page"], answer["width"], answer["height"], receive(child.stdout), disc, answer["sure"])
            watch.cancel()
            watch = _after(SECONDS_A_PAGE, give_up)
    except (EOFError, OSError):
        raise UnreadableError(Pictures.ENDLESS() if overdue.is_set() else Pictures.DAMAGED()) from None
    finally:
        watch.cancel()
    if answer["refused"]:
        yield sayings.restored(answer["refused"])


def _after(seconds: float, action: Callable[[], None]) -> threading.Timer:
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
    return timer


_DECODER = _Decoder()
atexit.register(_DECODER.kill)
