import struct
import unicodedata
import zipfile
import zlib

import pytest

from etl.files import sources


class Entry(zipfile.ZipInfo):
    """Has these very bytes as its name, with no flag."""

    def __init__(self, raw, content=b"1", extra=b"", attributes=0x20):
        super().__init__("name")
        self.raw, self.content, self.extra, self.external_attr = raw, content, extra, attributes

    def _encodeFilenameFlags(self):  # noqa: N802
        return self.raw, self.flag_bits


@pytest.fixture
def names(tmp_path):
    def found(*entries):
        with zipfile.ZipFile(tmp_path / "in.zip", "w") as packed:
            for number, entry in enumerate(entries):
                entry.filename = str(number)
                packed.writestr(entry, entry.content)
        files = list(sources.find(tmp_path / "in.zip"))
        assert not any(file.problem for file in files)
        return [file.name.removeprefix("in.zip/") for file in files]

    return found


@pytest.mark.parametrize(
    ("page", "people"),
    [
        ("cp852", "Dvořák Vaněk Černý Šimon Łukasz Paweł Wiśniewski Győző Leško Úpice Petrović Kněžek"),
        ("cp437", "Müller José Muñoz Michèle François Håkan Åke Åström Niccolò Adrià JoséMüller Weiß Loïc Anaïs"),
        ("cp850", "Bjørn João Sørensen Álvarez"),
        ("cp866", "Иванов ПЕТРОВ Анна секции"),
        ("cp932", "藤森 観測表 小山ひさ子"),
        ("gb18030", "太阳黑子观测记录"),
        ("cp949", "김철수"),
        ("windows-1250", "Dvořák"),
        ("utf-8", "Dvořák 藤森 Иванов Ștefan Γιώργος Ayşe Michèle Nguyễn"),
    ],
)
def test_a_name_is_read_in_the_code_page_that_spells_it(names, page, people):
    for person in people.split():
        assert names(Entry(f"logs\\{person}_2020-03.csv".encode(page))) == [f"logs/{person}_2020-03.csv"]


def test_a_letter_in_doubt_is_marked_until_another_name_settles_it(names):
    doubtful = "Kůrka.csv".encode("cp852")
    assert names(Entry(doubtful), Entry(b"plain.csv")) == ["K\ufffdrka.csv", "plain.csv"]
    assert names(Entry(doubtful), Entry("Vaněk.csv".encode("cp852"))) == ["Kůrka.csv", "Vaněk.csv"]


@pytest.mark.parametrize(
    ("page", "people"),
    [
        ("cp932", "能登 齋藤 渡邊 林 森 原 青木 阿部"),
        ("gb18030", "欧阳修 郑伟 马林 谢婷 目录 观测记录"),
        ("big5", "許功蓋 蔡宗翰"),
        ("cp949", "남궁억"),
    ],
)
def test_a_short_eastern_name_is_right_or_marked(names, page, people):
    for person in people.split():
        (name,) = names(Entry(f"{person}_2020.csv".encode(page)))
        assert name == f"{person}_2020.csv" or ("\ufffd" in name and name.endswith("_2020.csv"))


def test_the_unicode_path_holds_only_for_the_name_it_was_made_for(names):
    body = struct.pack("<BI", 1, zlib.crc32(b"K_rka.csv")) + "Kůrka.csv".encode()
    extra = struct.pack("<2H", 0x7075, len(body)) + body
    assert names(Entry(b"K_rka.csv", extra=extra), Entry(b"renamed.csv", extra=extra)) == ["Kůrka.csv", "renamed.csv"]


def test_macos_accents_are_composed_and_its_litter_is_left(names):
    raw = unicodedata.normalize("NFD", "Dvořák.csv").encode()
    assert names(Entry(raw), Entry(b"__MACOSX/._" + raw)) == ["Dvořák.csv"]


def test_folders_are_no_files_however_they_are_marked(names):
    folders = Entry(b"a\\", b""), Entry(b"b", b"", attributes=0x10), Entry(b"c", b"", attributes=0o40755 << 16)
    assert names(*folders, Entry(b"d", b""), Entry(b"d\\log.csv"), Entry(b"empty.csv", b"")) == [
        "d/log.csv",
        "empty.csv",
    ]
