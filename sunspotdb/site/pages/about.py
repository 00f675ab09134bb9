"""Who runs the network: the page About, and the name that heads every page."""

from contextlib import suppress

from flask import Blueprint, current_app, render_template
from sqlalchemy.exc import DBAPIError

from compositor.releases import catalogue, citing, showing
from store import network
from store.errors import SunspotError
from sunspotdb.exports import format_1
from sunspotdb.site import context

blueprint = Blueprint("about", __name__)


@blueprint.get("/about")
def page() -> str:
    connection = context.connection()
    own, cited, latest = network.read(connection), citing.current(connection), catalogue.latest(connection)
    contact = own.contact or cited.contact
    return render_template(
        "about.html",
        network=own,
        publisher=None if cited.publisher in (own.name, citing.UNNAMED_PUBLISHER) else cited.publisher,
        contact=contact,
        contact_address=contact and _address_of(contact),
        latest=latest,
        creators=latest and [citing.without_braces(name) for name in latest.citation.creators],
        scale=latest and showing.scale(connection, latest.run),
        paper=format_1.PAPER,
    )


def _address_of(contact: str) -> str | None:
    """The link for an e-mail or web address. None for a contact in words, such as "Ask at the dome"."""
    if not citing.is_contact(contact):
        return None
    return contact if "://" in contact else f"mailto:{contact}"


@blueprint.app_template_global()
def network_name() -> str:
    """The network's name as it was last read, so that the page of an error has it without asking the database."""
    return str(current_app.config["NETWORK"].name)


@blueprint.app_context_processor
def _read_the_network() -> dict[str, object]:
    """Refresh the network's name and language before a page is made. If that fails, the last ones serve."""
    with (
        suppress(SunspotError, DBAPIError, context.TooSlowError),
        context.glance() as connection,
        connection.begin_nested(),
    ):
        current_app.config["NETWORK"] = network.read(connection)
    return {}
