import socket

import pytest

from scheduler.messages import addresses
from tests.support import small_network, wait_for


def test_each_release_withdrawal_and_refused_file_is_told_once(released, once, webhook):
    inbox = "--inbox", released.folder / "inbox"
    released.write(b"\xff\xd8\xff\xe0", "inbox/photo.jpg")
    released.ok("withdraw", 500, "--reason", "a test")
    once(*inbox)
    released.ok("withdraw", 501, "--reason", "a test")
    released.ok("release")
    released.ok("withdraw-release", "1.2", "--reason", "too hasty")
    once(*inbox)
    once(*inbox)
    assert webhook.titles == ["a file was refused", "released 1.1", "released 1.2", "withdrew 1.2"]
    assert "photo.jpg" in webhook.messages[0]["message"]
    assert "too hasty" in webhook.messages[3]["message"]


def test_a_hold_is_told_once_over_many_slots_and_its_cure_needs_no_new_slot(released, once, webhook):
    stray = released.load("Newcomer,1920-01-01,,,5,50")
    assert once().code == 1
    released.ok("withdraw", 500, "--reason", "unrelated")
    assert once(next_slot=True).code == 1
    assert (webhook.titles, released.run("status").code) == (["a release is held"], 1)
    released.ok("undo", stray["files"][0]["import_id"])
    assert once().code == 0
    once()
    assert webhook.titles[1:] == ["released 1.1", "recovered (scheduled release)"]
    released.ok("status")


def test_a_trouble_that_comes_back_is_told_again(released, once, webhook):
    for _ in range(2):
        obstacle = released.write("in the way", "inbox/done")
        assert [once("--inbox", obstacle.parent).code for _ in range(2)] == [1, 1]
        obstacle.unlink()
        assert once("--inbox", obstacle.parent).code == 0
    assert webhook.titles == ["failure (inbox)", "recovered (inbox)"] * 2


def test_a_database_that_is_away_is_told_once_across_restarts(released, once, webhook):
    url = released.url
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        released.url = f"postgresql://keeper:hush@127.0.0.1:{deaf.getsockname()[1]}/archive"
        assert [once().code for _ in range(2)] == [1, 1]
    assert webhook.titles == ["failure (database)"]
    assert "hush" not in repr(webhook.messages)
    released.url = url
    once()
    once()
    assert webhook.titles == ["failure (database)", "recovered (database)"]


def test_an_unsent_message_stops_nothing_shows_in_status_and_goes_out_later(db, once, new_webhook, spawn):
    sound, broken = new_webhook(), new_webhook()
    broken.code = 500
    db.load_network(small_network())
    options = "--out", db.folder / "out", "--poll", 0.2
    service = spawn("schedule", "--cron", "@yearly", *options, SUNSPOTDB_URL=db.url)
    status = wait_for(lambda: (outcome := db.run("status")).code and outcome)
    assert "1 message(s) to the keeper could not be sent. Address 2 " in status.out
    assert (db.folder / "out/1.0/SHA256SUMS").exists()
    stored = db.rows("SELECT m::text FROM core.messages m UNION ALL SELECT t::text FROM core.troubles t")
    broken.code = 200
    wait_for(lambda: db.run("status").code == 0)
    service.terminate()
    assert service.wait() == 0
    assert sound.titles == broken.titles == ["released 1.0"]
    assert broken.secret not in repr([status, stored, service.log.read_text()])


def test_the_test_message_reaches_each_address_or_says_which_not(cli, new_webhook, monkeypatch):
    monkeypatch.delenv("SUNSPOTDB_NOTIFY", raising=False)
    assert "is not set" in cli("notify-test").err
    first, second = new_webhook(), new_webhook()
    assert (cli("notify-test").code, first.titles, second.titles) == (0, ["a test"], ["a test"])
    monkeypatch.setattr(addresses, "PATIENCE", 0.5)
    second.answering.clear()
    outcome = cli("notify-test")
    assert (outcome.code, "Address 2 of SUNSPOTDB_NOTIFY gave no answer" in outcome.err) == (1, True)


@pytest.mark.parametrize("url", ["hush", "nosuch://keeper:hush@127.0.0.1/", "json://", "hush://["])
def test_a_malformed_address_shows_in_status_but_its_secret_does_not(released, once, monkeypatch, url):
    monkeypatch.setenv("SUNSPOTDB_NOTIFY", url)
    outcomes = [released.run("notify-test"), once(), released.run("status")]
    assert [outcome.code for outcome in outcomes] == [1, 0, 1]
    assert "not a URL that Apprise knows" in outcomes[2].out
    assert "Warning: Address 1 " in outcomes[1].err
    assert "hush" not in repr(outcomes)
    monkeypatch.delenv("SUNSPOTDB_NOTIFY")
    once()
    released.ok("status")


def test_addresses_are_parted_by_spaces_or_commas_but_keep_their_own(monkeypatch):
    monkeypatch.setenv("SUNSPOTDB_NOTIFY", " a://x?to=b,c, d://y\ne://z,")
    assert [address.url for address in addresses.from_environment()] == ["a://x?to=b,c", "d://y", "e://z"]
