import html
import json
import re
import tempfile
from datetime import date, timedelta

import numpy as np
import pytest
from hapiclient import hapi
from werkzeug.http import http_date

from store.database import Database
from store.settings import Settings
from sunspotdb.site import Options, create_app
from sunspotdb.site.hapi import catalog
from tests.support import Client

YEAR = "start=1611Z&stop=1612Z"
KEYS = {"daily": "day", "monthly": "month", "smoothed": "month", "yearly": "make_date(year, 1, 1)"}


def drawings():
    """Two observers from 1610 on, who both miss every tenth day."""
    for number in range(600):
        day, groups = date(1610, 12, 18) + timedelta(number), 2 + number // 40 % 5
        if number % 10 != 5:
            yield f"Harriot,{day},10:00,3,{groups},{6 * groups + number % 3}"
            yield f"Scheiner,{day},11:00,3,{groups + number % 2},{7 * groups + number % 4}"


def publish(client, *options):
    client.ok("release", "--run", client.json("compose", *options)["run_id"], "--override", "a test")


@pytest.fixture(scope="module")
def made(cluster):
    """Holds the one archive that these tests only read."""
    held = {}
    yield held
    for database in held.values():
        cluster.drop(database)


@pytest.fixture
def archive(made, cluster, cli, monkeypatch, tmp_path):
    """1.0 has groups only and is withdrawn; 2.0 has filled days."""
    if made:
        return Client(made["database"], cli, monkeypatch, tmp_path)
    client = Client(cluster.create(cluster.template), cli, monkeypatch, tmp_path)
    client.load(*drawings())
    publish(client, "--method", "mean", "--groups-only")
    client.ok("citation", "--licence", "CC-BY-4.0", "--doi", "10.5281/zenodo.1", "--contact", "sun@example.org")
    client.ok("correct", 1, "--spots", 13, "--reason", "a private reason")
    publish(client, "--method", "continuous")
    client.ok("withdraw-release", "1.0", "--reason", "no <b>spots</b>\nat all")
    made["database"] = client.database
    return client


@pytest.fixture
def visitor(archive, site):
    return site(archive)


def status(answer):
    assert answer.mimetype == "application/json" and answer.headers["Access-Control-Allow-Origin"] == "*"
    assert answer.json["HAPI"] == "3.3"
    assert answer.status.endswith("; HAPI {code} {message}".format(**answer.json["status"]))
    return answer.status_code, answer.json["status"]["code"]


def test_the_real_client_reads_every_dataset_as_sql_gives_it(archive, served, tmp_path):
    server = served(archive) + "/hapi"
    ids = [entry["id"] for entry in hapi(server)["catalog"]]
    assert ids == [name + version for version in ("", "_v2_0", "_v1_0") for name in KEYS]
    for dataset in ids:
        info = hapi(server, dataset, cachedir=str(tmp_path))
        data, _ = hapi(server, dataset, "", info["startDate"], info["stopDate"], cachedir=str(tmp_path))
        name, version = dataset.split("_")[0], "1.0" if dataset.endswith("1_0") else "2.0"
        rows = archive.frame(f"SELECT {KEYS[name]} AS t, * FROM release_{name} WHERE version = '{version}' ORDER BY t")
        assert len(rows) > 1 and [time.decode() for time in data["Time"]] == [f"{t}T00:00:00Z" for t in rows.t]
        numbers = rows.drop(columns=["t", "version", "run_id", "day", "month", "year"], errors="ignore")
        assert data.dtype.names == ("Time", *numbers)
        for column in numbers:
            np.testing.assert_allclose(data[column], numbers[column].astype(float), rtol=1e-12)


def test_csv_and_json_have_every_digit_and_a_fill_for_null(archive, visitor):
    address = f"/hapi/data?dataset=daily&{YEAR}&parameters=groups,observers,groups_unsmoothed"
    rows = archive.rows("""SELECT day || 'T00:00:00Z', groups, observers, groups_unsmoothed FROM daily
                           WHERE extract(year FROM day) = 1611 ORDER BY day""")
    assert any(row[2:] == (0, None) for row in rows)
    answer = visitor.get(f"{address}&format=json").json
    assert answer["data"] == [list(row) for row in rows]
    assert list(answer)[-2:] == ["format", "data"] and answer["format"] == "json"
    lines = [line.split(",") for line in visitor.get(address).text.splitlines()]
    assert [(t, float(g), int(n), None if own == "NaN" else float(own)) for t, g, n, own in lines] == rows


def test_a_header_is_the_info_behind_hashes(visitor):
    chosen = "dataset=monthly_v1_0&parameters=Time,days"
    lines = visitor.get(f"/hapi/data?{chosen}&start=1610Z&stop=1611Z&include=header").text.splitlines()
    assert lines.pop() == "1610-12-01T00:00:00Z,13"
    assert {line[0] for line in lines} == {"#"}
    assert json.loads("".join(line[1:] for line in lines)) == visitor.get(f"/hapi/info?{chosen}").json | {
        "format": "csv"
    }


@pytest.mark.parametrize(
    ("query", "days"),
    [
        ("id=daily&time.min=1611-001&time.max=1611-01-03", ["1611-01-01", "1611-01-02"]),
        ("dataset=daily&start=1611-001T00:00:00.000000001Z&stop=1611-002T00:01Z", ["1611-01-02"]),
        ("dataset=daily&start=1610-12-31T24:00Z&stop=1611-01-01T24:00Z", ["1611-01-01"]),
        ("dataset=monthly&start=1611-03-15Z&stop=1611-05Z", ["1611-04-01"]),
        ("dataset=yearly&start=0001Z&stop=9999-12-31T24:00Z", ["1610-01-01", "1611-01-01", "1612-01-01"]),
        ("dataset=daily&start=1611-001T01Z&stop=1611-001T02Z", []),
        ("dataset=smoothed&start=9999-365T23Z&stop=9999-365T24Z", []),
    ],
)
def test_a_range_holds_its_start_and_not_its_stop(visitor, query, days):
    answer = visitor.get(f"/hapi/data?{query}&parameters=Time")
    assert (answer.status_code, answer.mimetype) == (200, "text/csv")
    assert answer.text == "".join(f"{day}T00:00:00Z\n" for day in days)
    assert answer.status.startswith(f"200 OK; HAPI {1200 if days else 1201} OK")
    answer = visitor.get(f"/hapi/data?{query}&parameters=&format=json")
    assert status(answer) == (200, 1200 if days else 1201) and len(answer.json["data"]) == len(days)


def test_info_says_how_to_read_and_cite(visitor):
    info = visitor.get("/hapi/info?dataset=daily").json
    assert (info["startDate"], info["stopDate"]) == ("1610-12-18T00:00:00Z", "1612-08-09T00:00:00Z")
    assert (info["timeStampLocation"], info["cadence"], info["x_version"]) == ("begin", "P1D", "2.0")
    assert info["licenseURL"] == "https://spdx.org/licenses/CC-BY-4.0.html"
    assert info["resourceID"] == "https://doi.org/10.5281/zenodo.1" and "version 2.0" in info["datasetCitation"]
    assert "daily_v2_0" in info["note"][0] and "1678" in info["note"][1] and "warning" not in info
    parameters = {parameter["name"]: parameter for parameter in info["parameters"]}
    assert parameters["Time"]["length"] == len(info["startDate"])
    assert (parameters["spots"]["type"], parameters["spots"]["fill"]) == ("double", "NaN")
    assert "filled" in parameters["observers"]["description"]
    assert visitor.get("/hapi/info?dataset=yearly").json["stopDate"] == "1613-01-01T00:00:00Z"
    assert visitor.get("/hapi/about").json["contact"] == "sun@example.org"
    assert visitor.get("/hapi/capabilities").json["outputFormats"] == ["csv", "json"]


def test_options_that_ask_for_the_default_change_nothing(visitor):
    for address in ("catalog?", "info?dataset=daily&"):
        for value in ("true", "false"):
            assert (
                visitor.get(f"/hapi/{address}resolve_references={value}").json == visitor.get(f"/hapi/{address}").json
            )
    assert visitor.get("/hapi/catalog?depth=dataset").json == visitor.get("/hapi/catalog").json


def test_the_deep_catalog_has_every_info_until_there_are_too_many(visitor, monkeypatch):
    monkeypatch.setattr(catalog, "MOST_VERSIONS_IN_FULL", 2)
    assert visitor.get("/hapi/capabilities").json["catalogDepthOptions"] == ["dataset", "all"]
    entries = visitor.get("/hapi/catalog?depth=all").json["catalog"]
    for entry in entries:
        info = visitor.get(f"/hapi/info?dataset={entry['id']}").json
        assert entry.pop("info") == {key: value for key, value in info.items() if key not in ("HAPI", "status")}
    assert len(entries) == 12 and entries == visitor.get("/hapi/catalog").json["catalog"]

    monkeypatch.setattr(catalog, "MOST_VERSIONS_IN_FULL", 1)
    assert visitor.get("/hapi/capabilities").json["catalogDepthOptions"] == ["dataset"]
    assert status(visitor.get("/hapi/catalog?depth=all")) == (400, 1408)


def test_a_client_that_has_an_answer_is_not_sent_it_again(visitor):
    for address in ("about", "capabilities", "catalog", "info?dataset=daily_v2_0", f"data?dataset=daily&{YEAR}"):
        first = visitor.get(f"/hapi/{address}")
        assert first.cache_control.no_cache
        known, second = {"If-Modified-Since": first.headers["Last-Modified"]}, timedelta(seconds=1)
        for headers, expected in [
            (known, (304, b"")),
            ({"If-None-Match": first.headers["ETag"]}, (304, b"")),
            (known | {"If-None-Match": '"another"'}, (200, first.data)),
            ({"If-Modified-Since": http_date(first.last_modified - second)}, (200, first.data)),
            ({"If-Modified-Since": http_date(first.last_modified + second)}, (200, first.data)),  # As after a restore.
        ]:
            again = visitor.get(f"/hapi/{address}", headers=headers)
            assert (again.status_code, again.data) == expected, (address, headers)


def test_a_withdrawal_is_news_to_all_but_the_other_versions(archive, new_client, site):
    db = new_client(archive.database)
    db.rows("""SET session_replication_role = replica;  -- Lets the past be moved.
               UPDATE core.releases SET released_at = released_at - interval '1 day';
               UPDATE core.withdrawals SET withdrawn_at = withdrawn_at - interval '1 hour';
               UPDATE core.citation_settings SET set_at = set_at - interval '1 day'""")
    visitor = site(db)
    expected = {"catalog": 200, "info?dataset=daily_v2_0": 200, "info?dataset=daily_v1_0": 304}
    before = {address: visitor.get(f"/hapi/{address}").headers for address in expected}
    db.ok("withdraw-release", "2.0", "--reason", "a test")
    for asked, given in {"If-Modified-Since": "Last-Modified", "If-None-Match": "ETag"}.items():
        after = {at: visitor.get(f"/hapi/{at}", headers={asked: before[at][given]}).status_code for at in expected}
        assert after == expected


def test_nothing_of_the_log_is_shown(archive, visitor):
    private = [*archive.rows("SELECT author, reason FROM core.changes WHERE kind = 'correction'")[0], "log.csv"]
    for address in ("", "/about", "/catalog?depth=all", f"/data?dataset=daily&{YEAR}&include=header"):
        answer = visitor.get(f"/hapi{address}")
        assert answer.status_code == 200 and [text for text in private if text in answer.text] == []


def test_a_withdrawn_version_says_so(visitor):
    assert "withdrawn: no <b>spots</b>" in visitor.get("/hapi/info?dataset=daily_v1_0").json["warning"]
    marked = [entry["id"] for entry in visitor.get("/hapi/catalog").json["catalog"] if "withdrawn" in entry["title"]]
    assert marked == [f"{name}_v1_0" for name in KEYS]


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("ECHO", (400, 1400)),
        ("data/ECHO", (400, 1400)),
        ("data%0AECHO", (400, 1400)),
        ("info", (400, 1400)),
        ("info?dataset=ECHO%00", (400, 1400)),
        ("info?dataset=daily&dataset=ECHO", (400, 1400)),
        ("info?dataset=daily&id=ECHO", (400, 1400)),
        ("data?dataset=daily&start=1611", (400, 1400)),
        ("catalog?ECHO=1", (400, 1401)),
        ("info?dataset=daily&start=1611", (400, 1401)),
        (f"data?dataset=daily&{YEAR}&ECHO=", (400, 1401)),
        ("data?dataset=daily&start=ECHO&stop=1612", (400, 1402)),
        ("data?dataset=daily&start=1611&stop=ECHO", (400, 1403)),
        ("data?dataset=daily&start=1611&stop=1611-001", (400, 1404)),
        ("data?dataset=daily&start=1612&stop=1611", (400, 1404)),
        ("info?dataset=ECHO", (404, 1406)),
        ("info?dataset=coefficients", (404, 1406)),
        (f"data?dataset=daily_v99999999999999999999_0&{YEAR}", (404, 1406)),
        ("info?dataset=daily&parameters=ECHO", (404, 1407)),
        (f"data?dataset=daily&{YEAR}&parameters=run_id", (404, 1407)),
        (f"data?dataset=daily&{YEAR}&format=ECHO", (400, 1409)),
        (f"data?dataset=daily&{YEAR}&include=ECHO", (400, 1410)),
        (f"data?dataset=daily&{YEAR}&parameters=spots,groups", (400, 1411)),
        ("info?dataset=daily&parameters=groups,groups", (400, 1411)),
        ("info?dataset=daily&parameters=groups,Time", (400, 1411)),
        ("info?dataset=daily&resolve_references=ECHO", (400, 1412)),
        ("catalog?resolve_references=", (400, 1412)),
        ("catalog?depth=ECHO", (400, 1413)),
        ("info?dataset=daily&depth=all", (400, 1401)),
    ],
)
def test_an_error_is_json_with_its_code_and_echoes_nothing(visitor, address, expected):
    answer = visitor.get(f"/hapi/{address}")
    assert status(answer) == expected and "ECHO" not in answer.text


def test_only_get_and_head_are_answered(visitor):
    address = f"/hapi/data?dataset=daily&{YEAR}"
    head = visitor.head(address)
    assert (head.status_code, head.data, head.content_length) == (200, b"", len(visitor.get(address).data))
    assert {status(visitor.post(path)) for path in (address, "/hapi", "/hapi/")} == {(405, 1400)}


def test_a_trailing_slash_redirects_also_under_a_sub_path(visitor):
    for path, target in {"/hapi/": "/sun/hapi", "/hapi/info/?id=daily": "/sun/hapi/info?id=daily"}.items():
        answer = visitor.get(path, base_url="http://localhost/sun")
        assert (answer.status_code, answer.location) == (301, target)


def test_the_landing_pages_links_work_under_a_sub_path(visitor):
    page = visitor.get("/hapi", base_url="http://localhost/sun").text
    assert 'server = "http://localhost/sun/hapi"' in page and 'href="/hapi' not in page
    links = re.findall(r'href="/sun(/hapi/[^"]+)"', page)
    assert len(links) == 24 and {visitor.get(html.unescape(link)).status_code for link in links} == {200}


def test_the_landing_pages_example_runs(archive, served, site, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    page = site(archive).get("/hapi", base_url=served(archive)).text
    exec(html.unescape(re.search(r'id="example">(.*?)</code>', page, re.DOTALL)[1]), {})
    assert "1612-08-08T00:00:00Z" in capsys.readouterr().out


def test_an_archive_from_empty_over_too_short_to_smooth_to_all_withdrawn(db, site):
    visitor = site(db)
    assert visitor.get("/hapi/catalog").json["catalog"] == [] and "Nothing has been" in visitor.get("/hapi").text
    assert status(visitor.get("/hapi/about")) == (200, 1200)
    assert status(visitor.get("/hapi/info?dataset=daily")) == (404, 1406)
    db.load(*list(drawings())[:40])
    publish(db, "--method", "mean")
    answer = visitor.get(f"/hapi/data?dataset=smoothed&{YEAR}&format=json")
    assert status(answer) == (200, 1201) and answer.json["startDate"] == "1610-12-01T00:00:00Z"
    db.ok("withdraw-release", "1.0", "--reason", "a test")
    assert [entry["id"] for entry in visitor.get("/hapi/catalog").json["catalog"]] == [f"{n}_v1_0" for n in KEYS]
    assert status(visitor.get("/hapi/info?dataset=daily")) == (404, 1406)
    assert "Every version is withdrawn" in visitor.get("/hapi").text


def test_a_database_that_is_away_gives_503(cluster, tmp_path):
    gone = Database(Settings(tmp_path, cluster.server.url(tcp=True, login={"dbname": "never_made"})))
    answer = create_app(gone, Options()).test_client().get(f"/hapi/data?dataset=daily&{YEAR}")
    assert status(answer) == (503, 1500) and "Retry-After" in answer.headers and "never_made" not in answer.text
