"""How a file was read, and how far its import has come."""

from store.sayings import Phrase


class ReadAs(Phrase):
    LINES = "lines {first} to {last}"
    LINES_OF_A_SHEET = "sheet {sheet}, lines {first} to {last}"
    CLAUSES = "{clauses:;}"
    TAKEN = "{term}: {how}"
    COLUMNS = "columns: {columns}"
    UNREAD = "left unread: {columns}"
    ROLE = "{column} → {role}"
    TITLED = "{title!r}"
    NUMBERED = "column {number}"
    MOMENT = "{day} {time} UT"


class ImportSteps(Phrase):
    WAITING = "Waiting for its turn"
    OPENING = "Opening {name}"
    READING = "Reading {name}"
    CHECKING = "Checking {name}"
    TRYING = "Trying {name}"
    STORING = "Storing {name}"
