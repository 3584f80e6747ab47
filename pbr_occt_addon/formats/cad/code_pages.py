# ruff: noqa: RUF001
"""Names that a program wrote as raw bytes, in whichever code page its Windows had.

Each reading gets a cost in bits, from how usual its letters are in the names of parts. The
cheapest for the whole file wins.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import partial

_SURE = 4.0  # bits: the winner is then 16 times as likely as the next
_MOST_JUDGED = 20_000  # bytes
_ASCII, _ODD, _IMPOSSIBLE = 5.0, 15.0, 40.0  # bits for one letter
_RARE = re.compile("[\u0180-\u019f\u01a2-\u01ae\u01b1-\u0217\u021c-\u02ff\u0700-\u07ff]")
_WESTERN = "äöüßéèàçñáíóúêâôîãõåøæ°×µ²±"
_CENTRAL = "ąćęłńśźżčďěňřšťůžőűáéíóúýäöüăîâ°"
_RUSSIAN = "оаеинтрслвкмпдуяыьгзбчйхжшюцщфэіёїєъ"  # the commonest first
_RUSSIAN_VOWELS = "оаеиуяыюэёіїєьъй"
_HAN = frozenset(
    "一二三四五六七八九十上下左右前后内外中大小长短高低主副总分新老零部件组装配体图号型实特征"
    "底顶侧面板盖壳座架框箱盒罩套筒管杆轴承齿轮带链销键螺钉栓母丝纹垫片圈环弹簧法兰支撑柱梁块条"
    "电机器气缸油水液压泵阀门动传驱联连接固定安转旋滑导轨槽孔口头端尾臂手柄把脚夹具模压冲切除拉伸"
    "钢铁铝铜塑料胶橡玻璃金属不锈材质色黑白红黄蓝绿灰圆方角平直线开关按钮灯屏池路插风扇减速变控制"
    "密封挡护防保调节紧锁卡扣挂吊台床车工作用的子心芯筋焊钣加热出入进排过滤感应标准输镜倒凸阵列"
    "後內長總組裝體圖號實頂側蓋殼桿軸齒輪帶鏈銷鍵釘絲紋墊環彈蘭撐塊條電機氣壓閥門動傳驅聯連轉導軌"
    "頭腳夾鋼鐵鋁銅膠圓線開關鈕燈風減變護調節緊鎖車馬達標準"
    "品歯図番組立本台金取付受止押軸継手留式用枠筐蓋側基製"
)
_HANGUL = frozenset(
    "가각간강개거걸결경계고공과관구국그극금기나너노누니다단대더덕덮도동드등디라락랙러럼레렌력로록롤"
    "루류르리린릴링마막머메면모몸무문물미바박반받발방배밸버베벨변보본볼부뷰브블비사상새샤서석선설"
    "성세센셔션소속손솔쇄수쉬슈스슬시식신실심아안압암앞액어업에엔여연열오와외요용우원위유은을음의"
    "이인일임입자작잠장재전접정제조좌주중즈지진차착체축출측치침카캡커케켓코콘크클키타탄터테토톱통"
    "트틀티파판패퍼펌페평포폴품풀프플피핀하한함합핸허형호홀화환회후휠힌"
)


def decoded(raw: Iterable[bytes]) -> tuple[dict[bytes, str], str]:
    """The text of each. With it, a warning if the code page is in doubt, or else nothing."""
    names = list(dict.fromkeys(raw))
    in_utf8 = {name: text for name in names if (text := _as_utf8(name))}
    if len(in_utf8) == len(names):
        return in_utf8, ""
    # Two or three bytes of a code page may pass for UTF-8 by chance.
    texts = {name: it for name, it in in_utf8.items() if len(name) - len(it) > 2}
    rest = [name for name in names if name not in texts]
    sample = b" ".join(rest)[:_MOST_JUDGED]
    readings: dict[str, tuple[float, str]] = {}
    for page, (_, prior, cost) in _PAGES.items():
        text = sample.decode(page, "replace")
        bits = prior + sum(_cost(text, index, cost) for index in range(len(text)))
        readings[text] = min((bits, page), readings.get(text, (math.inf, "")))
    (bits, page), *others = sorted(readings.values())
    texts |= {name: name.decode(page, "replace") for name in rest}
    is_unlikely = bits > 11 * sum(byte > 127 for byte in sample) + _ASCII * len(sample) + 8
    if not is_unlikely and (not others or others[0][0] - bits >= _SURE):
        return texts, ""
    return texts, f"does not say how its names are encoded; they are read as {_PAGES[page][0]}"


def _as_utf8(name: bytes) -> str:
    """Empty unless it is valid, and no jumble of scripts, as Chinese bytes are when they pass."""
    try:
        text = name.decode()
    except UnicodeDecodeError:
        return ""
    for run in re.findall("[\x80-\u07ff]+", text):
        scripts = {unicodedata.name(letter, "?").split()[0] for letter in run if letter.isalpha()}
        is_usual = scripts <= {"LATIN", "MICRO", "GREEK", "CYRILLIC", "HEBREW", "ARABIC"}
        if len(run) < 5 and (len(scripts) > 1 or not is_usual or _RARE.search(run)):
            return ""
    return text


def _cost(text: str, index: int, cost: Callable[[str, str, str], float]) -> float:
    letter = text[index]
    if letter.isascii():
        return _ASCII
    if letter == "\ufffd" or not letter.isprintable():
        return _IMPOSSIBLE
    return cost(text[max(index - 3, 0) : index].rjust(3), letter, text[index + 1 : index + 2])


def _case_cost(before: str, letter: str) -> float:
    if letter.isupper():
        return 8 if before[-1].islower() else 0.5 if before[-1].isupper() else 1.5
    return 4 if before[-2:].isalpha() and before[-2:].isupper() else 0


def _latin(usual: str, before: str, letter: str, after: str) -> float:
    bits = 7 if letter.lower() in usual else 11 if letter.isalpha() else _ODD
    crowding = 0 if before[-1].isascii() else 3 if before[-2].isascii() else 7
    return bits + crowding + _case_cost(before, letter)


def _cyrillic(before: str, letter: str, after: str) -> float:
    if letter.lower() not in _RUSSIAN:
        return 8 if letter in "№°«»" else _ODD
    bits = 3.3 + _RUSSIAN.index(letter.lower()) / 6 + _case_cost(before, letter)
    run = (before[-2:] + letter).lower()
    if all(each in _RUSSIAN for each in run) and len({it in _RUSSIAN_VOWELS for it in run}) == 1:
        bits += 3
    if letter.lower() in "ъыьй" and not before[-1].isalpha():
        bits += 8
    return bits + 7 * sum(each.isascii() and each.isalpha() for each in before[-1] + after)


def _east_asian(page: str, usual: range, before: str, letter: str, after: str) -> float:
    """`usual` has the first bytes of the standard's own choice of frequent characters."""
    code = letter.encode(page, "replace")
    if letter in (_HANGUL if page == "cp949" else _HAN):
        bits = 8.0 if page == "cp949" else 9.0
    elif page == "cp932" and "ぁ" <= letter <= "ー":
        bits = 7
    elif len(code) == 1:  # a half-width kana
        bits = 7.5
    elif code[0] in usual and (code[1] > 0xA0 or page in ("cp932", "cp950")):
        bits = 14
    else:
        bits = 12 if "！" <= letter <= "ｚ" or letter in "、・×" else 21
    return bits + 4 * sum(each.isascii() and each.islower() for each in before[-1] + after)


# The name for users, the cost of choosing the page at all, and the cost of a letter.
_PAGES: dict[str, tuple[str, float, Callable[[str, str, str], float]]] = {
    "cp1252": ("Western (Windows-1252)", 0, partial(_latin, _WESTERN)),
    "cp1250": ("Central European (Windows-1250)", 4.5, partial(_latin, _CENTRAL)),
    "cp1251": ("Cyrillic (Windows-1251)", 2, _cyrillic),
    "gbk": ("Simplified Chinese (GBK)", 2, partial(_east_asian, "gbk", range(0xB0, 0xD8))),
    "cp932": ("Japanese (Shift JIS)", 3, partial(_east_asian, "cp932", range(0x88, 0x99))),
    "cp949": ("Korean (Windows-949)", 4, partial(_east_asian, "cp949", range(0xB0, 0xC9))),
    "cp950": ("Traditional Chinese (Big5)", 4, partial(_east_asian, "cp950", range(0xA4, 0xC7))),
}
