import pytest

from etl.findings import HALVES
from tests.etl.readers.reading import read

GROUPS = """date,no,lat,lon,num
2011/5/6,1,N4~16,E46~56,7
,2,S13,W18,1
,3,-9,-20,2
2011/5/7,0,,,
2011/5/8,1,N0,E1~W5,3
2011/5/8,2,N95,W10,4
2011/5/9,,,,
"""


def told(rows, *names):
    return [tuple(None if row[name] != row[name] else row[name] for name in names) for row in rows.records()]


def halves(content, **options):
    result = read(content, observer="X", **options)
    return told(result.checked.rows, *HALVES), result.loud


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("date,ng,nf,sg,sf\n2011-05-06,3,30,1,2\n", {}),
        ("Datum;g J;g S;f J;f S;g;f\n6.5.2011;1;3;2;30;4;32\n", {}),
        ("date,hemisphere,g,f\n2011-05-06,S,1,2\n2011-05-06,N,3,30\n", {}),
        ("date,gs,gn,fs,fn\n2011-05-06,1,3,2,30\n", {"columns": {"groups": "gs+gn", "spots": "4+5"}}),
        ("date,a,b,c,e\n2011-05-06,3,1,30,2\n", {"columns": dict(zip(HALVES, "abce", strict=True))}),
        ("Yr M D W Wn Ws S Sn Ss Ng Ngn Ngs\n2011 5 6 72 60 12 900 890 10 4 3 1\n", {}),
        ("Ymd;g_n;s_n;g_s;s_s;qu;obs\n2011-05-06;3;30;1;2;1;27\n", {}),
    ],
)
def test_halves_are_kept(content, options):
    assert halves(content, **options) == ([(3, 1, 30, 2)], "")


def test_halves_that_contradict_the_total_are_dropped_and_the_total_stands():
    result = read("date,g,f,gn,gs,fn,fs\n2011-05-06,4,32,3,2,30,2\n2011-05-07,4,32,3,,,\n", observer="X")
    assert result.rows == ["X|2011-05-06||4|32", "X|2011-05-07||4|32"]
    assert told(result.checked.rows, *HALVES) == [(None,) * 4] * 2
    assert result.loud.count("do not add up") == 2


def test_a_table_of_groups_is_counted():
    result = read(GROUPS, observer="X")
    assert result.rows == ["X|2011-05-06||3|10", "X|2011-05-07||0|0", "X|2011-05-08||2|7"]
    assert told(result.checked.rows, *HALVES) == [(1, 2, 7, 3), (0, 0, 0, 0), (None,) * 4]
    assert told(result.checked.groups, "row", "line", "latitude", "central_meridian_distance", "hemisphere") == [
        (0, 2, 10, -51, "north"),
        (0, 3, -13, 18, "south"),
        (0, 4, -9, -20, "south"),
        (2, 6, 0, 2, "north"),
        (2, 7, None, 10, None),
    ]
    assert result.loud == "The latitude 'N95' is not on the Sun's disc. It counts as unknown."


def test_groups_in_another_layout():
    log = (
        "Beobachter;Datum;UT;NOAA;Position;Klasse;Fläche;Flecken\n"
        "A;6.5.2011;8:20;11203;N18W53;Dao;120;9\nB;6.5.2011;9:00;11203;N17W54;Cao;90;\nA;6.5.2011;8:20;11204;S05E10;Axx;10;1\n"
        "A;6.5.2011;8:20;11204;S05E10;Axx;10;1\nA;7.5.2011;8:00;;;;;0\nA;8.5.2011;8:00;11203;N18W79;Dao;100;1O\n"
    )
    result = read(log, rows="groups")
    assert result.rows == ["A|2011-05-06|08:20|2|10", "B|2011-05-06|09:00|1", "A|2011-05-07|08:00|0|0"]
    assert told(result.checked.groups, "region", "group_class", "area")[0] == ("11203", "Dao", 120)
    assert "'1O' is not a number" in result.loud


def test_carrington_longitudes_are_no_distance_from_the_meridian():
    result = read("date,lat,lon,spots\n2011-05-06,12,40,3\n,-8,215,1\n", observer="X", rows="groups")
    assert told(result.checked.groups, "central_meridian_distance") == [(None,), (None,)]
    assert (result.rows, "central meridian" in result.loud) == (["X|2011-05-06||2|4"], True)


def test_silsos_hemispheres_become_two_series():
    checked = read("2011;05;06;2011.344;  40; 29; 11;   3.3;  2.0;  1.3;  19; -1; -1;1\n").checked
    found = [(series.name, series.rows.value[0], series.rows.sigma[0]) for series in (checked, *checked.companions)]
    assert found == [("silso-north", 29, 2.0), ("silso-south", 11, 1.3)]


def test_months_with_every_group_in_the_north_are_doubted():
    rows = "".join(f"2011-{month:02}-{day:02},6,0\n" for month in (5, 6, 7) for day in range(1, 29))
    assert "From here to line 85, all groups are in one hemisphere" in halves(f"date,gn,gs\n{rows}")[1]
