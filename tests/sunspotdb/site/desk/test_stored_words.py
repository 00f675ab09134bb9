from datetime import UTC, date, datetime

import pytest

from compositor.releases import differences
from etl.findings import Kind
from store.sayings import Saying
from sunspotdb import languages
from sunspotdb.site.desk import log, stored_words
from sunspotdb.site.desk.uploads import kinds


def change(kind, subject, reason=None):
    when = {"author": "Ann", "changed_at": datetime(2020, 3, 28, tzinfo=UTC)}
    return {"kind": kind, "subject": subject, "reason": reason, "added": 1200, "revised": 2} | when


@pytest.mark.parametrize(
    ("kind", "subject"),
    [
        ("correction", "drawing 1207 (Lee, A., 2020-03-01)"),
        ("mend", "a row of log.csv"),
        ("reread", "the stored files"),
        ("undo", "reread 12"),
        ("measurement", "work on scan 3"),
        ("move", "the move of Ann from 2020-03 to 2020-04"),
        ("merge", "Lee, A. into Ann, Lee, B. into Ann"),
        ("rename", "Ann to Anna"),
        ("leave-out", "Ann from 2020-03-01 to 2020-03-09"),
        ("recalibration", "Ann from 2020-03-01"),
        ("undo", "the leave-out of Ann to 2020-03-09"),
    ],
)
def test_a_line_of_the_log_is_as_at_the_terminal_and_leaves_no_english_in_czech(kind, subject):
    made = change(kind, subject, "Typed from the sheet")
    assert log.in_words(made) == differences._as_a_line(made)
    in_czech = languages.named("cs").said(log.in_words(made))
    assert not {"of", "by", "the", "from", "to", "into", "drawing", "reread", "scan"} & set(in_czech.split())


def test_a_persons_own_words_stay():
    assert "a row of mine" in languages.named("cs").said(log.in_words(change("import", "a row of mine")))
    assert not isinstance(stored_words.reason("Typed from the sheet, in haste"), Saying)


def test_an_uploads_title_gives_back_its_values():
    assert stored_words.upload_title("a and b.csv and 1,200 more").values == {"name": "a and b.csv", "n": 1200}


def test_only_a_true_day_is_taken_for_one():
    days = [stored_words.day(written) for written in ("2020-03-01", "2020-02-31", "20200301")]
    assert days == [date(2020, 3, 1), "2020-02-31", "20200301"]


def test_every_kind_of_finding_has_a_name():
    assert [each.name for each in kinds.FindingKinds] == [each.name for each in Kind]
