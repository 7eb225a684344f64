"""From series found in downloads to a checked breakdown, and from next month's to its update."""

from partwise.assembly.choice import Choice
from partwise.assembly.core_measure import (
    STANDARD_GROUPINGS,
    offers_standard_groupings,
    with_standard_groupings,
)
from partwise.assembly.diagnosis import Diagnosis
from partwise.assembly.draft import Draft, draft_of
from partwise.assembly.editing import (
    APPROACH,
    COMPANION,
    GIVEN_AS,
    GIVEN_AS_LABELS,
    NAME,
    ROLE,
    ROLE_LABELS,
    SIGN,
    SIGN_LABELS,
    WEIGHT,
    as_table,
    grouping_column,
    mended,
    recipe_of,
    remade,
    remedy_for,
    with_edits,
    with_grouping,
    with_headline,
)
from partwise.assembly.finding import Change
from partwise.assembly.health import Health, examine, serious_findings
from partwise.assembly.intake import Intake, Trouble, take_in
from partwise.assembly.labels import numbered, searchable_names
from partwise.assembly.parent_list import parent_lists
from partwise.assembly.proposal import usual_depth
from partwise.assembly.recipe import Pick, Recipe, Weighting
from partwise.assembly.shares import shares_of
from partwise.assembly.shelves import Shelf
from partwise.assembly.short_list import Proposal, by_promise, shortlist
from partwise.assembly.template import blank_template
from partwise.assembly.update import Update, replacement, with_release
