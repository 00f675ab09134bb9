"""What is offered or read is borne out by the file."""

from email.message import EmailMessage

import pytest

from etl import readers
from etl.errors import QuestionError, UnreadableError
from etl.files.document import Document
from etl.files.sources import Source, unpack
from etl.options import ImportOptions
from tests.etl.readers.reading import read

BODY = "\n3.3.2023;9.10;4;31\n14.3.2023;10.20;5;22\n25.3.2023;11.30;6;47\n"


def refusal(content, **options):
    with pytest.raises(UnreadableError) as raised:
        read(content, **options)
    return raised.value


@pytest.mark.parametrize(
    "content", ["Tarih;Saat (UT);Kume;Leke" + BODY, "Tarih;Saat;Kume;Leke" + BODY, "Tarih;Kume;Leke\n3.3.2023;4;31\n"]
)
def test_unknown_titles_are_no_observers(content):
    assert "Say which column" in str(refusal(content))


def test_unknown_titles_beside_a_date_are_asked_about():
    [guess] = refusal("Date;Saat;Kume;Leke" + BODY).answers
    assert guess.options == {"columns": {"groups": "Kume", "spots": "Leke", "time": "Saat"}}


@pytest.mark.parametrize(
    "header",
    [
        "Pvm;Klo (UT);Ryhmät;Pilkut",
        "Dato;Tid;Grupper;Pletter",
        "Dátum;Idő;Csoportok;Foltok",
        "Data;Hora;Grupos;Manchas",
    ],
)
def test_more_languages(header):
    assert read(header + "\n3.3.2023;9:10;4;31\n", observer="Ann").rows[0] == "Ann|2023-03-03|09:10|4|31"


def test_a_title_of_two_words():
    text = "Observer: Ann\nMarch 2023\nJour  Heure TU  Groupes  Taches\n3   09h10   4   31\n14   10h20   5   22\n"
    assert read(text).rows == ["Ann|2023-03-03|09:10|4|31", "Ann|2023-03-14|10:20|5|22"]


def test_only_marks_that_cannot_be_digits_are_dropped():
    cells = ["31*", "22 †", "12¹", "12?", ">30", "12 (1)"]
    rows = "".join(f"2023-03-0{day},4,{cell}\n" for day, cell in enumerate(cells, 1))
    found = read(f"date,g,f\n{rows}* haze, thin\n", observer="Ann")
    assert found.rows == ["Ann|2023-03-01||4|31", "Ann|2023-03-02||4|22"]
    assert found.loud.count("without their footnote's mark") == 1
    assert "cut off" not in found.loud


def test_html_with_merged_and_struck_cells():
    page = """<h1>March 2023</h1><p>Observer: Ann<table><tr><th>Day<th>UT<th>g<th>f
    <tr><td rowspan=2>3<td>09:10<td>4<td>31 <tr><td>15:00<td>5<td>22 <tr><td>4<td>09:00<td><s>5</s><td>20
    <tr><td>5<td>09:00<td>2<td>12<sup>1</sup></table>"""
    assert read(page, "log.xls").rows == ["Ann|2023-03-03|09:10|4|31", "Ann|2023-03-03|15:00|5|22"]


@pytest.mark.parametrize(
    "text", ["Time: 10:20 UT\nGroups: 5\nSpots: 22\n", "3 March 2023, 09:10 UT: 4 groups, 31 spots.\n"]
)
def test_counts_in_words_are_no_series(text):
    assert "only tables are read" in str(refusal("Observer: Ann\n" + text))


def test_cloud_in_a_grid():
    found = read("Observer: Ann\n2023\nDay,Jan,Feb\n1,3/12,4/20\n2,5/33,cloud\n")
    assert (len(found.rows), found.loud) == (3, "")


def asked_of_a_mail(sender, **options):
    message = EmailMessage()
    message["From"], message["Subject"] = sender, "Sunspots March 2023"
    message.set_content("Hello. Times are CET.")
    message.add_attachment(b"Day,Time,g,f\n3,09:10,4,31\n", "text", "csv", filename="message.txt")
    [source] = unpack(Source("m.eml", bytes(message)))
    with pytest.raises(QuestionError) as raised:
        readers.read(Document(source, ImportOptions(**options)))
    return raised.value


@pytest.mark.parametrize(("sender", "names"), [("Ann Lee <a@example.org>", ["Ann Lee"]), ("ann@example.org", [])])
def test_a_mails_sender_is_the_guess(sender, names):
    assert [answer.options["observer"] for answer in asked_of_a_mail(sender).answers] == names


def test_a_mails_subject_and_text_suggest_the_month_and_zone():
    month = asked_of_a_mail("a@example.org", observer="Ann").answers[0].options
    assert "Times are CET" in str(asked_of_a_mail("a@example.org", observer="Ann", **month))
