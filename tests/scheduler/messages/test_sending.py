"""Messages that are long, refused or hostile, and addresses that are dead."""

import re

import pytest
from apprise import Apprise
from apprise.conversion import convert_between
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler.messages import addresses, outbox, wording
from scheduler.messages.messenger import Messenger
from scheduler.messages.outbox import Kind, Message
from store.errors import DiskFull


def add(db, **bodies):
    with db.database.transaction() as connection:
        for subject, body in bodies.items():
            outbox.add(connection, Message(Kind.DELIVERY, subject, body))


def new_messenger(db):
    return Messenger(db.database, addresses.from_environment())


def bodies(webhook):
    return [message["message"] for message in webhook.messages]


def test_a_long_message_is_cut_and_a_refused_one_blocks_nothing_and_is_given_up_loudly(db, new_webhook):
    choosy, sound = new_webhook(), new_webhook()
    refused = []
    choosy.refuses = lambda m: len(m["message"]) > 2000 or ("poison" in m["message"] and not refused.append(m))
    add(db, a="poison", b=f"start {'x' * 9000} way out", c="@everyone <!channel> \0\udcff")
    for _ in range(6):
        new_messenger(db).look()
    long, hostile = bodies(choosy)
    assert re.fullmatch("start x+ … x+ way out", long)
    assert hostile == "@\u200beveryone <\u200b!channel> ??"
    assert (len(refused), len(sound.messages)) == (4, 3)
    status = db.run("status")
    assert (status.code, "are given up. At the last try: Address 1 " in status.out) == (1, True)
    assert db.rows("SELECT body FROM messages WHERE is_lost") == [("poison",)]
    assert "poison" in db.ok("lost-messages").out
    db.ok("status")


def test_a_dead_address_delays_and_repeats_nothing_for_the_others(db, new_webhook, monkeypatch):
    dead, sound = new_webhook(), new_webhook()
    waits = []

    def send(address, title, body, real=addresses.Address.send, **options):
        if address.url == sound.url:
            return real(address, title, body, **options)
        waits.append(len(sound.messages))
        clock[0] += addresses.PATIENCE
        return "No answer."

    clock = [0]
    monkeypatch.setattr(addresses.Address, "send", send)
    monkeypatch.setattr("scheduler.messages.messenger.time", type("Clock", (), {"monotonic": lambda: clock[0]}))
    messenger = new_messenger(db)
    add(db, a="1", b="2", c="3", d="4")
    messenger.look()
    messenger.look()
    assert len(waits) == 2
    add(db, e="5")
    messenger.look()
    assert waits[2:] == [5, 5]
    assert "5 message(s) to the keeper could not be sent" in db.run("status").out

    db.rows("UPDATE core.messages SET failing_since = now() - interval '3 days' WHERE subject = 'a'")
    clock[0] += 3600
    messenger.look()
    monkeypatch.setattr(addresses.Address, "send", send.__defaults__[0])
    clock[0] += 3600
    messenger.look()
    assert (bodies(sound), bodies(dead)) == (list("12345"), list("2345"))
    assert [failure[:42] for failure in db.run("status", "--json").json["failures"]] == [
        "1 message(s) to the keeper never reached a"
    ]


def test_a_message_whose_arrival_cannot_be_recorded_is_not_sent_again(db, webhook, monkeypatch):
    def fail(*_):
        raise DiskFull("It is full.")

    add(db, a="news")
    messenger = new_messenger(db)
    with monkeypatch.context() as full:
        full.setattr(outbox, "record_arrival", fail)
        for _ in range(3):
            messenger.look()
    messenger.look()
    assert webhook.titles == ["delivery a is worth a look", "failure (database)", "recovered (database)"]


def test_a_message_from_before_the_first_scheduler_makes_no_old_release_news(released, webhook):
    add(released, a="early")
    new_messenger(released).look()
    assert bodies(webhook) == ["early"]


# These services are only asked what they take. Nothing is sent to them.
CHATS = [f"discord://{'1' * 24}/{'t' * 64}", "mmost://localhost/token", "rocket://user:password@localhost/#channel"]


@pytest.mark.parametrize("url", CHATS)
@settings(max_examples=15)
@given(st.text("a *_<>&@\n🌞", min_size=1, max_size=20), st.integers(1, 1000))
def test_a_body_fits_its_service_once_it_is_escaped(url, piece, times):
    service, title = Apprise.instantiate(url), "sunspotdb: a title"
    text = wording.fitted(service, title, f"@here **a** [b](c) {piece * times}", 4000)
    sent = convert_between("text", service.resolve_format("text"), text)
    assert len(f"{title}\r\n{sent}") <= service.body_maxlen
    assert sent.startswith("@\u200bhere \\*\\*a\\*\\* \\[b\\]\u200b")


def test_only_what_a_service_could_obey_is_touched():
    plain = "anna@example.org: 3 < 4, <5, a <= b, <b>, [1] @ noon"
    assert wording.inert(plain) == plain
    for hostile in ("a@everyone", "@channel", "_@all_", "@**all**", "<@&12>", "<http://a|b>", "[a](b)"):
        assert wording.inert(hostile) != hostile == wording.inert(hostile).replace("\u200b", "")


def test_editing_the_addresses_neither_repeats_nor_loses_a_message(db, new_webhook, monkeypatch):
    def look(*webhooks):
        monkeypatch.setenv("SUNSPOTDB_NOTIFY", " ".join(webhook.url for webhook in webhooks))
        new_messenger(db).look()

    picky, good = new_webhook(), new_webhook()
    add(db, a="1")
    picky.code = 400
    look(picky, good)
    picky.code = 200
    look(good, picky)
    assert bodies(good) == bodies(picky) == ["1"]
    add(db, b="for nobody")
    picky.code = 400
    look(picky)
    look()
    assert (db.run("status").code, "for nobody" in db.ok("lost-messages").out) == (1, True)
