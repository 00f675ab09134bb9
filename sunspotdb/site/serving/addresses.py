"""The address at which visitors reach the site, which behind a proxy is not the one that it listens on."""

import ipaddress
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix
from werkzeug.wrappers import Response

from store.errors import SunspotError

_URL = re.compile(r"(https?)://((?:[\w.-]+|\[[\da-f:.]+\])(?::\d{1,5})?)((?:/[\w~-][\w.~-]*)*)/?", re.ASCII | re.I)
_UNKNOWN_HOST = "This site does not answer to that name. Its keeper can set the name with `sunspotdb serve --url`.\n"


@dataclass(frozen=True)
class PublicUrl:
    scheme: str
    host: str
    """The host's name, with the port if one was given."""
    path: str
    """The sub-path, like /sunspots, without a slash at its end."""

    @classmethod
    def parse(cls, text: str) -> Self:
        if not (match := _URL.fullmatch(text)) or not _name_in(match[2]):
            raise SunspotError("The site's address must be in ASCII, and look like https://example.org/sunspots.")
        return cls(match[1].lower(), match[2].lower(), match[3])

    def __str__(self) -> str:
        return f"{self.scheme}://{self.host}{self.path}/"


def is_loopback(name: str) -> bool:
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name == "localhost"


def placed(app: WSGIApplication, url: PublicUrl | None, *, behind_proxy: bool, any_host: bool) -> WSGIApplication:
    """Wrap the application so that its links begin with `url`, or else with what the request or its proxy says.

    Unknown host names are refused, since any web page could point its own name at a site on loopback, and read it.
    """

    def answers_to(name: str) -> bool:
        return is_loopback(name) or (name == _name_in(url.host) if url else any_host or behind_proxy)

    def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not answers_to(_name_in(environ.get("HTTP_HOST", "localhost"))):
            return Response(_UNKNOWN_HOST, 400)(environ, start_response)
        if url:
            environ.update({"wsgi.url_scheme": url.scheme, "HTTP_HOST": url.host, "SCRIPT_NAME": url.path})
        _drop_sub_path(environ)
        return app(environ, start_response)

    return ProxyFix(application, x_for=1, x_proto=1, x_host=1, x_prefix=1) if behind_proxy else application


def _drop_sub_path(environ: WSGIEnvironment) -> None:
    """Remove the site's sub-path from the request's path. Some proxies pass it on, and some have dropped it."""
    sub_path = environ["SCRIPT_NAME"] = environ.get("SCRIPT_NAME", "").rstrip("/")
    if f"{environ['PATH_INFO']}/".startswith(f"{sub_path}/"):
        environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(sub_path)


def _name_in(host: str) -> str:
    try:
        return (urlsplit(f"//{host}").hostname or "").removesuffix(".")
    except ValueError:
        return ""
