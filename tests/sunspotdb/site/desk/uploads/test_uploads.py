import html
import io
import re
import threading
import time
import tomllib
import unicodedata
import zipfile
from contextlib import suppress

import psycopg
import pytest

from etl import limits, origins
from etl.deliveries import remembered_answers, trials, uploads
from etl.deliveries.choices import Choice
from etl.files.document import Document
from etl.files.sources import Source
from etl.importing import Delivery, import_document
from etl.options import ImportOptions
from store.errors import SunspotError
from store.sayings import Saying
from sunspotdb.site.desk.uploads import workers
from tests.sunspotdb.site.languages import pseudo
from tests.support import log_of, zipped

HEAD = "observer,date,groups,spots\n"
PLAIN = HEAD + "Ann,2020-03-01,2,9\nAnn,2020-03-02,3,12\n"
AMBIGUOUS = HEAD + "Ann,03/04/2020,2,9\n"
NAMELESS = "date,time,groups,spots\n2020-{month}-01,10:30,2,9\n"
NAMES = {"dana", "jst", "cp", "silso"}  # Of the sender, a zone, code pages and a series.


@pytest.fixture
def dana(db, signed_in):
    return signed_in(db)


def post(visitor, files):
    sent = [(io.BytesIO(data if isinstance(data, bytes) else data.encode()), name) for name, data in files.items()]
    return visitor.post("/desk/uploads", data={"file": sent})


def send(visitor, content, name="log.csv", **more):
    response = post(visitor, {name: content} | more)
    assert response.status_code == 303, response.text
    return response.location


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def change(visitor, address, **form):
    assert visitor.post(f"{address}/reading", data=form).status_code == 303


def take(visitor, address):
    response = visitor.post(f"{address}/import")
    assert response.status_code == 303, words(response)
    return response.location


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_preview_stores_nothing_and_two_presses_import_once_under_the_senders_name(db, dana):
    address = send(dana, PLAIN, "C:/Users/dana/../log.csv")
    page = words(dana.get(address))
    assert "To add 2" in page
    assert "'groups' → groups" in page
    assert db.one("SELECT (SELECT count(*) FROM core.changes) + (SELECT count(*) FROM core.observers)") == 0
    assert take(dana, address) == take(dana, address) == "/desk/imports/1"
    assert db.drawings("groups, source") == [(2, "log.csv"), (3, "log.csv")]
    assert db.rows("SELECT author FROM core.changes") == [("Dana",)]
    assert db.one("SELECT count(*) FROM desk.upload_files") == 0


def test_a_finding_stands_on_its_cell_however_far_down_and_text_stays_text(dana):
    rows = "".join(f"Ann,{1900 + n}-03-01,2,9\n" for n in range(100))
    page = dana.get(send(dana, f"{HEAD}{rows}Ann,2020-03-01,<b>,9\n", "<i>.csv")).text
    assert re.search(r'2020-03-01</td>\s*<td class="marked error">&lt;b&gt;<span', page)
    assert "1990-03-01" not in page
    assert "<i>" not in page


def test_a_question_is_answered_by_choosing_and_remembered_visibly_for_its_sender_alone(db, dana, signed_in):
    address = send(dana, AMBIGUOUS)
    assert "2020-04-03" in words(dana.get(address))
    assert "--" not in words(dana.get(address))
    assert dana.post(f"{address}/import").status_code == 409
    change(dana, address, answer="0")
    take(dana, address)
    again = send(dana, HEAD + "Ann,05/06/2020,2,9\n")
    assert re.search("Remembered .* Date order: day first", words(dana.get(again)))
    take(dana, again)
    assert db.drawings("day::text") == [("2020-04-03",), ("2020-06-05",)]
    erik = signed_in(db, "Erik")
    assert "A question" in words(erik.get(send(erik, AMBIGUOUS)))


def test_a_file_that_proves_another_date_order_is_obeyed_and_ends_the_remembered_one(db, dana):
    address = send(dana, AMBIGUOUS)
    change(dana, address, answer="0")
    take(dana, address)
    mixed = send(dana, HEAD + "Bob,25/05/2020,2,9\nBob,05/26/2020,2,9\n")
    assert "A question" in words(dana.get(mixed))
    take(dana, send(dana, HEAD + "Bob,05/06/2020,2,9\nBob,05/26/2020,2,9\n", "bob.csv"))
    assert db.drawings("day::text")[1:] == [("2020-05-06",), ("2020-05-26",)]
    assert "A question" in words(dana.get(send(dana, AMBIGUOUS)))


def test_a_remembered_observer_goes_only_to_a_file_named_alike_that_names_nobody(db, dana):
    address = send(dana, NAMELESS.format(month="03"), "ann march 2020.csv")
    assert "Whose observations are these?" in words(dana.get(address))
    change(dana, address, observer="Ann", time_zone="+02:00")
    take(dana, address)
    other = words(dana.get(send(dana, NAMELESS.format(month="04"), "bob april 2020.csv")))
    assert "Whose observations are these?" in other
    assert "This one is Ann's too" in other
    take(dana, send(dana, NAMELESS.format(month="04"), "ann april 2020.csv"))
    take(dana, send(dana, "Observer: Cyril\n" + NAMELESS.format(month="05"), "ann may 2020.csv"))
    assert db.drawings("observer, time::text") == [("Ann", "08:30:00"), ("Ann", "08:30:00"), ("Cyril", "08:30:00")]


def test_a_role_moves_to_the_column_that_is_given_it(db, dana):
    address = send(dana, "observer,date,groups,spots,checked\nAnn,2020-03-01,2,9,11\n")
    change(dana, address, **{"role-3": "groups", "role-4": "spots", "role-5": "spots"})
    take(dana, address)
    assert db.drawings("groups, spots") == [(2, 11)]


@pytest.mark.parametrize("form", [{"time_zone": "Mars"}, {"first_year": "x"}, {"answer": "7"}, {"role-1": "x"}])
def test_a_wrong_setting_is_refused_without_a_flag(dana, form):
    response = dana.post(f"{send(dana, PLAIN)}/reading", data=form)
    assert response.status_code == 400
    assert "--" not in words(response)


def test_an_import_is_refused_if_the_archive_has_changed_what_it_would_do(db, dana):
    db.load("Ann,2020-03-01,2,5", header=HEAD.strip(), name="a.csv")
    address = send(dana, PLAIN)
    assert "5 → 9" in words(dana.get(address))
    db.load("Ann,2020-03-01,2,6", header=HEAD.strip(), name="b.csv")
    response = dana.post(f"{address}/import")
    assert response.status_code == 409
    assert re.search("archive has changed meanwhile.* 6 → 9", words(response))
    assert db.drawings("spots") == [(6,)]
    db.load("Zed,2001-03-01,2,6", header=HEAD.strip(), name="unrelated.csv")
    take(dana, address)
    assert db.drawings("spots") == [(6,), (9,), (12,)]


def test_an_import_is_refused_if_another_tab_has_changed_the_reading(db, dana):
    address = send(dana, NAMELESS.format(month="03"))
    change(dana, address, observer="Ann")
    shown = re.search(r'name="shown" value="(\w+)"', dana.get(address).text)[1]
    change(dana, address, observer="Bob")
    assert dana.post(f"{address}/import", data={"shown": shown}).status_code == 409
    assert db.drawings() == []


def test_import_shows_a_setting_that_was_changed_but_not_yet_read(db, dana):
    address = send(dana, "observer,date,time,groups\nAnn,2020-03-01,10:30,2\n")
    form = {"place": "0", "time_zone": "+02:00", "observer": "", "role-4": "groups"}
    assert "was read again" in words(dana.post(f"{address}/import", data=form, follow_redirects=True))
    assert db.drawings() == []
    dana.post(f"{address}/import", data=form)
    assert db.drawings("time::text") == [("08:30:00",)]


def test_several_files_and_a_zip_share_an_answer_and_a_refused_one_stops_no_other(db, dana):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("2020/a.csv", AMBIGUOUS)
        archive.writestr("2020/b.csv", AMBIGUOUS.replace("Ann", "Bob"))
    address = send(dana, packed.getvalue(), "all.zip", **{"scan.pdf": "%PDF-1"})
    change(dana, address, answer="1")
    assert "Import 2 of 3 files" in words(dana.get(address))
    done = dana.get(take(dana, address))
    assert db.drawings("day::text, source") == [("2020-03-04", f"all.zip/2020/{name}.csv") for name in "ab"]
    assert "/desk/imports/2" in done.text
    assert "Not imported: the picture is damaged" in words(done)


def test_a_failure_at_the_very_end_leaves_no_file_imported_and_the_upload_waiting(db, dana, monkeypatch):
    address = send(dana, PLAIN, **{"b.csv": PLAIN.replace("Ann", "Bob")})
    with monkeypatch.context() as patched:
        patched.setattr(
            remembered_answers,
            "remember",
            lambda c, *_: c.exec_driver_sql("SELECT pg_terminate_backend(pg_backend_pid())"),
        )
        assert dana.post(f"{address}/import").status_code == 503
    assert db.drawings() == []
    take(dana, address)
    assert len(db.drawings()) == 4


def test_slow_work_shows_progress_and_an_import_asked_for_meanwhile_happens_once(db, dana, monkeypatch):
    monkeypatch.setattr(workers, "_PATIENCE", {False: 0, True: 0})
    threads = threading.active_count()
    with psycopg.connect(db.url) as writer:
        writer.execute("LOCK TABLE core.archive_lock IN SHARE UPDATE EXCLUSIVE MODE")
        address = send(dana, PLAIN)
        assert 'http-equiv="refresh"' in dana.get(address).text
        assert take(dana, address) == take(dana, address) == address
    until(lambda: "Imported log.csv" in words(dana.get(address)) and threading.active_count() <= threads)
    assert db.one("SELECT count(*) FROM core.changes") == 1


def test_a_mended_copy_replaces_its_senders_own_import_only(db, dana, signed_in):
    rows = log_of("Ann")
    mended = zipped({"a.csv": rows})
    take(dana, send(dana, zipped({"a.csv": [row.replace("2018-01-03", "2008-01-03") for row in rows]}), "all.zip"))
    erik = signed_in(db, "Erik")
    address = send(erik, mended, "all.zip")
    change(erik, address, replace="on")
    assert "somebody else imported" in words(erik.get(address))
    address = send(dana, mended, "all.zip")
    change(dana, address, replace="on")
    take(dana, address)
    assert db.drawings("day::text") == [(f"2018-01-0{day}",) for day in "123456"]


def test_a_preview_is_its_senders_alone_and_expires(db, dana, signed_in):
    def statuses(visitor):
        posts = [visitor.post(f"{address}/{action}") for action in ("import", "reading", "discard")]
        return {response.status_code for response in (visitor.get(address), *posts)}

    address = send(dana, PLAIN)
    assert statuses(signed_in(db, "Erik")) == {404}
    assert dana.get(address).status_code == 200
    db.rows("UPDATE desk.uploads SET sent_at = now() - interval '25 hours'")
    assert statuses(dana) == {404}
    send(dana, PLAIN)
    assert db.one("SELECT count(*) FROM desk.upload_files") == 1


def test_what_is_past_the_limits_is_refused_until_there_is_room(dana, monkeypatch):
    assert post(dana, {}).status_code == 400
    monkeypatch.setattr(uploads, "WAITING_BYTES", len(PLAIN) + 1)
    address = send(dana, PLAIN)
    assert "Import or discard some" in words(post(dana, {"b.csv": PLAIN}))
    dana.post(f"{address}/discard")
    send(dana, PLAIN)
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "past the limit" in words(post(dana, {"b.csv": PLAIN}))
    dana.application.config["MAX_CONTENT_LENGTH"] = 10
    assert "past the limit" in words(post(dana, {"b.csv": PLAIN}))


def all_said(report):
    refusals = [report.refused] if report.refused else []
    return [*refusals, *(each.message for each in report.findings), *(each.meaning for each in report.answers)]


def texts_of_all(sources, reports):
    """What one file's page may quote of another: names of files and sheets, and titles. The longest come first."""
    tables = [table for report in reports if report.reading for table in report.reading.tables]
    texts = {name for source, path in sources for name in (source.name, path.stem)}
    texts |= {repr(column.title) for table in tables for column in table.columns}
    texts |= {finding.sheet for report in reports for finding in report.findings if finding.sheet}
    return sorted(texts | {"(group archive)", "silso-yearly", "#REF!", "#UNCOMPUTED!"}, key=len, reverse=True)


def words_in(source):
    """A file's own words, which the desk quotes as they are."""
    document, text = Document(source, ImportOptions()), f"{source.name} "
    with suppress(SunspotError):
        text += str(document._sheets) if document.container else document.text
    return set(re.findall(r"[a-z]+", text.casefold()))


def test_every_shared_input_gives_the_same_through_the_desk_as_through_import(
    db, dana, new_client, shared, monkeypatch
):
    folder, terminal = shared / "inputs", new_client()
    cases = tomllib.loads((folder / "cases.toml").read_text())["case"]
    observed = {case["file"] for case in cases if "--observer" in case.get("options", [])}
    paths = sorted(set(folder.iterdir()) - {folder / "cases.toml"})
    sources = [(source, path) for path in paths for source in origins.find([path])]
    options = [{"observer": path.stem} if path.name in observed else {} for _, path in sources]
    # All are one upload, whose files get their observers at once: on the page each answer would read all files again.
    with db.database.transaction() as connection:
        account_id = db.one("SELECT account_id FROM desk.accounts")
        upload_id = uploads.put(connection, account_id, [Source(path.name, path.read_bytes()) for path in paths])
        upload = uploads.find(connection, account_id, upload_id)
    trials.preview(db.database, upload, dict(enumerate(map(Choice, options))), trials.Progress())
    address, delivery = f"/desk/uploads/{upload_id}", Delivery()
    with terminal.database.transaction() as connection:
        documents = (
            Document(source, ImportOptions(**given)) for (source, _), given in zip(sources, options, strict=True)
        )
        reports = [import_document(connection, each, delivery, on_step=lambda step: None) for each in documents]
    assert [said for report in reports for said in all_said(report) if not isinstance(said, Saying)] == []
    pseudo.offer(monkeypatch)
    shared_texts, english = texts_of_all(sources, reports), []
    for place, (source, _) in enumerate(sources):
        page = dana.get(f"{address}?file={place}", headers=pseudo.ASKING)
        assert page.status_code == 200
        assert not re.search(r"\s--[a-z]", unicodedata.normalize("NFKC", words(page))), source.name
        left = pseudo.untranslated(page.text, shared_texts, words_in(source) | NAMES)
        english += [f"{source.name}: {text}" for text in left]
    assert not english, "\n".join(english)
    take(dana, address)
    until(lambda: "What became of it" in dana.get(address).text)
    assert words(dana.get(address)).count("Not imported:") == sum(bool(report.refused) for report in reports)
    for query in ("SELECT * FROM drawings ORDER BY drawing_id", "SELECT source, added FROM core.imports ORDER BY 1"):
        assert db.rows(query) == terminal.rows(query)
    assert len(db.drawings()) > 20


def undo(visitor, address):
    outcome = re.search(r'name="outcome" value="(.*?)"', visitor.get(f"{address}/undo").text)[1]
    return visitor.post(f"{address}/undo", data={"outcome": outcome})


def test_an_upload_is_one_delivery_which_its_sender_undoes_after_a_preview(db, dana, signed_in):
    db.load(*log_of("Cy"))
    done = dana.get(
        take(dana, send(dana, "%PDF-1", "a.pdf", **{"<i>.csv": PLAIN, "b.csv": PLAIN.replace("Ann", "Bob")}))
    )
    assert db.rows("SELECT import_id, delivery_id FROM imports ORDER BY 1") == [(1, 1), (2, 2), (3, 2)]
    assert "/desk/deliveries/2/undo" in done.text
    assert "one of the 2 files of delivery 2" in words(dana.get("/desk/imports/3"))
    assert "&lt;i&gt;.csv" in dana.get("/desk/deliveries/2").text
    assert "Undo" not in signed_in(db, "Erik").get("/desk/deliveries/2").text
    assert dana.get("/desk/deliveries/3").status_code == dana.post(f"/desk/deliveries/{2**31}/undo").status_code == 404

    preview = words(dana.get("/desk/deliveries/2/undo"))
    assert re.search("Removed 4 .* Ann 2020-03-01", preview) and "Bob 2020-03-01" in preview
    assert dana.post("/desk/deliveries/2/undo", data={"outcome": "another"}).status_code == 409
    assert len(db.drawings()) == 10
    assert undo(dana, "/desk/deliveries/2").location == "/desk/deliveries/2"
    assert set(db.drawings("observer")) == {("Cy",)}
    assert "All of this delivery was undone" in words(dana.get("/desk/deliveries/2/undo", follow_redirects=True))


def test_a_replaced_import_names_its_successor_whose_undo_brings_it_back(db, dana):
    take(dana, send(dana, zipped({"a.csv": log_of("Ann")}), "all.zip"))
    address = send(dana, zipped({"a.csv": log_of("Ann", "11:00")}), "all.zip")
    change(dana, address, replace="on")
    take(dana, address)
    assert "replaced by import 2" in words(dana.get("/desk/imports"))
    assert "replaced by import 2" in words(dana.get("/desk/imports/1"))
    assert "It replaced import 1" in words(dana.get("/desk/imports/2"))
    assert "The earlier version of all.zip/a.csv comes back" in words(dana.get("/desk/imports/2/undo"))
    undo(dana, "/desk/imports/2")
    assert db.drawings("time::text") == [("10:00:00",)] * 6


def test_a_file_that_may_not_replace_leaves_the_delivery_to_the_next(db, dana):
    db.load(*log_of("Ann"), name="a.csv")
    rows = log_of("Ann")
    mended = zipped({"a.csv": [*rows[:2], rows[2].replace("10:00", "11:00"), *rows[3:]], "b.csv": log_of("Bob")})
    address = send(dana, mended, "all.zip")
    change(dana, address, replace="on")
    take(dana, address)
    assert db.rows("SELECT source, delivery_id = import_id FROM imports ORDER BY import_id") == [
        ("a.csv", True),
        ("all.zip/b.csv", True),
    ]


def test_a_delivery_in_the_wrong_zone_is_mended_in_one_step(db, dana):
    packed = zipped({"a.csv": log_of("Ann"), "b.csv": log_of("Bob")})
    take(dana, send(dana, packed, "all.zip"))
    address = send(dana, packed, "all.zip")
    change(dana, address, time_zone="+02:00", replace="on")
    take(dana, address)
    assert db.drawings("time::text") == [("08:00:00",)] * 12
