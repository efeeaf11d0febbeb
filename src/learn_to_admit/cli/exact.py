"""`learn-to-admit exact`."""

import math
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from learn_to_admit.cli import flags
from learn_to_admit.cli.flags import flag
from learn_to_admit.cli.simulate import EXPLORATION_HELP

if TYPE_CHECKING:
    import pandas as pd

FUNCTIONS_HELP = f"One, or several with commas: {EXPLORATION_HELP}"
# Taken so that a `simulate` command with one of them gets the reason why it cannot be calculated.
Unlisted = Annotated[str | None, typer.Option(hidden=True)]


def exact(
    service_rate: Annotated[str, flag("The true service rate, μ, or several with commas.")],
    exploration: Annotated[str | None, flag(FUNCTIONS_HELP, "FUNCTION")] = None,
    servers: flags.Servers = None,
    waiting_room: flags.WaitingRoom = None,
    arrival_rate: flags.ArrivalRate = None,
    cost: flags.Cost = None,
    reward: flags.Reward = None,
    sample_every: flags.SampleEvery = None,
    sampling: Annotated[str | None, flag("fixed or poisson. [default: fixed]", "SCHEME")] = None,
    horizon: Annotated[str | None, flag("The last arrival. [default: 1e6]")] = None,
    plot: flags.Plot = None,
    policy: Unlisted = None,
    service: Unlisted = None,
    regret: Unlisted = None,
) -> None:
    """Calculate Algorithm 1's regret, with no simulation: in brief on a terminal, or as CSV."""
    from learn_to_admit.exact.regret import exact_regret

    if plot:
        from learn_to_admit.plotting import figure, style

        style.require_picture(plot)
    table = exact_regret(
        **flags.given(
            service_rate=_one_or_list(service_rate),
            exploration=exploration and _one_or_list(exploration),
            servers=servers,
            waiting_room=waiting_room,
            arrival_rate=arrival_rate,
            cost=cost,
            reward=reward,
            sample_every=sample_every,
            sampling=sampling,
            horizon=horizon,
            policy=policy,
            service=service,
            regret=regret,
        )
    )
    _print(table)
    if plot:
        style.save(figure.plot(table), plot)


def _print(table: "pd.DataFrame") -> None:
    from learn_to_admit.exact.regret import with_names
    from learn_to_admit.experiments.tables import to_csv

    is_terminal, names = sys.stdout.isatty(), ["service_rate", "exploration"]
    if not is_terminal:
        print(to_csv(table), end="")
    for (rate, function), curve in with_names(table).groupby(names, sort=False):
        name = f"μ = {rate:g}, {function}" if "limit" in table else ""
        ending = _limit_in_words(curve["limit"].iloc[0], curve["limit_error"].iloc[0])
        if is_terminal:
            print(name, end="\n" if name else "")
            _print_briefly(curve[["arrivals", "regret", "error"]])
            print(f"\n{ending}\n")
        else:
            print(f"{name}: {ending}" if name else ending, file=sys.stderr)
    if is_terminal:
        print("Add `> FILE.csv` for the whole table.")


def _one_or_list(text: str) -> str | list[str]:
    """A file's name may have a comma in it."""
    from learn_to_admit.user_code.loading.files import split_file

    file = split_file(text)
    is_one = "," not in text or (file and "," not in file[1] and file[0].is_file())
    return text if is_one else [part.strip() for part in text.split(",")]


def _print_briefly(table: "pd.DataFrame") -> None:
    from learn_to_admit.plotting import wording

    shown = [*(10**power for power in range(1, 19)), table["arrivals"].iloc[-1]]
    rows = table[table["arrivals"].isin(shown)].itertuples(index=False)
    flags.print_rows(
        list(table.columns),
        ([wording.count(n), f"{regret:.12g}", f"{error:.12g}"] for n, regret, error in rows),
    )


def _limit_in_words(limit: float, error: float) -> str:
    if math.isnan(limit):
        return "The regret's limit, if it has one, is beyond the reach of this calculation."
    if math.isinf(limit):
        return "The regret grows without limit."
    return f"The regret tends to {limit:.12g} ± {error:.2g}."
