"""The chances 1/f(α), and how many explorations a sum must take in."""

import math

import numpy as np

from learn_to_admit.errors import InputError
from learn_to_admit.exact.gap import Array, Gap
from learn_to_admit.exact.inversion import DAMPING
from learn_to_admit.policies.exploration import (
    DEFAULT_EXPLORATION,
    make_exploration,
)
from learn_to_admit.user_code.loading.files import policy_faults
from learn_to_admit.user_code.loading.functions import function_name

MOST_EXPLORATIONS = 100_000
LARGEST_LOG_F = 600  # floating point ends at e^709
SPARE = 8  # explorations beyond an estimate that holds only for large α
NEGLIGIBLE = 14  # a term of e^−14 times the sum, or less


class Explorations:
    def __init__(self, gap: Gap) -> None:
        self.gap = gap
        self.choice = gap.curve.exploration or DEFAULT_EXPLORATION
        self._function = make_exploration(self.choice)
        self._log_f: list[float] = []

    def chances(self, count: int) -> Array:
        """1/f(α), for α = 0 … count."""
        self.log_f(count)
        return np.asarray(np.exp(-np.array(self._log_f[: count + 1])))

    def log_f(self, alpha: int) -> float:
        while len(self._log_f) <= alpha:
            self._log_f.append(self._evaluate(len(self._log_f)))
        return self._log_f[alpha]

    def with_wrong_signs(self, last: float) -> int:
        """After so many, a wrong sign is too rare to matter by arrival `last`."""
        # Above μ*, one wrong sign may block all the arrivals that are left.
        rarity = NEGLIGIBLE + math.log(1000 * last) if self.gap.above else NEGLIGIBLE
        return SPARE + math.ceil(rarity / self.gap.mistake_rate)

    def by_arrival(self, last: float) -> int | None:
        """More than can matter by this arrival, by Chernoff's bound. None if they are too many."""
        s = DAMPING / last
        per_job = math.log1p(math.expm1(s) / self.gap.falls[1, 0])
        enough = self.with_wrong_signs(last) if self.gap.above else math.inf
        rarity = 0.0  # −ln E z^(the arrivals that the explorations so far take, at the least)
        for alpha in range(MOST_EXPLORATIONS):
            wait = math.exp(min(self.log_f(alpha), LARGEST_LOG_F))
            rarity += per_job + math.log1p(-math.expm1(-s) * (wait - 1))
            if rarity > DAMPING + NEGLIGIBLE or alpha >= enough:
                return alpha + 1
        return None

    def in_limit(self) -> int | None:
        """As many as matter to the limit above μ*, or None if its terms are not seen to die out.

        Exploration α is needed with a chance of the order of α^(−3/2) e^(−κα), and costs f(α).
        """
        log_f: list[float] = []
        try:
            while len(log_f) < MOST_EXPLORATIONS and self.log_f(len(log_f)) < LARGEST_LOG_F:
                log_f.append(self.log_f(len(log_f)))
        except InputError:  # a user's f need not be defined beyond the horizon
            return None
        counts = np.arange(len(log_f))
        terms = np.array(log_f) - self.gap.mistake_rate * counts - 1.5 * np.log1p(counts)
        tails = np.logaddexp.accumulate(terms[::-1])[::-1]
        count = SPARE + int(np.count_nonzero(tails > tails[:1] - NEGLIGIBLE))
        return count if count < 0.9 * len(log_f) else None

    def _evaluate(self, alpha: int) -> float:
        name = function_name(self.choice)
        with policy_faults(name), np.errstate(over="ignore"):
            try:
                value = self._function.log_f(alpha)
            except OverflowError:
                return math.inf
        if math.isnan(value):
            raise InputError(f"{name} must give a number, but f({alpha}) is nan", "exploration")
        return value
