"""Where `littles-law` holds and where it fails: other systems, and arrivals that are not Poisson.

Prints the two tables of docs/service-laws.md. The engine's arrivals are Poisson, so this has a
small queue of its own, whose gaps may follow any law.
"""

import numpy as np

from learn_to_admit import Policy
from learn_to_admit.compiler.primitives import fresh_copy
from learn_to_admit.model.stationary import Floats

RUNS, HORIZON, RATIOS = 16, 10**6, (0.9, 1.1)
LAWS = ("deterministic", "exponential", "lognormal:3", "hyperexponential:3")
SYSTEMS = ((1, 1), (5, 0.05), (5, 0.01), (5, 500), (5, 5000), (50, 100))  # k and λ
ARRIVALS = ("deterministic", "hyperexponential:1.2", "hyperexponential:3")


def late_admitted(
    blank: Policy, servers: int, gaps: Floats, stays: Floats, coins: Floats
) -> Floats:
    """How many of the last nine tenths of the arrivals were blocked with room, and admitted."""
    policy, leaving, counts = fresh_copy(blank), np.zeros(servers), np.zeros(2)
    now, before = 0.0, 0
    for arrival in range(len(gaps)):
        now += gaps[arrival]
        found = free = 0
        for server in range(servers):
            if leaving[server] > now:
                found += 1
            else:
                free = server
        policy.observe(gaps[arrival], before, found)
        admitted = found < servers and coins[arrival] < policy.admit_probability(found, arrival + 1)
        policy.decided(found, admitted)
        before = found + admitted
        if admitted:
            leaving[free] = now + stays[arrival]
        if found < servers and 10 * arrival >= len(gaps):
            counts[int(admitted)] += 1
    return counts
