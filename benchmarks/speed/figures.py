"""A measured figure beside its target."""

from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Figure:
    """`beside` is what the figure is to be read against: a peer, a floor, or a detail."""

    work: str
    value: float
    unit: str
    target: float | None = None
    beside: str = ""
    higher_is_better: bool = False

    @property
    def met(self) -> bool | None:
        if self.target is None:
            return None
        return self.value >= self.target if self.higher_is_better else self.value <= self.target

    def row(self) -> str:
        target = "" if self.target is None else f"{self.target:,g}{self.unit}"
        verdict = {None: "", True: "met", False: "**missed**"}[self.met]
        value = f"{self.value:,.0f}" if abs(self.value) >= 100 else f"{self.value:.3g}"
        return f"| {self.work} | {value}{self.unit} | {self.beside} | {target} | {verdict} |"
