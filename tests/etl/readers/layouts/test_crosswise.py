"""Months, observers or days across the top, and headers that are a cell short."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etl.errors import QuestionError, UnreadableError
from tests.etl.readers.reading import read

TWO_MONTHS = ["A|2020-01-01||2|9", "A|2020-01-02||2|7", "A|2020-02-01||3|12", "A|2020-02-02||4|21"]
TWO_OBSERVERS = ["Ann|2020-03-13||2|9", "Ann|2020-03-14||2|7", "Bob|2020-03-13||3|12"]
THREE_DAYS = ["A|2020-03-13||2|9", "A|2020-03-14||3|12", "A|2020-03-15||1|4"]


def question(content, name="log.csv", **options):
    with pytest.raises(QuestionError) as asked:
        read(content, name, **options)
    return asked.value


@pytest.mark.parametrize(
    "content",
    [
        ",January 2020,,February 2020,\nDay,g,f,g,f\n1,2,9,3,12\n2,2,7,4,21\n",
        "2020\nTag;Jänner;;Februar;\n;g;f;g;f\n1;2;9;3;12\n2;2;7;4;21\nSumme;4;16;7;33\n",
        "2020,Jan,Jan,Feb,Feb,Total,Total\nday,g,f,g,f,g,f\n1,2,9,3,12,5,21\n2,2,7,4,21,6,28\n",
        ",,2020-01,,,2020-02,\nday,g,f,R,g,f,R\n1,2,9,29,3,12,42\n2,2,7,27,4,21,61\n",
        "Year: 2020\n,Groups,,Spots,\nDay,Jan,Feb,Jan,Feb\n1,2,3,9,12\n2,2,4,7,21\n",
        "2020\nDay,Jan g,Jan f,Feb g,Feb f\n1,2,9,3,12\n2,2,7,4,21\n",
        "2020\nDay,Jan,,Feb,\n1,2,9,3,12\n2,2,7,4,21\n",
        "2020\nDay,Jan,Feb\n1,2.9,3.12\n2,2.7,4.21\n",
        "2020\nden;I;II;III\n1.;2/9;3/12;\n2.;2/7;4/21;-\n30.;;;\n",
        "2020\nDay,1,2\n1,2-9,3-12\n2,2-7,4-21\n",
        "2020,Jan,Feb\n1,2/9,3/12\n2,2/7,4/21\n",
        "日,2020年1月,2020年2月\n1,2/9,3/12\n2,2/7,4/21\n",
        "day,2020-01-01,2020-02-01\n1,2/9,3/12\n2,2/7,4/21\n",
        "2020\nDay  Jan  Feb  Mar\n  1  2/9  3/12\n  2  2/7  4/21\n  3            -\n",
        "2020\n    Jan   Feb\nDay g  f  g  f\n  1 2  9  3 12\n  2 2  7  4 21\n",
        "2020\nMonth,1,2,3\nJan,2/9,2/7,\nFeb,3/12,4/21,\n",
        "2020,,1,2,3\nJan,g,2,2,\n,f,9,7,\nFeb,g,3,4,\n,f,12,21,\n",
        "Year,Month,1,2,3\n2020,1,2/9,2/7,\n2020,2,3/12,4/21,\n",
        "January 2020\nDay,1,2\ng,2,2\nf,9,7\nFebruary 2020\nDay,1,2\ng,3,4\nf,12,21\n",
        "January 2020,1,2,3\ng,2,2,\nf,9,7,\nFebruary 2020,1,2,3\ng,3,4,\nf,12,21,\n",
    ],
)
def test_months_are_read_however_they_lie(content):
    found = read(content, observer="A")
    assert (found.rows, found.loud) == (TWO_MONTHS, "")
    assert read(content, **found.reading.mapping).rows == TWO_MONTHS


def test_the_year_comes_from_the_nearest_place_that_gives_one():
    table = "Day,Nov,Dec\n1,2/9,3/12\n"

    def days(content, name="log.csv", **options):
        return [row.split("|")[1] for row in read(content, name, observer="A", **options).rows]

    assert days(table, "sun_2019.csv") == days(f"2019\n{table}", "2021.csv") == ["2019-11-01", "2019-12-01"]
    assert days(table, "2021_2019.csv", name_pattern="*_{year}") == ["2019-11-01", "2019-12-01"]
    assert days(f"2019\n{table}2020\n{table}2021\n1,1/1,\n")[1::3] == ["2019-12-01", "2021-11-01"]
    assert days("Day,Dec 2019,Jan\n1,2/9,3/12\n") == ["2019-12-01", "2020-01-01"]
    for content in (table, "2019\nDay,Dec,Jan\n1,2/9,3/12\n", f"2019\n{table}Second year, 2020 or so\n{table}"):
        with pytest.raises(UnreadableError):
            days(content)


@pytest.mark.parametrize(
    "content",
    [
        ",Ann,,Bob,\ndate,g,f,g,f\n2020-03-13,2,9,3,12\n2020-03-14,2,7,,\n",
        "March 2020\nday,Ann,,Bob,,Mean,\n,g,f,g,f,g,f\n13,2,9,3,12,2.5,10.5\n14,2,7,,,2,7\n",
        "date,Ann,Bob\n2020-03-13,2/9,3/12\n2020-03-14,2/7,\n",
        "date,groups (Ann),spots (Ann),groups (Bob),spots (Bob)\n2020-03-13,2,9,3,12\n2020-03-14,2,7,,\n",
        "year,month,day,Ann_g,Ann_f,Bob_g,Bob_f\n2020,3,13,2,9,3,12\n,,14,2,7,,\n",
        "March 2020\nObserver,13,14,15\nAnn,2/9,2/7,\nBob,3/12,,\n",
        "March 2020,13,14,15\nAnn,2/9,2/7,\nBob,3/12,,\n",
    ],
)
def test_observers_are_read_however_they_lie(content):
    found = read(content)
    assert (found.rows, found.loud) == (TWO_OBSERVERS, "")


@pytest.mark.parametrize("above", [",North,,South,", ",Morning,,Afternoon,", "Observer: A\n,Zeiss,,Meade,"])
def test_not_all_that_stands_over_counts_is_an_observer(above):
    try:
        rows = read(f"{above}\ndate,g,f,g,f\n2020-03-13,2,9,3,12\n").rows
    except QuestionError:
        rows = []
    assert rows == []


@pytest.mark.parametrize(
    "content",
    [
        "March 2020\nDay,13,14,15\nGroups,2,3,1\nSpots,9,12,4\n",
        "Date;13.3.2020;14.3.2020;15.3.2020;Total\ng;2;3;1;6\nf;9;12;4;25\nR;29;42;14;\n",
        ",2020-03-13,2020-03-14,2020-03-15\ngroups,2,3,1\nspots,9,12,4\n",
        "Year,2020,2020,2020\nMonth,3,3,3\nDay,13,14,15\ng/f,2/9,3/12,1/4\n",
        "March 2020\nDay     12 13 14 15\nGroups      2  3  1\nSpots       9 12  4\n",
        '"date" "groups" "spots"\n"1" "2020-03-13" 2 9\n"2" "2020-03-14" 3 12\n"3" "2020-03-15" 1 4\n',
        "March 2020\nday,groups,spots\n0,13,2,9\n1,14,3,12\n2,15,1,4\n",
        "groups\tspots\n2020-03-13\t2\t9\n2020-03-14\t3\t12\n2020-03-15\t1\t4\n",
        ",groups,spots\n2020-03-13,2,9\n2020-03-14,3,12\n2020-03-15,1,4\n",
        "date,groups,spots\n2020-03-13,2,9,fine\n2020-03-14,3,12,\n2020-03-15,1,4,windy\n",
    ],
)
def test_days_across_and_short_headers(content):
    found = read(content, observer="A")
    assert (found.rows, found.loud) == (THREE_DAYS, "")


def test_an_ordinary_table_is_left_as_it_is_whatever_words_its_rows_hold():
    rows = "".join(f"Ann B,Zeiss 80 Projection ,2020-03-{day},2,9\n" for day in (13, 14))
    assert read(f"observer,instrument,date,g,f\n{rows}").rows == ["Ann B|2020-03-13||2|9", "Ann B|2020-03-14||2|9"]


def test_a_title_that_may_be_missing_in_the_middle_is_not_guessed():
    assert read("date,groups,spots\n2020-03-13,2,4,9\n2020-03-14,3,3,12\n", observer="A").rows == []


def test_a_faulty_cell_is_told_with_its_line_and_costs_no_other():
    found = read("2020\nDay,Jan,Feb\n1,2/9,3/12\n2,2/7,4/21\n30,,1/1\n31,1,1,2\n", observer="A")
    assert found.rows == TWO_MONTHS
    assert sorted(finding.line for finding in found.checked.findings if finding.fields) == [5, 6, 6]


def test_bare_numbers_are_asked_about_unless_a_heading_names_them():
    table = "Day,Jan,Feb\n1,2,3\n"
    groups = ["A|2020-01-01||2", "A|2020-02-01||3"]
    assert read(f"Number of groups\n{table}", "2020.csv", observer="A").rows == groups
    likeliest = question(table, "2020.csv", observer="A").answers[0]
    assert read(table, "2020.csv", observer="A", **likeliest.options).rows == groups
    large = "Day,Jan,Feb\n1,29,42\n"
    likeliest = question(large, "2020.csv").answers[0]
    assert read(large, "2020.csv", **likeliest.options).rows == ["2020|2020-01-01|day|29", "2020|2020-02-01|day|42"]
    question("Day,Jan,Feb\n1,2.9,3.4\n2,5.1,4.7\n", "2020.csv", observer="A")


def test_what_cannot_be_placed_is_named_in_a_warning():
    misspelled = read("2020\nDay,Jan,Febb,Mar\n1,2.9,3.5,1.4\n", observer="A")
    assert misspelled.rows == ["A|2020-01-01||2|9", "A|2020-03-01||1|4"]
    assert "Febb" in misspelled.loud
    apart = read("Groups\nDay,Jan,Feb\n1,2,3\nSpots\nDay,Jan,Feb\n1,9,12\n", "2020.csv", observer="A")
    assert apart.rows == ["A|2020-01-01||2", "A|2020-02-01||3"]
    assert "not read" in apart.loud


def test_monthly_means_with_years_down_are_a_series():
    rows = read("Year,Jan,Feb,Mean\n2019,7.7,0.8,4.2\n2020,6.2,0.2,3.2\n", "means.csv").rows
    assert sorted(rows)[1:3] == ["means|2019-02-01|month|0.8", "means|2020-01-01|month|6.2"]


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.dictionaries(st.tuples(st.integers(1, 12), st.integers(1, 28)), st.integers(0, 9), min_size=1, max_size=20))
def test_a_year_on_one_page_gives_each_day_its_counts(groups):
    lines = ["Day,J,F,M,A,M,J,J,A,S,O,N,D"]
    for day in range(1, 32):
        cells = (f"{groups[m, day]}/{3 * groups[m, day]}" if (m, day) in groups else "" for m in range(1, 13))
        lines.append(",".join([str(day), *cells]))
    expected = [f"A|2019-{month:02}-{day:02}||{g}|{3 * g}" for (month, day), g in sorted(groups.items())]
    assert read("\n".join(lines), "2019.csv", observer="A").rows == expected


@pytest.mark.parametrize(
    ("name", "heading", "guesses"),
    [
        ("sunspots_Ann_2020-03.csv", "", ["Ann"]),
        ("Bob/march.csv", "", ["Bob"]),
        ("ann-log.csv", "Sunspot observations by Ann B\n", ["Ann B", "Ann"]),
        ("Book1.csv", "", []),
    ],
)
def test_a_table_of_nobody_asks_whose_it_is(name, heading, guesses):
    asked = question(f"{heading}date,groups\n2020-03-13,2\n", name)
    assert asked.asks_for == ("observer",)
    assert [answer.options["observer"] for answer in asked.answers] == guesses


@pytest.mark.parametrize("content", ["date,flux\n2020-03-13,70\n", "date,flux,adjusted\n2020-03-13,70,71.5\n"])
@pytest.mark.parametrize("options", [{}, {"observer": "A"}])
def test_values_without_counts_are_asked_about_as_a_series(content, options):
    likeliest = question(content, "radio.csv", **options).answers[0]
    assert read(content, "radio.csv", **options, **likeliest.options).rows == ["radio|2020-03-13|day|70"]
