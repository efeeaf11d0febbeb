"""`learn-to-admit simulate`."""

from typing import Annotated

import typer

from learn_to_admit.cli import flags
from learn_to_admit.cli.flags import flag

POLICY_HELP = (
    "algorithm1, algorithm2, thompson, r-learning, likelihood-ratio, limit-learner, "
    "or your own FILE.py or FILE.py:Class. [default: algorithm1]"
)
EXPLORATION_HELP = (
    "polynomial:P, fixed-epsilon:E, decaying-epsilon:E or exponential. [default: fixed-epsilon:0.4]"
)
SERVICE_HELP = (
    "exponential, deterministic, erlang:PHASES, lognormal:CV or hyperexponential:CV. "
    "[default: exponential]"
)
SAMPLING_HELP = "When to look: fixed, poisson, adaptive or departures. [default: fixed]"


def simulate(
    service_rate: Annotated[str, flag("The true service rate, μ.")],
    policy: Annotated[str | None, flag(POLICY_HELP, "NAME")] = None,
    exploration: Annotated[str | None, flag(EXPLORATION_HELP, "FUNCTION")] = None,
    option: flags.Options = None,
    servers: flags.Servers = None,
    waiting_room: flags.WaitingRoom = None,
    arrival_rate: flags.ArrivalRate = None,
    cost: flags.Cost = None,
    reward: flags.Reward = None,
    service: Annotated[str | None, flag(SERVICE_HELP, "LAW")] = None,
    sample_every: Annotated[str | None, flag("Also look at the queue this often, d.")] = None,
    regret: Annotated[str | None, flag("admissions or reward. [default: admissions]", "OF")] = None,
    sampling: Annotated[str | None, flag(SAMPLING_HELP, "SCHEME")] = None,
    count_looks: Annotated[bool, typer.Option("--count-looks", help="Count those looks.")] = False,
    estimator: flags.Estimator = None,
    shortcuts: Annotated[bool, typer.Option(help="Without them, step every arrival.")] = True,
    horizon: flags.Horizon = None,
    runs: flags.Runs = None,
    seed: flags.Seed = None,
    jobs: flags.Jobs = None,
    allow_long: flags.AllowLong = False,
) -> None:
    """Simulate one curve, and print its regret as CSV."""
    from learn_to_admit.experiments import running, tables

    table = running.simulate(
        **flags.given(
            policy=policy,
            exploration=exploration,
            options=flags.policy_options(option),
            servers=servers,
            waiting_room=waiting_room,
            arrival_rate=arrival_rate,
            service_rate=service_rate,
            cost=cost,
            reward=reward,
            service=service,
            sample_every=sample_every,
            sampling=sampling,
            count_looks=count_looks,
            regret=regret,
            estimator=estimator,
            shortcuts=shortcuts,
            horizon=horizon,
            runs=runs,
            seed=seed,
            jobs=jobs,
            allow_long=allow_long,
        )
    )
    print(tables.to_csv(table), end="")
