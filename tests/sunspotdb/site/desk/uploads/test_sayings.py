"""What the importer says reaches the desk as data, and is shown in the page's words."""

from tests.sunspotdb.site.desk.uploads.test_uploads import HEAD, NAMELESS, change, send, take, words


def test_a_finding_is_in_the_pages_words_before_and_after_the_import_and_is_stored_with_its_command(db, signed_in):
    dana = signed_in(db)
    for spots in (5, 6):
        db.load(f"Ann,2020-03-01,2,{spots}", header=HEAD.strip(), name=f"{spots}.csv")
    address = send(dana, HEAD + "Ann,2020-03-01,2,5\nAnn,2020-03-02,2,5\n")
    for page in (words(dana.get(address)), words(dana.get(take(dana, address)))):
        assert "once had 5 spots, since superseded" in page
        assert "a correction of the drawing can" in page
    assert "`sunspotdb correct 1` can" in db.one("SELECT message FROM findings WHERE kind = 'superseded values'")


def test_what_a_file_does_not_say_is_asked_with_one_field_for_it(db, signed_in):
    dana = signed_in(db)
    address = send(dana, NAMELESS.format(month="03"), **{"b.csv": NAMELESS.format(month="04")})
    page = dana.get(address)
    assert "Needs an answer" in words(page)
    assert "annot be read" not in words(page)
    assert page.text.count('id="observer"') == 1
    assert page.text.index('id="observer"') < page.text.index("Use what I typed")
    change(dana, address, observer="Ann")
    take(dana, address)
    assert db.drawings("observer") == [("Ann",), ("Ann",)]
