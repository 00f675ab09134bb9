"""Styles and scripts. Each address holds a hash of its file, so browsers may keep the file for good."""

import gzip
import hashlib
import mimetypes
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, request

from sunspotdb import report
from sunspotdb.site.serving import compression

_OWN = {file.name: file for file in Path(__file__).with_name("static").iterdir()}
_OF_THE_REPORT = {name: Path(str(file)) for name, file in report.ASSETS.items()}
_FOR_GOOD = "public, max-age=31536000, immutable"


def attach(app: Flask) -> None:
    app.add_url_rule("/static/<filename>", "static", lambda filename: _send(_OWN, filename))
    app.add_url_rule("/assets/<name>", "assets.file", lambda name: _send(_OF_THE_REPORT, name))
    app.url_defaults(_name_the_content)


def _name_the_content(endpoint: str, values: dict[str, Any]) -> None:
    if endpoint == "static":
        values["v"] = _digest(_OWN[values["filename"]])
    elif endpoint == "assets.file":
        values["v"] = _digest(_OF_THE_REPORT[values["name"]])


def _send(files: Mapping[str, Path], name: str) -> Response:
    file = files.get(name) or abort(404)
    response = Response(mimetype=mimetypes.guess_type(name)[0])
    if compression.is_accepted():
        response.data, response.content_encoding = _packed(file), "gzip"
    else:
        response.data = file.read_bytes()
    response.headers["Cache-Control"] = _FOR_GOOD if request.args.get("v") == _digest(file) else "no-cache"
    response.set_etag(_digest(file))
    response.make_conditional(request)
    return response


@cache
def _digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()[:16]


@cache
def _packed(file: Path) -> bytes:
    return gzip.compress(file.read_bytes(), mtime=0)
