from compositor import simulation
from tests.support import small_network

HOSTILE = "<b>x</b>"
SERIES = "document.querySelector('#series .chart').data.at(-1)"


def visit(page, folder):
    page.context.set_offline(True)
    page.goto((folder / "index.html").as_uri())
    page.wait_for_function(
        "[...document.querySelectorAll('.chart')].every(chart => chart.querySelector('.trace, .hm'))"
    )
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    for link in page.locator(".files a").all():
        assert (folder / link.get_attribute("href")).is_file()


def test_the_report_draws_offline_zooms_to_days_and_keeps_names_as_text(db, page):
    drawings = small_network().table().replace({"Simulated observer 01": HOSTILE, "Simulated observer 02": "</script>"})
    db.ok("import", db.write(drawings.to_csv(index=False)))
    db.load_truth(small_network())
    db.ok("release")
    db.ok("report", "--out", db.folder / "site")
    visit(page, db.folder / "site")
    assert page.locator(".chart").count() == 11
    assert HOSTILE in page.locator("td").all_text_contents()
    assert HOSTILE in page.locator("#observers .ytick text").all_text_contents()
    assert page.locator("b").count() == 0
    assert page.evaluate(f"{SERIES}.name") == "27-day mean"
    page.get_by_role("button", name="Zoom in").click()
    page.wait_for_function(f"{SERIES}.name === 'Daily' && {SERIES}.y.includes(null)")
    page.select_option("select", label=HOSTILE)
    assert page.faults == []


def test_a_study_that_the_archive_cannot_support_says_why(db, page):
    db.load(*(f"A,1610-12-{day:02},,,3," for day in range(1, 21)))
    db.ok("compose")
    for _ in range(2):
        db.ok("report", "--out", db.folder / "site")
    visit(page, db.folder / "site")
    assert page.locator("#hemispheres").count() == 0
    assert "No drawing has a seeing quality" in page.inner_text("#checks")
    assert page.faults == []
    assert "not a report's" in db.refused("report", "--out", db.folder)


def test_hemispheres_and_the_butterfly_are_drawn_where_there_are_latitudes(db, page):
    rows = (f"A,2011-05-{day:02},{lat},{day}" for day in range(1, 21) for lat in ("N12", "S20"))
    db.load(*rows, header="observer,date,lat,spots", options=["--rows", "groups"])
    db.ok("compose", "--method", "mean")
    db.ok("report", "--out", db.folder / "site")
    visit(page, db.folder / "site")
    assert page.locator("#hemispheres h3").all_text_contents() == ["North against south", "Butterfly diagram"]
    drawn = page.evaluate("document.querySelectorAll('#hemispheres .chart')[1].data[0]")
    assert [degrees for degrees, shades in zip(drawn["y"], drawn["z"], strict=True) if any(shades)] == [-19, 13]
    assert page.faults == []


def test_filled_days_are_marked_and_a_flag_is_shown_with_its_evidence(db, page):
    observers = [simulation.Observer(name, attendance=0.4) for name in "ABC"]
    jumping = simulation.Observer("D", attendance=0.4, jump=(3, 2.5))
    db.load_network(simulation.simulate([*observers, jumping], 6, 1))
    db.ok("compose", "--method", "continuous")
    db.ok("report", "--out", db.folder / "site")
    visit(page, db.folder / "site")
    assert "of them filled" in page.inner_text("header")
    assert page.inner_text("#flagged option").startswith("D (flagged")
    assert page.locator("#flagged .chart").count() == 2
    page.get_by_role("button", name="Zoom in").click()
    page.wait_for_function(f"{SERIES}.name === 'Filled' && {SERIES}.y.length > 10")
    assert page.faults == []


def test_the_heading_counts_the_observers_who_have_a_k(db):
    db.load_network(small_network())
    db.load("Stranger,1950-03-01,,,5,20")
    db.ok("compose", "--method", "backbone")
    db.ok("report", "--out", db.folder / "site")
    with_k = db.one("SELECT count(DISTINCT observer) FROM run_coefficients")
    assert f"{with_k} observers with a k, of 5" in (db.folder / "site/index.html").read_text(encoding="utf-8")
