"""Which files of an upload an answer or a setting holds for. Files are named by their places in the upload."""

from collections.abc import Sequence
from dataclasses import replace

from etl.deliveries.choices import OF_ONE_FILE, Choice, Options, shareable
from etl.deliveries.previews import FilePreview

Files = Sequence[FilePreview]


def of_one_layout(files: Files, place: int) -> list[int]:
    """The place of the file itself, and of the files of its layout, which take its settings."""
    layout = files[place].layout
    return [at for at in _together(files, place) if at == place or (layout and files[at].layout == layout)]


def asking_the_same(files: Files, place: int) -> list[int]:
    """The place of the file itself, and of the files that the answer to its question serves too."""
    file = files[place]
    named = [name for options in file.offered for name in options]
    is_its_own = any(name in OF_ONE_FILE for name in named) or ("month" in file.asks_for and not named)
    if is_its_own or not file.question:
        return [place]
    question = file.question
    return [at for at in _together(files, place) if files[at].question == question]


def answered(files: Files, place: int, options: Options) -> dict[int, Choice]:
    return {at: files[at].choice.changed(options) for at in asking_the_same(files, place)}


def edited(files: Files, place: int, changes: Options) -> dict[int, Choice]:
    """The new choices after a file's settings were edited: for the files of its layout, and for any whose question that
    answers.
    """
    choices = {at: files[at].choice for at in of_one_layout(files, place)}
    for name, value in changes.items():
        for at in _holding_for(files, place, name):
            choices[at] = choices.get(at, files[at].choice).changed({name: value})
    return choices


def rejoined(files: Files, place: int) -> Choice:
    """The choice of a file that is no longer set apart: the settings of the first other file of its layout."""
    file = files[place]
    others = (other.choice for other in files if other.layout == file.layout and not other.choice.is_apart)
    model = next(others, file.choice)
    own = {name: value for name, value in file.choice.options.items() if name in OF_ONE_FILE}
    return replace(model, options=shareable(model.options) | own, is_apart=False)


def _together(files: Files, place: int) -> list[int]:
    return [place] if files[place].choice.is_apart else [at for at, f in enumerate(files) if not f.choice.is_apart]


def _holding_for(files: Files, place: int, option: str) -> list[int]:
    file = files[place]
    if option in OF_ONE_FILE:
        return [place]
    is_an_answer = option in file.asks_for or (option == "time_zone" and file.assumes_ut)
    asking = asking_the_same(files, place) if is_an_answer else []
    alike = of_one_layout(files, place)
    if option != "observer":
        return sorted({*asking, *alike})
    # One form serves many observers: `ann.csv` and `bob.csv` ask different questions, and then have different answers.
    return asking or [at for at in alike if files[at].choice.options.get(option) == file.choice.options.get(option)]
