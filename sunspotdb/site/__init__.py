"""The network's site: a WSGI application over the same operations as the command line."""

import jinja2
from flask import Flask

import etl.wording
from store.database import Database
from store.network import Network
from sunspotdb import languages, report
from sunspotdb.languages import markup
from sunspotdb.report import figures
from sunspotdb.site import assets, context, desk, errors, formats, hapi, health, keeper, language_choice, menu, tables
from sunspotdb.site.accounts import sessions, signing_in
from sunspotdb.site.context import Options
from sunspotdb.site.pages import about, calendar, charts, feed, front, observers, releases, scan_pages
from sunspotdb.site.serving import addresses, compression, guards
from sunspotdb.site.sql import querying

_BLUEPRINTS = [
    querying.blueprint,
    front.blueprint,
    releases.blueprint,
    calendar.blueprint,
    scan_pages.blueprint,
    charts.blueprint,
    observers.blueprint,
    about.blueprint,
    feed.blueprint,
    hapi.blueprint,
    health.blueprint,
    signing_in.blueprint,
    *desk.BLUEPRINTS,
    *keeper.BLUEPRINTS,
]


def create_app(database: Database, options: Options) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config.update(SESSION_COOKIE_SAMESITE="Lax", NETWORK=Network())
    app.wsgi_app = addresses.placed(  # type: ignore[method-assign, assignment]
        app.wsgi_app, options.url, behind_proxy=options.behind_proxy, any_host=options.any_host
    )
    etl.wording.import_all()
    app.jinja_options = dict(report.TEMPLATE_OPTIONS, finalize=languages.said)
    app.jinja_loader = jinja2.ChoiceLoader([jinja2.PackageLoader(__name__), report.TEMPLATES])
    app.jinja_env.filters |= figures.FILTERS | formats.FILTERS
    app.jinja_env.globals |= {"in_format": tables.address_in_format, "_": markup.translate}
    # A request passes these from the top, and its response from the bottom.
    compression.attach(app)
    language_choice.attach(app)
    guards.attach(app)
    context.attach(app, database, options)
    sessions.attach(app)
    errors.attach(app)
    assets.attach(app)
    menu.attach(app)
    for blueprint in _BLUEPRINTS:
        app.register_blueprint(blueprint)
    return app
