"""Unadjusted and annual data, from the files to the forecast."""

import numpy as np
import pandas as pd

import partwise as pw
from tests.assembly.downloads import download, proposed
from tests.shared import source_of


def januaries(growth):
    return growth[growth.index.month == 1]


def test_uk_clothing_keeps_its_january_fall_and_history_is_as_published():
    source = source_of("uk-cpi")
    outlook = pw.forecast(pw.load(source))
    published = pd.read_csv(source / "series.csv", index_col=0)
    history = outlook.path("level", history=True).loc[: outlook.origin, published.columns]
    np.testing.assert_array_equal(history, published)

    past = januaries(100 * history["Clothing and footwear"].pct_change()).iloc[-10:]
    ahead = januaries(outlook.growth["Clothing and footwear"])
    assert len(ahead) == 2
    assert past.max() < -2
    assert ahead.between(past.min(), past.max()).all()
    assert (januaries(outlook.growth["CPI"]) < 0).all()


def test_a_planted_january_sale_survives_from_download_to_forecast():
    parts = pw.load("us-cpi").series.loc["2010":"2024", ["Apparel", "Shelter", "Food at home"]]
    parts["Apparel"] *= np.where(parts.index.month == 1, 0.95, 1)
    table = parts.assign(Total=parts.sum(axis=1))
    outlook = pw.forecast(proposed(download(table)).breakdown)
    np.testing.assert_allclose(januaries(outlook.growth["Apparel"]), -5, atol=0.7)


def test_annual_downloads_forecast():
    nominal = pw.load("us-gdp").nominal.loc[:"2021"]
    yearly = nominal.groupby(nominal.index.asfreq("Y")).mean()
    outlook = pw.forecast(proposed(download(yearly)).breakdown)
    assert list(map(str, outlook.level.index)) == ["2022", "2023"]
    assert outlook.growth["GDP"].between(0, 10).all()
