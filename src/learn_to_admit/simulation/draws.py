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
COINS, GAPS, SERVICES = range(3)  # each has generators of its own


class Draws(NamedTuple):
    """For each lane's next BULK steps: a coin, a service time, and the gap that follows.

    A blocked job has its service time too, so that policies that skip nothing meet the same jobs.
    """

    coins: Floats
    gaps: Floats
    services: Floats
    spare: Floats
    generators: Words


def empty_draws() -> Draws:
    coins, gaps, services = np.zeros((3, LANES, BULK))
    return Draws(coins, gaps, services, np.zeros(BULK), np.zeros((LANES, 3, 4, BULK), np.uint64))


def idle_draw(coin: float) -> float:
    """The exponential draw that stands for all the coins of an idle stretch."""
    return -math.log1p(-coin)


@always_compiled
def start(draws: Draws, lane: int, seed: int, run: int) -> float:
    """Seed a lane for a run. Returns one coin for the run as a whole."""
    for purpose in (COINS, GAPS, SERVICES):
        seed_generators(draws.generators[lane, purpose], seed, run, purpose * BULK, draws.spare)
    return float(draws.spare[0])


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
