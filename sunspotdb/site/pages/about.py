"""Who runs the network: the page About, and the name that heads every page."""

from contextlib import suppress

from flask import Blueprint, current_app, render_template
from sqlalchemy.exc import DBAPIError

from store import network
from store.errors import SunspotError
from sunspotdb.site import context

blueprint = Blueprint("about", __name__)


@blueprint.get("/about")
def page() -> str:
    return render_template("about.html", network=network.read(context.connection()))


@blueprint.app_template_global()
def network_name() -> str:
    """As it was last read, so that the page of an error has it too, without asking the database."""
    return str(current_app.config.get("NETWORK_NAME", ""))


@blueprint.app_context_processor
def _read_the_name() -> dict[str, object]:
    """No page fails for want of its heading."""
    with (
        suppress(SunspotError, DBAPIError, context.TooSlowError),
        context.glance() as connection,
        connection.begin_nested(),
    ):
        current_app.config["NETWORK_NAME"] = network.read(connection).name
    return {}
