"""Coverage and CRPS of the default fans, over all origins with ten years of history.

    python benchmarks/calibration.py [--jobs N] [SOURCE ...]

Without sources it takes the bundled examples, and the breakdowns in ../shared/breakdowns if that
folder exists. It prints a Markdown table and the targets, and exits with 1 if one is missed.
"""

import argparse
import sys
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
PRICE_COVERAGE, LEAST_GDP_COVERAGE, LARGEST_CRPS_RATIO = (83, 96), 80, 0.95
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


def targets(table: pd.DataFrame) -> dict[str, bool]:
    prices, gdp, met = table[table["prices"]], table[~table["prices"]], {}
    for name in HORIZONS:
        covered = f"covered, {name}"
        if len(prices):
            span = f"{prices[covered].min():.1f}% to {prices[covered].max():.1f}%"
            met[f"Prices {covered}: {span}"] = prices[covered].between(*PRICE_COVERAGE).all()
            ratio = np.exp(np.log(prices[f"CRPS ratio, {name}"]).mean())
            met[f"Prices, CRPS ratio, {name}: {ratio:.3f}"] = ratio <= LARGEST_CRPS_RATIO
        if len(gdp):
            least = gdp[covered].min()
            met[f"GDP {covered}: at least {least:.1f}%"] = least >= LEAST_GDP_COVERAGE
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", metavar="SOURCE")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    sources = arguments.sources or [*EXAMPLES, *sorted(MORE_BREAKDOWNS.glob("*/"))]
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
    met = targets(pd.DataFrame.from_dict(rows, orient="index"))
    print("", *(f"{'met' if ok else 'MISSED'}: {text}" for text, ok in met.items()), sep="\n")
    return 0 if all(met.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
