import csv
import io
import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

import sunspotdb
from compositor.studies.study import Chart, Trace
from sunspotdb import colours, report

STYLE = report.ASSETS["report.css"].read_text()


def test_stylesheets_use_only_the_named_colours_and_pictures_use_the_same():
    for sheet in (Path(sunspotdb.__file__).parent / "site/static").glob("*.css"):
        assert not re.findall(r"[:\s]#[\da-f]{3,8}\b", sheet.read_text()), sheet.name
    for hue in colours.ON_WHITE.keys() - {"ink"}:
        assert f"--{hue}: {colours.ON_WHITE[hue].lower()};" in STYLE


def test_a_trace_without_a_hue_takes_none_that_another_has_asked_for():
    traces = [
        Trace("a", [], []),
        Trace("b", [], [], stroke="faint"),
        Trace("c", [], [], hue="blue"),
        Trace("d", [], []),
    ]
    assert colours.hues_of(Chart("", "", "", "", traces)) == ["orange", "grey", "blue", "green"]


def test_sql_is_in_the_menu_only_of_those_who_may_use_it(db, site, signed_in):
    def has_sql(visitor):
        return ">SQL</a>" in visitor.get("/about").text.partition("</header>")[0]

    assert has_sql(signed_in(db)) and has_sql(site(db, public_sql=True))
    stranger = site(db)
    assert not has_sql(stranger)
    stranger.set_cookie("sunspotdb_session", "expired")
    assert not has_sql(stranger)


def saved(page, control):
    with page.expect_download() as download:
        page.get_by_role("button", name=control).first.press("Enter")
    return download.value.suggested_filename, Path(download.value.path()).read_bytes()


def test_a_chart_goes_dark_prints_light_is_saved_and_opens_a_day(released, served, page):
    version, day = released.rows("SELECT version, day FROM daily WHERE groups > 0 ORDER BY day OFFSET 100 LIMIT 1")[0]
    number = released.one(f"SELECT sunspot_number FROM daily WHERE day = '{day}'")
    released.ok("withdraw-release", version, "--reason", "a test")
    site = served(released, behind_proxy=True)
    page.set_extra_http_headers({"X-Forwarded-Prefix": "/sun"})
    page.goto(f"{site}/sun/month/{day:%Y-%m}?version={version}")
    page.wait_for_selector(".chart .trace")
    chart = page.get_by_role("img", name=re.compile("^Chart: .* highest")).first

    page.emulate_media(color_scheme="dark")
    page.wait_for_function("() => document.querySelector('.chart').layout.font.color == '#a9b3bd'")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    printed = page.locator(".printed").first.inner_html()
    assert "rgb(82, 91, 101)" in printed and "rgb(169, 179, 189)" not in printed

    name, content = saved(page, "Save picture")
    picture = imread(io.BytesIO(content))
    assert name == f"bulletin-of-{day:%B-%Y}-day-by-day-{version}-withdrawn.png".lower()
    assert np.median(picture) == 1
    title, drawing, source = picture[:100], picture[110:-80], picture[-70:]
    assert all(part.min() < 0.5 for part in (title, drawing, source))

    page.evaluate("""() => {
        const figure = document.querySelector("figure");
        offerSaving(figure, { ...shown.get(figure).chart, data_address: null });
    }""")
    rows = list(csv.reader(io.StringIO(saved(page, "Save data")[1].decode("utf-8-sig"))))
    assert pytest.approx(float(number), abs=0.051) in [float(value) for _, at, value in rows if at == str(day)]

    chart.click()
    page.wait_for_url(re.compile(rf"/sun/day/{day:%Y-%m}-\d\d\?version={version}$"))
    assert page.faults == []
