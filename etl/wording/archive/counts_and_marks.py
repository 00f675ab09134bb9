"""What is said to a person who types a sheet's counts, or marks its groups."""

from store.sayings import Phrase


class TypedSheets(Phrase):
    NO_DATE = "Type the date that stands on the sheet, like 2013-09-24."
    NO_GROUPS = "Type the number of groups. A spotless Sun has 0."
    TAKEN = (
        "{observer} has drawing {drawing} on {day} already, with {stored}. If this sheet is that drawing, "
        "confirm to correct it. If it is another, give each its own time."
    )
    MAY_BE_THE_SAME = (
        "{observer} has drawing {drawing} on {day} already, at {time} and without a sheet. If this sheet is that "
        "drawing, type {time} as its time. If it is a second drawing of the day, confirm."
    )
    TWIN = (
        "{observer} has drawing {drawing} on {day} already, read from a sheet of {time}. This row has another time, "
        "and so is a second drawing. If they are one observation, withdraw one of the two."
    )
    NO_SPOTS = "The spots are empty. Type them, or confirm that the sheet gives none."
    SPOTS_ERASED = "The spots are empty, but {spots} are stored. Type them, or confirm to erase that count."
    FAR_DATE = "{day} is far from all other days of {observer}: the nearest is {nearest}. Check the year."
    MOVED = "The sheet and its drawing have moved from {before} to {day}."
    MARKS_WOULD_IDLE = (
        "This sheet has another number of groups marked, so it will give no positions and no hemispheres "
        "until the marks and the groups agree again."
    )
    SEVERAL = "{observer} has several drawings on {day}. Give the time, to say which this sheet is."
    CHANGED_MEANWHILE = "Somebody has given this sheet {stored} meanwhile. Confirm to put yours in their place."


class Marks(Phrase):
    NO_DATE = (
        "This sheet has no date, so its marks have no place on the Sun. Type its date first.",
        "Scan {scan} has no date, so its marks have no place on the Sun. Give --day, and --time if it is known.",
    )
    WITHDRAWN = "This sheet's drawing, {drawing}, was withdrawn. Correct it to bring it back, and then measure."
    MAY_BE_THE_SAME = (
        "{observer} has drawing {drawing} on {day} already, at {time} and without a sheet. "
        "Is this sheet that drawing, or a second one?",
        "{observer} has drawing {drawing} on {day} already, at {time} and without a sheet. Nothing was stored. "
        "If this sheet is that drawing, give --time {time}. If it is another, give --second-drawing.",
    )
    REPLACE_ANOTHER_SHEETS = (
        "These marks take the place of the {n} {n:mark|marks} from sheet {scan} of the same drawing."
    )
    OTHER_MIRROR = "This observer's last sheet was measured with the other mirror. Check on which side west lies."
    OTHER_TOP = "This observer's last sheet was measured with the other north at its top. Check which one is meant."
    OTHER_TURN = "This observer's last sheet was measured with a turn of {turn:g} degrees. Check where north lies."
    NO_DISC = (
        "No disc was found on this sheet. Mark three points on its rim.",
        "No disc was found on scan {scan}. Give --disc X,Y,RADIUS.",
    )
    UNSURE_DISC = (
        "The disc on this sheet was not found for sure. Check it, and move it if need be.",
        "The disc on scan {scan} was not found for sure. If it is right, give --disc {x:.1f},{y:.1f},{radius:.1f}; "
        "else give the right one.",
    )
    BAD_DISC = "The disc must have its centre on the sheet, and a radius of {least} to {most:,} pixels."
    BAD_TOP = "The top must be celestial or solar north."
    BAD_TURN = "The turn must be a number of degrees from -360 to 360."
    TOO_MANY = "A sheet can have {n} marks at most."
    OFF_THE_DISC = "Group {number}, at {x:g}, {y:g}, lies outside the disc. Move the mark, or the disc."
    BAD_SPOTS = "Group {number} needs a whole number of spots from 1 to {most}, not {written!r}."
    BAD_CLASS = (
        "Group {number} has the class {written!r}. Give a Zurich class from A to J, or a McIntosh class like Dai."
    )
    SAME_PLACE = "Groups {first} and {number} are marked at the very same place. Take one away."
    GROUPS_DIFFER = (
        "The marks are {groups} {groups:group|groups}, but the typed count is {typed_groups}. Which is right?",
        "The marks are {groups} {groups:group|groups}, but drawing {drawing} has {typed_groups}. Nothing was stored. "
        "Give --counts marks to take the marks' counts, or --counts typed to keep the drawing's.",
    )
    COUNTS_DIFFER = (
        "The marks are {groups} {groups:group|groups} with {spots} {spots:spot|spots}, but the typed counts are "
        "{typed_groups} with {typed_spots}. Which is right?",
        "The marks are {groups} {groups:group|groups} with {spots} {spots:spot|spots}, but drawing {drawing} has "
        "{typed_groups} with {typed_spots}. Nothing was stored. "
        "Give --counts marks to take the marks' counts, or --counts typed to keep the drawing's.",
    )
    CHANGED_MEANWHILE = "Somebody has measured this sheet meanwhile. Look at it as it is now, and try again."
    NOON = (
        "The sheet has no time, so noon UT is assumed. That moves a group by a quarter of a degree at most. "
        "Its Carrington longitude stays unknown until the time is given."
    )
    REDATED = "Drawing {drawing} now has the sheet's date and time: {when}."
    IDLE = (
        "The marks are kept. They give the drawing no single groups and no hemispheres "
        "for as long as it has another number of groups."
    )
    SPOTS_NOT_SPLIT = "The marks' spots do not add up to the drawing's, so only its groups are split into hemispheres."
    SPOTS_FROM_MARKS = "The drawing had no count of spots, and now has the marks' {n}."
    DOUBTED = "The marks of drawing {drawing} are in doubt. {doubt}"
    DECIDE_THE_HALVES = (
        "The hemispheres of drawing {drawing} come from the marks on its sheet. To change them, measure it again."
    )
    MOVED = "The positions of the groups that are marked on its sheet have moved with the drawing."
    NO_LONGER_FIT = (
        "The marks on the sheet of drawing {drawing} are no longer as many as its groups. "
        "They are kept, but give no positions until the two agree again."
    )
    SPOTS_NO_LONGER_FIT = (
        "The marks on the sheet of drawing {drawing} have {n} {n:spot|spots}, which is no longer its count. "
        "Its single groups keep the marks' spots until the two agree again."
    )
    OUTRANK_A_FILE = (
        "Drawing {drawing} has its single groups and hemispheres from the marks on its sheet. "
        "This row's are kept, and count if the measurement is undone."
    )
    PLACE_TAKEN = (
        "That cannot be taken back, since drawing {other} is now on {day}, where drawing {drawing} was. "
        "Move or withdraw one of the two first."
    )
