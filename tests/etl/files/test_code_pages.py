import random

import pytest

from etl.errors import QuestionError
from etl.files.decoding import decode

JAPANESE = "観測者,日付,時刻,群数,黒点数,備考", "佐藤 藤森賢一 小山ひさ子 齋藤 鈴木美好 タナカ 望月悦育 能登 渡邊"
SIMPLIFIED = "观测者,日期,时间,黑子群,黑子数,备注", "王伟 李明 张秀英 刘洋 郑伟 欧阳修 陈晓东 马林 谢婷"
TRADITIONAL = "觀測者,日期,時間,黑子群,黑子數,備註", "王大文 陳怡君 林志明 許功蓋 張家豪 黃淑芬 蔡宗翰"
KOREAN = "관측자,날짜,시간,흑점군,흑점수,비고", "김철수 이영희 박민준 최지우 홍길동 정다은 남궁억"
EASTERN = {
    **dict.fromkeys(("cp932", "euc-jp", "iso-2022-jp"), JAPANESE),
    "gb18030": SIMPLIFIED,
    "big5": TRADITIONAL,
    "cp949": KOREAN,
}
EUROPEAN = {
    "windows-1250": "Šimon Šíp Žďárská Šťastný Dvořák Łukasz Győző Šárka Žák °C µm",
    "windows-1252": "Müller Muñoz Sørensen Åström João Günther ±",
    "windows-1251": "Иванов ИВАНОВ Петров Анна Дата Пятна ПЯТНА Олег Сидорова",
}


def log(header, names):
    return "\n".join([header, *(f"{name},2020-03-01,10:30,2,9," for name in names)])


@pytest.mark.parametrize("page", EASTERN)
def test_titles_show_an_eastern_code_page(page):
    header, names = EASTERN[page]
    for name in ["A", *names.split()]:
        assert decode(log(header, [name]).encode(page)) == (log(header, [name]), page)


@pytest.mark.parametrize("page", EASTERN)
def test_eastern_text_comes_back_exact_or_with_a_question_that_offers_its_page(page):
    chance, (header, names) = random.Random(page), EASTERN[page]
    for _ in range(200):
        titles = chance.sample(header.split(","), chance.choice([0, 0, 1, 2, 3]))
        text = log(",".join(["observer", *titles]), chance.sample(names.split(), chance.randint(1, 3)))
        try:
            assert decode(text.encode(page))[0] == text
        except QuestionError as question:
            assert {"encoding": page} in [answer.options for answer in question.answers]


@pytest.mark.parametrize("page", EUROPEAN)
def test_european_text_is_never_taken_for_eastern(page):
    chance = random.Random(page)
    for _ in range(200):
        text = log("observer", chance.sample(EUROPEAN[page].split(), chance.randint(1, 3)))
        try:
            assert decode(text.encode(page))[0] == text
        except QuestionError as question:
            assert not {answer.options["encoding"] for answer in question.answers} & set(EASTERN)


def test_a_name_that_fits_several_pages_is_asked_about_with_each_reading():
    data = log("observer", ["欧阳修"]).encode("gb18030")
    with pytest.raises(QuestionError, match=r"line 2: .*--encoding gb18030 \('欧阳修'\)"):
        decode(data)
    assert "欧阳修" in decode(data, "gb18030")[0]


@pytest.mark.parametrize("name", ["Γιώργος", "σ", "Ștefan", "דוד", "観測者", "Ґалаґан", "김철수"])
def test_utf8_is_not_doubted(name):
    assert decode(name.encode()) == (name, None)
