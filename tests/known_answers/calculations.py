"""What is calculated in place of a simulation, against a slower way to the same number."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import integrate, optimize

from learn_to_admit.exact.gap import Gap
from learn_to_admit.model.lower_bound import least_regret
from learn_to_admit.model.system import System
from learn_to_admit.selfcheck import cases
from learn_to_admit.selfcheck.check import Check, closest_call
from learn_to_admit.selfcheck.reference.model import Setting
from learn_to_admit.selfcheck.reference.one_server import step_law
from learn_to_admit.simulation.curve import Curve

TOLERANCE = 1e-6  # of two quadratures
LOW, HIGH = 0.8, 1.9  # service rates on either side of μ*


def kappa() -> Iterator[Check]:
    law = step_law(Setting(HIGH, **cases.LOSS))
    least = optimize.minimize_scalar(lambda z: law @ z ** (np.arange(len(law)) - 1), bounds=(0, 1))
    expected, found = -math.log(least.fun), Gap(Curve(service_rate=HIGH, **cases.LOSS)).mistake_rate
    yield Check("κ against the one-server walk", f"μ = {HIGH}", expected, found, TOLERANCE)


def lower_bound() -> Iterator[Check]:
    """The floor is where the theorem of docs/lower-bound.md holds with equality."""
    system, check = System(**cases.LOSS), "the floor meets its theorem"

    def surprise(time: float) -> float:
        return LOW * math.exp(-LOW * time) * (math.log(LOW / HIGH) + (HIGH - LOW) * time)

    def equality(arrivals: int, wrong: float) -> Check:
        floor = least_regret(system, LOW, HIGH, arrivals, wrong)
        p = 1 - (1 + system.arrival_rate / (system.servers * LOW)) * floor / arrivals
        q = wrong / arrivals
        needed = p * math.log(p / q) + (1 - p) * math.log((1 - p) / (1 - q)) if p > q else math.nan
        learnt = floor * integrate.quad(surprise, 0, math.inf)[0]
        return Check(check, f"n = {arrivals:,}, W₊ = {wrong}", needed, learnt, TOLERANCE)

    yield closest_call(equality(*case) for case in ((10, 3), (100, 0.5), (10**6, 14)))
