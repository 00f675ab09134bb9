"""The desk beside a writer, and the public beside both."""

import io
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from html import unescape
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import psycopg
import pytest

from etl.edits import corrections
from store.connections import locks
from store.database import Database
from sunspotdb.site import context
from sunspotdb.site.desk.uploads import workers
from sunspotdb.site.serving import seats
from tests.support import HEADER, PASSWORD, wait_for

DRAWING = "/desk/drawings/1"
CORRECTION = {"revision": "1", "spots": "6", "reason": 'counted "again" <twice>', "action": "correct"}
LOG = f"{HEADER}\nBert,2020-03-01,,,1,5\n"


@pytest.fixture
def dana(db, signed_in, monkeypatch):
    monkeypatch.setattr(context, "_LOCK_PATIENCE", 0.05)
    monkeypatch.setattr(seats, "_BETWEEN_TRIES", 0.02)
    db.load("Anna,2020-03-01,,,1,5")
    return signed_in(db)


@contextmanager
def a_writer(db):
    with closing(psycopg.connect(db.url)) as writer:
        writer.execute(f"LOCK {locks.Lock.ARCHIVE} IN SHARE UPDATE EXCLUSIVE MODE")
        yield writer


def kept(page):
    return {name: unescape(value) for name, value in re.findall(r'type="hidden" name="(.*?)" value="(.*?)"', page.text)}


def test_a_change_that_meets_a_writer_is_kept_to_be_sent_again(db, dana, site):
    signing_in = {"sign-in-name": "Dana", "sign-in-password": PASSWORD}
    month = "/desk/month/2020-04?observer=Anna"
    dana.post(month, data=kept(dana.get(month)) | {"groups-2": "1", "spots-2": "1"})
    with a_writer(db):
        for path in ("/", "/health", "/desk/", "/desk/mend", DRAWING, month):
            assert dana.get(path).status_code == 200, path
        assert "busy" in dana.get("/desk/imports/2/undo").text  # It has to try the undo out.
        busy = dana.post(DRAWING, data=CORRECTION)
        assert PASSWORD not in site(db).post(DRAWING, data=CORRECTION | signing_in).text
    assert busy.status_code == 503 and "Nothing is saved yet" in busy.text and busy.cache_control.no_store
    assert kept(busy) == CORRECTION and sorted(db.drawings("spots")) == [(1,), (5,)]
    assert dana.post(DRAWING, data=kept(busy)).status_code == 303
    assert sorted(db.drawings("spots")) == [(1,), (6,)]


@pytest.mark.parametrize("limit", ["_STATEMENT_TIME", "_REQUEST_TIME"])
def test_a_change_that_takes_too_long_is_not_stored(db, dana, monkeypatch, limit):
    def slowly(connection, *arguments):
        done = correct(connection, *arguments)
        connection.exec_driver_sql("SELECT pg_sleep(0.6)")
        return done

    correct = corrections.correct
    monkeypatch.setattr(corrections, "correct", slowly)
    monkeypatch.setattr(context, limit, 0.5)
    late = dana.post(DRAWING, data=CORRECTION)
    assert late.status_code == 503 and "took too long" in late.text and kept(late) == CORRECTION
    assert db.drawings("spots") == [(5,)]


def test_nothing_is_stored_once_a_proxy_has_hung_up(db, dana, served, monkeypatch, caplog):
    monkeypatch.setattr(context, "_LOCK_PATIENCE", 60)
    tries, hold_if_free = [], locks.hold_if_free
    monkeypatch.setattr(locks, "hold_if_free", lambda *arguments: tries.append(1) or hold_if_free(*arguments))
    headers = {
        "Cookie": f"{context.SESSION_COOKIE}={dana.get_cookie(context.SESSION_COOKIE).value}",
        "Content-Type": "application/x-www-form-urlencoded",
    }
    with a_writer(db):
        with closing(HTTPConnection(urlsplit(served(db)).netloc)) as proxy:
            proxy.request("POST", DRAWING, urlencode(CORRECTION), headers)
            wait_for(lambda: tries)
        tries.clear()
        wait_for(lambda: len(tries) > 1)
    wait_for(lambda: "was stopped" in caplog.text)
    assert db.drawings("spots") == [(5,)]


def test_beside_a_writer_the_whole_desk_holds_one_connection(db, dana, signed_in, monkeypatch):
    """So a pool of three has one for the public."""
    monkeypatch.setattr(workers, "_PATIENCE", {False: 0, True: 0})
    holders, counts, connection = [], [], Database.connection

    @contextmanager
    def counted(self, **options):
        with connection(self, **options) as opened:
            holders.append(threading.get_ident())
            counts.append(len(holders))
            try:
                yield opened
            finally:
                holders.remove(threading.get_ident())

    def work(_):
        person = dana.application.test_client()
        person.set_cookie(context.SESSION_COOKIE, dana.get_cookie(context.SESSION_COOKIE).value)
        upload = person.post("/desk/uploads", data={"file": (io.BytesIO(LOG.encode()), "log.csv")}).location
        month = "/desk/month/2020-03?observer=Anna"
        answers = [person.get(upload), person.post(DRAWING, data=CORRECTION), person.get("/desk/mend")]
        answers.append(person.post(month, data=kept(person.get(month)) | {"groups-2": "1", "spots-2": "1"}))
        assert [answer.status_code for answer in answers] == [200, 503, 200, 503]
        return upload

    invitation = db.json("accounts", "invite", "Erik", "--role", "digitiser")["path"]
    monkeypatch.setattr(Database, "connection", counted)
    erik = dana.application.test_client()
    assert erik.post(invitation, data={"password": PASSWORD}).status_code == 303
    assert {erik.get(path).status_code for path in ("/", "/health", "/dictionary", "/questions")} == {200}
    assert erik.post("/sign-out").status_code == 303
    with a_writer(db), ThreadPoolExecutor(4) as people:
        uploads = list(people.map(work, range(4)))
        assert max(counts) == 1
        with dana.application.config["SEATS"].desk:  # The public needs nothing of the desk's.
            assert erik.get("/health").status_code == 200
    for upload in uploads:
        wait_for(lambda upload=upload: "Nothing is imported yet" in dana.get(upload).text)
