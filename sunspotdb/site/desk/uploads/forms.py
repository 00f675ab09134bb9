"""What the forms of a preview change in how its files are read."""

from collections.abc import Mapping
from dataclasses import replace

from etl.options import ImportOptions
from etl.readers.any_table.roles import NONE
from store.errors import SunspotError
from sunspotdb.site.desk.uploads.previews import Choice, FilePreview, Options
from sunspotdb.site.desk.uploads.wording import SETTINGS

Form = Mapping[str, str]


def changed_choices(files: list[FilePreview], place: int, form: Form) -> dict[int, Choice]:
    """For the file at `place` and, if the form says so, for those like it."""
    file = files[place]
    if "afresh" in form:
        return {place: Choice()}
    is_answer = "answer" in form
    changes = _answered(file, form) if is_answer else _edited(file, form)
    is_alike = file.asks_the_same_as if is_answer else file.is_laid_out_like
    places = [at for at, other in enumerate(files) if at == place or ("alike" in form and is_alike(other))]
    choices = {at: _with(files[at].choice, changes) for at in places}
    if not is_answer:
        choices[place] = replace(choices[place], replace="replace" in form)
    return choices


def has_edits(file: FilePreview, form: Form) -> bool:
    try:
        return bool(_edited(file, form)) or ("replace" in form) != file.choice.replace
    except SunspotError:
        return True


def _with(choice: Choice, changes: Options) -> Choice:
    columns = choice.options.get("columns", {}) | changes.get("columns", {})
    options = ImportOptions(**choice.options | changes | {"columns": columns}).given()
    return replace(choice, options=options, remembered=[name for name in choice.remembered if name not in changes])


def _answered(file: FilePreview, form: Form) -> Options:
    offered = {str(number): answer["options"] for number, answer in enumerate(file.answers)}
    if form["answer"] not in offered:
        raise SunspotError("That is not one of the answers.")
    options: Options = offered[form["answer"]]
    if "series" in options:  # The name that the importer offers is only an example.
        return options | {"series": form.get(f"series-{form['answer']}", "").strip() or options["series"]}
    return options


def _edited(file: FilePreview, form: Form) -> Options:
    typed: Options = {name: form[name].strip() or None for name in SETTINGS if name in form}
    if any(len(text) > 200 for text in typed.values() if text):
        raise SunspotError("A setting can have at most 200 characters.")
    if year := typed.get("first_year"):
        if not (year.isascii() and year.isdigit() and len(year) == 4):
            raise SunspotError("“Earliest year” must be a year, like 1950.")
        typed["first_year"] = int(year)
    changes = {name: value for name, value in typed.items() if value != file.choice.options.get(name)}
    columns = _recast(roles_shown(file), form)
    return changes | ({"columns": columns} if columns else {})


def roles_shown(file: FilePreview) -> list[str]:
    """Above the first table. A refused file has only those that its sender has given."""
    sections = file.details["grid"]["sections"] if file.details else []
    roles: list[str] = list(sections[0]["roles"]) if sections else []
    if file.refused:
        for role, named in file.choice.options.get("columns", {}).items():
            for number in named.split("+"):
                if number.isdecimal() and 0 < int(number) <= len(roles):
                    roles[int(number) - 1] = role
    return roles


def _recast(shown: list[str], form: Form) -> dict[str, str]:
    """A column that is given a role takes it from those that had it. Several that are given one are added up."""
    before = dict(enumerate(shown, 1))
    after = {number: form.get(f"role-{number}", role) for number, role in before.items()}
    moved = [number for number in before if after[number] != before[number]]
    columns = {}
    for role in sorted({roles[number] for roles in (before, after) for number in moved} - {""}):
        holders = [number for number in after if after[number] == role]
        newcomers = [number for number in holders if number in moved]
        columns[role] = "+".join(map(str, newcomers or holders)) or NONE
    return columns
