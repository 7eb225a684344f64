"""One thing that the health check found."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from partwise.assembly.diagnosis import Diagnosis
from partwise.breakdown.definition import Breakdown

Change = Callable[[Breakdown], Breakdown]


@dataclass(frozen=True)
class Finding:
    """A `problem` is likely to spoil the forecast.

    `diagnosis` says what would mend an approach. `answers` are changes to the data that would
    settle the finding, each with the label of its button.
    """

    level: Literal["problem", "note"]
    topic: str
    text: str
    approach: str = ""
    diagnosis: Diagnosis | None = None
    answers: tuple[tuple[str, Change], ...] = ()
