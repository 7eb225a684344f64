"""What drivers gain on eight price breakdowns."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.evidence import page
from benchmarks.evidence.study import Study, refuse
from partwise.evaluation.density_summary import coverage, score_table
from partwise.evaluation.methods import SCENARIO
from partwise.evaluation.plan import make_plan
from partwise.evaluation.record import Record, run_backtest
from partwise.evaluation.scores import Scores
from partwise.readers import File
from partwise.readers.drivers import read_drivers

TITLE = "Drivers"
# Each breakdown's currency and gas market. The method was chosen on the first four.
MARKETS = {
    "us-cpi": (None, "us"),
    "uk-cpi": ("gbp", "europe"),
    "germany-hicp": ("eur", "europe"),
    "canada-cpi": ("cad", "us"),
    "france-hicp": ("eur", "europe"),
    "euro-area-hicp": ("eur", "europe"),
    "japan-cpi": ("jpy", "europe"),
    "switzerland-cpi": ("chf", "europe"),
}
_HORIZONS = (1, 12)
_COLUMNS = (
    "Lead 0, month",
    "Lead 0, year",
    "Lead 1, month",
    "Lead 1, year",
    "True paths, year",
    "Noise, month",
    "Noise, year",
    "CRPS, month",
    "CRPS, year",
)


def commodities(study: Study, name: str) -> dict[str, pd.Series]:
    """Oil, food and gas in the breakdown's own currency."""

    def read(stem: str) -> pd.Series:
        return read_drivers(File.at(study.folder.parent / "drivers" / f"{stem}.csv"))[0][0]

    currency, gas = MARKETS[name]
    rate = 1 if currency is None else read(f"{currency}-per-usd")
    stems = {"Oil": "brent", "Food": "food-world", "Gas": f"gas-{gas}"}
    return {driver: (read(stem) * rate).dropna() for driver, stem in stems.items()}


def measure(study: Study, name: str, plain: Record) -> list[float]:
    """Ratios in the order of the columns, then the coverage at both horizons."""
    drivers, months = commodities(study, name), pd.period_range("1980", periods=600, freq="M")
    steps = np.random.default_rng(list(name.encode())).normal(0, 0.05, len(months))

    def run(given: dict[str, pd.Series], lead: float | str, density: bool = False) -> Record:
        data = replace(plain.breakdown, drivers=given)
        plan = make_plan(data, plain.scenario, lead=lead)
        record = run_backtest(data, plain.scenario, plan, density=density, control=study.control)
        refuse(record.failures)
        return record

    def ratios(record: Record) -> list[float]:
        own, without = (Scores(each).rmse_by_horizon()[SCENARIO] for each in (record, plain))
        return (own / without)[list(_HORIZONS)].tolist()

    ahead = run(drivers, 1, density=True)
    crps = [[score_table(r.fans, h).iloc[0, 0] for h in _HORIZONS] for r in (ahead, plain)]
    return [
        *ratios(run(drivers, 0)),
        *ratios(ahead),
        ratios(run(drivers, "all"))[1],
        *ratios(run({"Noise": pd.Series(np.exp(steps.cumsum()), months)}, 1)),
        *np.divide(*crps),
        *(float(coverage(ahead.fans.pit[0, :, h - 1], 90)) for h in _HORIZONS),
    ]


def write(study: Study, records: dict[str, Record]) -> str:
    table = pd.DataFrame({f"`{n}`": measure(study, n, records[n]) for n in MARKETS}).T
    ratios, covered = table.iloc[:, : len(_COLUMNS)], table.iloc[:, len(_COLUMNS) :]
    parts = {"First four": slice(4), "Last four": slice(4, None), "All eight": slice(None)}
    rows = [(name, own, covered.loc[name]) for name, own in ratios.iterrows()]
    rows += [
        (f"**{name}**", np.exp(np.log(ratios.iloc[part]).mean()), covered.iloc[part].mean())
        for name, part in parts.items()
    ]
    return page.blocks(
        page.table(
            ["Breakdown", *_COLUMNS, "Covered, month / year"],
            (
                [name, *(page.figure(r, 3) for r in own), " / ".join(f"{c:.0f}%" for c in bands)]
                for name, own, bands in rows
            ),
        ),
        page.paragraph("""
            Figures are the headline's RMSE, or the CRPS of its fan, over that of the defaults
            without [drivers](drivers.md), a month and a year ahead. Bold rows are geometric means,
            and plain means of the coverage. The drivers are monthly Brent (EIA), and the World
            Bank's food index and its European or US gas price, all in home currency at the Federal
            Reserve's rates. At lead 1 an origin sees them one month past its data, as a forecaster
            nearly does; the fans and their 90% bands are at that lead. "Noise" has one random walk
            as its only driver, at lead 1. The method's settings were chosen on the first four. An
            earlier choice was scored once on all eight, so the last four are not wholly unseen.
        """),
    )
