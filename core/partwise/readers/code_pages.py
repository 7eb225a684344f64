"""Which code page a text is in: the one under which it reads best as some language."""

import functools
import itertools
import re
from collections import Counter

from partwise.readers.languages import cldr, is_month_name

# Costs are minus the logarithm of a rough probability, so those of a text add up.
_UNKNOWN_LETTER, _STRAY_SIGN, _COMMON_SIGN = 12, 16, 5
_UNKNOWN_PAIR, _CAPITAL_INSIDE, _MIXED_SCRIPTS, _MONTH_NAME = 2, 6, 5, -8
_PLAIN_LETTER = 3
_COMMON_IDEOGRAPH, _RARE_IDEOGRAPH = 9, 15
_SIGNS = frozenset("€£¥°©®§ºª¹²³±×·•–—’‘“”„«»…‰№\xa0\u3000、。（），：；％・～－＝／")
_JOINERS = frozenset("’–—·\xa0")
# The first bytes of each standard's everyday signs.
_EVERYDAY = {"gb18030": (0xB0, 0xD7), "big5": (0xA4, 0xC6), "cp932": (0x88, 0x98)}
_EVERYDAY |= {"cp949": (0xB0, 0xC8)}
_SECOND_CHOICES = ("mac_roman", "cp850", "iso8859_2", "koi8_r", "cp866")


def likeliest_code_page(content: bytes) -> str:
    runs = re.finditer(rb"[A-Za-z]{0,20}[\x80-\xff][0-9@-~\x80-\xff]{0,60}", content[:500_000])
    sample = list(
        dict.fromkeys(re.sub(rb"\d+", b"0", run[0]) for run in itertools.islice(runs, 3000))
    )[:100]
    costs = {}
    for encoding, languages in cldr()["code_pages"].items():
        texts = [run.decode(encoding, "replace") for run in sample]
        names = {word for text in texts for word in re.findall(r"[^\W\d_]+", text)}
        cost = _MONTH_NAME * sum(is_month_name(name) for name in names if not name.isascii())
        cost += 0 if encoding == "cp1252" else 4 if encoding in _SECOND_CHOICES else 2
        # Two-byte code pages use up ASCII letters, which the others must account for too.
        cost += _PLAIN_LETTER * len(re.findall("[@-~]", "".join(texts)))
        places = Counter(
            f" {text} "[n : n + 3] for text in texts for n, sign in enumerate(text) if sign > "\x7f"
        )
        costs[encoding] = cost + min(
            sum(count * _cost(place, language, encoding) for place, count in places.items())
            for language in languages.split()
        )
    return str(min(costs, key=costs.__getitem__))


@functools.cache
def _spelling(language: str) -> tuple[dict[str, int], set[str]]:
    letters = cldr()["letters"][language]
    rarity = {letter: int(cost) for cost, some in letters["rarity"].items() for letter in some}
    return rarity, set(re.findall("..", letters["pairs"]))


def _cost(place: str, language: str, encoding: str) -> int:
    """Of the middle one of three signs."""
    before, sign, after = tuple(place)
    rarity, pairs = _spelling(language)
    if sign == "\xa0" and after.isdigit():
        return 0
    if sign in _SIGNS:
        is_inside = before.isalpha() and after.isalpha() and sign < "\u3000"
        return _STRAY_SIGN if is_inside and sign not in _JOINERS else _COMMON_SIGN + 2 * is_inside
    if sign == "\ufffd":
        return 2 * _STRAY_SIGN
    if not sign.isalpha() and sign not in rarity:
        return _STRAY_SIGN
    mixed = sum(one.isascii() and one.isalpha() for one in (before, after)) * (sign > "\u036f")
    if sign >= "\u3000" and encoding in _EVERYDAY:
        low, high = _EVERYDAY[encoding]
        code = sign.encode(encoding, "replace")
        is_everyday = (low <= code[0] <= high and len(code) == 2) or "ぁ" <= sign <= "ヶ"
        usual = _COMMON_IDEOGRAPH if is_everyday else _RARE_IDEOGRAPH
        return min(rarity.get(sign, usual), usual) + _MIXED_SCRIPTS * mixed
    spelt = "".join(one.lower()[0] if one.isalpha() or one in rarity else " " for one in place)
    cost = rarity.get(spelt[1], _UNKNOWN_LETTER) + _MIXED_SCRIPTS * mixed
    cost += _UNKNOWN_PAIR * sum(pair not in pairs for pair in (spelt[:2], spelt[1:]))
    is_odd = sign.isupper() and (before.islower() or (before.isupper() and after.islower()))
    return cost + _CAPITAL_INSIDE * (is_odd or (sign.islower() and after.isupper()))
