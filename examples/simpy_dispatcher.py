"""A Dispatcher steers a SimPy model, whose service rate it is never told."""

import random

import simpy

from learn_to_admit import Dispatcher, System

SYSTEM = System(servers=5, waiting_room=2, arrival_rate=5, cost=1.3, reward=1)


def share_admitted(service_rate: float, arrivals: int = 5000, seed: int = 1) -> float:
    """Run the model. Of the arrivals that found room, what share was admitted?"""
    environment = simpy.Environment()
    servers = simpy.Resource(environment, capacity=SYSTEM.servers)
    dispatcher = Dispatcher(SYSTEM, seed=seed, forget_after=5000)
    draws = random.Random(seed)
    decisions = []

    def job() -> simpy.events.ProcessGenerator:
        with servers.request() as turn:
            yield turn
            yield environment.timeout(draws.expovariate(service_rate))
        dispatcher.departed(environment.now)  # optional, but it learns faster

    def source() -> simpy.events.ProcessGenerator:
        for _ in range(arrivals):
            yield environment.timeout(draws.expovariate(SYSTEM.arrival_rate))
            occupancy = servers.count + len(servers.queue)
            admitted = dispatcher.admit(environment.now, occupancy)
            if admitted:
                environment.process(job())
            if occupancy < SYSTEM.capacity:
                decisions.append(admitted)

    environment.run(environment.process(source()))
    return sum(decisions) / len(decisions)


if __name__ == "__main__":
    print(f"Admitting pays above a service rate of {SYSTEM.threshold:.3f}.")
    for rate in (0.7, 2.5):
        print(f"At service rate {rate}, the dispatcher admitted {share_admitted(rate):.1%}.")
