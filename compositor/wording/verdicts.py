"""How an attempt to release went, and what else is said of it."""

from store.sayings import Phrase


class Verdicts(Phrase):
    SENTENCES = "{all:sentences}"
    HELD = (
        "{reasons}",
        "Held back: {reasons} To publish anyway, with a reason that will be public: "
        'sunspotdb release --run {run} --override "WHY"',
    )
    RELEASED = "Released {version}.", "Released {version} (run {run})."
    UNCHANGED = "Nothing changed since {version}."
    WITHDREW = "Withdrew release {version}."
    OVERRODE = "Released {version} despite the checks: {reason}"


class ReleaseRemarks(Phrase):
    DOI_TAKEN = "The DOI {doi} is left out: it belongs to release {version}."
    SAME_AS_WITHDRAWN = (
        "That release is withdrawn. The page Releases can publish its numbers again.",
        'That release is withdrawn. To publish its numbers again: sunspotdb release --override "WHY"',
    )
    CITATION_WAITS = "The new citation settings are saved, and the next release will carry them."
    PASSED_OVER = (
        "Version {usual} is passed over: the folder of releases has used numbers up to {used}, "
        "which this database does not hold, as after a restored backup."
    )
    ASSUMED_K_ON_ONE_DAY = (
        "The value of {day} may be far off: it is not yet known how its observers' counts compare with the others'. "
        "That needs days with spots on which both observed.",
        "The value of {day} rests on an assumed k, and may be far off until its observers share active days with "
        "the others.",
    )
    ASSUMED_K = (
        "The values of {n:,} {n:day|days} between {first} and {last} may be far off: it is not yet known how their "
        "observers' counts compare with the others'. That needs days with spots on which both observed.",
        "The values of {n:,} {n:day|days} between {first} and {last} rest on an assumed k, and may be far off until "
        "their observers share active days with the others.",
    )


class ReleaseRefusals(Phrase):
    OF_THE_RECIPE = (
        "{cause} The recipe is on the page Settings.",
        "{cause} `sunspotdb recipe` shows, sets and unsets the options of a release.",
    )
    NO_SUCH_RELEASE = (
        "There is no release {version!r}.",
        "There is no release {version!r}. `sunspotdb releases` lists them; `release` makes one.",
    )
    FOLDER_UNREAD = "The folder of releases cannot be read, so its versions are unknown: {path}: {cause}."
    WITHDRAWN_ALREADY = "Release {version} is withdrawn already: {reason}"
    NOT_AS_LOOKED_AT = (
        "Nothing was released: the archive, the recipe, the citation or the releases have changed since you looked. "
        "Look again."
    )
    OVERRIDE_NEEDS_A_REASON = "Nothing was released. Say why this is to be published all the same."
    WITHDRAWAL_NEEDS_A_REASON = "Say what is wrong with the release."
    ANOTHER_FALLBACK = "The releases have changed since you looked. This is what a withdrawal would do now."
    BUSY = "Other work on the releases is not done yet. Try again when it is."
    UNFORESEEN = "That failed, and the site's log says why."
    FOLDER_WAITS = "The folder of releases will show it after the next scheduled release, not yet."


def in_a_row(*sentences: str) -> str:
    """Join whole sentences into one saying, in which each is still translated alone. Empty ones are left out."""
    said = [sentence for sentence in sentences if sentence]
    if len(said) > 1:
        return Verdicts.SENTENCES(all=said)
    return said[0] if said else ""
