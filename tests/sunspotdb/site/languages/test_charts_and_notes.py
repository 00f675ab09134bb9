from pathlib import Path

from compositor.releases import catalogue, showing
from sunspotdb import languages, report
from sunspotdb.report import locales


def test_plotly_gets_the_months_in_the_case_that_a_chart_needs():
    days, months = (locales.for_plotly("cs", of_days=of_days) for of_days in (True, False))
    assert (days["wholeDay"], days["format"]["months"][2]) == ("%-d. %B %Y", "března")
    assert (months["format"]["months"][2], months["format"]["decimal"]) == ("březen", ",")


def test_a_chart_speaks_czech_and_saves_the_same_data_as_in_english(released, served, page):
    site, saved = served(released), []
    for code, button, name in (("en", "Save data", "Sunspot number"), ("cs", "Uložit data", "Relativní číslo")):
        page.goto(f"{site}/releases/1.0?lang={code}")
        page.wait_for_selector(".chart .trace")
        assert page.locator(".ytitle").text_content() == name
        with page.expect_download() as download:
            page.get_by_role("button", name=button).click()
        saved.append(Path(download.value.path()).read_bytes())
    assert saved[0] == saved[1] and b"Sunspot number" in saved[0]
    page.locator(".chart").hover()
    month, _year = page.locator(".axistext").text_content().split()
    assert month in locales.for_plotly("cs", of_days=False)["format"]["months"]
    assert page.faults == []


def test_notes_are_translated_only_where_they_are_shown_and_a_report_stays_english(released, tmp_path):
    czech = languages.named("cs")
    with released.database.transaction() as connection, languages.speaking(czech):
        release = catalogue.by_version(connection, "1.0")
        first, *_ = showing.for_the_public(connection, release.run, release).notes
        assert (first, czech.said(first)) == ("The first release.", "První verze.")
        assert showing.note_lines(connection, {"1.0": "Another line"}) == {"1.0": ["Another line"]}
        report.write(connection, release.run, tmp_path / "report")
    written = (tmp_path / "report/index.html").read_text(encoding="utf-8")
    assert "The first release." in written and 'data-save-data="Save data"' in written
    assert '"locale"' not in written and "Přiblížit" not in written
