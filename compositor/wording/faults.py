"""What the checks of a release find, and the ways out. A page lists a fault's drawings below it, as links."""

from store.sayings import Phrase


class ReleaseFaults(Phrase):
    AFTER_A_WITHDRAWAL = (
        "Release {version} was withdrawn ({reason}), and its fault may still be in the archive. Mend that, then "
        "release on the keeper's page Releases: nothing is released on schedule until then.",
        "Release {version} was withdrawn ({reason}), and its fault may still be in the archive. Mend that, then run "
        "`sunspotdb release`: the scheduler waits until a person has released.",
    )
    DRAWING_IN_DOUBT = "A drawing in doubt moves its day far: {moves}."
    DRAWINGS_IN_DOUBT = "Drawings in doubt move their days far: {moves}."
    OLDER_ARCHIVE = (
        "The run read an older archive than release {version} did.",
        "The run read an older archive than release {version} did. "
        "Run `sunspotdb compose` again with the same options, and release that run.",
    )
    MOVED_BY_DRAWINGS = "Drawings that came, went or changed move the scale by {shift:+.1%} from release {version}'s."
    JUMP = "The scale differs from release {version}'s by {shift:+.1%}."
    DRIFT = "The scale has drifted by {shift:+.1%} since release {version}."
    SCALE_ASKED_FOR = "That comes with a change of the recipe, or of how observers are used."
    DAYS_LOST = "{n:,} {n:day|days} of release {version} {n:has|have} no value any more."
    OBSERVED_DAYS_LOST = "{n:,} {n:day|days} of release {version} {n:has|have} no observed value any more."
    DAYS_UNUSED = "The drawings of {n:,} {n:day|days} are as they were, but unused (mostly: {reason})."
    UNSETTLED_NUMBER = (
        "The sunspot number moved far on {n:,} {n:day|days} whose drawings did not change, "
        "most on {day}: from {before:.1f} to {after:.1f}."
    )
    UNSETTLED_GROUPS = (
        "The number of groups moved far on {n:,} {n:day|days} whose drawings did not change, "
        "most on {day}: from {before:.1f} to {after:.1f}."
    )


class Culprits(Phrase):
    DRAWING = "the drawing of {observer} on {day}", "drawing {id} ({observer}, {day}; {source}, line {line})"
    DRAWING_ON_A_SHEET = (
        "the drawing of {observer} on {day}",
        "drawing {id} ({observer}, {day}; {source}, sheet {sheet}, line {line})",
    )
    ALL = "{items:;}"
    THE_FIRST = "{items:;}; and more"
    GROUPS = "{groups:,} {groups:group|groups}"
    GROUPS_AND_SPOTS = "{groups:,} {groups:group|groups}, {spots:,} {spots:spot|spots}"
    MAKES_NUMBER = "{drawing} has {counts}, which makes the sunspot number {value:.0f}"
    MAKES_NUMBER_INSTEAD = (
        "{drawing} has {counts}, which makes the sunspot number {value:.0f} instead of about {expected:.0f}"
    )
    MAKES_GROUPS = "{drawing} has {counts}, which makes the number of groups {value:.1f}"
    MAKES_GROUPS_INSTEAD = (
        "{drawing} has {counts}, which makes the number of groups {value:.1f} instead of about {expected:.1f}"
    )
    IN_THE_FLAGGED_YEARS = "Revised or in doubt in those years: {drawings}."
    LEFT_OUT = "Left out: {drawings}."
    ON_THE_MOVED_DAYS = "New or revised, on the days that moved most: {drawings}."
    MOVED = (
        "The drawings of {n:,} {n:day|days} are not gone: they moved to other days, as when a time zone or a date is put "
        "right. On their former days they were: {drawings}."
    )
    FORMER = "That release had: {drawings}."


class Remedies(Phrase):
    MEND = (
        "Open a drawing to correct or withdraw it, or undo its whole delivery.",
        'To mend one, run `sunspotdb correct {id} {options} --reason "WHY"` or `sunspotdb withdraw {id} --reason "WHY"`; '
        "`sunspotdb undo {import_id}` takes its whole file back.",
    )
    SETTLE_A_DRAWING = (
        "Look at the original, then open the drawing to correct it, or to confirm it if it is right.",
        'Look at the original, then run `sunspotdb correct {id} {options} --reason "WHY"`, '
        'or `sunspotdb confirm {id} --reason "WHY"` if it is right.',
    )
    SETTLE_A_MONTH = (
        "All that {observer} has in {month:month} fits {better:month} better. Look at the original, then move the "
        "month on the desk's page Mend, or confirm it there if it is right.",
        "The whole month of drawing {id} fits {better:%Y-%m} better. Look at the original, then run "
        '`sunspotdb month "{observer}" {month:%Y-%m} --move-to {better:%Y-%m} --reason "WHY"`, '
        'or `sunspotdb month "{observer}" {month:%Y-%m} --confirm --reason "WHY"` if it is right.',
    )
    ALL_DOUBTS = "The desk's page Mend lists all that are in doubt.", "`sunspotdb doubts` lists all that are in doubt."
    MOVE_BACK = (
        "The links give their new days. If the move was meant, override. "
        "If not, correct the date, or undo the delivery that moved them.",
        "If the move was meant, release all the same. If not, correct the date, or undo the import that moved them.",
    )
    BRING_BACK = (
        "Open a withdrawn drawing to bring it back; after an undo, send its file again.",
        'To bring a withdrawn drawing back, run `sunspotdb correct {id} --reason "WHY"`; '
        "after an undo, import the file again.",
    )
    SEE_THE_LOG = (
        "The keeper's page Deliveries shows what came lately.",
        'See what was done since: `sunspotdb sql "SELECT * FROM changes WHERE change_id > {change_id}"`.',
    )
    OF_A_FLAG = (
        "The step is likely near {day}: ask the observer. After a new telescope or way of counting, recalibrate them "
        "from that day on the keeper's page Observers. If the counts cannot be trusted, leave them out there, and if "
        "two people were merged, part them. If a file was misread, undo its delivery.",
        "The step is likely near {day}: ask the observer. After a new telescope or way of counting, run "
        '`sunspotdb observers recalibrate {typed} {day} --reason "WHY"`. If the counts cannot be trusted, run '
        '`sunspotdb observers leave-out {typed} --from {day} --reason "WHY"`. If a file was misread, undo its import; '
        "if two people were merged, run `sunspotdb observers part SPELLING`.",
    )
    JOINT = "the joint method", "`sunspotdb recipe --method joint`"
    FIXED_SCALE = "a fixed scale", "`sunspotdb recipe --scale-to previous`"
    JOINT_ON_A_FIXED_SCALE = (
        "the joint method on a fixed scale",
        "`sunspotdb recipe --method joint --scale-to previous`",
    )
    NO_PASSES = (
        "If their days are right, choose {recipe} on the keeper's page Settings: that method has no passes.",
        "If their days are right, the joint method has no passes: {recipe}.",
    )
    LESS_OVERLAP = (
        "The joint method needs less overlap: choose {recipe} on the keeper's page Settings.",
        "The joint method needs less overlap: {recipe}.",
    )
    STOP_REVISIONS = (
        "With this recipe, new drawings go on revising old days. To stop that, choose {recipe} on the keeper's page "
        "Settings. You are told this once; each release's notes count such days.",
        "With this recipe, new drawings go on revising old days. To stop that, run {recipe}. "
        "You are told this once; each release's notes count such days.",
    )
    ANOTHER_RECIPE = (
        "Another recipe has another scale. To keep the last release's, choose a fixed scale on the keeper's page Settings.",
        "Another recipe has another scale. If you want this one, give its options to `sunspotdb recipe`, with "
        "`--scale-to previous` to keep the scale, and run `sunspotdb release`.",
    )
    FOLLOWS_A_REFERENCE = (
        "It follows the series {reference}: if that was imported wrongly, undo the import. To stay on the last "
        "release's scale instead, choose that on the keeper's page Settings.",
        "It follows the series {reference}: if that was imported wrongly, undo the import. To stay on the last "
        "release's scale instead, run `sunspotdb recipe --scale-to previous`.",
    )
    SCALE_FOUND_ANEW = (
        "The days whose drawings did not change have moved too, since the method finds its scale anew each time. "
        "To keep each release on the scale of the one before, choose a fixed scale on the keeper's page Settings.",
        "The days whose drawings did not change have moved too, since the method finds its scale anew each time. "
        "To keep each release on the scale of the one before, run `sunspotdb recipe --scale-to previous`.",
    )
