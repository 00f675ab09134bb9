"""The network's site: a WSGI application over the same operations as the command line."""

import jinja2
from flask import Flask

from etl import limits
from store.database import Database
from sunspotdb import report
from sunspotdb.report import figures
from sunspotdb.site import (
    addresses,
    assets,
    context,
    desk,
    errors,
    guards,
    hapi,
    health,
    querying,
    sessions,
    signing_in,
    tables,
)
from sunspotdb.site.context import Options
from sunspotdb.site.pages import calendar, observers, releases

LARGEST_BODY = limits.FILE_BYTES + limits.MEGABYTE  # The largest file, and the form around it.
_BLUEPRINTS = [
    assets.blueprint,
    querying.blueprint,
    releases.blueprint,
    calendar.blueprint,
    observers.blueprint,
    hapi.blueprint,
    health.blueprint,
    signing_in.blueprint,
    *desk.BLUEPRINTS,
]


def create_app(database: Database, options: Options) -> Flask:
    app = Flask(__name__)
    app.config.update(
        MAX_CONTENT_LENGTH=LARGEST_BODY, MAX_FORM_PARTS=limits.PACKED_FILES, SESSION_COOKIE_SAMESITE="Lax"
    )
    app.wsgi_app = addresses.placed(  # type: ignore[method-assign, assignment]
        app.wsgi_app, options.url, behind_proxy=options.behind_proxy, any_host=options.any_host
    )
    app.jinja_options = dict(report.TEMPLATE_OPTIONS)
    app.jinja_loader = jinja2.ChoiceLoader([jinja2.PackageLoader(__name__), report.TEMPLATES])
    app.jinja_env.filters |= figures.FILTERS | {"cell": tables.as_cell}
    app.jinja_env.globals |= {"in_format": tables.address_in_format}
    context.attach(app, database, options)
    guards.attach(app)
    sessions.attach(app)
    errors.attach(app)
    for blueprint in _BLUEPRINTS:
        app.register_blueprint(blueprint)
    return app
