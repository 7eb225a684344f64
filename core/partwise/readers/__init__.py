"""A downloaded file, or pasted cells, to named series."""

from partwise.readers.found import FoundSeries, Reading
from partwise.readers.limits import MAX_BYTES, MAX_COMPONENTS, MAX_PERIODS, MEGABYTE
from partwise.readers.options import FIRST_MONTHS, AmbiguityError, LayoutError, ReadOptions
from partwise.readers.pointing import Layout
from partwise.readers.preview import Preview, Previews, outline
from partwise.readers.reading import read, read_table
from partwise.readers.unpack import File

__all__ = [
    "AmbiguityError",
    "File",
    "FoundSeries",
    "Layout",
    "ReadOptions",
    "Reading",
    "read",
    "read_table",
]
