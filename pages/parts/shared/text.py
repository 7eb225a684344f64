"""Users' text in labels, messages and Markdown."""

import re
import string

_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")
# Streamlit turns :name:, arrows, dashes and addresses into other things even when escaped.
_REWRITTEN = re.compile(r"(?<=:)(?=[\w/+-])|(?<=[-<>~])(?=[-=>])|(?<=@)|(?<=www)(?=\.)", re.I)
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    """Text that shows as it was typed wherever Streamlit reads Markdown."""
    single_line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\g<0>", _REWRITTEN.sub(_WORD_JOINER, single_line))
