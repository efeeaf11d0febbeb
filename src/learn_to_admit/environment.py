"""The paper's problem as a Gymnasium environment (docs/gymnasium.md).

Importing this module registers it as `Admission-v0`.
"""

import math
from typing import Any

import numpy as np

from learn_to_admit.checked import real_number, whole_number
from learn_to_admit.errors import InputError, blame, unknown
from learn_to_admit.model.plain_queue import admit, advance, empty_queue
from learn_to_admit.model.service import service_law, service_time
from learn_to_admit.model.system import System
from learn_to_admit.policies.contract import FOREVER
from learn_to_admit.simulation.curve import Curve

try:
    import gymnasium
    from gymnasium import spaces
    from gymnasium.envs.registration import WrapperSpec
    from gymnasium.utils import RecordConstructorArgs
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "the environment needs Gymnasium, which is an extra: "
        "pip install 'learn-to-admit[gymnasium]', or in a checkout ./run pip install gymnasium",
        name=error.name,
    ) from None

BLOCK, ADMIT = 0, 1
HORIZON = 10_000
LONGEST_GAP = 30  # mean gaps, which one gap in 10¹³ exceeds; wrappers need a bound of a usable size
SETTINGS = (*System.model_fields, "service_rate", "service", "regret")

Observation = dict[str, Any]


class _Queue:
    """A queue, and a tally of what its jobs have earned."""

    def __init__(self, system: System) -> None:
        self.system, self.queue = system, empty_queue(system.servers, system.capacity)
        self.occupancy, self.admissions, self.profit = 0, 0, 0.0

    def advance(self, now: float) -> None:
        self.occupancy = advance(self.queue, now)

    def earn(self, now: float, service: float) -> float:
        """Admit a job that needs this much service, and return what it earns."""
        sojourn, _ = admit(self.queue, now, service)
        earned = self.system.reward - self.system.cost * sojourn
        self.occupancy += 1
        self.admissions += 1
        self.profit += earned
        return earned


class AdmissionEnv(gymnasium.Env[Observation, int | np.integer]):
    """Admit (1) or block (0) each job that arrives at a queue whose service rate is hidden.

    An observation has what the paper's dispatcher sees: the `occupancy` that the job finds, the
    time `elapsed` since the last arrival, and the occupancy `before`, which that arrival left.

    Parameters
    ----------
    horizon : int, default 10,000, or the `max_episode_steps` of `gymnasium.make`
        The number of arrivals after which an episode is truncated.
    reveal_reward : bool
        Whether admitting a job is rewarded at once with ``reward - cost * sojourn``. That gives
        its sojourn time away, which the paper's dispatcher never sees. If false, every reward is 0.
    render_mode : str, optional
        Ignored, since there is nothing to draw.
    **settings
        `service_rate`, which is required, and `servers`, `waiting_room`, `arrival_rate`, `cost`,
        `reward`, `service` and `regret`, all as in `simulate`. With ``service_rate=(low, high)``
        each episode draws its rate uniformly from that range.

    Attributes
    ----------
    system : System
        All that the paper's dispatcher knows beforehand.

    Examples
    --------
    >>> import gymnasium
    >>> env = gymnasium.make("learn_to_admit.environment:Admission-v0", service_rate=2.05)
    >>> observation, info = env.reset(seed=1)
    >>> observation, reward, terminated, truncated, info = env.step(0)
    >>> reward, info["regret"]
    (0.0, 1.0)
    """

    def __init__(
        self,
        *,
        horizon: int = HORIZON,
        reveal_reward: bool = True,
        render_mode: str | None = None,
        **settings: Any,
    ) -> None:
        for name in settings:
            if name not in SETTINGS:
                raise InputError(unknown("keyword", name, [*SETTINGS, "horizon", "reveal_reward"]))
        if not isinstance(reveal_reward, bool | np.bool_):
            raise InputError(f"must be True or False, not {reveal_reward!r}", "reveal_reward")
        with blame("horizon"):
            self._horizon = whole_number(horizon, 1, FOREVER)
        self._range = _range_of(settings.get("service_rate"))
        if self._range:  # a rate inside it, since an end or the middle may well be μ* itself
            settings["service_rate"] = np.interp(1 / math.e, (0, 1), self._range)
        self._curve = self._usual_curve = Curve(**settings)
        self._reveals_reward = reveal_reward
        self._law, self.system = service_law(self._curve.service), self._curve.system
        self._longest_gap = LONGEST_GAP / self.system.arrival_rate
        self.action_space = spaces.Discrete(2)
        self.observation_space = spaces.Dict(
            occupancy=spaces.Discrete(self.system.capacity + 1),
            before=spaces.Discrete(self.system.capacity + 1),
            elapsed=spaces.Box(0.0, self._longest_gap, shape=(1,), dtype=np.float64),
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Start with the first arrival, which finds the system empty.

        The option `service_rate` sets the rate of this episode.
        """
        chosen = dict(options or {})
        for name in chosen.keys() - {"service_rate"}:
            raise InputError(unknown("option", str(name), ["service_rate"]))
        super().reset(seed=seed)
        if rates := _range_of(chosen["service_rate"]) if chosen else self._range:
            chosen["service_rate"] = self.np_random.uniform(*rates)
        self._curve = self._usual_curve.changed(**chosen) if chosen else self._usual_curve
        self._best_limit = self._curve.limit
        # The benchmark knows the service rate, and meets the same jobs in a queue of its own.
        self._queue, self._benchmark = _Queue(self.system), _Queue(self.system)
        self._now, self._arrivals = 0.0, 0
        return self._observation(elapsed=0.0, before=0), self._info()

    def step(
        self, action: int | np.integer
    ) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Decide on the job at hand, and go on to the next. A full system blocks it either way."""
        if action not in (BLOCK, ADMIT):
            raise InputError(f"must be 0 to block or 1 to admit, not {action!r}", "action")
        # It is drawn for a blocked job too, so that with one seed all agents meet the same jobs.
        service = self._service_time()
        earned = 0.0
        if action == ADMIT and self._queue.occupancy < self.system.capacity:
            earned = self._queue.earn(self._now, service)
        if self._benchmark.occupancy < self._best_limit:
            self._benchmark.earn(self._now, service)
        self._arrivals += 1

        before = self._queue.occupancy
        elapsed = min(self.np_random.exponential(1 / self.system.arrival_rate), self._longest_gap)
        self._now += elapsed
        self._queue.advance(self._now)
        self._benchmark.advance(self._now)
        reward = earned if self._reveals_reward else 0.0
        truncated = self._arrivals >= self._horizon
        return self._observation(elapsed, before), reward, False, truncated, self._info()

    def _service_time(self) -> float:
        exponentials = self.np_random.standard_gamma(self._law.phases)
        length = service_time(self._law, exponentials, self.np_random.random())
        return length / self._curve.service_rate

    def _observation(self, elapsed: float, before: int) -> Observation:
        return {
            "occupancy": np.int64(self._queue.occupancy),
            "before": np.int64(before),
            "elapsed": np.array([elapsed]),
        }

    def _info(self) -> dict[str, Any]:
        """For judging an agent, which must not learn from it."""
        queue, benchmark = self._queue, self._benchmark
        if self._curve.regret == "reward":
            regret = benchmark.profit - queue.profit
        elif self._best_limit > 0:
            regret = benchmark.admissions - queue.admissions
        else:
            regret = queue.admissions
        return {
            "arrivals": self._arrivals,
            "admissions": queue.admissions,
            "profit": queue.profit,
            "regret": float(regret),
            "service_rate": self._curve.service_rate,
        }


class _HorizonFromTimeLimit(gymnasium.Wrapper[Any, Any, Any, Any], RecordConstructorArgs):
    """`gymnasium.make` tells its `max_episode_steps` to wrappers, and not to the environment."""

    def __init__(self, env: gymnasium.Env[Any, Any]) -> None:
        RecordConstructorArgs.__init__(self)
        super().__init__(env)
        spec, inner = env.spec, env.unwrapped
        if spec and "horizon" not in spec.kwargs and isinstance(inner, AdmissionEnv):
            inner._horizon = spec.max_episode_steps or HORIZON


def _range_of(rate: Any) -> tuple[float, float] | None:
    """None for a single rate."""
    if not (isinstance(rate, tuple | list) or np.ndim(rate)):
        return None
    with blame("service_rate"):
        ends = [real_number(end) for end in rate]
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(f"must be one rate, or a low and a higher one, not {rate!r:.60}")
    return ends[0], ends[1]


gymnasium.register(
    "Admission-v0",
    entry_point=f"{__name__}:AdmissionEnv",
    additional_wrappers=(
        WrapperSpec("_HorizonFromTimeLimit", f"{__name__}:_HorizonFromTimeLimit", {}),
    ),
)
