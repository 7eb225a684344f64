"""Where the dashboard's pictures, styles and scripts are, in a checkout and in the wheel."""

from pathlib import Path

ASSETS = Path(__file__).resolve().parents[2] / "assets"
