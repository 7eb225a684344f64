"""Parquet and Stata files as grids."""

import io
import re
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from partwise.errors import DataError, PartwiseError
from partwise.readers import limits
from partwise.readers.grid import Content, Grid
from partwise.readers.unpack import File
from partwise.readers.workbook import content_of

_PARQUET = b"PAR1"
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")


def is_frame(file: File) -> bool:
    is_parquet = file.content.startswith(_PARQUET) and b"\0" in file.content[:1000]
    return is_parquet or bool(_STATA.match(file.content))


def frame_grid(file: File) -> Grid:
    is_parquet = file.content.startswith(_PARQUET)
    try:
        frame, headers = _parquet(file) if is_parquet else _stata(file)
    except PartwiseError:
        raise
    except Exception as error:  # Neither library keeps to one kind of error for a bad file.
        raise DataError(
            f"{file.name} cannot be opened as a {'Parquet' if is_parquet else 'Stata'} file: it is "
            "damaged or cut short. Download it again, or save it as CSV."
        ) from error
    columns = [_contents(column) for _, column in frame.items()]
    return Grid.from_rows([*headers, *zip(*columns, strict=True)], file.name)


def _parquet(file: File) -> tuple[pd.DataFrame, list[Sequence[Content]]]:
    from pyarrow import parquet

    facts = parquet.read_metadata(io.BytesIO(file.content))
    limits.check_cells(facts.num_rows, facts.num_columns, file.name)
    groups = map(facts.row_group, range(facts.num_row_groups))
    limits.check_bytes(sum(group.total_byte_size for group in groups), file.name)
    frame = pd.read_parquet(io.BytesIO(file.content))
    index = frame.index
    if index.names != [None] or index.dtype != np.int64 or index.min() > 1000:  # Not row numbers.
        frame = frame.reset_index(names=[name or "" for name in index.names], allow_duplicates=True)
    levels = range(frame.columns.nlevels)
    return frame, [_contents(frame.columns.get_level_values(n).to_series()) for n in levels]


def _stata(file: File) -> tuple[pd.DataFrame, list[Sequence[Content]]]:
    with warnings.catch_warnings(), pd.read_stata(io.BytesIO(file.content), iterator=True) as data:
        warnings.simplefilter("ignore")
        labels, frame = data.variable_labels(), data.read()
    names = list(frame.columns)
    headers: list[Sequence[Content]] = [[labels[name] or name for name in names], names]
    return frame, headers if any(labels.values()) else [names]


def _contents(column: pd.Series) -> list[Content]:
    if column.dtype == np.float32:  # Widened as it is, 101.3 would be 101.30000305.
        column = column.astype(str).astype(float)
    codes, distinct = pd.factorize(column)
    contents = [*map(content_of, distinct.tolist()), ""]
    return [contents[code] for code in codes.tolist()]
