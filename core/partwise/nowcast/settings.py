"""A scenario's choices about the nowcast."""

from typing import Literal

from pydantic import Field

from partwise.settings import Settings

NowcastMethod = Literal["both", "bridge", "factor"]
NOWCAST_LABELS: dict[NowcastMethod, str] = {
    "both": "Both",
    "bridge": "Bridge equations",
    "factor": "Factor model",
}


class Nowcast(Settings):
    """How monthly indicators inform the current and the next quarter of every series.

    Quarterly volumes or values with monthly drivers get the default unasked. The factor model
    follows Giannone, Reichlin and Small (2008). docs/nowcast.md has the method.

    Args:
        method: "bridge", "factor", or "both" for their mean.
        reliability: 1 counts as much as one of the models, and 0 ignores it.
        indicators: The drivers that it reads. By default the monthly ones that are not named
            under `pass_through` or in a conversion.

    Example:
        >>> pw.Scenario(nowcast=pw.Nowcast(method="factor")).nowcast.reliability
        20.0
    """

    method: NowcastMethod = "both"
    reliability: float = Field(20.0, ge=0, le=1e12)
    indicators: tuple[str, ...] | None = None
