"""Which language a request is answered in."""

from contextlib import ExitStack

from flask import Flask, g, request

from sunspotdb import languages


def attach(app: Flask) -> None:
    app.before_request(_begin)
    app.teardown_request(lambda _error: g.pop("speaking", ExitStack()).close())


def _begin() -> None:
    code = request.args.get("lang") or request.accept_languages.best_match(languages.codes())
    g.speaking = ExitStack()
    if code in languages.codes():
        g.speaking.enter_context(languages.speaking(languages.named(code)))
