"""One world, written twice: as a scenario, and for Ciw, which shares no code with us."""

import ciw
import numpy as np

from learn_to_admit import System

SYSTEM = System(servers=2, waiting_room=4, arrival_rate=4, cost=1, reward=1.5)
RATES, ENDS = [2.0, 10.0], [3.0, 4.0]  # of arrivals, until these times of each day
SERVICE_RATE, PATIENCE_RATE = 2.0, 1.5


def jobs(rng, n):
    """The benchmark admits nobody, so regret is minus the profit."""
    expected = np.cumsum([0, *(RATES * np.diff(ENDS, prepend=0))])
    days, rest = np.divmod(rng.exponential(1, n).cumsum(), expected[-1])
    return {
        "arrival": days * ENDS[-1] + np.interp(rest, expected, [0, *ENDS]),
        "service": rng.gamma(2, 1 / (2 * SERVICE_RATE), n),
        "patience": rng.exponential(1 / PATIENCE_RATE, n),
        "limit": 0,
    }


def profit_in_ciw(policy, arrivals, seed):
    coins, seen = np.random.default_rng([seed, 1]), []

    def baulks(occupancy, **context):
        now = context["Q"].current_time
        if len(seen) == arrivals:
            return 1.0
        if seen:
            policy.observe(now - seen[-1][0], seen[-1][1], occupancy)
        has_room = occupancy < SYSTEM.capacity
        admitted = has_room and coins.random() < policy.admit_probability(occupancy, len(seen) + 1)
        policy.decided(occupancy, admitted)
        seen.append((now, occupancy + admitted))
        return float(not admitted)

    ciw.seed(seed)
    end = 1.1 * arrivals / SYSTEM.arrival_rate + 30
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.PoissonIntervals(RATES, ENDS, end)],
        service_distributions=[ciw.dists.Erlang(2 * SERVICE_RATE, 2)],
        reneging_time_distributions=[ciw.dists.Exponential(PATIENCE_RATE)],
        number_of_servers=[SYSTEM.servers],
        baulking_functions=[baulks],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(end)
    assert len(seen) == arrivals and not simulation.nodes[1].all_individuals
    return sum(
        SYSTEM.reward * (job.record_type == "service")
        - SYSTEM.cost * (job.exit_date - job.arrival_date)
        for job in simulation.get_all_records()
    )
