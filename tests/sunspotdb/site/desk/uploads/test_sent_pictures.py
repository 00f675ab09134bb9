import io
import zipfile

from tests.etl.scans.test_adding import PLACES, picture
from tests.sunspotdb.site.desk.uploads.test_uploads import PLAIN, change, send, take, words


def test_pictures_beside_a_table_are_asked_about_by_folder_and_can_be_replaced_and_undone(db, signed_in):
    dana = signed_in(db)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", PLAIN)
        for shade, name in enumerate(["ann/2020-03-01.png", "b/2019/1.png", "b/2020/2.png", "c/2020-03-01.png"]):
            archive.writestr(name, picture(shade))
    address = send(dana, packed.getvalue(), "all.zip")
    page = words(dana.get(address))
    assert "Whose drawing is this?" in page
    assert "all 2 files with this question" in page
    change(dana, address, place="2", observer="Bob")
    change(dana, address, place="4", observer="Cyril")
    assert "Sheets to add 4" in words(dana.get(address))
    assert db.one("SELECT count(*) FROM scans") == 0
    assert "Sheets added 4" in words(dana.get(take(dana, address)))
    undated = "Bob", None, None, None
    assert db.rows(PLACES) == [("Ann", "2020-03-01", None, 1), undated, undated, ("Cyril", "2020-03-01", None, None)]
    assert "Sheet 1 : Ann, 2020-03-01" in words(dana.get("/desk/imports/2"))
    assert "sheets that are taken back: 4" in words(dana.get("/desk/deliveries/1/undo"))

    db.ok("scans", "set", 2, "--day", "2019-05-01")
    take(dana, dana.post("/desk/uploads", data={"replaces": "1", "observer": "Ann"}).location)
    assert [place[:2] for place in db.rows(PLACES)][1:] == [("Ann", "2019-05-01"), ("Ann", None), ("Ann", "2020-03-01")]
