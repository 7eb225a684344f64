"""A measured figure as a row of a table."""

from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Figure:
    """`beside` is what the figure is to be read against: a peer, a floor, or a detail."""

    work: str
    value: float
    unit: str
    beside: str = ""

    def row(self) -> str:
        value = f"{self.value:,.0f}" if abs(self.value) >= 100 else f"{self.value:.3g}"
        return f"| {self.work} | {value}{self.unit} | {self.beside} |"
