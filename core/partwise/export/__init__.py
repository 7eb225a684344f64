"""Slides, and the files that carry a forecast into a meeting."""

from partwise.export.agenda import AGENDA_KEY, DECIMALS, Agenda, moved
from partwise.export.briefing import Briefing
from partwise.export.cover import Cover
from partwise.export.credit import PRODUCT, chart_config, credit_line, file_stem, one_line
from partwise.export.figure import slide_config, slide_figure
from partwise.export.files import MEDIA_TYPES, Format, export
from partwise.export.frozen_files import FrozenCover, export_round
from partwise.export.frozen_slides import slides_of_round
from partwise.export.markup import figures_markup, footer_markup, heading_markup
from partwise.export.record_slide import recent_record
from partwise.export.slide import Slide
from partwise.export.template import open_template, saved
from partwise.export.topics import (
    BANDS_RECORD,
    chosen_topics,
    computed_slides,
    fan_series,
    is_outdated,
    is_ready,
    needs_record,
    outdated_titles,
    retitled,
    shown_topics,
    topics_of,
)
from partwise.export.trials import trials_of
from partwise.export.web import web_file
