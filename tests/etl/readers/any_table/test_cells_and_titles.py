"""Only a cell or title that is understood sets a value."""

import pytest

from etl.errors import QuestionError
from etl.findings import Kind, Severity
from store.sayings import Saying
from tests.etl.readers.reading import read


def dated(header, *rows):
    return "\n".join([f"date;{header}", *(f"2011-05-{day:02};{row}" for day, row in enumerate(rows, 1))]) + "\n"


def counts(result):
    return [" ".join(row.split("|")[3:5]) for row in result.rows]


def errors(result):
    return [(finding.kind, finding.line) for finding in result.checked.findings if finding.severity is Severity.ERROR]


@pytest.mark.parametrize("cell", ["12¹", "¹12", "12₂", "1②", "12½", "99⁹", "12a", "12?", "(12)", "1 2", "~12"])
def test_a_count_is_digits_and_nothing_else(cell):
    result = read(dated("g;f", f"3;{cell}", "２;１２"), observer="X")
    assert (counts(result), errors(result)) == (["2 12"], [(Kind.BAD_SPOTS, 2)])


@pytest.mark.parametrize(
    "remark",
    [
        "Cloudy",
        "rain all day",
        "no obs.",
        "zataženo",
        "bewölkt",
        "keine Beobachtung",
        "pas d'observation",
        "nublado",
        "coperto",
        "pochmurno",
        "終日曇り",
        "bewolkt",
        "Пасмурно",
        "阴天",
    ],
)
@pytest.mark.parametrize("title", ["remarks", "seeing", "time"])
def test_a_zero_beside_clouds_is_quarantined(remark, title):
    result = read(dated(f"g;f;{title}", f"0;0;{remark}", "0;0;", "1;4;"), observer="X")
    assert (counts(result), errors(result)) == (["0 0", "1 4"], [(Kind.ZERO_UNSEEN, 2)])


@pytest.mark.parametrize(
    "remark", ["partly cloudy", "no clouds", "spotless, then rain", "leicht bewölkt", "晴時々曇", "Train"]
)
def test_a_sun_that_was_seen_is_spotless(remark):
    assert counts(read(dated("g;f;note", f"0;0;{remark}", "1;4;cloudy"), observer="X")) == ["0 0", "1 4"]


def test_a_tick_under_cloudy_is_a_remark_and_an_observer_called_snow_is_none():
    assert errors(read(dated("g;cloudy", "0;x", "0;no"), observer="X")) == [(Kind.ZERO_UNSEEN, 2)]
    assert errors(read(dated("observer;g", "Ann;2", "cloudy;0"))) == [(Kind.ZERO_UNSEEN, 3)]
    assert counts(read(dated("observer;g", "Snow;0", "Snow;2"))) == ["0", "2"]


def test_words_in_place_of_the_counts():
    result = read(dated("g;f", "cloudy;", "spotless;", "Regen;Regen", "2;9", "cloudy;4"), observer="X")
    assert (counts(result), errors(result)) == (["0 0", "2 9"], [(Kind.BAD_GROUPS, 6)])


@pytest.mark.parametrize(
    "header",
    [
        "Datum;Tijd;Aantal groepen;Aantal vlekken",
        "Дата;Время;Число групп;Кол-во пятен",
        "日期;观测时间;黑子群数;黑子数",
        "觀測日期;時間;黑子群數;黑子數",
        "Дата наблюдения;Время (UT);Группы;Пятна",
    ],
)
def test_more_languages(header):
    result = read(f"{header}\n2011-05-06;08:20;4;31\n", observer="X")
    assert (result.rows, result.loud) == (["X|2011-05-06|08:20|4|31"], "")


@pytest.mark.parametrize("cells", [("nubes altas", "viento fuerte", ""), ("1", "2", "3"), ("good", "poor", "good")])
def test_a_weak_title_yields_to_the_observer_and_needs_names(cells):
    log = dated("g;f;Obs.", *(f"1;4;{cell}" for cell in cells))
    result = read(log, observer="X")
    assert ({row[0] for row in result.rows}, result.loud) == ({"X"}, "")
    with pytest.raises(QuestionError) as asked:
        read(log)
    assert asked.value.asks_for == ("observer",)


@pytest.mark.parametrize("name", ["Ann Snow", "ann lee", "AB", "27"])
def test_a_name_bears_a_weak_title_out(name):
    assert read(dated("g;name", f"1;{name}", f"2;{name}")).rows[0] == f"{name}|2011-05-01||1"


def test_names_under_a_weak_title():
    log = dated("g;name", "1;Ann", "2;Bob")
    assert [row[0] for row in read(log).rows] == [row[0] for row in read(log, observer="Ann").rows] == ["A", "B"]
    overruled = read(log, observer="X")
    assert ([row[0] for row in overruled.rows], "observer=name" in overruled.loud) == (["X", "X"], True)


@pytest.mark.parametrize(
    ("stamp", "title", "cells"),
    [
        ("Timestamp", "Date of sighting", "2011-05-06"),
        ("Timestamp", "What day did you look at the Sun?", "2011-05-06"),
        ("Zeitstempel", "Data", "2011-05-06"),
        ("Timestamp", "Year,Month,Day", "2011,5,6"),
    ],
)
def test_a_forms_timestamp_yields_to_any_other_date(stamp, title, cells):
    assert read(f"{stamp},{title},g\n2011-05-20 21:14:03,{cells},4\n", observer="X").rows == ["X|2011-05-06||4"]


def test_a_timestamp_beside_unexplained_dates_is_asked_about():
    log = "Timestamp,When,g\n2011-05-20 21:14:03,2011-05-06,4\n"
    with pytest.raises(QuestionError) as asked:
        read(log, observer="X")
    assert read(log, observer="X", **asked.value.answers[0].options).rows == ["X|2011-05-06||4"]


def test_sunspots_that_are_wolf_numbers():
    log = dated("groups;sunspots", "2;28", "3;45", "0;0", "1;11")
    with pytest.raises(QuestionError) as asked:
        read(log, observer="X")
    as_r, as_spots = (read(log, observer="X", **answer.options) for answer in asked.value.answers)
    assert (counts(as_r), as_r.loud) == (["2 8", "3 15", "0 0", "1 1"], "")
    assert counts(as_spots) == ["2 28", "3 45", "0 0", "1 11"]


@pytest.mark.parametrize(
    ("log", "stored", "warning"),
    [
        (dated("g;R", "2;29", "1;11", "0;0"), ["2 9", "1 1", "0 0"], ""),
        (dated("g;Wolf", "2;29", "3;"), ["2 9", "3"], "factor k"),
        (dated("g;R", "2;29", "1;8"), ["2", "1"], "Only the groups"),
        (dated("g;R", "2;29.4", "1;14"), ["2", "1"], "Only the groups"),
        (dated("g;R;k", "2;35;1.2", "1;14;1.2"), ["2", "1"], "Only the groups"),
        (dated("g;R (k=1.2)", "2;35", "1;14"), ["2", "1"], "Only the groups"),
        (dated("g;R", *(f"1;{total}" for total in range(17, 33, 2))), ["1"] * 8, "Only the groups"),
    ],
)
def test_spots_from_r(log, stored, warning):
    result = read(log, observer="X")
    assert counts(result) == stored
    assert warning in result.loud if warning else not result.loud


@pytest.mark.parametrize(
    ("title", "stored", "warns"),
    [("seeing", "5 2 3.5", True), ("Seeing (I-V)", "5 2 3.5", True), ("Q (I = poor, V = excellent)", "1 4 2.5", False)],
)
def test_roman_seeing(title, stored, warns):
    result = read(dated(f"g;{title}", "1;I", "1;IV", "1;II-III"), observer="X")
    assert ([row.rpartition("|")[2] for row in result.rows], "Antoniadi" in result.loud) == (stored.split(), warns)


def test_a_fault_of_a_whole_column_is_one_finding_but_each_quarantined_row_has_its_own():
    result = read(dated("g;f;time", *(f"1;4;noon{day % 2}" for day in range(25)), *["2;1;"] * 4), observer="X")
    [shared] = [finding for finding in result.checked.findings if finding.kind is Kind.BAD_TIME]
    assert "25 rows in all, with values such as 'noon0', 'noon1'; the first are on lines 2, 3," in shared.message
    assert len(errors(result)) == 4
    assert all(isinstance(finding.message, Saying) for finding in result.checked.findings)
