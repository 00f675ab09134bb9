"""A saved mail holds files as a zip does."""

from email.message import EmailMessage

import pytest

from etl import limits
from etl.files.sources import Source, unpack
from tests.etl.readers.reading import read
from tests.etl.samples import zipped

LOG = "observer,date,groups,spots\nAnn,2020-03-01,2,7\nAnn,2020-03-02,1,3\n"
ROWS = ["Ann|2020-03-01||2|7", "Ann|2020-03-02||1|3"]


def mail(text="Here is March.\nAnn\n+420 123 456 789\n", *files):
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = "Ann <ann@example.org>", "desk@example.org", "March"
    message.set_content(text)
    for name, content in files:
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return message


def opened(message, name="m.eml"):
    return [(file.name, file.problem or file.data) for file in unpack(Source(name, bytes(message)))]


def test_attachments_zips_and_forwarded_mail_without_logos_and_seals():
    message = mail("Hello", ("březen.csv", b"1"), ("a.zip", zipped({"in.csv": b"2"})), ("C:\\ann\\b.csv", b"3"))
    message.add_attachment(b"\x89PNG", "image", "png", cid="<logo>", disposition="inline", filename="logo.png")
    message.add_attachment(b"x", "application", "pkcs7-signature", filename="smime.p7s")
    message.add_attachment(mail("Hello", ("b.csv", b"4")))
    assert opened(message) == [
        ("m.eml/březen.csv", b"1"),
        ("m.eml/a.zip/in.csv", b"2"),
        ("m.eml/b.csv", b"3"),
        ("m.eml/2/b.csv", b"4"),
    ]


def test_a_name_in_encoded_words():
    raw = bytes(mail("Hello", ("NAME", b"1"))).replace(b"NAME", b"=?iso-8859-2?Q?b=F8ezen.csv?=")
    assert opened(raw) == [("m.eml/březen.csv", b"1")]


def test_a_table_in_the_text_is_read_and_no_address_is_kept():
    [(name, text)] = opened(mail(f"Hello,\n\n{LOG}\nWrite to ann@example.org\n-- \n12 34"), "ann@example.org March.eml")
    assert (name, read(text).rows) == ("address March.eml/message.txt", ROWS)
    assert b"@" not in text


def test_a_table_in_html_is_read_once():
    message = mail(LOG)
    rows = "".join("<tr><td><p>" + line.replace(",", "</p></td>\n<td>") + "</td></tr>" for line in LOG.split())
    message.add_alternative(f"<style>p {{margin: 0 0 0}}</style><p>Hello</p><table>{rows}</table>", subtype="html")
    [(_, text)] = opened(message)
    assert b"\t" in text
    assert read(text).rows == ROWS


@pytest.mark.parametrize(
    ("raw", "cause"),
    [(bytes(mail()), "no attachment, and no table"), (bytes(mail("Hello", ("a.csv", LOG.encode())))[:-70], "cut off")],
    ids=["empty", "cut off"],
)
def test_a_mail_without_whole_files_says_so(raw, cause):
    [(_, problem)] = opened(raw)
    assert cause in problem


def test_the_limits_of_a_zip_hold(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 5)
    assert "larger than the limit" in opened(mail("Hello", ("a.csv", b"123"), ("b.csv", b"456")))[0][1]


def test_a_log_that_names_its_sender_is_no_mail():
    log = f"From: ann@example.org\nMonth: March 2020\n\n{LOG}".encode()
    assert opened(log, "log.csv") == [("log.csv", log)]
