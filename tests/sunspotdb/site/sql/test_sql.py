"""The pages of SQL, as a visitor uses them."""

import csv
import html
import io
import re

import pytest

from store.querying import questions
from store.visitors import views
from tests.support import small_network


def ask(visitor, query, form="json"):
    return visitor.get("/sql", query_string={"q": query, "format": form})


def rows(visitor, query):
    answer = ask(visitor, query)
    assert answer.status_code == 200, (query, answer.text)
    return answer.json["rows"]


@pytest.fixture
def visitor(db, site):
    return site(db, public_sql=True)


def test_sql_is_off_unless_asked_for_and_then_nothing_is_prepared(db, site):
    visitor = site(db)
    assert visitor.get("/sql").status_code == ask(visitor, "SELECT 1").status_code == 403
    for page in ("/questions", "/dictionary", "/questions/01_cycle_maxima"):
        answer = visitor.get(page)
        assert answer.status_code == 200
        assert '"/sql' not in answer.text
    assert not db.rows("SELECT FROM pg_namespace WHERE nspname LIKE 'visitor%'")


def test_values_keep_their_kind_and_text_stays_text(visitor):
    query = "SELECT -1.50 AS a, '=1+1' AS a, NULL AS n, true AS b, 'NaN'::float8 AS f, '<b>ž%s;' AS \"<i>\"; -- end;"
    assert rows(visitor, query) == [{"a": -1.5, "a_2": "=1+1", "n": None, "b": True, "f": None, "<i>": "<b>ž%s;"}]
    assert ask(visitor, query, "csv").text == "a,a,n,b,f,<i>\n-1.50,'=1+1,,true,NaN,<b>ž%s;\n"
    page = ask(visitor, query, "html").text
    assert "&lt;b&gt;ž" in page
    assert "<b>" not in page
    assert "<i>" not in page
    assert rows(visitor, "SELECT") == [{}]
    assert rows(visitor, "SELECT n FROM generate_series(1, 3) n ORDER BY n DESC -- {x}") == [
        {"n": n} for n in (3, 2, 1)
    ]


def test_an_error_is_postgresqls_own(visitor):
    for form in ("html", "csv", "json"):
        answer = ask(visitor, "SELECT dya FROM daily", form)
        assert answer.status_code == 400
        assert "does not exist" in answer.text
    for query in ("", "x" * 30_000, "SELECT '", "SELECT $1", "SELECT 1) x, (SELECT 2", "SELECT 1 / 0", "SELECT \0"):
        assert ask(visitor, query).status_code == 400, query
    assert ask(visitor, "SELECT 1", "xml").status_code == 400


def test_a_cut_result_says_so_in_every_format(visitor):
    many = "SELECT generate_series(1, 100001) AS n"
    page = ask(visitor, many, "html").text
    assert "cut at 1,000 rows" in page
    assert page.count("<td") == 1000
    answer = ask(visitor, many).json
    assert (len(answer["rows"]), "cut at 100,000 rows" in answer["cut"]) == (100_000, True)
    table = list(csv.reader(io.StringIO(ask(visitor, many, "csv").text)))
    assert table[-2:] == [["100000"], ["# The result is cut at 100000 rows: there are more rows."]]
    assert "is cut" not in ask(visitor, "SELECT generate_series(1, 1000)", "html").text
    assert "cut at 2 MB" in ask(visitor, "SELECT repeat('x', 9000) FROM generate_series(1, 300)", "html").text


def test_visitors_get_what_researchers_get_from_views_functions_and_questions(released, site):
    released.load_truth(small_network())
    groups = "A,1990-05-06,N12,3", "A,1990-05-06,S9,1"
    released.load(*groups, header="observer,date,lat,spots", name="groups.csv", options=["--rows", "groups"])
    released.ok("correct", "1", "--spots", "99", "--reason", "Misread")
    released.ok("release", "--override", "A test")
    visitor = site(released, public_sql=True)
    calls = (
        "explain_day('1990-05-06')",
        "compare_with('silso', '1.0')",
        "drawings_at(1)",
        "explain_run_day(1, '1990-05-06')",
    )
    for name in (*views.VIEWS, *calls):
        shown = ask(visitor, f"SELECT * FROM {name} LIMIT 1").json["columns"]
        columns = ", ".join(f'"{column}"' for column in shown)
        digest = (
            f"SELECT md5(coalesce(string_agg(r::text, '' ORDER BY r::text), '')) FROM (SELECT {columns} FROM {name}) r"
        )
        assert rows(visitor, digest) == [{"md5": released.one(digest)}], name
    for name, question in questions.by_name().items():
        answer = site(released).get(f"/questions/{name}?format=json").json["rows"]
        assert len(answer) == len(released.frame(question.query)), name
        assert answer == rows(visitor, question.query), name
    link = re.search(r'href="(/sql\?[^"]+)"', visitor.get("/questions").text)[1]
    assert "<td" in visitor.get(html.unescape(link)).text


def test_a_question_that_cannot_be_answered_says_so(db, site):
    visitor = site(db)
    for name in questions.by_name():
        page = visitor.get(f"/questions/{name}")
        assert (page.status_code, "cannot answer" in page.text) == (200, True), name
    assert visitor.get("/questions/none").status_code == 404


def test_a_question_says_that_it_lacks_a_reference_and_gives_no_commands(released, site):
    page = site(released).get("/questions/07_ratio_to_silso")
    assert (page.status_code, "lacks a version or a reference series" in page.text) == (200, True)
    assert "as the reference silso" in page.text and "import" not in page.text.lower()
    assert site(released).get("/questions/07_ratio_to_silso?format=csv").status_code == 404


def test_spotless_days_are_counted_among_the_observed_ones(db, site):
    network = small_network()
    table = network.table()
    days = table[next(name for name in table if name in ("day", "date"))].astype(str)
    db.ok("import", db.write(table[~days.str.endswith("15")].to_csv(index=False)))
    db.ok("compose", "--method", "continuous")
    db.ok("release", "--run", "1", "--override", "A test")
    observed, every = db.rows("SELECT count(*) FILTER (WHERE observers > 0), count(*) FROM daily")[0]
    years = site(db).get("/questions/02_spotless_days?format=json").json["rows"]
    assert sum(year["days"] for year in years) == observed < every


def test_the_dictionary_lists_what_visitors_can_read_and_links_work_under_a_sub_path(visitor):
    page = visitor.get("/dictionary", base_url="http://localhost/sun").text
    assert all(f'id="{name}"' in page for name in views.VIEWS)
    assert "explain_day(" in page
    assert "<code>author" not in page
    for path in ("/dictionary", "/sql", "/questions", "/questions/01_cycle_maxima"):
        page = visitor.get(path, base_url="http://localhost/sun").text
        assert not re.search(r'(href|action)="/(?!sun/)', page), path


def test_a_reader_runs_a_query_in_a_browser(released, served, page):
    page.goto(served(released, public_sql=True) + "/sql")
    page.locator("textarea").fill("SELECT version || ' is out' AS news FROM releases")
    page.get_by_role("button").press("Enter")
    page.get_by_role("cell", name="1.0 is out").wait_for()
    page.get_by_role("link", name="This answer's address").click()
    page.wait_for_url("**/sql?q=SELECT*")
    page.get_by_role("cell", name="1.0 is out").wait_for()
    assert page.faults == []
