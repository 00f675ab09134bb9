"""The list of what needs a person, and what they can do about each item."""

import math
from dataclasses import replace
from typing import Any

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from compositor import holds
from etl.edits import attention, mend_actions
from etl.edits.attention import Item, Need, Selection
from etl.edits.mend_actions import Action
from etl.wording.archive.months import Waiting
from store.accounts import ownership
from store.errors import SunspotError
from sunspotdb.site import context
from sunspotdb.site.desk import access, drawings, editing, evidence
from sunspotdb.site.desk.editing import Attempt
from sunspotdb.site.desk.wording import MendButtons

blueprint = access.blueprint("mending")
_PAGE = 20
_ITEM = f"/mend/<any({', '.join(Need)}):need>/<{editing.ID}:number>"


@blueprint.get("/mend")
def listing() -> ResponseReturnValue:
    connection = context.connection()
    own = ownership.imports_of(connection, access.account())
    need = next((need for need in Need if need == request.args.get("kind")), None)
    selection = Selection(import_id=editing.number_asked("import"), among=own if request.args.get("mine") else None)
    counts = attention.counted(connection, selection)
    pages = max(1, math.ceil((counts[need] if need else sum(counts.values())) / _PAGE))
    page = min(editing.number_asked("page") or 1, pages)
    hold = holds.current(connection)
    holding = list(hold.drawings) if hold else []
    items = attention.listed(connection, replace(selection, need=need), _PAGE, (page - 1) * _PAGE, own, holding)
    culprits = attention.drawings(connection, holding)
    return _render("desk/mend.html", items=items, counts=counts, page=page, pages=pages, hold=hold, culprits=culprits)


@blueprint.route(_ITEM, methods=editing.PAGE_AND_FORM)
def item(need: str, number: int) -> ResponseReturnValue:
    if request.method == "POST":
        return _submit(need, number)
    connection = context.connection()
    doubt = attention.doubts_of(connection, [number]).get(number) if need == Need.DOUBT else None
    if doubt and doubt.is_of_its_month:
        return redirect(url_for(".item", need=Need.MONTH, number=doubt.finding_id, **_view()))
    found = _find(connection, need, number) or abort(404, Waiting.NOT_FOUND())
    return _render("desk/mend_item.html", item=found, tried=Attempt())


def _submit(need: str, number: int) -> ResponseReturnValue:
    action = next((action for action in Action if action == request.form.get("action")), Action.MEND)
    with editing.attempt() as tried, access.writing() as connection:
        found = _find(connection, need, number)
        if found is None:
            raise SunspotError(Waiting.GONE())
        editing.check(tried, takes_changes=action is Action.MEND)
        revision = editing.number_asked("revision")
        corrected = mend_actions.apply(connection, found, action, tried.changes_as_meant(), tried.reason, revision)
    if tried.refusal:
        found = _find(context.connection(), need, number)
        return _render("desk/mend_item.html", item=found, tried=tried), 422 if found else 404
    if found and found.drawing and corrected.consequences:
        return drawings.render_page(found.drawing.drawing_id, Attempt(), corrected.consequences)
    doubted = corrected.slips[0].drawing_id if corrected.slips else None
    return redirect(url_for(".listing", **_view(), done=action, doubted=doubted), 303)


def _buttons(item: Item) -> dict[Action, str]:
    """The label of each action that is possible for the item."""
    labels = {
        Action.MEND: MendButtons.MEND,
        Action.CONFIRM: MendButtons.CONFIRM,
        Action.WITHDRAW: MendButtons.WITHDRAW,
        Action.DISMISS: MendButtons.DISMISS_ROW if item.need is Need.ROW else MendButtons.DISMISS_WARNING,
    }
    return {action: labels[action]() for action in mend_actions.possible_for(item)}


def _find(connection: Connection, need: str, number: int) -> Item | None:
    return next(iter(attention.listed(connection, Selection(Need(need), number), 1)), None)


def _view() -> dict[str, Any]:
    """The query parameters that say where in the list the person is, so that they come back there."""
    return {name: request.args[name] for name in ("kind", "mine", "import", "page") if request.args.get(name)}


def _render(template: str, **values: object) -> str:
    helpers = {
        "files": evidence.Files(),
        "beside": evidence.beside,
        "doubted_month": evidence.of_a_month,
        "sheets_of": evidence.sheets_of,
        "actions": _buttons,
    }
    return render_template(template, view=_view(), doubted=editing.number_asked("doubted"), **helpers, **values)
