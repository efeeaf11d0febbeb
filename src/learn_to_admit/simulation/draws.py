"""A run's random numbers, drawn in bulk. They depend only on the seed and the run's number."""

import math
from typing import NamedTuple

import numpy as np

from learn_to_admit.compiler import always_compiled
from learn_to_admit.model.service import EXPONENTIAL, ServiceLaw, service_time
from learn_to_admit.model.stationary import Floats
from learn_to_admit.simulation.queue import LANES
from learn_to_admit.simulation.stream import Words, fill_uniform, make_exponential, seed_generators

BULK = 32
COINS, GAPS, SERVICES, WAITS = range(4)  # each has generators of its own


class Draws(NamedTuple):
    """For each lane's next BULK steps: a coin, a service time, and the gap that follows.

    A blocked job has its service time too, so that policies that skip nothing meet the same jobs.
    """

    coins: Floats
    gaps: Floats
    services: Floats
    waits: Floats  # between Poisson looks, drawn as they are needed
    spare: Floats
    generators: Words


def empty_draws() -> Draws:
    coins, gaps, services, waits = np.zeros((4, LANES, BULK))
    generators = np.zeros((LANES, 4, 4, BULK), np.uint64)
    return Draws(coins, gaps, services, waits, np.zeros(BULK), generators)


def idle_draw(coin: float) -> float:
    """The exponential draw that stands for all the coins of an idle stretch."""
    return -math.log1p(-coin)


@always_compiled
def start(draws: Draws, lane: int, seed: int, path: int, needs_waits: bool) -> None:
    """Seed a lane for a path."""
    for purpose in range(WAITS + needs_waits):
        seed_generators(draws.generators[lane, purpose], seed, path, purpose * BULK, draws.spare)


@always_compiled
def refill_waits(draws: Draws, lane: int, mean_wait: float) -> None:
    fill_uniform(draws.generators[lane, WAITS], draws.waits[lane])
    make_exponential(draws.waits[lane], mean_wait)


@always_compiled
def refill(draws: Draws, lane: int, mean_gap: float, mean_service: float, law: ServiceLaw) -> None:
    generators, services = draws.generators[lane], draws.services[lane]
    fill_uniform(generators[COINS], draws.coins[lane])
    fill_uniform(generators[GAPS], draws.gaps[lane])
    make_exponential(draws.gaps[lane], mean_gap)
    fill_uniform(generators[SERVICES], services)
    if law.kind == EXPONENTIAL:
        make_exponential(services, mean_service)
        return
    make_exponential(services, 1.0)
    for _ in range(law.phases - 1):
        fill_uniform(generators[SERVICES], draws.spare)
        make_exponential(draws.spare, 1.0)
        for i in range(BULK):
            services[i] += draws.spare[i]
    fill_uniform(generators[SERVICES], draws.spare)
    for i in range(BULK):
        services[i] = mean_service * service_time(law, services[i], draws.spare[i])
