import pytest

from etl.errors import QuestionError
from tests.etl import samples
from tests.etl.readers.reading import read


@pytest.mark.parametrize(
    ("dates", "period", "first"),
    [
        ("2011 2012 2013", "year", "2011-01-01"),
        ("2011.5 2012.5 2013.5", "year", "2011-01-01"),
        ("2011-12-31 2012-12-31 2013-12-31", "year", "2011-01-01"),
        ("2011-02 2011-03 2011-04", "month", "2011-02-01"),
        ("2/2011 3/2011 4/2011", "month", "2011-02-01"),
        ("2011.123 2011.204 2011.288", "month", "2011-02-01"),
        ("2011-02-15 2011-03-15 2011-04-15", "month", "2011-02-01"),
        ("2011-02-28 2011-03-31 2011-04-30", "month", "2011-02-01"),
        ("2011-02-28 2011-03-01 2011-04-30", "day", "2011-02-28"),
    ],
)
def test_a_table_keeps_its_period(dates, period, first):
    result = read("date,value\n" + "".join(f"{date},7.5\n" for date in dates.split()), "mine.csv")
    assert (len(result.rows), result.rows[0]) == (3, f"mine|{first}|{period}|7.5")


def values(*cells, **options):
    log = "date;value\n" + "".join(f"2011-05-{day:02};{cell}\n" for day, cell in enumerate(cells, 2))
    return [row.rpartition("|")[2] for row in read(log, **options).rows]


def test_thousands_are_told_from_decimals_or_asked_about():
    assert values("1,250.5", "2,040", "12") == ["1250.5", "2040", "12"]
    assert values("1.250,5", "1 040") == ["1250.5", "1040"]
    assert values("1,250", "7,5") == ["1.25", "7.5"]
    with pytest.raises(QuestionError, match=r"line 3: .*--decimal-mark comma \(1250\)"):
        values("950", "1.250")
    assert values("950", "1.250", decimal_mark="comma") == ["950", "1250"]


def test_nines_are_fill_values_only_far_from_the_rest():
    assert values("70.1", "999.9", "-99", "9999") == ["70.1"]
    assert values("870", "999", "-999") == ["870", "999"]


def test_silsos_layout_alone_makes_no_series_silsos():
    few_observers = "2011.5; 8.1; 0.4; 300;1\n"
    for content, name in ((few_observers, "ours.csv"), (samples.SILSO, "SN_d_tot_V1.3.csv")):
        with pytest.raises(QuestionError, match="--series"):
            read(content, name)
    assert read(few_observers, "SN_y_tot_V2.0.csv").rows == ["silso-yearly|2011-01-01|year|8.1"]
    assert read("Year GN sd N\n2011.5 8.1 0.4 4000\n", "gn.txt").rows == ["gn|2011-01-01|year|8.1"]


def test_pentictons_day_is_its_last_reading_at_noon():
    readings = ("170000", 90), ("200000", 91), ("200000", 92), ("230000", 93)
    rows = "".join(f"20110506  {time}  000100.0  0000{flux}.5\n" for time, flux in readings)
    result = read(f"fluxdate  fluxtime  fluxobsflux  fluxadjflux\n-----  -----  -----  -----\n{rows}")
    assert (result.rows, result.loud) == (["f10.7|2011-05-06|day|92.5"], "")
