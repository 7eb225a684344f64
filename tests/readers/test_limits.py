"""Past the limits a file is refused before it is unpacked or laid out."""

import gzip
import io
import struct
import zipfile

import pytest

from partwise.breakdown.files import from_files
from partwise.errors import DataError
from partwise.readers import File, limits, read
from tests.readers.layouts import workbook, zipped

TABLE = b",A\n2023,1\n2024,2\n"


@pytest.fixture
def one_megabyte(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", limits.MEGABYTE)


def test_the_limits_are_at_least_those_promised():
    assert limits.MAX_BYTES >= 100 * 2**20
    limits.check_breakdown_size(2000, 1200, "series")


@pytest.mark.usefixtures("one_megabyte")
@pytest.mark.parametrize(
    "pack",
    [
        bytes,
        gzip.compress,
        lambda content: zipped({"t.csv": content}),
        lambda content: zipped({"xl/workbook.xml": content}),
        lambda content: zipped({f"{n}.gz": gzip.compress(content[:400_000]) for n in range(5)}),
    ],
)
def test_too_many_bytes(pack):
    with pytest.raises(limits.LimitError, match="limit of 1 MB unpacked"):
        read(File("t", pack(TABLE + b"\n" * 2_000_000)))


@pytest.mark.usefixtures("one_megabyte")
def test_a_zip_that_understates_its_size():
    honest = zipped({"t.csv": b"\n" * 2_000_000})
    understated = honest.replace(struct.pack("<I", 2_000_000), struct.pack("<I", 20))
    with pytest.raises(DataError, match="damaged"):
        read(File("t.zip", understated))


def test_archives_without_end():
    content = TABLE
    for _ in range(limits.MAX_NESTING + 1):
        content = zipped({"again.zip": content})
    with pytest.raises(limits.LimitError, match="archives inside archives"):
        read(File("t.zip", content))
    with pytest.raises(limits.LimitError, match="2,000 files"):
        read(File("t.zip", zipped({f"{n}.csv": "" for n in range(2001)})))


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("xlsx", b'r="B2"', b'r="XFD1048576"'),
        ("ods", b"<table:table-row", b'<table:table-row table:number-rows-repeated="90000000"'),
    ],
)
def test_a_small_workbook_that_spans_a_vast_sheet(kind, old, new):
    with zipfile.ZipFile(io.BytesIO(workbook(kind, {"S": [["", "A"], [2023, 1]]}))) as book:
        vast = zipped({name: book.read(name).replace(old, new) for name in book.namelist()})
    with pytest.raises(limits.LimitError, match="cells"):
        read(File(f"t.{kind}", vast))


def test_ragged_text_that_spans_a_vast_sheet():
    with pytest.raises(limits.LimitError, match="cells"):
        read(File("t.csv", b"period," + b"," * 100_000 + b"\n1" * 1000))


def test_too_many_components_or_periods():
    wide = "period," + ",".join(f"s{n}" for n in range(2502)) + "\n2024" + ",1" * 2502
    with pytest.raises(limits.LimitError, match="2,501 components"):
        from_files([File("series.csv", wide.encode())])
    with pytest.raises(limits.LimitError, match="mistyped year"):
        from_files([File("series.csv", b"period,A,B\n1724-01,1,1\n2024-02,1,1")])
