"""Markdown for the page: tables, verdicts and sections."""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from partwise.evaluation.significance import significance_mark

_WIDTH = 100


def table(header: Sequence[str], rows: Iterable[Sequence[object]], *, labels: int = 1) -> str:
    """The first `labels` columns are text, and the others numbers."""
    rule = ["---"] * labels + ["--:"] * (len(header) - labels)
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, *rows)]
    return "\n".join([lines[0], f"|{'|'.join(rule)}|", *lines[1:]])


def figure(value: float, digits: int = 2) -> str:
    return f"{round(value, digits) + 0:.{digits}f}".replace("-", "−")


def beside(here: float, paper: float | None, digits: int = 2) -> str:
    """Our figure, and the paper's in brackets if it has one."""
    return figure(here, digits) + ("" if paper is None else f" ({figure(paper, digits)})")


def stars(p_value: float) -> str:
    return significance_mark(p_value).replace("*", r"\*")


def span(values: Iterable[float], digits: int = 2) -> str:
    numbers = list(values)
    ends = dict.fromkeys(figure(end(numbers), digits) for end in (min, max))
    return " to ".join(ends)


def in_prose(names: Iterable[str]) -> str:
    *first, last = list(names) or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def claim(statement: str, holds: Iterable[bool], found: str) -> str:
    """A paper's finding, judged by the cases in which it holds here."""
    cases = np.array(list(holds), dtype=bool)
    verdict = "Reproduces" if cases.all() else "Does not reproduce"
    if cases.any() and not cases.all():
        verdict = f"Holds in {cases.sum()} of {len(cases)} cases"
    return bullet(f"**{verdict}:** {statement} {found}")


def bullet(text: str) -> str:
    return _wrapped(text, initial_indent="- ", subsequent_indent="  ")


def paragraph(text: str) -> str:
    return _wrapped(text)


def blocks(*parts: str | list[str]) -> str:
    """Lists are runs of bullets."""
    return "\n\n".join(part if isinstance(part, str) else "\n".join(part) for part in parts)


def sections_of(page: str) -> dict[str, str]:
    """The text under each second-level heading."""
    _, *pieces = re.split(r"^## (.+)\n", page, flags=re.MULTILINE)
    return {title: text.strip() for title, text in zip(pieces[::2], pieces[1::2], strict=True)}


def assemble(opening: str, sections: Mapping[str, str]) -> str:
    return blocks(opening, *(f"## {title}\n\n{text}" for title, text in sections.items())) + "\n"


def _wrapped(text: str, initial_indent: str = "", subsequent_indent: str = "") -> str:
    return textwrap.fill(
        " ".join(text.split()),
        _WIDTH,
        initial_indent=initial_indent,
        subsequent_indent=subsequent_indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
