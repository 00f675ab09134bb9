"""Compresses text responses with gzip, for clients that accept it."""

import zlib
from collections.abc import Iterable, Iterator
from functools import lru_cache
from http import HTTPStatus

from flask import Flask, Response, request

_LEVEL = 4  # Of 9. Higher ones take several times as long, for a few per cent.
_GZIP = 16 + zlib.MAX_WBITS
_WORTH_IT = 500  # Bytes.
_WORTH_KEEPING = range(200_000, 8_000_000)  # Bytes.
_TEXT = "text/", "application/json", "application/atom+xml"


def attach(app: Flask) -> None:
    app.after_request(_compress)


def is_accepted() -> bool:
    return request.accept_encodings["gzip"] > 0


def _compress(response: Response) -> Response:
    if not (response.mimetype or "").startswith(_TEXT):
        return response
    response.vary.add("Accept-Encoding")
    if not is_accepted() or _could_be_probed(response):
        return response
    if tag := response.get_etag()[0]:  # Compressed bytes differ, so their ETag can only be a weak one.
        response.set_etag(tag, weak=True)
    if response.content_encoding or response.status_code == HTTPStatus.NOT_MODIFIED:
        return response
    if response.is_streamed:
        response.call_on_close(getattr(response.response, "close", lambda: None))
        response.response = _packed(response.iter_encoded())
        del response.content_length
    elif len(data := response.get_data()) >= _WORTH_IT:
        response.set_data(_compressed_once(data) if _is_lasting(response, data) else _compressed(data))
    else:
        return response
    response.content_encoding = "gzip"
    return response


def _compressed(data: bytes) -> bytes:
    return zlib.compress(data, _LEVEL, _GZIP)


_compressed_once = lru_cache(maxsize=4)(_compressed)


def _is_lasting(response: Response, data: bytes) -> bool:
    """Whether to keep the compressed bytes, as for a chart of four centuries, which takes long to compress."""
    return response.cache_control.public and len(data) in _WORTH_KEEPING


def _could_be_probed(response: Response) -> bool:
    """Whether another site asks for a private page. It could guess the page's words from its size (BREACH)."""
    return response.cache_control.no_store and request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")


def _packed(parts: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(_LEVEL, wbits=_GZIP)
    yield from filter(None, map(packer.compress, parts))
    yield packer.flush()
