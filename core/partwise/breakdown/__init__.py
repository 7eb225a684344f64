"""From series and their structure to a clean history with level weights."""

from partwise.breakdown.files import EXAMPLES, example_scenario, example_title, to_workbook, to_zip
from partwise.breakdown.hierarchy import HEADLINE, Hierarchy
