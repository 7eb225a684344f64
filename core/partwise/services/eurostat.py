"""Eurostat's JSON-stat replies, as tables by code."""

import json
from collections.abc import Mapping, Sequence

import pandas as pd

from partwise.errors import DataError
from partwise.periods import Frequency
from partwise.readers import File, ReadOptions, read
from partwise.services.connection import EUROSTAT_SERVICE, Access, FetchError, ask, unreadable


def cube(
    access: Access, dataset: str, frequency: Frequency, wanted: Mapping[str, Sequence[str]]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """A column for each combination of codes, a level for each of `wanted`; and the codes' labels.

    Whatever was not asked for is dropped, so another country's figures cannot pass for these.
    """
    query = {"format": "JSON", "lang": "EN", **wanted}
    reply = ask(EUROSTAT_SERVICE, access, f"statistics/1.0/data/{dataset}", query)
    nothing = FetchError(
        f"Eurostat has no data in {dataset} for {wanted['geo'][0]}. Check the area. If it is "
        "right, the dataset or its codes may have been replaced: download the data as a file."
    )
    if not reply.get("value"):
        raise nothing
    labels: dict[str, str] = {}
    columns = {}
    try:
        for key, dimension in reply["dimension"].items():
            dimension["label"] = key
            if key != "time":  # Without their labels, the reader names series by code.
                category = dimension["category"]
                own = category.pop("label", {})
                category.setdefault("index", list(own))
                labels |= {code: str(label) for code, label in own.items() if key in wanted}
        file = File(f"{dataset}.json", json.dumps(reply).encode())
        for one in read(file, options=ReadOptions(frequency=frequency)).series:
            codes = tuple(one.dimensions[key] for key in wanted)
            is_wanted = all(code in some for code, some in zip(codes, wanted.values(), strict=True))
            if is_wanted and one.span and one.frequency == frequency:
                if codes in columns:
                    raise unreadable(EUROSTAT_SERVICE)
                columns[codes] = one.values
    except (DataError, LookupError, TypeError, AttributeError):
        raise unreadable(EUROSTAT_SERVICE) from None
    if not columns:
        raise nothing
    return pd.concat(columns, axis=1).sort_index().dropna(how="all"), labels
