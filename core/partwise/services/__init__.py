"""From a source's name and public codes to a breakdown, by way of a statistical service."""

from partwise.breakdown.provenance import FRED, GDP, HICP
from partwise.services.areas import AREAS
from partwise.services.connection import FRED_SERVICE, Access, FetchError
from partwise.services.fetching import (
    Fetched,
    fetch_breakdown,
    fetch_drivers,
    fetch_update,
    services_of,
)
from partwise.services.fred import NAMED_SERIES
