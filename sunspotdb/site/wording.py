"""What the site says around its pages: the menu, errors, signing in, visitors' SQL and the calendar."""

from store.sayings import Phrase


class MenuEntries(Phrase):
    BULLETIN = "Bulletin"
    CHARTS = "Charts"
    OBSERVERS = "Observers"
    VERSIONS = "Versions"
    SQL = "SQL"
    ABOUT = "About"
    DESK = "Desk"


class ErrorTitles(Phrase):
    BAD_REQUEST = "Bad Request"
    FORBIDDEN = "Forbidden"
    NOT_FOUND = "Not Found"
    WRONG_METHOD = "Method Not Allowed"
    CONFLICT = "Conflict"
    GONE = "Gone"
    TOO_LARGE = "Request Entity Too Large"
    TOO_MANY = "Too Many Requests"
    FAILED = "Something went wrong"
    UNAVAILABLE = "Service Unavailable"
    OTHER = "That cannot be done"
    BUSY = "The archive is busy"
    TOO_SLOW = "That took too long"


class ErrorCauses(Phrase):
    UNREADABLE = "The site cannot use what your browser sent. Open the page anew, and try again."
    FORBIDDEN = "This page is not open to you."
    NOT_FOUND = "There is no page at this address. If you typed it, look for a slip."
    WRONG_METHOD = "This address cannot be used in that way. Go back, and use the page's own links and buttons."
    TOO_LARGE = "That is more than the site takes at once, so nothing was done."
    FORM_TOO_LARGE = "A form can have at most {kilobytes} kB and {fields:,} fields, so nothing was done."
    FAILED = "Something went wrong, and the keeper's log says what."
    UNREACHABLE = "The archive cannot be reached just now. Try again soon."
    BUSY = "Other work has the archive just now. Try again in a moment."
    TOO_SLOW = "This took too long, and was stopped. If that happens again, tell the network's keeper."
    NUL = "The address holds a NUL character."
    FORGED = "This request came from another site, so nothing was done."
    FORMAT = "format must be html, csv or json."


class SignInRefusals(Phrase):
    CROWDED = "Many are trying to sign in just now. Wait {seconds} seconds, and try again."
    NO_INVITATION = "This invitation was used already, or is over a week old. Sign in, or ask the keeper for a new one."
    NOT_SENT = "You are not signed in, so nothing was sent. Open the desk, sign in, and send it again."
    NOT_SAVED = "You are not signed in, so nothing is saved yet. Sign in, and it will be."
    WRONG = "That name and password do not fit together."


class SqlPageRefusals(Phrase):
    SIGN_IN = "Sign in to run your own SQL. The worked questions are open to everyone."
    BUSY = "Other queries are running. Try again in a moment."
    NO_QUESTION = "There is no such question."


class DatasetTitles(Phrase):
    DAILY = "Daily sunspot number"
    MONTHLY = "Monthly mean sunspot number"
    SMOOTHED = "13-month smoothed sunspot number"
    YEARLY = "Yearly mean sunspot number"


class CalendarWords(Phrase):
    DAY_BY_DAY = "Day by day"
    MONTH_BY_MONTH = "Month by month"
    UNREAD_DATE = "Write a day as 28.3.2001 or 2001-03-28, a month as 3/2001 or March 2001, or a year as 2001."
    NO_SUCH_DAY = "There is no such day. Dates are written like 2001-03-28, from {first_year} on."
    NO_SUCH_MONTH = "There is no such month. Dates are written like 2001-03-28, from {first_year} on."
    NO_SUCH_YEAR = "There is no such year. Dates are written like 2001-03-28, from {first_year} on."
