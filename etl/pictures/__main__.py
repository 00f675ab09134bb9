"""The child process that decodes pictures.

For each file it sends every page as JSON and a screen copy, and then any refusal.
"""

import json
import sys
import time
from contextlib import suppress
from dataclasses import astuple

from etl import limits
from etl.errors import UnreadableError
from etl.files.binary import children
from etl.pictures import decoding, discs
from etl.pictures.reading import SECONDS_A_PAGE, receive, send
from etl.wording.reading.pictures import Pictures
from store import sayings


def main() -> None:
    children.limit_own_memory()
    with suppress(EOFError):  # The parent has ended.
        while True:
            refusal = _send_pages(receive(sys.stdin.buffer))
            _send_json(refused=refusal and sayings.to_json(refusal))


def _send_pages(data: bytes) -> sayings.Saying | None:
    sent = 0
    _allow_a_page()
    try:
        for number, (picture, width, height) in enumerate(decoding.upright_pages(data), 1):
            screen = decoding.screen_copy(picture)
            sent += len(screen)
            if sent > limits.FILE_BYTES:
                return Pictures.TOO_MUCH()
            disc, sure = discs.find(picture, width)
            _send_json(page=number, width=width, height=height, disc=disc and astuple(disc), sure=sure)
            send(sys.stdout.buffer, screen)
            _allow_a_page()
    except UnreadableError as error:
        return error.said
    return None


def _send_json(**values: object) -> None:
    send(sys.stdout.buffer, json.dumps(values).encode())


def _allow_a_page() -> None:
    """Allow the processor time for one more page, so that a decoder caught in a loop ends even if the parent was killed."""
    if sys.platform == "linux":
        import resource

        _, ceiling = resource.getrlimit(resource.RLIMIT_CPU)
        with suppress(ValueError):  # The ceiling is lower.
            resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 2 * SECONDS_A_PAGE, ceiling))


main()
