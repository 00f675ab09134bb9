from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sunspotdb.site.hapi.times import parse

CUTS = {
    "T{0:%H}": {"minute": 0, "second": 0, "microsecond": 0},
    "T{0:%H:%M}": {"second": 0, "microsecond": 0},
    "T{0:%H:%M:%S}": {"microsecond": 0},
    "T{0:%H:%M:%S.%f}": {},
    "T{0:%H:%M:%S.%f}000": {},
    "": {"hour": 0, "minute": 0, "second": 0, "microsecond": 0},
}


@st.composite
def spellings(draw, moments):
    """A time's text, and the moment that it means."""
    moment, clock = draw(moments), draw(st.sampled_from(list(CUTS)))
    day = draw(st.sampled_from(["{0.year:04}-{0:%m-%d}", "{0.year:04}-{0:%j}"]))
    return (day + clock + draw(st.sampled_from(["", "Z"]))).format(moment), moment.replace(**CUTS[clock])


@given(spellings(st.datetimes()))
def test_a_range_begins_with_the_first_midnight_in_it(spelling):
    text, moment = spelling
    assert parse(text).next_midnight == moment.toordinal() + (moment.time() != time())


@given(
    st.data(),
    st.datetimes(max_value=datetime.combine(date(9999, 1, 1), time())),
    st.sampled_from([0, 1e-5, 2, 4000, 200_000]),
)
def test_times_compare_as_their_moments_however_they_are_written(data, near, seconds):
    close = spellings(st.datetimes(near, near + timedelta(seconds=seconds)))
    (one, first), (other, second) = data.draw(close), data.draw(close)
    assert (parse(one) < parse(other), parse(one) == parse(other)) == (first < second, first == second)


@given(st.from_regex(r"[0-9]{4}(-[0-9]{1,3}){0,2}(T[0-9]{2}(:[0-9]{2}){0,2})?Z?", fullmatch=True))
def test_what_looks_like_a_time_is_refused_or_lies_in_its_year(text):
    try:
        instant = parse(text)
    except ValueError:
        return
    year = int(text[:4])
    assert date(year, 1, 1).toordinal() <= instant.day <= date(year, 12, 31).toordinal() + 1


@pytest.mark.parametrize("text", ["1999Z", "1999", "1999-01Z", "1999-001", "1998-365T24Z", "1998-12-31T24:00:00.000Z"])
def test_spellings_of_a_new_year(text):
    assert parse(text) == parse("1999-01-01T00:00:00Z")


def test_a_leap_second_and_the_smallest_fraction_keep_their_place():
    texts = ["2016-12-31T23:59:59.9", "2016-12-31T23:59:60.5", "2017", "2017-001T00:00:00." + "0" * 5000 + "1"]
    instants = [parse(text) for text in texts]
    assert instants == sorted(set(instants))
    assert [instant.next_midnight - date(2017, 1, 1).toordinal() for instant in instants] == [0, 0, 0, 1]


@pytest.mark.parametrize(
    "text",
    [
        *("", "99", "0000", "19990101", "1999-13", "1999-02-29", "1999-366", "1999-000", "0001-000", "9999-366"),
        *("1999T10", "1999-01T10", "1999-01-01T", "1999-01-01T25", "1999-01-01T24:01", "1999-01-01T24:00:00.1"),
        *("1999-01-01T10:60", "1999-01-01T10:00:60", "1999-01-01T10+01:00", "1999-01-01 10", "1999\n", "١٩٩٩"),
    ],
)
def test_what_is_no_time_is_refused(text):
    with pytest.raises(ValueError):
        parse(text)
