import io
import signal
import struct
import sys
import zlib
from datetime import date

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import ExifTags, Image

from etl import limits
from etl.errors import UnreadableError
from etl.pictures import kinds, pages, reading, simulated
from etl.wording.reading.pictures import Pictures


def corner():
    """White, and black at the top left."""
    picture = Image.new("L", (60, 40), 255)
    picture.paste(0, (0, 0, 20, 20))
    return picture


def saved(picture, kind, **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def dark_corners(page):
    grey = np.asarray(Image.open(io.BytesIO(page.screen)).convert("L"))
    corners = {"top left": grey[5, 5], "top right": grey[5, -5], "foot left": grey[-5, 5], "foot right": grey[-5, -5]}
    return [name for name, level in corners.items() if level < 128]


def refusal(data):
    with pytest.raises(UnreadableError) as caught:
        pages(data)
    return caught.value.said.phrase


def test_a_simulated_sheet_gives_its_disc_and_shows_its_marks():
    sheet = simulated.sheet(date(2013, 9, 24), 465, [(10, 20, 5)])
    [page] = pages(sheet.jpeg)
    assert (page.number, page.width, page.height, page.sure) == (1, 800, 1000, True)
    assert vars(page.disc) == pytest.approx(vars(sheet.disc), abs=0.5)
    assert Image.open(io.BytesIO(page.screen)).getpixel(sheet.marks[0]) < 150


@pytest.mark.parametrize(
    ("mode", "kind"),
    [("1", "TIFF"), ("1", "PNG"), ("CMYK", "JPEG"), ("CMYK", "TIFF"), ("P", "PNG"), ("F", "TIFF"), ("L", "PDF")],
)
def test_every_mode_looks_the_same(mode, kind):
    [page] = pages(saved(corner().convert(mode), kind))
    assert (page.width, page.height, dark_corners(page)) == (60, 40, ["top left"])


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_sixteen_bits_are_scaled_and_not_cut(kind):
    deep = Image.fromarray(np.asarray(corner()).astype(np.uint16) * 200 + 5000)
    assert dark_corners(*pages(saved(deep, kind))) == ["top left"]


def test_transparency_is_paper():
    ink = Image.new("RGBA", (60, 40))
    ink.paste((0, 0, 0, 255), (0, 0, 20, 20))
    assert dark_corners(*pages(saved(ink, "PNG"))) == ["top left"]


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF"])
@pytest.mark.parametrize(
    ("orientation", "width", "dark"),
    [(2, 60, "top right"), (3, 60, "foot right"), (6, 40, "top right"), (8, 40, "foot left")],
)
def test_the_copy_is_upright_and_has_no_metadata(kind, orientation, width, dark):
    exif = Image.Exif()
    exif.update({ExifTags.Base.Orientation: orientation, ExifTags.Base.Artist: "private"})
    [page] = pages(saved(corner(), kind, exif=exif, comment="private", icc_profile=b"private"))
    assert (page.width, page.height, dark_corners(page)) == (width, 100 - width, [dark])
    assert b"private" not in page.screen
    assert b"Exif" not in page.screen


def test_a_large_page_keeps_its_own_size_beside_a_smaller_copy():
    [page] = pages(saved(Image.new("L", (8000, 80)), "JPEG"))
    assert (page.width, page.height, Image.open(io.BytesIO(page.screen)).size) == (8000, 80, (3600, 36))


@pytest.mark.parametrize("kind", ["TIFF", "PDF"])
def test_each_page_is_a_sheet_at_its_own_resolution(kind):
    data = saved(corner(), kind, save_all=True, append_images=[corner().resize((90, 70))], resolution=200)
    assert [(page.number, page.width, page.height) for page in pages(data)] == [(1, 60, 40), (2, 90, 70)]


def test_a_pdf_page_is_turned_as_it_says():
    file = io.BytesIO()
    with pdfium.PdfDocument(saved(corner(), "PDF", resolution=300)) as document:
        document[0].set_rotation(90)
        document.save(file)
    [page] = pages(file.getvalue())
    assert (page.width, page.height, dark_corners(page)) == (40, 60, ["top right"])


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF", "PDF"])
def test_a_cut_file_is_refused_and_the_next_is_read(kind):
    data = saved(Image.effect_noise((50, 50), 60), kind)
    assert refusal(data[: len(data) * 3 // 4]) is Pictures.DAMAGED
    assert len(pages(data)) == 1


def test_a_tiff_does_not_lose_its_last_page_in_silence():
    data = saved(corner(), "TIFF", save_all=True, append_images=[corner()], compression="tiff_lzw")
    assert {refusal(data[:-lost]) for lost in range(20, 200, 15)} == {Pictures.DAMAGED}


def test_what_is_no_picture_or_not_read_is_named():
    assert refusal(b"") is Pictures.EMPTY
    assert refusal(b"<html>") is Pictures.NOT_A_PICTURE
    assert refusal(b"\0\0\0\x18ftypheic\0\0\0\0") is Pictures.HEIC
    assert refusal(saved(corner(), "GIF")) is Pictures.OTHER_FORMAT


def test_a_locked_pdf_is_refused():
    lock = b"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O (%s) /U (%s) >> /Root" % (b"o" * 32, b"u" * 32)
    assert refusal(saved(corner(), "PDF").replace(b"/Root", lock)) is Pictures.ENCRYPTED


def test_limits():
    assert refusal(b"\xff\xd8\xff" + bytes(limits.SCAN_BYTES)) is Pictures.TOO_MANY_BYTES
    png = saved(corner(), "PNG")
    header = b"IHDR" + struct.pack(">II", 15_000, 10_001) + png[24:29]
    assert refusal(png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]) is Pictures.TOO_MANY_PIXELS
    file = io.BytesIO()
    with pdfium.PdfDocument.new() as document:
        for _ in range(limits.SCAN_PAGES + 1):
            document.new_page(10, 10).close()
        document.save(file)
    assert refusal(file.getvalue()) is Pictures.TOO_MANY_PAGES


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_one_child_serves_many_files_and_one_that_hangs_is_replaced(monkeypatch):
    data = saved(corner(), "PNG")
    pages(data)
    reading._DECODER._child.send_signal(signal.SIGSTOP)
    with monkeypatch.context() as patch:
        patch.setattr(reading, "SECONDS_A_PAGE", 0.05)
        assert refusal(data) is Pictures.ENDLESS
    assert len(pages(data)) == 1


def test_a_picture_is_known_by_its_name_or_its_bytes():
    assert kinds.is_picture("A.JPG", b"")
    assert kinds.is_picture("attachment", b"%PDF-1.4")
    assert not kinds.is_picture("log.csv", b"BM;2013-09-24;4;17")
