import html
import re

from sunspotdb.languages import catalogues


def language_of(response):
    [tag] = re.findall(r'<html lang="([^"]+)"', response.text)
    assert response.headers["Content-Language"] == tag and {"Accept-Language", "Cookie"} <= set(response.vary)
    return tag


def switch_to(tag, response):
    return html.unescape(re.search(f'href="([^"]+)" lang="{tag}" hreflang', response.text)[1])


def test_the_address_outranks_the_choice_the_browser_and_the_network(db, site):
    assert "It has en and cs and pl" in db.refused("network", "--language", "xx")
    db.ok("network", "--language", "pl")
    visitor = site(db)
    for accepted, expected in {
        "": "pl",
        "de, *;q=0.1": "pl",
        "cs-CZ, en;q=0.8": "cs",
        "cs;q=0.5, en-GB": "en",
        "cs;q=0, de": "pl",
        "sk-SK": "cs",
        "sk, en;q=0.5": "en",
    }.items():
        assert language_of(visitor.get("/about", headers={"Accept-Language": accepted})) == expected, accepted
    czech = {"Accept-Language": "cs"}
    chosen = visitor.get("/about?lang=en", headers=czech)
    assert language_of(chosen) == "en" and chosen.cache_control.private and "/feed.atom?lang=en" in chosen.text
    assert language_of(visitor.get("/sign-in?lang=xx", headers=czech)) == "en"
    assert language_of(visitor.get("/sign-in?lang=cs")) == language_of(visitor.post("/sign-in")) == "cs"


def test_the_keeper_chooses_the_networks_language_among_the_added_ones_too(db, site, signed_in):
    catalogues.keepers_folder().mkdir(parents=True)
    (catalogues.keepers_folder() / "de.po").write_text('msgid "Password"\nmsgstr "Passwort"\n')
    ann = signed_in(db, "Ann", "keeper")
    assert ">Deutsch</option>" in ann.get("/keeper/settings").text
    form = {"language": "de", "was_language": "en"}
    assert ann.post("/keeper/settings/network", data=form).status_code == 303
    assert "Passwort" in site(db).get("/sign-in").text

    came_from = "http://localhost/keeper/settings?saved=network"
    refused = ann.post(
        "/keeper/settings/network", data={"language": "xx", "was_language": "de"}, headers={"Referer": came_from}
    )
    assert refused.status_code == 400 and switch_to("cs", refused) == came_from + "&lang=cs"


def test_errors_are_translated_and_the_switcher_keeps_the_page(db, site):
    visitor, czech = site(db), {"Accept-Language": "cs"}
    for refused, words in [
        (visitor.get("/nowhere?format=csv", headers=czech), "Na této adrese žádná stránka není"),
        (visitor.delete("/about", headers=czech), "Nepovolená metoda"),
        (visitor.post("/sign-in", data={"name": "x" * 300_000}, headers=czech), "Formulář smí mít nejvýše 256 kB"),
    ]:
        assert language_of(refused) == "cs" and words in refused.text
    assert switch_to("pl", visitor.get("/observers?lang=cs&q=a%26b")) == "?q=a%26b&lang=pl"
    assert visitor.get("/desk/?lang=pl").location == "/sign-in?next=/desk/"
    assert language_of(visitor.get("/sign-in")) == "pl"


def test_caches_keep_languages_apart_and_data_has_none(released, site):
    visitor, czech = site(released), {"Accept-Language": "cs"}
    for path in ("/releases", "/feed.atom"):
        known = {"If-None-Match": visitor.get(path).headers["ETag"]}
        unchanged = visitor.get(path, headers=known)
        assert unchanged.status_code == 304 and "Accept-Language" in unchanged.vary
        assert visitor.get(path, headers=known | czech).status_code == 200
    [credits_file] = re.findall(r'href="([^"]+CREDITS.txt)"', visitor.get("/about").text)
    assert "Set-Cookie" not in visitor.get("/feed.atom?lang=cs").headers
    for path in (
        "/releases?format=csv",
        "/month?format=json",
        credits_file,
        "/hapi/catalog",
        "/static/site.css",
    ):
        english, other = (
            visitor.get(path, follow_redirects=True),
            visitor.get(path, headers=czech, follow_redirects=True),
        )
        assert (other.status_code, other.data) == (200, english.data), path
        assert set(other.vary) <= {"Accept-Encoding"} and "Content-Language" not in other.headers, path
