"""Real data that may not be committed lives in a folder beside the checkout."""

from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
EXAMPLES = ["us-cpi", "us-gdp", "italy-gdp"]
BREAKDOWNS = [
    "australia-gdp",
    "euro-area-gdp",
    "france-gdp",
    "france-hicp",
    "germany-gdp",
    "uk-cpi",
    "uk-cpi-85",
    "uk-gdp",
    "us-pce",
    "us-pce-200",
]


def shared_path(*parts):
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"needs shared/{'/'.join(parts)} beside the checkout")
    return path


def source_of(name):
    """What `partwise.load` takes for a bundled example or a shared breakdown."""
    return name if name in EXAMPLES else shared_path("breakdowns", name)
