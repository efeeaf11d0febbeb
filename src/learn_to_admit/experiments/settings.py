"""How much to simulate. The defaults are those of the full replication."""

from typing import Annotated, Any, Literal

from learn_to_admit.checked import Between, Checked, Seed
from learn_to_admit.errors import InputError
from learn_to_admit.simulation.curve import Estimator
from learn_to_admit.simulation.scenarios.jobs import USUAL_HORIZON

Horizon = Annotated[int, Between(1, 10**18)]
RunCount = Annotated[int, Between(2, 10**7)]


class Settings(Checked):
    runs: RunCount = 2500
    horizon: Horizon = 10**6
    seed: Seed = 1
    band: Literal["sem", "std", "quantiles"] = "sem"
    estimator: Estimator | None = None  # for every curve, in place of its own

    def overridden(self, **overrides: Any) -> "Settings":
        return Settings(**dict(self) | overrides)

    def for_scenario(self) -> "Settings":
        """No arrival of a scenario is skipped, so its horizon is shorter unless one was chosen."""
        return (
            self if "horizon" in self.model_fields_set else self.overridden(horizon=USUAL_HORIZON)
        )


def require_band(band: str, are_all_scenarios: bool) -> None:
    if band == "quantiles" and not are_all_scenarios:
        raise InputError(
            "quantiles are for scenarios alone, as the runs of other curves hold what each wrong "
            "decision is expected to lose, and not their realised regret",
            "band",
        )
