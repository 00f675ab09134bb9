"""The desk's own titles, buttons and refusals. `store/sayings.py` explains the form."""

from store.sayings import Phrase


class DeskTitles(Phrase):
    OBSERVERS_MONTH = "{observer}, {month:month}"


class MendButtons(Phrase):
    MEND = "Mend"
    CONFIRM = "Confirm"
    WITHDRAW = "Withdraw the drawing"
    DISMISS_ROW = "Dismiss the row"
    DISMISS_WARNING = "Dismiss the warning"


class DeskRefusals(Phrase):
    FOR_DIGITISERS = "The desk is for digitisers. Your account can run queries: see Questions."
    NUL = "The form holds a NUL character."
    NO_SUCH_PAGE = "There is no such page."
    NO_SUCH_DRAWING = "There is no such drawing."
    NO_SUCH_IMPORT = "There is no such import."
    NO_SUCH_DELIVERY = "There is no such delivery."
    ANOTHERS_IMPORT = "Only the person who made an import can undo it here. The keeper can undo any."
    BOX_TOO_FULL = "A box takes at most {n:,} characters."
    NEEDS_A_REASON = "Give a reason. It is kept in the history."
    UNSAVED_CHANGE = "You changed a value, which that button would not save. Use the first one, or put it back."


class UploadRefusals(Phrase):
    NO_FILE = "Choose a file first."
    TOO_LARGE = "That is past the limit of {megabytes} MB and {files:,} files at a time. Split it, or send it in parts."
    NO_SUCH_UPLOAD = "You have no such upload. A preview is kept for a day; send the file again."
    OTHER_TAB = "Nothing was done: this preview has changed since that page was shown. Here it is as it stands now."
    STILL_AT_WORK = "Your change was not made, since this upload is still being worked on."
    FAILED = "The work on this upload failed, and nothing was stored. Try again; the keeper's log says what went wrong."
    NO_SUCH_ANSWER = "That is not one of the answers."
    SETTING_TOO_LONG = "A setting can have at most {n} characters."
    NOT_A_YEAR = "“Earliest year” must be a year, like 1950."
