"""The paper's system in other tools, written as their own users would write it.

Each function simulates about `arrivals` arrivals, and returns how many it did. SimPy and Ciw admit
every job and learn nothing, so they do less work than the engine that they are compared with.
"""

import random
from collections.abc import Iterator
from typing import Any

import ciw
import numba
import numpy as np
import simpy

SERVERS, ARRIVAL_RATE, SERVICE_RATE, THRESHOLD = 5, 5.0, 2.05, 1.3
NUMPY_RUNS = 2500


def with_simpy(arrivals: int) -> int:
    draw = random.Random(1).expovariate
    environment = simpy.Environment()
    servers = simpy.Resource(environment, capacity=SERVERS)

    def job() -> Iterator[Any]:
        with servers.request() as turn:
            yield turn
            yield environment.timeout(draw(SERVICE_RATE))

    def source() -> Iterator[Any]:
        for _ in range(arrivals):
            yield environment.timeout(draw(ARRIVAL_RATE))
            if servers.count < SERVERS:
                environment.process(job())

    environment.run(environment.process(source()))
    return arrivals


def with_bare_simpy(arrivals: int) -> int:
    """As fast as SimPy gets: a counter and a timeout stand in for the resource and the process."""
    draw = random.Random(1).expovariate
    environment = simpy.Environment()
    busy = 0

    def leave(event: Any) -> None:
        nonlocal busy
        busy -= 1

    def source() -> Iterator[Any]:
        nonlocal busy
        for _ in range(arrivals):
            yield environment.timeout(draw(ARRIVAL_RATE))
            if busy < SERVERS:
                busy += 1
                environment.timeout(draw(SERVICE_RATE)).callbacks.append(leave)

    environment.run(environment.process(source()))
    return arrivals


def with_ciw(arrivals: int) -> int:
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(ARRIVAL_RATE)],
        service_distributions=[ciw.dists.Exponential(SERVICE_RATE)],
        number_of_servers=[SERVERS],
        queue_capacities=[0],
    )
    ciw.Simulation(network).simulate_until_max_customers(arrivals, method="Arrive")
    return arrivals


def with_numpy(arrivals: int) -> int:
    """Algorithm 1, with all runs stepped together."""
    random = np.random.default_rng(1)
    occupancy, alpha = np.zeros((2, NUMPY_RUNS), dtype=np.int64)
    score, held = np.zeros((2, NUMPY_RUNS))
    steps = arrivals // NUMPY_RUNS
    for _ in range(steps):
        explores = random.random(NUMPY_RUNS) < np.exp(-(alpha**0.6))
        admitted = (occupancy < SERVERS) & ((held > 0) | explores)
        alpha += admitted & (occupancy == 0) & (held <= 0)
        gap = random.exponential(1 / ARRIVAL_RATE, NUMPY_RUNS)
        departures = random.binomial(occupancy + admitted, -np.expm1(-SERVICE_RATE * gap))
        occupancy += admitted - departures
        score += departures * gap / np.expm1(THRESHOLD * gap) - occupancy * gap
        held = np.where(occupancy == 0, score, held)
    return steps * NUMPY_RUNS


@numba.njit
def _draw_pairs(generator: np.random.Generator, pairs: int) -> float:
    total = 0.0
    for _ in range(pairs):
        total += generator.standard_exponential() + generator.standard_exponential()
    return total


def floor(arrivals: int) -> int:
    """Two exponential draws an arrival in a compiled loop, and nothing else."""
    _draw_pairs(np.random.default_rng(1), arrivals)
    return arrivals
