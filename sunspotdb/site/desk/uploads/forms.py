"""Read from the forms of a preview what is to change in how its files are read."""

from collections.abc import Mapping
from dataclasses import replace

from etl.deliveries import sharing, typed_zones
from etl.deliveries.choices import Choice, Options, columns_option
from etl.deliveries.previews import FilePreview
from etl.deliveries.uploads import Upload
from etl.notation.moments import zones
from store.errors import SunspotError
from sunspotdb import languages
from sunspotdb.languages import cities
from sunspotdb.site.desk.uploads.wording import SETTINGS
from sunspotdb.site.desk.wording import UploadRefusals

Form = Mapping[str, str]
_CHARACTERS = 200


def changed_choices(upload: Upload, place: int, form: Form) -> dict[int, Choice]:
    """How the form wants files to be read, by their places: the file at `place`, and those that share its settings."""
    files, file = list(upload.files), upload.files[place]
    if form.get("apart") == "no":
        return {place: sharing.rejoined(files, place)}
    if "afresh" in form:
        return {at: Choice(is_apart=file.choice.is_apart) for at in sharing.of_one_layout(files, place)}
    if form.get("apart") == "yes":
        files[place] = replace(file, choice=replace(file.choice, is_apart=True))
    if "answer" in form:
        return sharing.answered(files, place, _answered(file, form))
    choices = sharing.edited(files, place, _edited(file, form))
    if ("replace" in form) != file.choice.replace:
        for at in sharing.of_one_layout(files, place):
            choices[at] = replace(choices[at], replace="replace" in form)
    return choices


def has_edits(file: FilePreview, form: Form) -> bool:
    try:
        return bool(_edited(file, form)) or ("replace" in form) != file.choice.replace
    except SunspotError:
        return True


def _answered(file: FilePreview, form: Form) -> Options:
    offered = {str(number): answer["options"] for number, answer in enumerate(file.answers)}
    if file.assumes_ut:
        offered = {"0": {"time_zone": zones.UT}}
    if form["answer"] not in offered:
        raise SunspotError(UploadRefusals.NO_SUCH_ANSWER())
    options: Options = offered[form["answer"]]
    if "series" in options:  # The name that the importer offers is only an example.
        return options | {"series": form.get(f"series-{form['answer']}", "").strip() or options["series"]}
    return options


def for_all_files(form: Form) -> Options:
    """The settings that the form Replace puts right before any file is read. An empty box changes nothing."""
    return {name: value for name, value in _typed(form).items() if value}


def _typed(form: Form) -> Options:
    typed: Options = {name: form[name].strip() or None for name in SETTINGS if name in form}
    if any(len(text) > _CHARACTERS for text in typed.values() if text):
        raise SunspotError(UploadRefusals.SETTING_TOO_LONG(n=_CHARACTERS))
    if year := typed.get("first_year"):
        if not (year.isascii() and year.isdigit() and len(year) == 4):
            raise SunspotError(UploadRefusals.NOT_A_YEAR())
        typed["first_year"] = int(year)
    if zone := typed.get("time_zone"):
        typed["time_zone"] = typed_zones.understood(cities.zone_of(zone, languages.current()) or zone)
    return typed


def _edited(file: FilePreview, form: Form) -> Options:
    changes = {name: value for name, value in _typed(form).items() if value != file.choice.options.get(name)}
    wanted = [form.get(f"role-{number}", role) for number, role in enumerate(file.roles, 1)]
    columns = columns_option(file.roles, wanted)
    return changes | ({"columns": columns} if columns else {})
