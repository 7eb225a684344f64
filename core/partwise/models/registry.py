"""The models by name. A new model is one file, and one line here."""

from partwise.models.autoregression import Autoregression
from partwise.models.last_year import LastYear
from partwise.models.protocol import Model
from partwise.models.random_walk import RandomWalk

MODELS: dict[str, Model] = {
    "rw": RandomWalk(),
    "ao": LastYear(),
    "ar": Autoregression(),
    "ar1": Autoregression(1),
    "ar2": Autoregression(2),
    "ar3": Autoregression(3),
    "ar4": Autoregression(4),
}

DEFAULT_POOL = ("ar", "ao")
