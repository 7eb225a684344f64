"""Checks on a breakdown's tables, which also bring them into one regular form."""

from collections import Counter

import numpy as np
import pandas as pd

from partwise.breakdown.hierarchy import STRUCTURE_COLUMNS
from partwise.breakdown.parents import from_parents, is_parent_title
from partwise.errors import DataError, listed, suggestion
from partwise.periods import PERIOD_FORMS, frequency_of, parse_period, period_label
from partwise.readers.numbers import LARGEST, readings
from partwise.readers.words import spelling

DEFAULT_APPROACH = "Components"


def tidy_series(series: pd.DataFrame) -> pd.DataFrame:
    """Sorted floats with a row for every period from the first value to the last."""
    table = _numeric_table(series, "series")
    if table.shape[1] < 2:
        raise DataError("series needs a column for the headline and at least one component.")
    if table.iloc[:, 0].isna().all():
        raise DataError(f"series: the headline '{table.columns[0]}' has no values. Fill it in.")
    held = table.dropna(how="all").index
    return table.reindex(pd.period_range(held[0], held[-1], name="period"))


def tidy_structure(structure: pd.DataFrame | None, series: pd.DataFrame) -> pd.DataFrame:
    """Columns series, approach, sign, then the groupings in use, with "" for no group."""
    headline, *candidates = series.columns
    if structure is None:
        structure = pd.DataFrame({"series": candidates})
    table = structure.astype(object).where(structure.notna(), "").map(lambda x: str(x).strip())
    table.columns = _unique_names(table.columns, "structure")
    if tuple(table.columns[:3]) != STRUCTURE_COLUMNS:  # In that form, the rest are groupings.
        is_list = "series" not in table.columns and any(map(is_parent_title, table.columns))
        table = table.rename(columns={"child": "series"}) if is_list else table
        table, (top, *_) = from_parents(table, list(series.columns))
        if top != headline:
            raise DataError(f"structure leads up to '{top}'. Make that the first column of series.")
    if "series" not in table.columns or table.empty:
        raise DataError("structure needs a column 'series' with one row for each component.")
    names = table["series"]
    if names.duplicated().any():
        raise DataError(
            f"structure lists {listed(names[names.duplicated()].unique())} more than once. Keep "
            "one row; a series that two approaches share needs a column of its own in each."
        )
    if headline in set(names):
        raise DataError(
            f"structure lists '{headline}', which is the headline as it is the first column of "
            "series. Remove that row, or move the true headline to the first column."
        )
    if missing := list(names[~names.isin(candidates)]):
        raise DataError(
            f"structure names {listed(missing)}, for which series has no column. "
            f"{suggestion(missing[0], candidates)} Correct the name, add the column or remove "
            "the row."
        )
    if empty := list(names[series[list(names)].isna().all().to_numpy()]):
        raise DataError(f"series has no values for {listed(empty)}. Fill in or remove the column.")
    for column in table.columns.difference(["series", "sign"]):
        table[column] = _in_one_spelling(table[column])
    table["approach"] = _approaches(table)
    table["sign"] = _signs(table)
    groupings = [c for c in table.columns if c not in STRUCTURE_COLUMNS and (table[c] != "").any()]
    return table[[*STRUCTURE_COLUMNS, *groupings]].reset_index(drop=True)


def tidy_weights(
    weights: pd.DataFrame, series: pd.DataFrame, structure: pd.DataFrame
) -> pd.DataFrame:
    """The components' weights. A bare year becomes the last period of the year before."""
    components = list(structure["series"])
    table = _numeric_table(weights, "weights", series.index)
    table = _columns_of(table, components, "weights").dropna(how="all")
    if found := _first_cell(table < 0):
        raise DataError(
            f"weights: {found} is negative. Make it positive and give the component sign -1 in "
            "structure."
        )
    if found := _first_cell(series[[series.columns[0], *components]] <= 0):
        raise DataError(
            f"series: {found} is zero or negative, but basket weights need positive series. "
            "Leave a missing value empty, or supply current-price values in place of weights."
        )
    published = series[components].reindex(table.index).notna()
    if found := _first_cell(table.isna() & table.notna().cummax() & published):
        raise DataError(f"weights: {found} is empty. Enter its weight, or 0 if it has none.")
    for approach, members in structure.groupby("approach")["series"]:
        totals = table[list(members)].sum(axis=1)
        if (totals == 0).any():
            raise DataError(
                f"weights: the row for {period_label(totals.idxmin())} gives '{approach}' no "
                "weight at all. Fill it in or remove it."
            )
    return table


def tidy_nominal(
    nominal: pd.DataFrame, series: pd.DataFrame, structure: pd.DataFrame
) -> pd.DataFrame:
    """The components at current prices, after the headline if it is given."""
    table = _numeric_table(nominal, "nominal")
    if frequency_of(table.index) != frequency_of(series.index):
        raise DataError(
            f"nominal is {frequency_of(table.index)} but series is "
            f"{frequency_of(series.index)}. Supply both at one frequency."
        )
    headline = [name for name in series.columns[:1] if name in table.columns]
    table = table.reindex(series.index)
    headline = [name for name in headline if table[name].notna().any()]
    return _columns_of(table, [*headline, *structure["series"]], "nominal")


def _numeric_table(
    table: pd.DataFrame, name: str, weights_for: pd.PeriodIndex | None = None
) -> pd.DataFrame:
    if table.empty:
        raise DataError(f"{name} has no rows of data. Add a row for each period.")
    periods = _periods(table.index, name, weights_for)
    if periods.has_duplicates:
        repeated = map(period_label, periods[periods.duplicated()].unique())
        raise DataError(f"{name} has more than one row for {listed(repeated)}. Keep one.")
    table = table.set_axis(periods).set_axis(_unique_names(table.columns, name), axis=1)
    all_numeric = all(map(pd.api.types.is_float_dtype, table.dtypes))
    numbers = table if all_numeric else table.apply(pd.to_numeric, errors="coerce")
    values = pd.DataFrame(numbers.to_numpy(float, na_value=np.nan), periods, table.columns)
    if found := _first_cell(table.notna() & ~(values.abs() < LARGEST)):
        raise DataError(f"{name}: {found} is not a usable number. Correct it or leave it empty.")
    return values.sort_index()


def _periods(index: pd.Index, name: str, weights_for: pd.PeriodIndex | None) -> pd.PeriodIndex:
    if weights_for is not None and index.dtype == weights_for.dtype:
        return index.rename("period")  # Already dated by their prices, even if annual.
    periods = []
    for label in index:
        period = parse_period(str(label))
        if period is None:
            raise DataError(f"{name}: '{label}' is not a period. Write {PERIOD_FORMS}.")
        if weights_for is not None and frequency_of(period) == "annual":
            period = (period - 1).asfreq(weights_for.freq, how="end")
        periods.append(period)
    expected = frequency_of(periods[0] if weights_for is None else weights_for)
    for period in periods:
        if frequency_of(period) != expected:
            raise DataError(
                f"{name}: {period_label(period)} is {frequency_of(period)}, but the data are "
                f"{expected}. Keep to one frequency."
            )
    return pd.PeriodIndex(periods, name="period")


def _unique_names(columns: pd.Index, table: str) -> pd.Index:
    names = pd.Index([str(name).strip() for name in columns])
    if "" in names:
        raise DataError(f"{table}: column {list(names).index('') + 1} has no name. Give it one.")
    if names.has_duplicates:
        repeated = listed(names[names.duplicated()].unique())
        raise DataError(f"{table} has more than one column {repeated}. Rename or remove one.")
    return names


def _columns_of(table: pd.DataFrame, wanted: list[str], name: str) -> pd.DataFrame:
    if missing := [column for column in wanted if column not in table.columns]:
        spare = [column for column in table.columns if column not in wanted]
        hint = f" {suggestion(missing[0], spare)}" if spare else ""
        raise DataError(f"{name} has no column for {listed(missing)}. Add or rename it.{hint}")
    table = table[wanted]
    if empty := list(table.columns[table.isna().all()]):
        raise DataError(f"{name} has no values for {listed(empty)}. Fill in the column.")
    return table


def _first_cell(faulty: pd.DataFrame) -> str:
    rows, columns = np.nonzero(faulty.to_numpy())
    if not len(rows):
        return ""
    return f"'{faulty.columns[columns[0]]}' in {period_label(faulty.index[rows[0]])}"


def _in_one_spelling(labels: pd.Series) -> pd.Series:
    """'Production' and 'PRODUCTION' are one approach or group, spelt the commoner way."""
    counts = Counter(labels)
    usual = {
        spelling(label): label for label in sorted(counts, key=lambda x: (counts[x], x)) if label
    }
    return labels.map(lambda label: usual[spelling(label)] if label else label)


def _approaches(table: pd.DataFrame) -> list[str]:
    given = list(table["approach"]) if "approach" in table.columns else [""] * len(table)
    if not any(given):
        return [DEFAULT_APPROACH] * len(table)
    if blank := [name for name, value in zip(table["series"], given, strict=True) if not value]:
        raise DataError(f"structure gives no approach for {listed(blank)}. Fill it in.")
    return given


def _signs(table: pd.DataFrame) -> list[int]:
    given = list(table["sign"]) if "sign" in table.columns else [""] * len(table)
    signs = []
    for name, text in zip(table["series"], given, strict=True):
        spelled = {"": "1", "+": "1", "-": "-1", "−": "-1"}.get(text, text)
        sign = np.fmin(*readings(spelled))
        if sign not in (1, -1):
            raise DataError(f"structure: the sign of '{name}' is '{text}'. Write 1 or -1.")
        signs.append(int(sign))
    return signs
