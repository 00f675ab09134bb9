"""Of scans that are added, and of what a person says of them later."""

from store.sayings import Phrase


class Scans(Phrase):
    NO_SUCH_SCAN = "There is no sheet {number}.", "There is no scan {number}. List them with: sunspotdb scans list"
