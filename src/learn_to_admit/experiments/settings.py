"""How much to simulate. The defaults are those of the full replication."""

from typing import Annotated, Any, Literal

from learn_to_admit.checked import Between, Checked, Seed
from learn_to_admit.simulation.curve import Estimator

Horizon = Annotated[int, Between(1, 10**18)]
RunCount = Annotated[int, Between(2, 10**7)]


class Settings(Checked):
    runs: RunCount = 2500
    horizon: Horizon = 10**6
    seed: Seed = 1
    band: Literal["sem", "std"] = "sem"
    estimator: Estimator | None = None  # for every curve, in place of its own

    def overridden(self, **overrides: Any) -> "Settings":
        return Settings(**dict(self) | overrides)
