"""Coverage and CRPS of the default fans, over all origins with ten years of history.

    python benchmarks/calibration.py [--jobs N] [SOURCE ...]

Without sources it takes the bundled examples, and the breakdowns in ../shared/breakdowns if that
folder exists. It prints a Markdown table and a summary.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import partwise as pw
from partwise.breakdown.files import EXAMPLES
from partwise.evaluation.density import DensityBacktest, backtest_densities
from partwise.evaluation.density_summary import coverage, outcome_count, score_table
from partwise.evaluation.plan import make_plan
from partwise.evaluation.runner import Control

MORE_BREAKDOWNS = Path(__file__).resolve().parents[2] / "shared" / "breakdowns"
BAND = 90
HORIZONS = ("one step", "one year")


def calibration_of(breakdown: pw.Breakdown, control: Control) -> dict[str, object]:
    scenario = pw.Scenario(horizon=breakdown.periods_per_year)
    result = backtest_densities(breakdown, scenario, make_plan(breakdown, scenario), control)
    return calibration_row(breakdown, result)


def calibration_row(breakdown: pw.Breakdown, result: DensityBacktest) -> dict[str, object]:
    row: dict[str, object] = {
        "prices": breakdown.kind == "prices",
        "origins": outcome_count(result, 1),
        "failed": len(result.failures),
    }
    for name, horizon in zip(HORIZONS, (1, breakdown.periods_per_year), strict=True):
        own, plain, _ = score_table(result, horizon).loc["CRPS"]
        row[f"covered, {name}"] = float(coverage(result.pit[0, :, horizon - 1], BAND))
        row[f"CRPS ratio, {name}"] = own / plain
    return row


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """Figures as text, by horizon, from a `calibration_row` for each breakdown."""
    prices, gdp = table[table["prices"]], table[~table["prices"]]
    columns: dict[str, dict[str, str]] = {name: {} for name in HORIZONS}
    for name, figures in columns.items():
        for kind, rows in (("Prices", prices), ("GDP", gdp)):
            if len(rows):
                covered = rows[f"covered, {name}"]
                figures[f"{kind}: covered"] = f"{covered.min():.1f}% to {covered.max():.1f}%"
        if len(prices):
            ratio = np.exp(np.log(prices[f"CRPS ratio, {name}"]).mean())
            figures["Prices: CRPS ratio, geometric mean"] = f"{ratio:.3f}"
    return pd.DataFrame(columns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", metavar="SOURCE")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    sources = arguments.sources or [*EXAMPLES[:3], *sorted(MORE_BREAKDOWNS.glob("*/"))]
    control, rows = Control(jobs=arguments.jobs), {}
    columns = [f"{what}, {name}" for what in ("covered", "CRPS ratio") for name in HORIZONS]
    print(f"| Breakdown | Origins | {' | '.join(columns)} |\n|{'---|' * 6}")
    for source in sources:
        name = Path(source).name
        row = rows[name] = calibration_of(pw.load(source), control)
        formats = ["{:.1f}%"] * 2 + ["{:.2f}"] * 2
        cells = [form.format(row[column]) for form, column in zip(formats, columns, strict=True)]
        failed = f" ({row['failed']} failed)" if row["failed"] else ""
        print(f"| {name} | {row['origins']}{failed} | {' | '.join(cells)} |", flush=True)
    print("", summary(pd.DataFrame.from_dict(rows, orient="index")).to_string(), sep="\n")


if __name__ == "__main__":
    main()
