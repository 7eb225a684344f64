"""Made-up data in the shapes of the services' replies."""

import itertools
from datetime import date

import numpy as np
import pandas as pd

import partwise as pw
from partwise.periods import period_label
from partwise.services import bls, hicp

KEY = "0123456789abcdef0123456789abcdef"
LAST_MONTH = pd.Period(date.today(), "M") - 1
MONTHS = pd.period_range(f"{LAST_MONTH.year - 9}-12", LAST_MONTH, freq="M")
QUARTERS = pd.period_range(end=LAST_MONTH.asfreq("Q") - 1, periods=48, freq="Q")
_TREE = {"TOTAL": hicp.DIVISIONS} | {
    code: [part for part in parts if part != "CP042"] for code, parts in hicp.SPLITS.items()
}


def leaves(code):
    return [leaf for part in _TREE[code] for leaf in leaves(part)] if code in _TREE else [code]


def chained(prices, weights, codes):
    """The HICP's own formula: a Laspeyres index, linked each December."""
    index = pd.Series(100.0, prices.index)
    for month in prices.index[1:]:
        base, basket = pd.Period(f"{month.year - 1}-12", "M"), weights.loc[str(month.year), codes]
        relatives = prices.loc[month, codes] / prices.loc[base, codes]
        index[month] = index[base] * (relatives @ basket) / basket.sum()
    return index


def _consumer_prices():
    random, codes = np.random.default_rng(1), leaves("TOTAL")
    steps = random.normal(0.002, 0.006, (len(MONTHS), len(codes)))
    prices = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), MONTHS, codes)
    years = pd.period_range(str(MONTHS[1].year), str(LAST_MONTH.year), freq="Y")
    weights = pd.DataFrame(random.uniform(9, 11, (len(years), len(codes))), years, codes)
    weights = weights.div(weights.sum(axis=1), axis=0) * 1000
    for code in _TREE:
        prices[code] = chained(prices, weights, leaves(code))
        weights[code] = weights[leaves(code)].sum(axis=1)
    return prices, weights


def _accounts():
    random = np.random.default_rng(2)
    sizes = {"P31_S14_S15": 550, "P3_S13": 200, "P51G": 220, "P6": 400, "P7": 380}
    steps = random.normal(0.004, 0.01, (len(QUARTERS), len(sizes)))
    volumes = pd.DataFrame(np.exp(steps.cumsum(axis=0)), QUARTERS, list(sizes)) * pd.Series(sizes)
    inventories = random.normal(0, 3, len(QUARTERS))
    volumes.insert(0, "B1GQ", volumes.sum(axis=1) - 2 * volumes["P7"] + inventories)
    return volumes, volumes.mul(1.005 ** np.arange(len(QUARTERS)), axis=0)


PRICES, WEIGHTS = _consumer_prices()
VOLUMES, CURRENT = _accounts()
_DAYS = pd.period_range(MONTHS[0].start_time, LAST_MONTH.end_time, freq="D")[::7]
BRENT = pd.Series(70 * np.exp(np.random.default_rng(3).normal(0, 0.03, len(_DAYS)).cumsum()), _DAYS)
CPI = pw.load("us-cpi")


def json_stat(dimensions, series):
    """`series` are by a tuple of codes, one for each dimension."""
    table = pd.concat(series, axis=1).sort_index()
    codes = {
        name: list(dict.fromkeys(key[place] for key in series))
        for place, name in enumerate(dimensions)
    }
    cells = table.reindex(columns=list(itertools.product(*codes.values()))).to_numpy().T.ravel()
    codes["time"] = list(map(period_label, table.index))
    return {
        "version": "2.0",
        "class": "dataset",
        "label": "Made up",
        "value": {str(place): cell for place, cell in enumerate(cells) if not np.isnan(cell)},
        "id": list(codes),
        "size": [len(own) for own in codes.values()],
        "dimension": {
            name: {
                "label": name.title(),
                "category": {
                    "index": {code: place for place, code in enumerate(own)},
                    "label": {code: code if name == "time" else f"Item {code}" for code in own},
                },
            }
            for name, own in codes.items()
        },
    }


def observations(values, start="2026-01-01", end="2026-01-01"):
    return [
        {
            "realtime_start": start,
            "realtime_end": end,
            "date": str(period.start_time.date()),
            "value": "." if np.isnan(value) else repr(value),
        }
        for period, value in values.items()
    ]


class Offices:
    """All three services. A test changes the attributes to publish something else."""

    def __init__(self):
        self.prices, self.weights = PRICES.copy(), WEIGHTS.copy()
        self.volumes, self.current, self.adjustment = VOLUMES, CURRENT, "SCA"
        self.fred = {"DCOILBRENTEU": BRENT} | dict(CURRENT.items())
        self.cpi = CPI.series.set_axis(bls.CODES, axis=1).copy()
        self.page = 100_000

    def __call__(self, asked):
        if asked.path.startswith("/publicAPI/"):
            return self._bls(asked.body)
        if asked.path == "/fred/series/observations":
            return self._fred(asked.query)
        geo = asked.query["geo"][0]
        if asked.path.endswith("/prc_hicp_minr"):
            series = {("M", "I25", code, geo): own for code, own in self.prices.items()}
            return json_stat(["freq", "unit", "coicop18", "geo"], series)
        if asked.path.endswith("/prc_hicp_iw"):
            series = {("A", code, "IW", geo): own for code, own in self.weights.items()}
            return json_stat(["freq", "coicop18", "statinfo", "geo"], series)
        series = {
            ("Q", unit, self.adjustment, code, geo): own
            for unit, table in (("CLV20_MEUR", self.volumes), ("CP_MEUR", self.current))
            for code, own in table.items()
        }
        return json_stat(["freq", "unit", "s_adj", "na_item", "geo"], series)

    def _fred(self, query):
        values, offset = self.fred[query["series_id"][0]], int(query["offset"][0])
        span, rows = ("2026-01-01", "2026-01-01"), observations(values)
        if "realtime_start" in query:  # The last value came a month after the others, 1% lower.
            span, month = ("1776-07-04", "9999-12-31"), values.index[-1].asfreq("M", how="end")
            rows = observations(values.iloc[:-1] * 0.99, f"{month}-10", f"{month + 1}-09")
            rows += observations(values, f"{month + 1}-10", span[1])
        return {
            "realtime_start": span[0],
            "realtime_end": span[1],
            "count": len(rows),
            "offset": offset,
            "observations": rows[offset : offset + self.page],
        }

    def _bls(self, body):
        def rows(values):
            own = values.loc[body["startyear"] : body["endyear"]].iloc[::-1]
            return [{"year": body["startyear"], "period": "M13", "value": "1"}] + [
                {
                    "year": str(m.year),
                    "period": f"M{m.month:02}",
                    "value": str(x).replace("nan", "-"),
                }
                for m, x in own.items()
            ]

        series = [{"seriesID": code, "data": rows(own)} for code, own in self.cpi.items()]
        return {"status": "REQUEST_SUCCEEDED", "message": [], "Results": {"series": series}}
