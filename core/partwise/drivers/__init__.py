"""Drivers: what was known of them at an origin, and how they pass through to components."""

from partwise.drivers.edits import (
    Offer,
    drivers_in_words,
    likely_driver,
    read_offer,
    with_driver,
    with_driver_copied,
    without_driver,
)
from partwise.drivers.spare import spare_files
