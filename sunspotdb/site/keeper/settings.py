"""The network's name, schedule, recipe and citation."""

from flask import render_template

from sunspotdb.site.keeper import access

blueprint = access.blueprint("settings")


def first_page() -> str:
    """What `/keeper` shows while the network has no name."""
    return render_template("keeper/base.html")
