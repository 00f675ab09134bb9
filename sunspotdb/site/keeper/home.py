"""What needs the keeper's attention."""

from datetime import UTC, datetime

from flask import render_template
from flask.typing import ResponseReturnValue

from compositor import holds
from compositor.releases import catalogue
from scheduler import arrears, folders, troubles
from scheduler.backups import safety
from store import network
from sunspotdb.site import context
from sunspotdb.site.keeper import access, settings

blueprint = access.blueprint("home")


@blueprint.get("/")
@blueprint.get("")
def page() -> ResponseReturnValue:
    connection = context.connection()
    name = network.read(connection).name
    if not name:
        return settings.first_page()
    hold = holds.current(connection)
    found = troubles.find(connection)
    month = arrears.month_before(datetime.now(UTC).date())
    return render_template(
        "keeper/home.html",
        name=name,
        latest=catalogue.latest(connection),
        hold=hold,
        culprits=holds.drawings_behind(connection, hold.faults) if hold else {},
        failures=[
            folders.without_spent_advice(connection, each.message) for each in found if not (hold and each.is_hold)
        ],
        backups_warning=safety.warning(connection, context.database()),
        refused=arrears.refused_files(connection),
        month=month,
        silent=arrears.silent_observers(connection, month),
    )
