from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etl.pictures.names import moment

DAY = date(2013, 9, 24)


@pytest.mark.parametrize(
    ("name", "minute"),
    [
        ("usd201309240745.jpg", 465),
        ("P_2013-09-24_09-05.JPG", 545),
        ("20130924_0001_mdiigr_512.jpg", 1),
        ("20130924_074500_1024_HMIIC.jpg", 465),
        ("2013-09-24T07:45:10Z.png", 465),
        ("scans/kanz_drawx_fd_20130924_0745.jpg", 465),
        ("24. 9. 2013 7.45 UT.tif", 465),
        ("24 září 2013 7h45.jpg", 465),
        ("2013/09/24_0745.jpg", 465),
        ("24.9.2013.jpg", None),
        ("24.IX.2013.jpg", None),
        ("Sep 24, 2013.pdf", None),
        ("2013-Sep-24.jpg", None),
        ("09-24-2013.jpg", None),
        ("24092013.jpg", None),
        ("2013/09/24.jpg", None),
        ("sun.zip/2013\\September\\24.jpg", None),
        ("2024-01-05/2013-09-24 (2).jpg", None),
        ("20130924_0002.jpg", None),
        ("20130924_1200dpi.jpg", None),
        ("20130924_1024.jpg", None),
        ("2013-09-24 09.45 CEST.jpg", None),
        ("2013-09-24 1.45 pm.jpg", None),
    ],
)
def test_a_name_gives_its_day_and_time(name, minute):
    assert moment(name) == (DAY, minute)


@pytest.mark.parametrize(
    "name",
    [
        "IMG_20240105_101500.jpg",
        "PXL_20240105_101500123.jpg",
        "IMG-20240105-WA0001.jpg",
        "20240105_101500.jpg",
        "2024-01-05 10.15.00.jpg",
        "Scan 2024-01-05 10.15.pdf",
        "CamScanner 01-25-2024 10.15.pdf",
        "Naskenováno_20240105.pdf",
        "WhatsApp Image 2024-01-05 at 10.15.00.jpeg",
        "SKM_C25820010510150.pdf",
        "scan0012.jpg",
        "2024_01_05_10_15_00.pdf",
        "sheets 2013_v2.pdf",
        "2013_set_2.pdf",
        "00001234.tif",
        "03-04-2013.jpg",
        "130924.jpg",
        "2013-09.pdf",
        "2013-02-30.jpg",
        "2099-01-01.jpg",
        "2013-09-01_2013-09-30.pdf",
        "2013-09-01-30.pdf",
        "1.-30.9.2013.pdf",
        "2013/09/001.jpg",
        "2024-01-05/1.jpg",
    ],
)
def test_a_stamp_a_counter_or_an_ambiguous_name_gives_none(name):
    assert moment(name) == (None, None)


@settings(max_examples=50, derandomize=True)
@given(
    st.dates(date(1610, 1, 1), date(2025, 1, 1)),
    st.times(),
    st.sampled_from(["a%Y%m%d%H%M", "%d.%m.%Y %H.%M", "%Y_%m_%d_%H-%M"]),
)
def test_any_moment_comes_back(day, time, style):
    name = day.strftime(style.replace("%H", f"{time:%H}").replace("%M", f"{time:%M}"))
    assert moment(f"{name}.jpg") == (day, 60 * time.hour + time.minute)


def test_a_date_from_before_scanners_is_no_stamp():
    assert moment("photo_1941-01-19.jpg") == (date(1941, 1, 19), None)
    assert moment("IMG_19700101_000312.jpg") == moment("scan_2013-09-24.jpg") == (None, None)
