"""A curve made ready to run: its plan, its compiled engine, and the threads that share its runs."""

import math
import multiprocessing
import os
import threading
import warnings
from collections.abc import Callable
from functools import cached_property
from multiprocessing.pool import ThreadPool
from typing import Any, NamedTuple

import numpy as np

from learn_to_admit.compiler import NotCompilable, compiled
from learn_to_admit.compiler.records import LARGEST_RECORD
from learn_to_admit.errors import Note
from learn_to_admit.model.stationary import Floats
from learn_to_admit.policies.contract import Policy
from learn_to_admit.policies.loading import policy_faults, policy_name
from learn_to_admit.simulation import benchmark
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.draws import empty_draws
from learn_to_admit.simulation.engine import Run, simulate_runs
from learn_to_admit.simulation.ledger import Runs
from learn_to_admit.simulation.plan import Plan, make_plan, may_end_early, needs_twin
from learn_to_admit.simulation.queue import LANES, empty_queues

BLOCKS_A_THREAD = 20  # enough to balance the threads and to show progress
REPLAYED_STEPS = 5000


class Pilot(NamedTuple):
    steps: int
    arrivals: int  # those skipped as well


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
        policy, name = interpreted or curve.build_policy(), policy_name(curve.policy)
        self._engine = _Engine(policy, name, self.plan, compile=interpreted is None)
        self.is_compiled = self._engine.is_compiled

    def run(
        self, numbers: range, jobs: int = 1, advance: Callable[[int], None] = lambda runs: None
    ) -> Runs:
        """Simulate the runs with these `numbers`, and tell `advance` how many more ended."""
        runs, baseline = _zeros(self.plan, len(numbers)), self._baseline
        size = LANES  # unless runs end unevenly, when a lane needs more runs to go on to
        if may_end_early(self.curve):
            size *= math.ceil(len(numbers) / (LANES * BLOCKS_A_THREAD * jobs))

        def run_block(start: int) -> int:
            block = Runs(*(array[start : start + size] for array in runs))
            self._engine.fill(self.plan, numbers[start], block)
            block.regret[:] += baseline(numbers[start], len(block.regret))
            return len(block.regret)

        with _threads(jobs if self.is_compiled else 1) as pool:
            blocks, left = (
                pool.imap_unordered(run_block, range(0, len(numbers), size)),
                len(numbers),
            )
            while left:
                try:
                    finished = blocks.next(timeout=1)
                except multiprocessing.TimeoutError:
                    finished = 0
                left -= finished
                advance(finished)
        return runs

    def pilot(self, run: int, most_steps: int) -> Pilot:
        """How far one run gets, if it is cut off at `most_steps`."""
        plan = self.plan._replace(most_steps=most_steps, sample_every=math.inf)
        with _threads(1) as pool:
            return Pilot(*pool.apply(self._engine.fill, (plan, run, _zeros(plan, 1))))

    @cached_property
    def _baseline(self) -> Callable[[int, int], Floats | float]:
        """The benchmark's payoff in `count` runs from `first`, where the engine only counts."""
        if needs_twin(self.curve):
            twin = _Engine(_AdmitAll(self.curve.system), "the benchmark", self.plan)

            def twin_payoffs(first: int, count: int) -> Floats:
                runs = _zeros(self.plan, count)
                twin.fill(self.plan, first, runs)
                return -runs.regret

            return twin_payoffs
        if not self.plan.counts:
            return lambda first, count: 0.0
        expected = benchmark.expected_payoffs(self.curve, self.plan.checkpoints)
        return lambda first, count: expected


class _Engine:
    """The engine for one policy: compiled if it can be, and otherwise plain Python."""

    def __init__(self, policy: Policy, name: str, plan: Plan, compile: bool = True) -> None:
        self._blanks, self._name = (Run(), policy), name
        self._simulate: Callable[..., tuple[int, int]] = simulate_runs
        try:
            if compile:
                self._simulate = compiled(simulate_runs, *self._arguments(plan, 0, _zeros(plan, 1)))
        except NotCompilable as reason:
            message = f"{name} runs as plain Python, hundreds of times slower, because {reason}"
            warnings.warn(message, Note, stacklevel=2)
        self.is_compiled = self._simulate is not simulate_runs

    def fill(self, plan: Plan, first: int, runs: Runs) -> tuple[int, int]:
        with policy_faults(self._name):
            try:
                return self._simulate(*self._arguments(plan, first, runs))
            except Exception:
                if self.is_compiled:  # only plain Python can name the line, if it gets that far
                    brief = plan._replace(most_steps=REPLAYED_STEPS)
                    simulate_runs(*self._arguments(brief, first, _zeros(plan, LANES)))
                raise

    def _arguments(self, plan: Plan, first: int, runs: Runs) -> tuple[Any, ...]:
        return *self._blanks, plan, empty_queues(plan.capacity), empty_draws(), first, runs


def _zeros(plan: Plan, count: int) -> Runs:
    shape = (count, len(plan.checkpoints))
    return Runs(np.zeros(shape), np.zeros(shape))


def _threads(count: int) -> ThreadPool:
    """Daemons, so that Ctrl-C waits for no block, with stack room for every lane's policy."""
    usual = threading.stack_size(4 * LANES * LARGEST_RECORD)
    try:
        return ThreadPool(count)
    finally:
        threading.stack_size(usual)
