"""Why an option of an import is refused. At the desk, options are settings with labels."""

from store.sayings import Phrase


class BadOptions(Phrase):
    NO_SUCH_CHOICE = "{written!r} is not one of the choices.", "{flag} must be {allowed:or}."
    NO_SUCH_ROLE = "There is no role {written!r}.", "--column does not know {written!r}. Choose from {roles}."
    SEPARATOR = (
        "“Separator” must be one punctuation mark, or the word tab or space.",
        "--separator must be one punctuation mark, `tab` or `space`.",
    )
    NAME_PATTERN = (
        "“Name pattern” must hold {{year}}, {{month}}, {{observer}} or {{station}}.",
        "--name-pattern must hold {{year}}, {{month}}, {{observer}} or {{station}}.",
    )
    MONTH = "{written!r} is no month. Write it like 2023-03."
    TIME_ZONE = "There is no time zone {written!r}. Write it like Europe/Prague or +09:00."
    ENCODING = (
        "There is no encoding {written!r}. Try windows-1250 or utf-8.",
        "--encoding {written!r} is unknown. Try windows-1250 or utf-8.",
    )
    NOT_TOML = "{file} is not a TOML file in UTF-8: {cause}"
    NO_SUCH_OPTION = "{file}: {name!r} is not an option. Choose from {options}."
    WRONG_KIND = "{file}: {name} has the wrong kind of value, {written}."
    NOT_READ_ALIKE = "The files are not read alike, so no mapping was saved. Save it from one of them."
    NOTHING_READ = "No file was read, so no mapping was saved."
