"""Tables as people really write them: each is read rightly, or with a warning, or asked about."""

import pytest

from etl.errors import QuestionError, UnreadableError
from tests.etl import samples
from tests.etl.readers.reading import read

TWO_DAYS = ["X|2011-05-06|08:20|4|31", "X|2011-05-07|14:05|2|6"]
UNTIMED = ["X|2011-05-06||4|31", "X|2011-05-07||2|6"]


@pytest.mark.parametrize(
    "header",
    [
        "Observer,Date of observation,Time (UT),No. of groups,Number of sunspots",
        "Pozorovatel,Datum,Čas,Počet skupin,Počet skvrn",
        "Pozorovateľ,Dátum,Čas UT,Počet skupín,Počet škvŕn",
        "Beobachter,Datum,Uhrzeit,Gruppenzahl,Anzahl der Flecken",
        "Observateur,Date,Heure TU,Nombre de groupes,Nombre de taches",
        "Observador,Fecha,Hora,Grupos,Nº de manchas",
        "Osservatore,Data,Ora,Gruppi,Macchie",
        "Obserwator,Data,Godzina,Liczba grup,Liczba plam",
        "観測者,観測日,時刻(UT),黒点群数,黒点数",
        "observer,date,obs_time,n_groups,nSpots",
        "obs,date,UTC,Ng,Ns",
    ],
)
def test_titles_in_the_fields_languages(header):
    result = read(f"{header}\nX,2011-05-06,08:20,4,31\nX,2011-05-07,14:05,2,6\n")
    assert (result.rows, result.loud) == (TWO_DAYS, "")


@pytest.mark.parametrize(
    "header",
    [
        "date,gn,fn,gs,fs",
        "date,ng,nf,sg,sf",
        "date,g_n,s_n,g_s,s_s",
        "date,N groups,N spots,S groups,S spots",
        "date,Groups (N),Spots (N),Groups (S),Spots (S)",
        "Datum,Nordgruppen,Nordflecken,Gruppen Süd,Flecken Süd",
        "Datum,g S,f S,g J,f J",
        "fecha,grupos norte,manchas norte,grupos sur,manchas sur",
        "日付,北群数,北黒点数,南群数,南黒点数",
        "date,Northern hemisphere,,Southern hemisphere,\n,groups,spots,groups,spots",
        "date,Groups N,Spots N,Groups S,Spots S\n(UT),-,(count),-,(count)",
        ",Nord,,Sud,\ndate,g,f,g,f",
        "Sunspots,,,,\n,N,,S,\ndate,groups,spots,groups,spots",
    ],
)
def test_north_and_south_add_up(header):
    result = read(f"{header}\n2011-05-06,3,30,1,1\n2011-05-07,0,0,2,6\n", observer="X")
    assert (result.rows, result.loud) == (UNTIMED, "")


@pytest.mark.parametrize(
    "content",
    [
        "date,hem,g,f\n2011-05-06,N,3,30\n2011-05-06,S,1,1\n2011-05-07,S,2,6\n2011-05-07,N,0,0\n",
        "North\ndate,g,f\n2011-05-06,3,30\n2011-05-07,0,0\nSouth\n2011-05-06,1,1\n2011-05-07,2,6\n",
        "date,g,f\n2011-05-06,4,31\ndate,f,g\n2011-05-07,6,2\n",
        "date,g,f,,date,g,f\n2011-05-06,4,31,,2011-05-07,2,6\n",
        "May 2011\nday,g,f\n6,4,31\n7,2,6\n",
        "Year:,2011,Month:,5\nday,g,f\n6,4,31\n7,2,6\n",
        "year,month,day,g,f\n2011,5,6,4,31\n,,7,2,6\n",
        'year,month,day,g,f\n2011,5,6,4,31\n",",7,2,6\n',
        "Date,,,g,f\nY,M,D,,\n2011,5,6,4,31\n2011,5,7,2,6\n",
        "date,g.f\n2011-05-06,4.31\n2011-05-07,2.6\n",
        "date,g/f\n2011-05-06,4/31\n2011-05-07,2/6\n",
        "date,g,S,Fleck,R\n2011-05-06,4,620,31,71\n2011-05-07,2,130,6,26\n",
        "date,g,f,s\n2011-05-06,4,31,620\n2011-05-07,2,6,130\n",
        "Date (O.S.),g,f\n2011-04-23,4,31\n2011-04-24,2,6\n",
        "Datum;S;g;f\n6.5.2011;4;4;31\n7.5.2011;3;2;6\n",
        "Datum;Gruppen.Flecken\n6.5.2011;4.31\n7.5.2011;2.6\n",
        "date,groups north,groups south,groups,spots\n2011-05-06,3,1,4,31\n2011-05-07,0,2,2,6\n",
        "MJD,g,f\n55687,4,31\n55688,2,6\n",
        "JD,g,f\n2455687.5,4,31\n2455689,2,6\n",
        "日付,群数,黒点数\n2011年5月6日,4,31\n2011年5月7日,2,6\n",
        "fecha,g,f\n6 de mayo de 2011,4,31\n7 de mayo de 2011,2,6\n",
        "Date (mm/dd/yyyy),g,f\n05/06/2011,4,31\n05/07/2011,2,6\n",
        "date        Q   g    f  remark\n2011-05-06      4   31  thin cloud\n2011-05-07      2    6\n",
        "| date | g | f |\n|------|---|---|\n| 2011-05-06 | 4 | 31 |\n| 2011-05-07 | 2 | 6 |\n",
    ],
)
def test_layouts_that_need_no_question(content):
    result = read(content, observer="X")
    assert result.rows == UNTIMED
    assert not result.loud


def test_a_remark_that_looks_like_a_hemisphere_is_none():
    assert (
        read("day,g,f,sky\n5,,,S\n6,4,31,\n7,2,6,\n", "2011-5.csv", observer="X", name_pattern="{year}-{month}").rows
        == UNTIMED
    )


def test_blocks_name_their_observers_and_months():
    log = "Beobachter: X\nMai 2011\nTag;g;f\n6;4;31\nJuni 2011\n6;1;1\nBeobachter - Y\nTag;g;f\n6;2;2\n"
    assert read(log).rows == [UNTIMED[0], "X|2011-06-06||1|1", "Y|2011-06-06||2|2"]


def test_months_side_by_side_keep_their_headings():
    log = "May 2011,,,June 2011,,\nday,g,f,day,g,f\n6,4,31,6,1,1\n7,2,6,,,\n"
    assert read(log, observer="X").rows == [*UNTIMED, "X|2011-06-06||1|1"]


def test_ditto_marks_repeat_the_cell_above_but_do_is_a_surname():
    log = "observer;date;g\nX;2011-05-06;4\n〃;2011-05-07;dtto\nDo;2011-05-08;1\n"
    assert read(log).rows == ["X|2011-05-06||4", "X|2011-05-07||4", "Do|2011-05-08||1"]


@pytest.mark.parametrize(
    ("title", "times", "options"),
    [
        ("JST", ("17:20", "23:05"), {}),
        ("Zeit (MESZ)", ("10:20", "16:05"), {}),
        ("time UTC-5", ("3:20", "9:05"), {}),
        ("Čas SEČ", ("9:20", "15:05"), {}),
        ("local time", ("10:20", "16:05"), {"time_zone": "Europe/Rome"}),
        ("time", ("13:50", "19:35"), {"time_zone": "+05:30"}),
        ("time", ("17:20 JST", "15:05+01:00"), {"time_zone": "America/Lima"}),
        ("time", ("08:20-08:45", "23:05+09"), {}),
        ("time", ("082010", "140450"), {}),
        ("time", ("820", "1405"), {}),
        ("time (hh.mm)", ("8.20", "14.05"), {}),
        ("time", ("8.2", "14.05"), {"time_format": "hh.mm"}),
        ("time", ("8.3333", "14.0833"), {}),
        ("time", ("0.347222", "0.586806"), {}),
        ("time", ("8h20", "14h 05m"), {}),
        ("時刻", ("8時20分", "14時05分"), {}),
        ("time", ("1899-12-31T08:20:00", "2011-05-07T14:05:00"), {}),
    ],
)
def test_times_and_zones(title, times, options):
    result = read(f"date;{title};g;f\n2011-05-06;{times[0]};4;31\n2011-05-07;{times[1]};2;6\n", observer="X", **options)
    assert (result.rows, result.loud) == (TWO_DAYS, "")


def test_the_day_moves_with_the_time_and_stays_without_one():
    log = "All times JST\ndate,time,g\n2011-05-06,07:00,4\n2011-05-07,,2\n"
    assert read(log, observer="X").rows == ["X|2011-05-05|22:00|4", "X|2011-05-07||2"]
    assert read("date,time,g\n2011-05-06,20:00,4\n", observer="X", time_zone="-08:00").rows == ["X|2011-05-07|04:00|4"]


@pytest.mark.parametrize(
    ("content", "rows", "warning"),
    [
        ("date,time,g\n2011-05-06,9.5,4\n", ["X|2011-05-06|09:30|4"], "--time-format hh.mm"),
        (
            "date,time,g\n2011-05-06,-7,4\n2011-05-07,m1:10,2\n",
            ["X|2011-05-05|23:53|4", "X|2011-05-06|22:50|2"],
            "midnight",
        ),
        ("date,g,f\n40669,4,31\n40670,2,6\n", UNTIMED, "--date-format serial-1904"),
        ("date,g,f\n2011-05-06,4,9999\n2011-05-07,-9,-9\n", ["X|2011-05-06||4"], "fill value"),
        ("date,gn,gs,fn,fs\n2011-05-06,1,3,,9\n", ["X|2011-05-06||4"], "lacks one of its parts"),
        ("date,gn,gs\n2011-05-06,,3\n", [], "lacks one of its parts"),
        ("date,hemisphere,g\n2011-05-06,north,3\n", [], "lacks one of its parts"),
        ("date,g,S\n2011-05-06,4,620\n2011-05-07,2,130\n", ["X|2011-05-06||4", "X|2011-05-07||2"], "like an area"),
        ("date,g,f,Q\n2011-05-06,4,31,3\n2011-05-07,2,6,8\n", UNTIMED, "--quality-scale"),
        ("date,g,f,R\n2011-05-06,-,-,0\n2011-05-07,,,0\n", ["X|2011-05-06||0|0"], "write 0"),
        ("date,g,f,,,\n2011-05-06,4,31,2011-06-06,1,1\n", UNTIMED[:1], "may hold drawings"),
        ("date,g,spots (central zone)\n2011-05-06,4,31\n", UNTIMED[:1], "not understood"),
        (
            "date Q g f\n2011-05-06 3 4 31\n2011-05-07 2 6\n2011-05-08 3 1 1\n",
            ["X|2011-05-06||4|31|3", "X|2011-05-08||1|1|3"],
            "lacks a cell",
        ),
        ("date,g,f\n2011-05-06,4,31\ndate,flux,area\n2011-05-07,70,100\n", UNTIMED[:1], "under it were not read"),
        ("date,g,spots N\n2011-05-06,4,30\n", ["X|2011-05-06||4"], "No column of spots"),
        ("date,g,spots (area)\n2011-05-06,4,30\n", ["X|2011-05-06||4"], "No column of spots"),
        ("date,g,seeing (arcsec)\n2011-05-06,4,2\n", ["X|2011-05-06||4"], "seconds of arc"),
        (
            "date,g,f\n2011-05-06,4,31\n2011-05-08,1,99\n2011-05-09,0,99\n",
            [UNTIMED[0], "X|2011-05-08||1", "X|2011-05-09||0"],
            "99",
        ),
        ("date,g,f\n2011-05-06,4,31\nDrawn by someone else\ndate,g,f\n2011-05-07,2,6\n", UNTIMED, "Observer: NAME"),
        ("date,Kl.,g\n2011-05-06,8:20,4\n", ["X|2011-05-06||4"], "or times"),
        ("date,g,f\n2011-05-06,4,31\nHuber,,\n2011-05-07,2,6\n", UNTIMED, "Observer: NAME"),
    ],
)
def test_what_cannot_be_read_surely_is_said(content, rows, warning):
    result = read(content, observer="X")
    assert result.rows == rows
    assert warning in result.loud


def dated(header, *rows):
    return "\n".join([f"date,{header}", *(f"2011-05-{day:02},{row}" for day, row in enumerate(rows, 13))])


@pytest.mark.parametrize(
    ("content", "first_answer_gives"),
    [
        (dated("time,g", "8.20,4", "9.15,2", "10.45,1", "7.55,1"), "X|2011-05-13|08:20|4"),
        (dated("time,g", "0.35,4", "0.41,2"), "X|2011-05-13|08:24|4"),
        (dated("Seeing (1-10),g", "10,4", "4,2"), "X|2011-05-13||4||5"),
        (dated("groups north,f", "4,31"), "X|2011-05-13||4|31"),
        (dated("g,spots", "1,120", "2,410", "3,700"), "X|2011-05-13||1|120"),
        (dated("g,S,Kpl", "2,3,19", "1,4,7"), "X|2011-05-13||2|19"),
        (dated("groups", "3.12", "2.10", "1.4"), "X|2011-05-13||3|12"),
        ("date,UT,JST,g\n2011-05-13,22:30,07:30,4\n", "X|2011-05-13|22:30|4"),
        ("date,g\n03/04/2011,4\n", "X|2011-04-03||4"),
    ],
)
def test_a_question_offers_answers_that_settle_it(content, first_answer_gives):
    with pytest.raises(QuestionError) as asked:
        read(content, observer="X")
    results = [read(content, observer="X", **answer.options) for answer in asked.value.answers]
    assert results[0].rows[0] == first_answer_gives
    assert all(answer.flags() in str(asked.value) for answer in asked.value.answers)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("date,g,f\n2011-05-06,1,9\n,2,3\n,3,1\n", "one group"),
        ("date,group,f\n2011-05-06,11203,9\n2011-05-07,11203,8\n2011-05-08,11204,1\n", "region's number"),
        ("date,time (local),g\n2011-05-06,10:00,4\n", "--time-zone"),
        ("date,time (CST),g\n2011-05-06,10:00,4\n", "--time-zone"),
        ("date,time (Tokyo),g\n2011-05-06,10:00,4\n", "--time-zone"),
        ("date,g,gs\n2011-05-06,1,3\n", r"groups=2\+3"),
        ("date,time,g\n2011-05-06,9:00,1\n2011-05-06,9:05,2\n2011-05-06,9:10,3\n2011-05-06,9:15,4\n", "one group"),
        ("date,g\n6,4\n7,2\n", "--name-pattern"),
        ("May 2011\nday,g\n29,4\n30,2\n1,1\n2,1\n3,1\n", "begin anew"),
    ],
)
def test_a_file_that_would_be_misread_is_refused_with_the_way_out(content, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(content, observer="X")


@pytest.mark.parametrize(
    ("title", "cells", "stored"),
    [
        ("Seeing (1=best 5=worst)", "1 5", "5 1"),
        ("Luft (1 = sehr gut; 3 = schlecht)", "1 2", "5 3"),
        ("Q (poor=1 excellent=3)", "3 2", "5 3"),
        ("Seeing (Antoniadi)", "I IV", "5 2"),
        ("Q (1-5)", "1 4", "1 4"),
        ("see", "E F", "5 3"),
    ],
)
def test_a_seeings_scale_is_taken_from_its_title(title, cells, stored):
    result = read(dated(f"g,{title}", *(f"1,{cell}" for cell in cells.split())), observer="X")
    assert [row.rpartition("|")[2] for row in result.rows] == stored.split()


def test_an_observers_own_k_in_r_is_no_fault_but_a_slip_in_it_is():
    result = read(dated("g,f,R", "4,31,50", "2,6,18", "1,1,8", "6,40,70", "3,10,28", "5,20,94"), observer="X")
    assert result.loud == "R is '94', but 0.70 × (10g + f) is 49. The groups and spots stand."


def test_wolfs_notation_in_a_workbook_has_lost_its_zeros():
    book = samples.xlsx([["date", "g.f"], ["1860-01-01", 3.12], ["1860-01-02", 2.10], ["1860-01-03", 1.1]])
    result = read(book, observer="X")
    assert result.rows == ["X|1860-01-01||3|12", "X|1860-01-02||2|10", "X|1860-01-03||1"]
    assert "lost a last zero" in result.loud


def test_kislovodsk_has_its_spots_in_w():
    log = " Yr M D W Wn Ws S Sn Ss Ng Ngn Ngs \n2011 5 5 nan \n2011 5 6 71 60 11 900 890 10 4 3 1 \n2011 5 7 0 \n"
    result = read(log)
    assert (result.rows, result.loud) == (["Kislovodsk|2011-05-06||4|31", "Kislovodsk|2011-05-07||0|0"], "")
