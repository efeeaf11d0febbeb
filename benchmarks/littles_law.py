"""Where `littles-law` holds and where it fails: other systems, and arrivals that are not Poisson.

Prints the table of docs/service-laws.md. The engine's arrivals are Poisson, so this has a
small queue of its own, whose gaps may follow any law.
"""

import numpy as np
from measuring import print_table

from learn_to_admit import Policy, System
from learn_to_admit.compiler import compiled
from learn_to_admit.compiler.primitives import fresh_copy
from learn_to_admit.model.service import ServiceLaw, service_law, service_time
from learn_to_admit.model.stationary import Floats
from learn_to_admit.policies.catalogue.littles_law import LittlesLaw

RUNS, HORIZON, RATIOS = 16, 10**6, (0.9, 1.1)
LAWS = ("deterministic", "exponential", "lognormal:3", "hyperexponential:3")
SYSTEMS = ((1, 1), (5, 0.05), (5, 0.01), (5, 500), (5, 5000), (50, 100))  # k and λ
GAPS = ("deterministic", "hyperexponential:1.2", "hyperexponential:3")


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


def times(law: str, mean: float, random: np.random.Generator) -> Floats:
    draws = random.exponential(size=HORIZON), random.random(HORIZON)
    return mean * np.asarray(compiled(_times, service_law(law), *draws)(service_law(law), *draws))


def _times(law: ServiceLaw, exponentials: Floats, uniforms: Floats) -> Floats:
    found = np.empty(len(uniforms))
    for i in range(len(found)):
        found[i] = service_time(law, exponentials[i], uniforms[i])
    return found


def worst_share(servers: int, arrival_rate: float, arrivals: str, service: str) -> str:
    """Of late arrivals that are decided wrongly, at the worse of the two rates."""
    system, shares = System(servers=servers, arrival_rate=arrival_rate), []
    policy, random = LittlesLaw(system), np.random.default_rng(1)
    for ratio in RATIOS:
        counts = np.zeros(2)
        for _ in range(RUNS):
            gaps = times(arrivals, 1 / arrival_rate, random)
            stays = times(service, 1 / (ratio * system.threshold), random)
            arguments = policy, servers, gaps, stays, random.random(HORIZON)
            counts += compiled(late_admitted, *arguments)(*arguments)
        shares.append(counts[int(ratio < 1)] / (0.9 * RUNS * HORIZON))
    return f"{max(shares):.2%}"


if __name__ == "__main__":
    cases = {f"k = {k}, λ = {rate}": (k, rate, "exponential") for k, rate in SYSTEMS}
    cases |= {f"k = 5, λ = {rate}, {law} gaps": (5, rate, law) for law in GAPS for rate in (0.5, 5)}
    rows = ([name, *(worst_share(*case, law) for law in LAWS)] for name, case in cases.items())
    print_table(["system", *LAWS], rows)
