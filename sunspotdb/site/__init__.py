"""The network's site: a WSGI application over the same operations as the command line."""

import jinja2
from flask import Flask

from store.database import Database
from sunspotdb import report
from sunspotdb.report import figures
from sunspotdb.site import assets, context, errors, guards, tables
from sunspotdb.site.context import Options

_BLUEPRINTS = [
    assets.blueprint,
]


def create_app(database: Database, options: Options) -> Flask:
    app = Flask(__name__)
    app.jinja_options = dict(report.TEMPLATE_OPTIONS)
    app.jinja_loader = jinja2.ChoiceLoader([jinja2.PackageLoader(__name__), report.TEMPLATES])
    app.jinja_env.filters |= {"figure": figures.for_plotly, "cell": tables.as_cell}
    app.jinja_env.globals |= {"in_format": tables.address_in_format}
    context.attach(app, database, options)
    guards.attach(app)
    errors.attach(app)
    for blueprint in _BLUEPRINTS:
        app.register_blueprint(blueprint)
    return app
