"""What was typed in a cell, and what it means."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from partwise.errors import ScenarioError
from partwise.readers.numbers import DASHES, readings
from partwise.scenario.editing import Trust

# A mark that can be read in two ways is settled by a reading this near to the series' size.
_NEAR = 10
_WORDS: dict[str, Trust] = {"certain": "certain", "ignore": 0.0}


class Cell(NamedTuple):
    """`column` is a period's label, or the name of a reliability setting."""

    series: str
    column: str
    text: str


class RefusedError(ScenarioError):
    """An edit of which nothing was applied. `faults` says what is wrong with some of `cells`."""

    def __init__(
        self, message: str, cells: Sequence[Cell] = (), faults: Mapping[Cell, str] | None = None
    ) -> None:
        super().__init__(message)
        self.cells, self.faults = list(cells), dict(faults or {})


def is_blank(text: str) -> bool:
    return not text.strip() or text.strip() in DASHES


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The one mark that a block's cells prove, if there is one."""
    marks = {
        "," if math.isnan(point) else "."
        for point, comma in (readings(text.strip()) for text in texts)
        if math.isnan(point) != math.isnan(comma)
    }
    return marks.pop() if len(marks) == 1 else None


def read_number(text: str, mark: str | None = None, size: float | None = None) -> float:
    """`size` is that of a level. Without one the number is small, and has no thousands."""
    text = text.strip()
    point, comma = readings(text)
    possible = sorted({value for value in (point, comma) if not math.isnan(value)}, key=abs)
    # The file readers pass over status letters, which here are slips of the finger.
    if not possible or text[0].isalpha() or text[-1].isalpha():
        raise ScenarioError(f"'{text}' is not a number. Write one like 2.5 or 2,5.")
    if size is not None and "%" in text:
        raise ScenarioError(f"'{text}' is a rate, but the row shows levels. Choose a rate above.")
    if len(possible) == 1 or size is None:
        return possible[0]
    if mark is not None:
        return point if mark == "." else comma
    near = [value for value in possible if size / _NEAR <= abs(value) <= size * _NEAR]
    if not near:
        raise ScenarioError(
            f"'{text}' could be {possible[0]:g} or {possible[1]:g}. Leave out the thousands' "
            "mark, or add a zero to the decimals."
        )
    return near[0]


def read_reliability(text: str) -> Trust:
    word = text.strip().casefold()
    if meant := [value for name, value in _WORDS.items() if name.startswith(word)]:
        return meant[0]
    try:
        value = read_number(word.strip("×x* "))
    except ScenarioError:
        value = -1
    if value < 0 or "%" in word:
        raise ScenarioError(
            f"'{text.strip()}' is not a reliability. Write a number from 0 up, certain or ignore."
        )
    return value
