"""From series and their structure to a clean history with level weights."""

from partwise.breakdown.as_published import without_vintages
from partwise.breakdown.files import EXAMPLES, example_scenario, example_title, to_workbook, to_zip
from partwise.breakdown.hierarchy import HEADLINE, Hierarchy
from partwise.breakdown.revisions import first_releases, growth_by_vintage, revisions_sentence
from partwise.breakdown.vintage_files import with_vintage_files
