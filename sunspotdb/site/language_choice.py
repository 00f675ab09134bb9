"""Which language a request is answered in, and the links that change it.

It is chosen when the first words are needed. So a response without any, such as data or a script, varies by no header.
"""

from contextlib import ExitStack
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from flask import Flask, Response, current_app, g, request, url_for

from sunspotdb import languages
from sunspotdb.languages.english import Language, tag_of
from sunspotdb.site import cookies

_COOKIE = "sunspotdb_language"
_NEXT_BEST = {"sk": "cs"}  # For a browser that names no language on offer.


class Offer(NamedTuple):
    code: str
    name: str
    address: str

    @property
    def tag(self) -> str:
        return tag_of(self.code)


def attach(app: Flask) -> None:
    app.before_request(_begin)
    app.after_request(_label)
    app.teardown_request(lambda _error: g.pop("speaking", ExitStack()).close())
    app.jinja_env.globals |= {
        "language": lambda: tag_of(languages.current().code),
        "offers": _offers,
        "feed_address": _feed,
    }


def chosen() -> Language:
    """The request's language. The database is never asked, so that the page of an error has a language too."""
    if "language" not in g:
        offered = languages.codes()
        wishes = request.args.get("lang"), request.cookies.get(_COOKIE), *_of_the_browser(), _of_the_network()
        g.language = languages.named(next((code for code in wishes if code in offered), None) or languages.ENGLISH.code)
    language: Language = g.language
    return language


def without_language(address: str) -> str:
    """Drop `lang=` from an address that is opened later, when the visitor may have chosen another language."""
    parts = urlsplit(address)
    pairs = [(name, value) for name, value in parse_qsl(parts.query, keep_blank_values=True) if name != "lang"]
    return parts._replace(query=urlencode(pairs)).geturl()


def _begin() -> None:
    if request.args.get("format") not in ("csv", "json"):
        g.speaking = ExitStack()
        g.speaking.enter_context(languages.asking(chosen))


def _of_the_browser() -> list[str]:
    """The codes that the browser accepts, best first. A browser that asks for pt-BR accepts pt too."""
    named = []
    for tag, quality in request.accept_languages:
        language, _, region = tag.replace("_", "-").partition("-")
        if quality:
            named += [f"{language.lower()}_{region.upper()}", language.lower()]
    return named + [_NEXT_BEST[code] for code in named if code in _NEXT_BEST]


def _of_the_network() -> str:
    """The code of the network's language, as it was last read from the database."""
    return str(current_app.config["NETWORK"].language)


def _label(response: Response) -> Response:
    """Add the headers and the cookie of the chosen language. An ETag is a hash of the translated page already."""
    if "language" in g:
        response.headers["Content-Language"] = tag_of(g.language.code)
        response.vary.update(["Accept-Language", "Cookie"])
    is_a_page = response.mimetype == "text/html" and ("language" in g or response.location)
    asked = request.args.get("lang")
    if is_a_page and asked and asked != request.cookies.get(_COOKIE) and asked in languages.codes():
        _remember(asked, response)
    return response


def _remember(code: str, response: Response) -> None:
    cookies.set_on(response, _COOKIE, code, cookies.LONGEST_LIFE)
    if not response.cache_control.no_store:
        response.cache_control.public, response.cache_control.private = False, True


def _offers(address: str | None = None) -> list[Offer]:
    """The present page, or that of `address`, in each language."""
    page = without_language(address or _address_to_return_to())
    joint = "&" if "?" in page else "?"
    return [Offer(code, languages.own_name(code), f"{page}{joint}lang={code}") for code in languages.codes()]


def _address_to_return_to() -> str:
    """The present address or, if that only takes forms and cannot be opened, that of the form's page."""
    if request.method != "POST" or _can_be_opened(request.path):
        return "?" + urlencode(list(request.args.items(multi=True)))
    came_from = request.referrer or ""
    path = came_from.removeprefix(request.root_url).partition("?")[0]
    if came_from.startswith(request.root_url) and _can_be_opened("/" + unquote(path)):
        return came_from.partition("#")[0]
    return url_for("front.page")


def _can_be_opened(path: str) -> bool:
    return current_app.url_map.bind(request.host).test(path, "GET")


def _feed() -> str:
    """The feed's address. A feed reader has no cookie, so the address names the language, unless all is English."""
    code = languages.current().code
    return url_for("feed.atom", lang=None if code == _of_the_network() == languages.ENGLISH.code else code)
