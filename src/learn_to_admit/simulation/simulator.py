"""A curve made ready to run: its plan, its compiled engine, and the threads that share its runs."""

import os
import warnings
from collections.abc import Callable
from functools import cached_property
from multiprocessing.pool import ThreadPool
from typing import Any, NamedTuple

import numpy as np

from learn_to_admit.compiler import NotCompilable, compiled
from learn_to_admit.errors import Note
from learn_to_admit.model.service import ServiceLaw
from learn_to_admit.model.stationary import Floats
from learn_to_admit.policies.contract import Policy
from learn_to_admit.policies.loading import policy_faults, policy_name
from learn_to_admit.simulation import benchmark
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.engine import Run, simulate_runs
from learn_to_admit.simulation.plan import Plan, make_plan, needs_twin

BLOCKS_A_THREAD = 40  # enough to balance the threads and to show progress


class Runs(NamedTuple):
    """Per-run results, as [run, checkpoint] arrays."""

    regret: Floats
    wrong: Floats


class _AdmitAll(Policy):
    def admit_probability(self, occupancy: int, arrival: int) -> float:
        return 1.0


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Simulator:
    """Runs a resolved curve. Run number i gives the same result however the runs are divided."""

    def __init__(
        self, curve: Curve, horizon: int, seed: int, interpreted: Policy | None = None
    ) -> None:
        """`interpreted` is a policy to run as plain Python, in place of the curve's own."""
        self.curve = curve
        self.plan = make_plan(curve, horizon, seed)
        self._blank_run = Run(ServiceLaw(curve.service))
        self._policy = interpreted or curve.build_policy()
        self._engine = simulate_runs if interpreted else self._engine_for(self._policy)
        self.is_compiled = self._engine is not simulate_runs

    def run(
        self, numbers: range, jobs: int = 1, advance: Callable[[int], None] = lambda runs: None
    ) -> Runs:
        """Simulate the runs with these `numbers`, telling `advance` of each block that ends."""
        runs = self._zeros(len(numbers))
        baseline = self._baseline
        size = -(-len(numbers) // (BLOCKS_A_THREAD * jobs))

        def run_block(start: int) -> int:
            block = Runs(*(array[start : start + size] for array in runs))
            self._fill(self.plan, numbers[start], block)
            block.regret[:] += baseline(numbers[start], len(block.regret))
            return len(block.regret)

        # This pool's threads are daemons, so Ctrl-C need not wait for a block to end.
        with ThreadPool(jobs if self.is_compiled else 1) as pool:
            for finished in pool.imap_unordered(run_block, range(0, len(numbers), size)):
                advance(finished)
        return runs

    def steps_taken(self, run: int, most_steps: int) -> int:
        """How many arrivals one run really steps, if it is cut off at about `most_steps`."""
        plan = self.plan._replace(most_steps=most_steps, sample_every=np.inf)
        return self._fill(plan, run, self._zeros(1))

    @cached_property
    def _baseline(self) -> Callable[[int, int], Floats | float]:
        """The benchmark's payoff in `count` runs from `first`, where the engine only counts."""
        if needs_twin(self.curve):
            twin_engine = self._engine_for(_AdmitAll(self.curve.system))

            def twin_payoffs(first: int, count: int) -> Floats:
                twin = self._zeros(count)
                twin_engine(*self._arguments(_AdmitAll(self.curve.system), self.plan, first, twin))
                return -twin.regret

            return twin_payoffs
        if not self.plan.counts:
            return lambda first, count: 0.0
        expected = benchmark.expected_payoffs(self.curve, self.plan.checkpoints)
        return lambda first, count: expected

    def _fill(self, plan: Plan, first: int, runs: Runs) -> int:
        with policy_faults(policy_name(self.curve.policy)):
            return self._engine(*self._arguments(self._policy, plan, first, runs))

    def _zeros(self, count: int) -> Runs:
        shape = (count, len(self.plan.checkpoints))
        return Runs(np.zeros(shape), np.zeros(shape))

    def _arguments(self, policy: Policy, plan: Plan, first: int, runs: Runs) -> tuple[Any, ...]:
        # The padding keeps two threads' queues off one cache line.
        remaining = np.zeros(plan.capacity + 32)[16:-16]
        return self._blank_run, policy, plan, first, remaining, *runs

    def _engine_for(self, policy: Policy) -> Callable[..., int]:
        try:
            return compiled(simulate_runs, *self._arguments(policy, self.plan, 0, self._zeros(1)))
        except NotCompilable as reason:
            name = policy_name(self.curve.policy)
            message = (
                f"{name} runs as plain Python, several hundred times slower, because: {reason}"
            )
            warnings.warn(message, Note, stacklevel=2)
            return simulate_runs
