"""What a policy is told, what it must answer, and the shortcuts that it may offer."""

import math

from learn_to_admit.model.system import System

FOREVER = 2 * 10**18  # more arrivals than any horizon, and still far from overflowing


class Policy:
    """Subclass this, keep the state in attributes, and define `admit_probability`.

    At each arrival the policy hears `observe`, is asked `admit_probability` if there is room, and
    hears `decided`. It draws no random numbers: whoever runs it tosses the coin.
    """

    def __init__(self, system: System) -> None:
        """Set up the state. Keyword arguments that a subclass adds are the policy's options."""

    def observe(self, elapsed: float, before: int, after: int) -> None:
        """The occupancy fell from `before` to `after` in the time `elapsed` since the last look."""

    def admit_probability(self, occupancy: int, arrival: int) -> float:
        """The chance of admitting arrival number `arrival` (from 1). It must change no state."""
        raise NotImplementedError

    def decided(self, occupancy: int, admitted: bool) -> None:
        """An arrival that found `occupancy` jobs was admitted, or was not."""

    # The next two are optional, and only a simulation calls them.

    def idle_blocks(self, arrival: int, draw: float) -> int:
        """How many arrivals in a row, from `arrival` on, an empty system blocks before admitting.

        `draw` is exponential with mean 1. The policy hears nothing of the skipped arrivals, so
        define this only if they would teach it nothing.
        """
        return 0

    def log_risk(self, service_rate: float, limit: int) -> float:
        """The log of a proven bound on the chance that any one later decision is wrong.

        Right is to admit exactly below `limit` jobs. This is called on a copy that is then thrown
        away, so the true `service_rate` cannot reach a decision.
        """
        return 0.0

    def _foresee(self, sojourn: float) -> None:
        """How long the job would stay if admitted. Only R-learning may listen, as in the paper."""


def overrides(policy: type[Policy], method: str) -> bool:
    return getattr(policy, method) is not getattr(Policy, method)


def geometric_blocks(admit_probability: float, draw: float) -> int:
    """`idle_blocks` for a policy whose chance of admitting stays the same while it waits."""
    if admit_probability >= 1.0:
        return 0
    hazard = -math.log1p(-admit_probability)
    return int(draw / hazard) if draw < hazard * FOREVER else FOREVER


def log_sign_change(score: float, at_rate: float, service_rate: float) -> float:
    """For `log_risk`: bounds the chance that the score taken at `at_rate` ever has the wrong sign.

    exp(−(μ − at_rate)·score) is a supermartingale, so this is Ville's inequality.
    """
    return -(service_rate - at_rate) * score
