"""What visitors are told of their queries. PostgreSQL's own messages stay as they are."""

from store.sayings import Phrase


class QueryRefusals(Phrase):
    TOO_LONG = "A query can have at most {longest:,} characters."
    NUL = "A query cannot hold a NUL character."
    TOO_SLOW = "canceling statement due to statement timeout\nA query may take {seconds:g} seconds here."
    INTERNAL = "PostgreSQL could not run this query."
    NAMES_LOGINS = "A query here cannot hold {word}, which could show the names of the server's logins."


class AnswerCuts(Phrase):
    ROWS = "The result is cut at {rows:,} rows: there are more rows."
    SIZE = "The result is cut at {megabytes} MB: there are more rows."
    VALUES = "Long values are cut at {longest:,} characters."


class SqlOffReasons(Phrase):
    NO_SUPERUSER = (
        "Visitors' SQL stays off: the site's database login is no superuser, "
        "so it cannot take risky functions away from visitors."
    )
    TOO_MANY_RIGHTS = "Visitors' SQL stays off: their login would have more rights than it should."
    NOT_LET_IN = "Visitors' SQL stays off: the database does not let their login in."
