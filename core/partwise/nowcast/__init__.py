"""The nowcast: what monthly indicators say about the current and the next quarter."""

from partwise.nowcast.settings import NOWCAST_LABELS
