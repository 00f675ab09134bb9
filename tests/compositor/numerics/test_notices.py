import pytest

from compositor.numerics.notices import Notice, NoticeKind


@pytest.mark.parametrize(
    ("label", "kind", "subject"),
    [
        ("flagged observer days lost", NoticeKind.FLAGGED_OBSERVER, "days lost"),
        ("forward pass cut short", NoticeKind.FORWARD_CUT_SHORT, None),
        ("several flagged", NoticeKind.SEVERAL_FLAGGED, None),
        ("of a newer version", NoticeKind.UNKNOWN, "of a newer version"),
    ],
)
def test_a_stored_notice_is_read_and_written_back_unchanged(label, kind, subject):
    stored = {"kind": label, "message": "Look."}
    notice = Notice.from_json(stored)
    assert notice == Notice(kind, "Look.", subject)
    assert notice.to_json() == stored
