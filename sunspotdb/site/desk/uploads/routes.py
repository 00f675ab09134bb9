"""The pages of an upload: sending, its preview, its progress, and its import."""

from collections import Counter
from collections.abc import Mapping
from typing import cast

from flask import abort, current_app, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import RequestEntityTooLarge

from etl import limits
from etl.deliveries import consistency, replacing, sharing, trials, typed_zones, uploads
from etl.deliveries.choices import Choice, Options
from etl.deliveries.replacing import Replacement
from etl.deliveries.uploads import Upload
from etl.files.sources import Source
from etl.notation.moments.times import clock_time
from etl.reading import Role
from etl.wording.archive.deliveries import NotTaken
from etl.wording.terms import term
from store.accounts import ownership
from store.errors import SunspotError
from store.register import ties
from sunspotdb.site import context, errors
from sunspotdb.site.desk import access, editing
from sunspotdb.site.desk.uploads import forms, kinds, wording
from sunspotdb.site.desk.uploads.workers import Job, Workers
from sunspotdb.site.desk.wording import DeskRefusals, UploadRefusals
from sunspotdb.site.serving.seats import WritersDatabase

_FILES_LISTED = 300
_MEGABYTES = limits.FILE_BYTES // limits.MEGABYTE

blueprint = access.blueprint("uploads")
blueprint.record_once(lambda state: state.app.extensions.update(upload_workers=Workers()))


@blueprint.route("/uploads", methods=["GET", "POST"])
def send() -> ResponseReturnValue:
    if request.method != "POST":
        return _sending_page()
    sent = [file for file in request.files.getlist("file") if file.filename]
    files = [Source(uploads.own_name(file.filename or ""), file.read()) for file in sent]
    replacement = _replacement(has_files=bool(files))
    if not files and not replacement:
        return _sending_page(UploadRefusals.NO_FILE()), 400
    if any(len(file.data) > limits.FILE_BYTES for file in files):
        raise RequestEntityTooLarge
    try:
        for_all = forms.for_all_files(request.form) if replacement else {}
    except SunspotError as error:
        abort(400, error.said)
    try:
        with context.transaction() as connection:
            upload_id = uploads.put(connection, access.account().account_id, files, replacement)
    except uploads.NoRoomError as error:
        return _sending_page(error.said), 413
    _start_preview(_own_upload(upload_id), {}, for_all)
    _wait_briefly(upload_id)
    return _to_preview(upload_id)


def _replacement(*, has_files: bool) -> Replacement | None:
    """What the upload is to replace, if the form names a delivery."""
    if "replaces" not in request.form:
        return None
    number = request.form.get("replaces", 0, type=int)
    if not 0 < number <= editing.LARGEST_ID:
        abort(404, DeskRefusals.NO_SUCH_DELIVERY())
    connection = context.connection()
    standing = replacing.standing(connection, number) or abort(409, NotTaken.NOTHING_TO_REPLACE())
    if not ownership.may_undo(connection, access.account(), standing):
        abort(403, DeskRefusals.ANOTHERS_IMPORT())
    return Replacement(number, standing, has_files and (len(standing) == 1 or request.form.get("rest") == "drop"))


@blueprint.errorhandler(RequestEntityTooLarge)
def _refuse_as_too_large(_error: RequestEntityTooLarge) -> ResponseReturnValue:
    return errors.page(RequestEntityTooLarge(UploadRefusals.TOO_LARGE(megabytes=_MEGABYTES, files=limits.PACKED_FILES)))


@blueprint.get("/uploads/<upload_id>")
def preview(upload_id: str) -> ResponseReturnValue:
    return _page(upload_id)


@blueprint.post("/uploads/<upload_id>/reading")
def change(upload_id: str) -> ResponseReturnValue:
    upload = _own_upload(upload_id)
    if upload.imported_at or not upload.files or not _is_as_shown(upload):
        return _page(upload_id, UploadRefusals.OTHER_TAB(), 409)
    return _read_again(upload, _place(upload))


@blueprint.post("/uploads/<upload_id>/import")
def import_(upload_id: str) -> ResponseReturnValue:
    upload = _own_upload(upload_id)
    if not upload.imported_at:
        if not _is_as_shown(upload):
            return _page(upload_id, UploadRefusals.OTHER_TAB(), 409)
        if "place" in request.form and upload.files and forms.has_edits(upload.files[_place(upload)], request.form):
            return _read_again(upload, _place(upload), edited=1)
        _start_import(upload)
        _wait_briefly(upload_id)
        if _workers().running(upload_id):
            return _to_preview(upload_id)
        upload = _own_upload(upload_id)
    return _onwards(upload) if upload.imported_at else _page(upload_id, status=409)


@blueprint.post("/uploads/<upload_id>/discard")
def discard(upload_id: str) -> ResponseReturnValue:
    upload = _own_upload(upload_id)
    with context.transaction() as connection:
        uploads.discard(connection, upload)
    return redirect(url_for("uploads.send"), 303)


@blueprint.post("/uploads/<upload_id>/cancel")
def cancel(upload_id: str) -> ResponseReturnValue:
    """An upload goes back to its last preview. One that has none yet is discarded."""
    upload = _own_upload(upload_id)
    _workers().cancel(upload_id)
    if not upload.files:
        return discard(upload_id)
    _wait_briefly(upload_id)
    return redirect(url_for("uploads.preview", upload_id=upload_id, cancelled=1), 303)


def _workers() -> Workers:
    return cast(Workers, current_app.extensions["upload_workers"])


def _wait_briefly(upload_id: str) -> None:
    g.may_be_stored = True  # The worker goes on, whatever becomes of this request.
    with context.stepping_aside():
        _workers().wait_briefly(upload_id)


def _database() -> WritersDatabase:
    return WritersDatabase(context.database(), context.seats())


def _own_upload(upload_id: str) -> Upload:
    """The account's upload, read in a new transaction: the request's own does not see what a worker has done."""
    account_id = access.account().account_id
    with context.transaction() as connection:
        upload = uploads.find(connection, account_id, upload_id)
    return upload or abort(404, UploadRefusals.NO_SUCH_UPLOAD())


def _is_as_shown(upload: Upload) -> bool:
    return request.form.get("shown", upload.seal) == upload.seal


def _place(upload: Upload, default: int = 0) -> int:
    """Which of the upload's files the request is about."""
    place = request.form.get("place", request.args.get("file", default, type=int), type=int)
    return place if place in range(len(upload.files)) else abort(404)


def _read_again(upload: Upload, place: int, edited: int | None = None) -> ResponseReturnValue:
    """Start a new preview with the form's settings. `edited` makes its page say why the button did not import."""
    try:
        changed = forms.changed_choices(upload, place, request.form)
    except SunspotError as error:
        return _preview_page(upload, error.said, is_mistyped=True), 400
    if not _start_preview(upload, changed):
        return _page(upload.upload_id, UploadRefusals.STILL_AT_WORK(), 409)
    _wait_briefly(upload.upload_id)
    # After an answer comes the next question, whichever file asks it.
    stays_on_the_file = len(upload.files) > 1 and (changed[place].is_apart or not upload.files[place].question)
    return _to_preview(upload.upload_id, file=place if stays_on_the_file else None, edited=edited)


def _start_preview(upload: Upload, changed: Mapping[int, Choice], for_all: Options | None = None) -> bool:
    database, job = _database(), Job(is_import=False, is_large=upload.is_large)
    return _workers().start(
        upload.upload_id, job, lambda: trials.preview(database, upload, changed, job.progress, for_all=for_all)
    )


def _start_import(upload: Upload) -> None:
    database, job = _database(), Job(is_import=True, is_large=upload.is_large)
    if not upload.files:
        _start_preview(upload, {})
    _workers().start(upload.upload_id, job, lambda: trials.import_as_shown(database, upload, job.progress))


def _to_preview(upload_id: str, file: int | None = None, edited: int | None = None) -> ResponseReturnValue:
    return redirect(url_for("uploads.preview", upload_id=upload_id, file=file, edited=edited), 303)


def _onwards(upload: Upload) -> ResponseReturnValue:
    if len(upload.files) == 1 and upload.files[0].import_id:
        return redirect(url_for("imports.page", import_id=upload.files[0].import_id), 303)
    return _to_preview(upload.upload_id)


def _sending_page(problem: str | None = None) -> str:
    waiting = uploads.waiting(context.connection(), access.account().account_id)
    return render_template(
        "desk/uploads/upload_send.html",
        problem=problem,
        waiting=waiting,
        megabytes=_MEGABYTES,
        scan_megabytes=limits.SCAN_BYTES // limits.MEGABYTE,
    )


def _page(upload_id: str, problem: str | None = None, status: int = 200) -> ResponseReturnValue:
    """The page for the upload's present state: at work, previewed or imported."""
    job = _workers().running(upload_id)  # Asked first: once it has ended, its result is there to be read.
    upload = _own_upload(upload_id)
    if upload.imported_at:
        return render_template("desk/uploads/upload_done.html", upload=upload)
    if not job and _workers().take_failure(upload_id):
        problem, status = UploadRefusals.FAILED(), 503
    elif not job and not upload.files:  # The server was stopped before it had made the preview.
        _start_preview(upload, {})
        _wait_briefly(upload_id)
        return _page(upload_id, problem, status)
    if job or not upload.files:
        return render_template("desk/uploads/upload_progress.html", upload=upload, job=job, problem=problem), status
    return _preview_page(upload, problem), status


def _preview_page(upload: Upload, problem: str | None, *, is_mistyped: bool = False) -> str:
    files = upload.files
    by_urgency = sorted(upload.in_order, key=lambda at: (not files[at].refused, not files[at].needs_a_look))
    asking = [at for at in upload.in_order if files[at].question]
    place = _place(upload, (asking or by_urgency)[0])
    remembered = Counter(
        wording.option_in_words(name, each.choice.options[name]) for each in files for name in each.choice.remembered
    )
    return render_template(
        "desk/uploads/upload.html",
        upload=upload,
        problem=problem,
        is_mistyped=is_mistyped,
        place=place,
        file=files[place],
        listed=by_urgency[:_FILES_LISTED],
        remembered=remembered,
        of_one_layout=len(sharing.of_one_layout(files, place)),
        asking_alike=len(sharing.asking_the_same(files, place)),
        asking=asking,
        differences=consistency.differences([(at, files[at].ways) for at in upload.in_order]),
        staying=replacing.staying(files),
        dropped=replacing.names_of_the_rest(context.connection(), upload.replacement, files),
        own_observer=ties.observer_of(context.connection(), upload.account_id),
        zones=typed_zones.offered(),
        all_roles=list(Role),
        term=term,
        tallied=kinds.tallied,
        format_name=kinds.format_name,
        settings=wording.SETTINGS,
        clock_time=clock_time,
    )
