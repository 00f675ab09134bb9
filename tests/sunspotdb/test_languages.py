import subprocess
import sys
from datetime import date

import pytest
from babel.messages.catalog import Message

from store.visitors.wording import QueryRefusals
from sunspotdb import languages
from sunspotdb.languages import catalogues, placeholders, upkeep
from sunspotdb.languages.markup import translate


def keepers_file(code, entries):
    file = catalogues.keepers_folder() / f"{code}.po"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(entries if isinstance(entries, bytes) else entries.encode("utf-8-sig"))
    return file


def speaking(code, translations):
    keepers_file(code, "".join(f'msgid "{english}"\nmsgstr "{own}"\n\n' for english, own in translations.items()))
    return languages.speaking(languages.named(code))


def test_the_shipped_catalogues_have_every_message_and_no_other():
    checked = {result.file.stem: result.faults for result in upkeep.check(catalogues.SHIPPED)}
    assert checked == {"cs": [], "pl": []}, "Run `sunspotdb languages update CODE --shipped`, and translate."


def test_a_shipped_message_that_is_missing_stale_empty_or_fuzzy_is_a_fault(monkeypatch):
    entries = 'msgid "Gone by"\nmsgstr "x"\n\nmsgid "Password"\nmsgstr ""\n\n#, fuzzy\nmsgid "Query"\nmsgstr "x"\n'
    file = keepers_file("cs", entries)
    monkeypatch.setattr(catalogues, "SHIPPED", file.parent)
    [result] = upkeep.check(file.parent)
    assert result.faults[:3] == [
        f"{file}, line 1: No page has this message any more: 'Gone by'",
        f"{file}, line 4: It is not translated.",
        f"{file}, line 8: It is marked as fuzzy.",
    ]
    assert any("It lacks" in fault and "'Skip to the content'" in fault for fault in result.faults)


@pytest.mark.parametrize(
    ("translation", "cause"),
    [
        ("<a>{m:,}</a>", "values"),
        ("<a>{n}</a>", "values"),
        ("<a>{n:,} {n.real}</a>", "values"),
        ("<a>{n:,</a>", "braces"),
        ("<a>{n:,} {n:x|y}</a>", "3 forms"),
        ("{n:,}", "tags"),
        ("</a>{n:,}<a>", "closed"),
    ],
)
def test_a_translation_needs_the_values_and_tags_of_its_message(translation, cause):
    assert cause in placeholders.fault(Message("<a>{n:,} {n:row|rows}</a>", translation), 3)


@pytest.mark.parametrize(
    ("code", "expected"),
    [("cs", "0c 1a 2b 4b 5c 12c 22c 101c 2,5d"), ("pl", "0c 1a 2b 4b 5c 12c 22b 101c 2,5d")],
)
def test_plurals_follow_the_language(code, expected):
    with speaking(code, {"{n}{n:x|y}": "{n}{n:a|b|c|d}"}):
        assert " ".join(translate("{n}{n:x|y}", n=n) for n in (0, 1, 2, 4, 5, 12, 22, 101, 2.5)) == expected
        assert [translate("{n:row|rows}", n=n) for n in (1, 2, 5)] == ["row", "rows", "rows"]


def test_numbers_and_dates_follow_the_language():
    with languages.speaking(languages.named("cs")):
        written = translate("{x:,.2f}; {d}; {d:day}; {d:month}", x=1234.5, d=date(2001, 3, 28))
    assert written.replace("\N{NO-BREAK SPACE}", " ") == "1 234,50; 28. 3. 2001; 28. března 2001; březen 2001"


def test_neither_a_translation_nor_a_value_is_html():
    with speaking("sk", {"<page>{name}</page>": '<page>{name}</page> <img src=\\"x\\"> &'}):
        written = translate("<page>{name}</page>", name="<em>{page}", page='/?a="&b')
    assert written == '<a href="/?a=&#34;&amp;b">&lt;em&gt;{page}</a> &lt;img src=&#34;x&#34;&gt; &amp;'
    assert translate("{n:{name} is|{name} are}", n=2, name="a|<b>").unescape() == "a|<b> are"
    assert translate("{names:and}", names=["<a>", "b"]) == "&lt;a&gt; and b"


def test_a_translation_that_does_not_fit_its_values_gives_way_to_english():
    refusal = QueryRefusals.NAMES_LOGINS(word="regrole")
    entries = f'msgctxt "{refusal.phrase.key}"\nmsgid "{refusal.phrase.on_a_page}"\nmsgstr "{{word}} {{word:a|b|c}}"\n'
    keepers_file("cs", entries + 'msgid "By {name}"\nmsgstr "{name:day}"\n')
    with languages.speaking(languages.named("cs")):
        assert (languages.said(refusal), translate("By {name}", name="Ann")) == (refusal, "By Ann")


def test_the_keepers_file_mends_only_what_it_translates_well():
    with speaking("cs", {"Password": "Tajné slovo", "Query": "", "Columns: {n}": "{m}"}):
        shown = translate("Password"), translate("Query"), translate("Columns: {n}", n=2)
    assert shown == ("Tajné slovo", "Dotaz", "Počet sloupců: 2")


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ('msgid "Password"\nmsgstr "Slovo\n', "line 2: Write it like"),
        ('msgid "Password"\nmsgstr "Tajné"\n'.encode("cp1250"), "line 2: The file must be saved as UTF-8"),
        ('\nmsgid "Password"\n', "line 2: The entry needs"),
        ('msgid ""\nmsgstr "Plural-Forms: nplurals=3; plural=(n ? ?);\\n"\n', "line 1: The header"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_and_left_out(caplog, entries, cause):
    file = keepers_file("cs", entries)
    assert languages.named("cs").translation("Password", None) == "Heslo" and cause in caplog.text
    [result] = upkeep.check(file.parent)
    assert result.faults[0].startswith(f"{file}, {cause}")


def test_update_keeps_what_was_written_and_changes_nothing_the_second_time():
    file = keepers_file("cs", '# Mine\nmsgid "Password"\nmsgstr "Slovo"\n\nmsgid "Gone by"\nmsgstr "Pryč"\n')
    first = upkeep.update("cs", file.parent).read_text(encoding="utf-8")
    assert upkeep.update("cs", file.parent).read_text(encoding="utf-8") == first
    assert "# Mine\n#. Shipped: Heslo\n" in first and '#~ msgstr "Pryč"' in first and "Date:" not in first[:500]
    assert upkeep.check(file.parent) == [(file, 1, [])]


def test_the_command_line_starts_without_babel():
    code = "import sys, sunspotdb.cli, sunspotdb.languages.markup; sys.exit('babel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
