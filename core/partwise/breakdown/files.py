"""Breakdowns on disk: a folder, or a zip of one."""

import io
import tomllib
import zipfile
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import tomli_w

from partwise.breakdown.definition import Breakdown
from partwise.errors import DataError, suggestion
from partwise.periods import period_label

EXAMPLES = ("us-cpi", "italy-gdp", "us-gdp")
_EXAMPLES_FOLDER = Path(__file__).parent.parent / "examples"
_ABOUT = ("title", "kind", "seasonally_adjusted", "source", "notes")


def load(source: str | Path) -> Breakdown:
    """Read a bundled example by name, or a breakdown by its path."""
    path = _EXAMPLES_FOLDER / source if source in EXAMPLES else Path(source)
    if path.is_dir():
        return _from_files({file.name: file.read_bytes() for file in path.glob("*.*")})
    if not path.exists():
        raise DataError(f"There is no breakdown '{source}'. {suggestion(str(source), EXAMPLES)}")
    return from_zip(path.read_bytes())


def from_zip(content: bytes) -> Breakdown:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _from_files({Path(name).name: archive.read(name) for name in archive.namelist()})


def to_zip(breakdown: Breakdown) -> bytes:
    """The breakdown as a zip that `from_zip` reads back exactly."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("series", "weights", "nominal"):
            if (table := getattr(breakdown, name)) is not None:
                archive.writestr(f"{name}.csv", table.rename(index=period_label).to_csv())
        archive.writestr("structure.csv", breakdown.structure.to_csv(index=False))
        about = {key: getattr(breakdown, key) for key in _ABOUT}
        archive.writestr("about.toml", tomli_w.dumps(about))
    return buffer.getvalue()


def _from_files(files: Mapping[str, bytes]) -> Breakdown:
    def table(name: str) -> pd.DataFrame | None:
        if name not in files:
            return None
        return pd.read_csv(io.BytesIO(files[name]), index_col=0)

    if "series.csv" not in files:
        raise DataError("The breakdown has no series.csv. Add it.")
    structure = None
    if "structure.csv" in files:
        structure = pd.read_csv(io.BytesIO(files["structure.csv"]), dtype=str, na_filter=False)
    return Breakdown(
        table("series.csv"),
        structure,
        weights=table("weights.csv"),
        nominal=table("nominal.csv"),
        **tomllib.loads(files.get("about.toml", b"").decode()),
    )
