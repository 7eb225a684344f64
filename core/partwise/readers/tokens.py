"""Text as the words and numbers by which languages are compared."""

import re
import unicodedata

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")

_HAN = "\u4e00-\u9fff"  # Written without spaces, so each sign is a word.
_TOKEN = re.compile(rf"\d+|[{_HAN}]|[^\s\d!-@\[-`{{-~°\u2000-\u206f\u3000-\u303f{_HAN}]+")


def fold(text: str) -> str:
    """Lower case without accents, for comparing words across languages."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def tokens_of(text: str) -> list[str]:
    # Turkish capitals lose the difference between its two i's.
    return _TOKEN.findall(fold(text).replace("ı", "i"))
