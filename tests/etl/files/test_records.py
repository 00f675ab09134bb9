"""JSON records as a table."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etl.errors import UnreadableError
from etl.files import json_records
from tests.etl.readers.reading import read

RECORDS = [
    {"observer": "Ann", "date": "2020-03-01", "groups": 2, "spots": 7, "tags": [{"a": 1}], "camera": {"on": True}},
    {"date": "2020-03-02", "spots": None, "groups": 1, "observer": "Ann"},
    {"observer": "Ann", "date": "2020-03-03", "groups": 3},
]
LINES = "\n".join(map(json.dumps, RECORDS))


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS),
        json.dumps(RECORDS, indent=2).encode("utf-16"),
        json.dumps({"count": 3, "data": RECORDS, "next": None}, indent=1),
        json.dumps({"observer": "Ann", "data": [{k: v for k, v in r.items() if k != "observer"} for r in RECORDS]}),
        LINES,
    ],
)
def test_every_form_gives_the_same_drawings(text):
    result = read(text, "log.json")
    assert result.rows == ["Ann|2020-03-01||2|7", "Ann|2020-03-02||1", "Ann|2020-03-03||3"]
    assert not result.loud


@pytest.mark.parametrize(("indent", "line"), [(1, 7), (None, 2)])
def test_a_finding_names_the_line_or_else_the_number_of_the_record(indent, line):
    text = json.dumps([RECORDS[2], RECORDS[2] | {"date": "2020-03-04", "groups": [1, 2]}, RECORDS[1]], indent=indent)
    assert [finding.line for finding in read(text).checked.findings if finding.fields] == [line]


def test_numbers_stay_as_written_and_nested_names_are_joined():
    text = '[{"time": 9.30, "north": {"groups": 2}, "x": NaN, "y": "a\\u0000\\ud800"}]'
    assert [cells for _, cells in json_records.rows(text)] == [
        ["time", "north groups", "x", "y"],
        ["9.30", "2", "", "a��"],
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[]", "no list of records"),
        ('[{"a": 1},\n{"a": 2', "line 2: the JSON is broken"),
        ('[{"a": 1}', "broken"),
        ('[{"a": 1}] [{"a": 1}]', "broken"),
        ('[{"a": 1},\n3]', "line 2: this item"),
        ('[{"a": 1, "a": 2}]', "two values named 'a'"),
        ('{"a": [{"x": 1}], "b": [{"x": 1}]}', "several lists"),
        pytest.param('{"a":' * 30 + "1" + "}" * 30, "nested", id="deep"),
        pytest.param('[{"a":' + "[" * 200_000, "nested", id="deeper"),
        pytest.param("[" + "{}," * 2_000_001 + "]", "past the limit", id="long"),
        pytest.param(json.dumps([{str(n): 1} for n in range(2001)]), "past the limit", id="wide"),
    ],
)
def test_what_is_no_table_is_refused_with_its_cause(text, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(text)


@settings(max_examples=40, derandomize=True)
@given(
    st.lists(st.dictionaries(st.sampled_from("abc"), st.integers(), min_size=1), min_size=1), st.sampled_from([None, 2])
)
def test_every_value_stands_under_its_name(written, indent):
    (_, header), *rows = json_records.rows(json.dumps(written, indent=indent))
    assert [{name: int(cell) for name, cell in zip(header, cells, strict=True) if cell} for _, cells in rows] == written
