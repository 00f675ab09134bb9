"""Which Japanese, Chinese or Korean code page a text is in.

The same bytes are often valid in several. But each national standard sets its everyday characters apart from the
rare ones, and a wrong page seldom hits the few hundred that fill logs and names.
"""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass

# Titles of logs, the weather, and what is common in names.
_JAPANESE = (
    "年月日付時刻間分秒観測者名前氏黒点群数個相対北南東西半球全面合計太陽天気候晴曇雨雪快薄雲備考世界標準本望遠鏡口径倍率"
    "投影眼視像良悪欠無平均緯経度積型番号所台部高校学会表記録報告地方法状態開始終了"
    "佐藤鈴木橋田中伊渡辺山村小林加吉口松井上斎清水崎森池阿石下島川岡長谷近後野原内和金子大久保宮安武福竹柴酒工横今河菅"
    "杉増丸古沢澤浜黒岩青坂遠三浦千葉美郎一二夫雄男賢正博弘明幸義隆健浩誠洋恵京都阪"
)
_KANA = "".join(map(chr, (*range(0x3041, 0x3094), *range(0x30A1, 0x30F7)))) + "ー々"
_CHINESE = (
    "年月日期分秒者人姓名黑子群目相北南西半球全面合太天晴雨雪多世界京口倍投影度宁平均型站台表告地方法的是不在有和文量注"
    "王李黄黃林周徐朱胡郭何高梁宋唐曹彭曾田董袁潘蔡余杜程魏丁任沈姚姜崔范汪金石廖洪邱江吴吳"
    "明建志永海山小大中芳敏秀英玉春美俊德成家宇婷雅怡宏紫上川"
)
_SIMPLIFIED = (
    "时间观测员数对东计总阳气阴云备标准远镜径视静纬经积号记录报质点"
    "张刘陈杨赵孙马罗郑谢韩冯邓许萧叶苏吕卢钟陆伟华国军强丽红龙"
)
_TRADITIONAL = (
    "時間觀測員數對東計總陽氣陰雲備註標準遠鏡徑視寧靜緯經積號記錄報質點"
    "張劉陳楊趙孫馬羅鄭謝韓馮鄧許蕭葉蘇呂盧鍾陸偉華國軍強麗紅龍臺賴"
)
_KOREAN = (
    "년연월일날짜시간각분초관측자이름명흑점군수개상대북남동서반구전체합계태양씨맑음흐림비눈고세표준망원경배율투영도평균위면적형번호"
    "소천문기록보지방법의는을를에가다없있"
    "김박최정강조윤장임한오신권황안송류홍손백허유심노하곽성차주우민진엄채철희현숙미은재용석훈승종광병혜선순옥길인규환"
)
_PUNCTUATION = set("\u3000、。，．・·：；？！（）［］「」『』【】〜～－―—／％＋＝°℃×○△※…“”")
# A run of characters beyond ASCII, with the Latin letter before it and the one after it, if there are any.
_RUN = re.compile(r"([A-Za-z]?)([^\x00-\x7f]+)(?=([A-Za-z]?))")
_RUNS_TO_JUDGE = 5000


def _in_block(page: str, first: int, last: int) -> Callable[[str], bool]:
    """A test of whether a character's code in that page lies between `first` and `last`."""
    return lambda character: first <= int.from_bytes(character.encode(page, errors="ignore")) <= last


@dataclass(frozen=True)
class _Language:
    familiar: str
    is_everyday: Callable[[str], bool]


_JAPAN = _Language(_JAPANESE + _KANA, _in_block("euc-jp", 0xB0A1, 0xCFD3))
_PAGES = {
    "cp932": _JAPAN,
    "euc-jp": _JAPAN,
    "gb18030": _Language(_CHINESE + _SIMPLIFIED + _TRADITIONAL, _in_block("gb2312", 0xB0A1, 0xD7F9)),
    "big5": _Language(_CHINESE + _TRADITIONAL, _in_block("big5", 0xA440, 0xC67E)),
    "cp949": _Language(_KOREAN, _in_block("euc-kr", 0xB0A1, 0xC8FE)),
}


@dataclass(frozen=True)
class Decoded:
    """A text as one code page reads it, with counts of its different characters."""

    page: str
    sample: str
    characters: int
    familiar: int
    """How many of the characters are among those listed above, which fill logs and names."""
    rare: int
    """How many of the characters lie outside the standard's block of everyday ones."""
    has_own_word: bool
    """Whether two characters stand together with no Latin letter beside them."""

    @property
    def is_wholly_everyday(self) -> bool:
        return self.has_own_word and not self.rare

    @property
    def is_wholly_familiar(self) -> bool:
        return self.is_wholly_everyday and self.familiar == self.characters > 1


def shifted_page(data: bytes) -> str | None:
    """ISO-2022-JP, if the bytes have the escape with which that seven-bit page of Japanese mail announces kanji."""
    return "iso-2022-jp" if (b"\x1b$B" in data or b"\x1b$@" in data) and data.isascii() else None


def readings(data: bytes) -> list[Decoded]:
    """The pages in which the bytes are text, the likeliest first."""
    found = filter(None, (_reading(data, page) for page in _PAGES))
    return sorted(found, key=lambda reading: (-reading.familiar, reading.rare))


def evident(found: list[Decoded]) -> Decoded | None:
    """The likeliest reading, if it is good in itself and far better than the next."""
    if not found:
        return None
    best, *rivals = found
    is_good = 3 * best.familiar >= best.characters and 4 * best.rare <= best.familiar and best.familiar > 1
    return best if is_good and all(_is_far_behind(rival, best) for rival in rivals) else None


def _is_far_behind(rival: Decoded, best: Decoded) -> bool:
    """Whether the rival is no match for the best reading.

    A wrong page hits a familiar character or two by chance, and gives itself away by rare ones.
    """
    return rival.familiar < best.familiar and 2 * (rival.familiar - rival.rare) + 2 < best.familiar


def _reading(data: bytes, page: str) -> Decoded | None:
    try:
        text = data.decode(page)
    except UnicodeError:
        return None
    runs = {match.groups(): None for match in itertools.islice(_RUN.finditer(text), _RUNS_TO_JUDGE)}
    # An accented letter and its neighbour make one character inside a Latin word.
    words = [run for before, run, after in runs if len(run) > 1 or not (before or after)]
    if 2 * len(words) <= len(runs):
        return None
    language = _PAGES[page]
    characters = {character for _, run, _ in runs for character in run if not _is_neutral(character)}
    familiar = characters & set(language.familiar) & set("".join(words))
    rare = [character for character in characters - familiar if not language.is_everyday(character)]
    has_own_word = any(len(run) > 1 and not (before or after) for before, run, after in runs)
    return Decoded(page, max(words[:10], key=len), len(characters), len(familiar), len(rare), has_own_word)


def _is_neutral(character: str) -> bool:
    """Whether a character is punctuation or a wide form of ASCII, which all the languages have."""
    return character in _PUNCTUATION or "\uff01" <= character <= "\uff5e"
