"""Measure a sheet: set its disc and orientation, mark its groups, and go on to the next."""

from dataclasses import replace
from typing import Any

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from etl.edits import attention
from etl.scans import counting, measuring, overlay, unmeasured
from etl.scans.records import Scan
from etl.wording.archive.counts_and_marks import Marks
from store.errors import Interrupted, SunspotError, Unreachable
from sunspotdb.site import context
from sunspotdb.site.desk import access, editing
from sunspotdb.site.desk.sheets import counts, measure_form
from sunspotdb.site.desk.sheets.measure_form import Entered
from sunspotdb.site.pages import scan_pages

blueprint = access.blueprint("sheet_measuring")
blueprint.register_error_handler(404, counts.gone)
_ANSWERS: dict[str, measuring.Answer] = {"marks": "marks", "typed": "typed"}


@blueprint.get("/sheets/measure")
def next_sheet() -> ResponseReturnValue:
    after = editing.number_asked("saved") or editing.number_asked("after")
    if scan_id := unmeasured.next_id(context.connection(), scan_pages.scan_or_404(after) if after else None):
        return redirect(url_for(".measure", scan_id=scan_id, saved=editing.number_asked("saved"), **_kept()))
    return render_template("desk/sheets/measure_none.html", saved=_just_saved())


@blueprint.route(f"/sheets/<{editing.ID}:scan_id>/measure", methods=editing.PAGE_AND_FORM)
def measure(scan_id: int) -> ResponseReturnValue:
    scan = scan_pages.scan_or_404(scan_id)
    if request.method == "POST":
        return _save(scan, measure_form.read(request.form))
    connection = context.connection()
    token = measuring.token(connection, scan_id)
    if stored := measuring.of_scan(connection, scan_id):
        return _page(scan, measure_form.opened(stored.disc, stored.orientation, stored.marks, token))
    orientation = measuring.last_orientation(connection, scan)
    entered = measure_form.opened(scan.disc, orientation, (), token)
    return _page(scan, entered, is_like_the_last=orientation is not None, saved=_just_saved())


@blueprint.post(f"/sheets/<{editing.ID}:scan_id>/measure/preview")
def preview(scan_id: int) -> str:
    """The parts of the page that follow from its form. Nothing is stored."""
    scan, entered = scan_pages.scan_or_404(scan_id), measure_form.read(request.form)
    new_fields, rim_problem = measure_form.after_the_rim(entered, scan.width, scan.height)
    entered = replace(entered, fields={**entered.fields, **new_fields})
    return render_template(
        "desk/sheets/measure_preview.html",
        new_fields=new_fields,
        **_drawn(scan, entered) | {"rim_problem": rim_problem},
    )


def _save(scan: Scan, entered: Entered) -> ResponseReturnValue:
    """Save the marks, or show the form again with a question or a refusal.

    If the observer has a drawing without a sheet on that day, the field `twin` answers whether this is a "second"
    drawing, or gives the time of the drawing that this sheet shows.
    """
    answer, twin = request.form.get("answer", ""), request.form.get("twin", "")
    is_second = twin == "second"
    try:
        measurement = entered.measurement()
        drawn = _drawn(scan, entered)
        if drawn["better"] and not drawn["is_checked"]:
            return _refused(scan, entered, question="doubt")
        if not (measurement.marks or scan.drawing_id or answer):
            return _refused(scan, entered, question="spotless")
        with access.writing() as connection:
            measured = measuring.save(
                connection,
                scan.scan_id,
                measurement,
                _ANSWERS.get(answer),
                seen=entered.token,
                time="" if is_second else twin,
                is_second=is_second,
            )
    except (Unreachable, Interrupted):
        raise
    except measuring.CountsDifferError as error:
        return _refused(scan, entered, question="counts", problem=error.said)
    except counting.MayBeTheSameError as error:
        return _refused(scan, entered, question="twin", problem=error.said, twin_time=error.time)
    except measuring.MeasuredMeanwhileError:
        return _refused(scan, entered, question="stale", token_now=measuring.token(context.connection(), scan.scan_id))
    except SunspotError as error:
        return _refused(scan, entered, problem=error.said)
    return _onward(scan, measured.notices)


def _onward(scan: Scan, notices: list[str]) -> ResponseReturnValue:
    """Go on to the next sheet, unless there are notices of this one. The form has said already that noon is assumed."""
    onward = url_for(".next_sheet", saved=scan.scan_id, **_kept())
    if news := [notice for notice in notices if notice != Marks.NOON()]:
        return render_template("desk/sheets/measure_notices.html", scan=scan, notices=news, onward=onward)
    return redirect(onward, 303)


def _kept() -> dict[str, Any]:
    """The query parameter that keeps the overlay of other witnesses switched on for the next sheet."""
    return {"witnesses": "on" if request.values.get("witnesses") else None}


def _just_saved() -> dict[str, Any] | None:
    if not (scan_id := editing.number_asked("saved")):
        return None
    connection, scan = context.connection(), scan_pages.scan_or_404(scan_id)
    if not (scan.drawing_id and (measurement := measuring.of_scan(connection, scan_id))):
        return None
    doubts = attention.doubts_of(connection, [scan.drawing_id]).values()
    return {"scan": scan, "counts": measurement.counts, "doubts": [doubt.message for doubt in doubts]}


def _drawn(scan: Scan, entered: Entered) -> dict[str, Any]:
    """What `measure_parts.html` shows."""
    connection, disc, orientation = context.connection(), entered.disc, entered.orientation
    marks = [row.point for row in entered.rows]
    over = overlay.over(connection, scan, disc, orientation, marks) if disc and orientation else None
    better = over.better_fit if over else None
    return {
        "scan": scan,
        "entered": entered,
        "typed": counting.stored_cells(connection, scan),
        "over": over,
        "with_witnesses": bool(scan.drawing_id and request.values.get("witnesses")),
        "better": better,
        "better_fields": measure_form.orientation_fields(better.orientation) if better else None,
        "is_checked": request.form.get("checked") == str(orientation),
        "rim_problem": None,
    }


def _refused(scan: Scan, entered: Entered, **state: Any) -> ResponseReturnValue:
    return _page(scan, entered, is_refused=True, **state), 422


def _page(scan: Scan, entered: Entered, **state: Any) -> str:
    defaults = dict.fromkeys(("saved", "is_like_the_last", "is_refused", "question", "problem"))
    return render_template("desk/sheets/measure.html", **_drawn(scan, entered), **defaults | state)
