import html
import re
import threading
from datetime import UTC, date, datetime, timedelta

import pytest

from compositor import holds, previews, snapshots
from compositor.wording import faults, runs, verdicts
from scheduler import arrears, attempts, troubles, wording
from scheduler.attempts import Outcome
from store import network, sayings
from sunspotdb.site.keeper import jobs
from tests.support import small_network

PAGE = "/keeper/releases"


def released(db):
    db.load_network(small_network())
    db.ok("recipe", "--method", "mean")
    db.ok("release")
    with db.database.transaction() as connection:
        network.change(connection, name="The network")


@pytest.fixture
def db(prepared):
    return prepared(released)


@pytest.fixture
def keeper(db, signed_in):
    return signed_in(db, "Kim", "keeper")


def words(response):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", response.text)).split())


def look(keeper):
    return keeper.post(f"{PAGE}/look", follow_redirects=True)


def release(keeper, page, **form):
    state = re.search(r'name="state" value="(\w+)"', page.text)[1]
    return keeper.post(f"{PAGE}/release", data={"state": state} | form, follow_redirects=True)


def change_spots(db, by):
    number = db.one("""SELECT drawing_id FROM drawings JOIN daily USING (day)
                       WHERE observers > 1 AND drawings.groups > 0 ORDER BY daily.groups, drawing_id""")
    spots = db.one("SELECT spots FROM drawings WHERE drawing_id = %s", number)
    db.ok("correct", number, "--spots", spots + by, "--reason", "looked again")
    return number


def count(db, table):
    return db.one(f"SELECT count(*) FROM {table}")


def test_a_look_publishes_nothing_and_only_what_was_looked_at_is_released(db, keeper):
    assert "Nothing changed since 1.0." in words(look(keeper))
    change_spots(db, 1)
    page = look(keeper)
    assert "would be 1.1" in words(page)
    assert "Drawings revised 1" in words(page)
    assert (count(db, "releases"), count(db, "core.runs")) == (1, 1)
    change_spots(db, 1)
    assert "have changed since you looked" in words(release(keeper, page))
    page = look(keeper)
    db.ok("citation", "--publisher", "Another")
    assert "have changed since you looked" in words(release(keeper, page))
    assert "Released 1.1." in words(release(keeper, look(keeper)))
    assert db.one("SELECT author FROM core.releases WHERE version = '1.1'") == "Kim"
    assert db.one("SELECT author FROM desk.acts WHERE message LIKE 'Released 1.1%%'") == "Kim"


def test_a_change_between_the_check_and_the_reading_is_not_released(db, keeper, monkeypatch):
    change_spots(db, 1)
    page, read = look(keeper), snapshots.read

    def read_after_a_change(*arguments):
        monkeypatch.undo()
        change_spots(db, 1)
        return read(*arguments)

    monkeypatch.setattr(snapshots, "read", read_after_a_change)
    assert "have changed since you looked" in words(release(keeper, page))
    assert count(db, "releases") == 1


def test_a_hold_links_its_drawings_until_it_is_overridden_with_a_reason(db, keeper):
    number = change_spots(db, 1500)
    assert f"`sunspotdb confirm {number} " in db.refused("release")
    with db.database.transaction() as connection:
        assert holds.current(connection).drawings == [number]
    for shown in (keeper.get("/keeper"), keeper.get("/keeper/"), page := look(keeper)):
        assert "The release is held" in words(shown)
        assert f'/desk/drawings/{number}"' in shown.text
        assert "`" not in words(shown)
    assert "will be public" in words(page)
    assert "Say why" in words(release(keeper, page, override=" "))
    release(keeper, page)
    assert count(db, "releases") == 1
    assert "Released 1.1." in words(release(keeper, page, override="a real outburst"))
    assert db.one("SELECT override FROM releases WHERE is_latest") == "a real outburst"
    assert "The release is held" not in words(keeper.get("/keeper"))


def test_a_mended_hold_ends_at_the_next_look(db, keeper):
    change_spots(db, 1500)
    look(keeper)
    change_spots(db, -1500)
    assert "has changed since this was found" in words(keeper.get("/keeper"))
    look(keeper)
    assert "The release is held" not in words(keeper.get("/keeper"))


def test_a_withdrawal_shows_its_effect_first_and_the_same_numbers_need_a_reason(db, keeper):
    address = f"{PAGE}/1.0/withdraw"
    assert keeper.get(f"{PAGE}/9.9/withdraw").status_code == 404
    assert "No version will be left" in words(keeper.get(address))
    assert keeper.post(address, data={"reason": " "}).status_code == 400
    assert keeper.post(address, data={"reason": "hasty", "latest_then": "0.9"}).status_code == 409
    assert count(db, "core.withdrawals") == 0
    assert "Withdrawn: hasty" in words(keeper.post(address, data={"reason": "hasty"}, follow_redirects=True))
    assert db.one("SELECT author FROM core.withdrawals") == "Kim"
    page = look(keeper)
    assert "same numbers as version 1.0" in words(page)
    assert "Released 1.1." in words(release(keeper, page, override="it was right"))


def test_long_work_goes_on_beside_the_site(keeper, monkeypatch):
    may_end, real = threading.Event(), previews.look
    monkeypatch.setattr(jobs, "_PATIENCE", 0)
    monkeypatch.setattr(previews, "look", lambda connection: may_end.wait() and real(connection))
    try:
        assert "the work goes on" in words(look(keeper))
        assert look(keeper).status_code == 409
        assert keeper.get("/keeper").status_code == 200
    finally:
        may_end.set()
    with keeper.application.extensions["release_jobs"]._busy:
        pass
    assert "Nothing changed since 1.0." in words(keeper.get(PAGE))


def test_attention_lists_failures_refused_files_and_who_has_not_reported(db, keeper):
    month = arrears.month_before(datetime.now(UTC).date())
    before = month - timedelta(days=1)
    db.load(f"Punctual,{month},,,1,1\nPunctual,{before},,,1,1\nTardy,{before},,,1,1\nRetired,2010-01-01,,,1,1")
    failure = verdicts.ReleaseRefusals.OF_THE_RECIPE(cause="No drawings.")
    with db.database.transaction() as connection:
        troubles.record(connection, troubles.Subject.WORK, failure)
        for source, outcome in ("bad.csv", "refused"), ("mended.csv", "refused"), ("mended.csv", "imported"):
            attempts.record_file(connection, source, Outcome(outcome), "Why.")
    page = words(keeper.get("/keeper"))
    assert "No drawings. The recipe is on the page Settings." in page
    assert "`sunspotdb recipe`" in db.one("SELECT message FROM core.troubles")
    names = "bad.csv", "mended.csv", "Tardy", "Punctual", "Retired"
    assert [name for name in names if name in page] == ["bad.csv", "Tardy"]
    assert arrears.month_before(date(2020, 1, 31)) == date(2019, 12, 1)


def test_the_words_of_a_page_name_no_command_or_flag():
    modules = {module.__name__ for module in (faults, runs, verdicts, wording)}
    own = [phrase for phrase in sayings.phrases() if type(phrase).__module__ in modules]
    assert own
    assert [phrase for phrase in own if re.search("`|--|sunspotdb", phrase.on_a_page)] == []
