"""Nothing private reaches anything that strangers can read."""

import io
import itertools
import json
import re
import zipfile

import pandas as pd
import pytest

from compositor.numerics.notices import NoticeKind
from compositor.numerics.recipe import Recipe
from store import public
from store.querying import questions
from store.visitors import views
from sunspotdb import publishing
from tests.stored.make import HERE
from tests.support import contents, small_network

SECRET, FORMER = "hush", "Formerly Known"
WHY = "--reason", f"{SECRET} reason"


def addresses(app, **values):
    """Every route that takes a GET, in every format. One with an argument that is not given here fails."""
    urls = app.url_map.bind("localhost")
    for rule in (rule for rule in app.url_map.iter_rules() if "GET" in rule.methods):
        if rule.rule.startswith(("/static/", "/assets/")):
            continue
        names = sorted(rule.arguments)
        is_desk = rule.rule.startswith(("/desk", "/keeper"))
        known = dict.fromkeys(names, (1,)) | {"kind": ["merge", "rename"]} | values if is_desk else values
        choices = [known.get(f"{rule.endpoint}.{name}") or known[name] for name in names]
        for chosen in itertools.product(*choices):
            path = urls.build(rule.endpoint, dict(zip(names, chosen, strict=True)))
            if is_desk or "/files/" in path:
                yield path
            elif path.startswith("/hapi/"):
                yield from (path, f"{path}?dataset=monthly", f"{path}?dataset=monthly&start=1985Z&stop=1999Z")
            else:
                yield from (f"{path}?format={form}" for form in ("html", "csv", "json"))
                if path.startswith(("/month/", "/observers/")):
                    yield from (f"{path}?format=json&table={table}" for table in ("observers", "k"))


def pages(visitor, db, day, version, files=()):
    person = db.one("SELECT observer_id FROM core.revisions_at(core.latest()) WHERE day = %s", day)
    values = {
        "version": [version],
        "observer_id": [person],
        "written": [f"{day:%Y}"],
        "calendar.day.written": [f"{day}"],
        "calendar.month.written": [f"{day:%Y-%m}"],
        "releases.file.name": ["daily.csv", *files],
        "name": list(questions.by_name()),
        "scan_id": [1],
        "need": ["row"],
        "token": ["none"],
        "rest": ["none"],
    }
    answers = {address: visitor.get(address) for address in addresses(visitor.application, **values)}
    assert [address for address, answer in answers.items() if answer.status_code >= 500] == []
    return {address: answer.data for address, answer in answers.items()}


def through_sql(visitor, day, run_id, state):
    """All of every view, and of every function, but for the rows of earlier runs."""
    calls = {
        "drawings_at": state,
        "explain_day": f"'{day}'",
        "explain_run_day": f"{run_id}, '{day}'",
        "compare_with": "'silso'",
        "compare_run_with": f"{run_id}, 'silso'",
    }
    found = {}
    for name in (*views.VIEWS, *(f"{name}({calls[name]})" for name in views.FUNCTIONS)):
        since = f"WHERE run_id >= {run_id}" if views.shows(name, "run_id") else ""
        answer = visitor.get("/sql", query_string={"q": f"SELECT * FROM {name} {since}", "format": "json"})
        assert (answer.status_code, answer.json["cut"]) == (200, None), answer.text
        found[name] = answer.data
    return found


def unpacked(files):
    for name, content in files.items():
        if name.endswith(".zip"):
            with zipfile.ZipFile(io.BytesIO(content)) as packed:
                yield from unpacked({f"{name}/{inner}": packed.read(inner) for inner in packed.namelist()})
        elif name.endswith(".parquet"):
            yield name, pd.read_parquet(io.BytesIO(content)).to_csv().encode()
        elif not name.endswith("plotly.min.js"):
            yield name, content


def holding(files, *words):
    pattern = re.compile("|".join(words).encode(), re.IGNORECASE)
    return [name for name, content in unpacked(files) if pattern.search(name.encode() + content)]


def test_no_private_word_and_no_former_name_is_in_anything_public(db, site, signed_in, monkeypatch):
    monkeypatch.setenv("SUNSPOTDB_AUTHOR", f"{SECRET} author")
    network = small_network(years=2, size=3)
    table = network.table()
    table = table.replace({table.observer.mode()[0]: FORMER})
    db.ok("import", db.write(table.to_csv(index=False), f"{SECRET} folder/{SECRET} {FORMER}.csv").parent)
    db.load_truth(network)
    db.ok("citation", "--licence", "CC0-1.0")
    db.ok("release", "--run", db.json("compose", "--initial", FORMER)["run_id"])
    visitor, first_day = site(db, public_sql=True), db.one("SELECT min(day) FROM daily")
    before = pages(visitor, db, first_day, "1.0", ["CREDITS.txt"]) | through_sql(visitor, first_day, 1, 1)
    assert holding(before, f"{SECRET} folder", f"{SECRET} author") == []
    assert {"drawings", f"/day/{first_day}?format=html"} <= set(holding(before, f"{FORMER}.csv"))

    number, day = db.rows("SELECT drawing_id, day FROM drawings JOIN daily USING (day) WHERE observer = %s", FORMER)[9]
    db.ok("correct", number, "--groups", 1, "--spots", 1500, *WHY)
    db.ok("withdraw", number + 1, *WHY)
    db.load(f"Misspelt,{day},,,{SECRET},3", f"Misspelt,{day},,{SECRET},1,{SECRET}", name=f"{SECRET} faulty.csv")
    db.ok("mend", db.json("quarantine")[0]["finding_id"], "--groups", 1, *WHY)
    db.ok("observers", "merge", "Misspelt", FORMER, *WHY)
    db.load(f"{FORMER},1950-01-01,,,1,1", name=f"{SECRET} undone.csv")
    db.ok("undo", db.one("SELECT max(import_id) FROM imports"), *WHY)
    groups = pd.DataFrame([{"observer": FORMER, "date": "1999-01-01", "lat": "N12", "spots": 3}])
    groups.to_excel(db.folder / f"{SECRET}.xlsx", sheet_name=f"{SECRET} sheet", index=False)
    db.ok("import", db.folder / f"{SECRET}.xlsx", "--rows", "groups")
    digitiser = signed_in(db, f"{SECRET} account")
    held = db.run("release", "--json").json
    assert {SECRET, FORMER} <= set(re.findall(f"{SECRET}|{FORMER}", str(held["held"])))

    db.ok("observers", "rename", FORMER, "Pseudonym", *WHY)
    assert "former name" in db.refused("release", "--run", held["run_id"], "--override", "too early")
    run_id = db.json("release", "--override", "a large group")["run_id"]
    db.ok("withdraw-release", "1.0", "--reason", "superseded")
    assert db.one("SELECT recipe ->> 'initial' FROM recipe") == FORMER

    out = db.folder / "out"
    publishing.publish(db.database, out / "releases", keep=1)
    db.ok("deposit", "1.1", "--out", out / "deposit")
    export = [name for name in contents(out / "releases/1.1") if not name.startswith("report/")]
    state = db.one("SELECT max(change_id) FROM changes")
    seen = contents(out) | pages(visitor, db, day, "1.1", export) | through_sql(visitor, day, run_id, state)
    assert holding(seen, SECRET, FORMER, "Misspelt") == []
    assert holding(through_sql(visitor, day, 1, 1), SECRET) == []
    assert visitor.get("/releases/1.0/files/CREDITS.txt").data == before["/releases/1.0/files/CREDITS.txt"]

    assert {"releases/1.1/report/index.html", "releases/1.1/NOTES.txt", "/releases/1.1?format=html"} <= set(
        holding(seen, "a large group")
    )
    assert {"recipe", "runs", "drawing_history", "releases/1.1/CREDITS.txt"} <= set(holding(seen, "Pseudonym"))
    mended, file = db.rows("SELECT drawing_id, import_id FROM drawing_history WHERE observer = 'Misspelt'")[0]
    tables = [json.loads(seen[name])["rows"] for name in seen if name.startswith(("drawing", "explain_"))]
    for rows in (*tables, json.loads(seen[f"/day/{day}?format=json"])):
        assert {row["source"] for row in rows if row["drawing_id"] == mended} == {f"import {file}"}
    notes = seen["releases/1.1/NOTES.txt"].decode()
    assert f"Drawings revised: 1, of {day}.\n  Observed by Pseudonym (1).\nDrawings removed: 1, of " in notes
    assert f"Drawings added: 2, from {day} to 1999-01-01.\n" in notes
    assert f", most on {day}: from " in notes
    assert "Known fault: The forward pass stopped" in notes and "Known fault: A drawing whose" in notes
    assert "Known fault: A drawing whose" in visitor.get("/releases/1.1").text
    for log in (digitiser.get("/desk/releases/1.1").text, db.ok("diff", "1.0", "1.1").out):
        assert f"by {SECRET} author: {SECRET} reason" in log


def test_older_releases_keep_their_files_and_show_no_log_elsewhere(new_client, site):
    db = new_client(like=None)
    db.ok("db", "restore", HERE / "0003.zip")
    private = "tester", r"network\.csv", "a slip", "another method", "Changes to the archive"
    visitor = site(db)
    listed = visitor.get("/releases?format=json").json
    seen = {address: visitor.get(address).data for address in ("/", "/releases", "/releases?format=json")}
    seen |= {row["version"]: visitor.get(f"/releases/{row['version']}").data for row in listed}
    assert holding(seen, *private) == []
    logged = db.one("SELECT version FROM releases WHERE notes LIKE '%tester%'")
    assert "\nDays: " in next(row["notes"] for row in listed if row["version"] == logged)
    assert "by tester" in visitor.get(f"/releases/{logged}/files/NOTES.txt").text
    assert "their folders and their reasons" in db.ok("export", logged, "--out", db.folder / "out").err


def test_a_report_from_before_the_log_was_private_is_written_anew(db):
    db.load(*(f"A,1610-12-{day:02},,,3," for day in range(1, 21)))
    db.ok("release")
    publishing.publish(db.database, db.folder / "out")
    page = db.folder / "out/1.0/report/index.html"
    written = page.stat().st_ino
    publishing.publish(db.database, db.folder / "out")
    assert page.stat().st_ino == written
    page.write_text(f"<!doctype html>{SECRET}")
    publishing.publish(db.database, db.folder / "out")
    assert SECRET not in page.read_text(encoding="utf-8")


def test_text_is_private_until_it_is_listed(db):
    with pytest.raises(LookupError, match="not listed as public"):
        public.column("drawing_history", "reason", "text", "import_id")
    db.load("Anna,2001-03-28,10:00,3,4,20")
    recipe = Recipe(initial="mean", exclude=("Anna",), first_day="2001-01-01", stations=("Hill",), fit_slopes="run")
    with db.database.transaction() as connection:
        assert public.parameters(connection, recipe.to_json() | {"remark": SECRET}, 1) == recipe.to_json()
    silent = {kind.value for kind in NoticeKind} - public.RUN_NOTICES - public.FAULTS.keys()
    for_the_keeper = NoticeKind.AFTER_A_WITHDRAWAL, NoticeKind.UNSETTLED_DAYS, NoticeKind.UNKNOWN
    assert silent == {kind.value for kind in for_the_keeper}


def test_a_reason_that_will_be_public_says_so(cli):
    for command in ("release", "withdraw-release"):
        assert "public." in cli(command, "--help").out
