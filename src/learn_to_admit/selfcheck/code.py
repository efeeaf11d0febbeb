"""Every check of the code. The exact ones come first, and among them the quick ones."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from learn_to_admit.experiments.settings import Settings
from learn_to_admit.policies.loading import SHIPPED
from learn_to_admit.selfcheck import (
    decisions,
    formulas,
    means,
    outside,
    replays,
)
from learn_to_admit.selfcheck.check import Check, run_group

# With fewer runs the normal approximation is poor, and more would only take longer.
FEWEST_RUNS, MOST_RUNS = 3000, 25_000
GROUPS_A_PROCESS = 12


def groups(settings: Settings) -> dict[str, Callable[[], Iterator[Check]]]:
    """The statistical ones take the build's seed, and a size that follows its runs."""
    seed, runs = settings.seed, min(max(10 * settings.runs, FEWEST_RUNS), MOST_RUNS)
    return {
        "threshold": formulas.threshold,
        "likelihood's extremes": formulas.likelihood_extremes,
        "policies": decisions.policies,
        "certified stop": replays.stopping,
        "plain-Python engine": replays.plain_python,
        "likelihood": formulas.crossing_integral,
        "promises": decisions.promises,
        "compiled engine": replays.features,
        "each path": replays.each_path,
        **{f"compiled {name}": partial(replays.policy, name) for name in SHIPPED},
        "longest horizon": replays.longest_horizon,
        "your own policy": replays.own_policy,
        "stationary law": partial(means.stationary, seed, runs // 5),
        "drift": partial(means.drift, seed, runs // 3),
        "one server": partial(means.one_server, seed, max(runs // 2, FEWEST_RUNS)),
        "shortcuts": partial(means.shortcuts, seed, FEWEST_RUNS),
        "Definition 1": partial(means.definition, seed, runs),
        "Ciw": partial(outside.inside_ciw, seed, runs),
    }


def check_code(settings: Settings, names: Sequence[str]) -> list[Check]:
    """The groups of these names."""
    return [check for name in names for check in run_group(name, groups(settings)[name])]


def check_code_in_little_memory(settings: Settings) -> list[Check]:
    """Compiling never gives its memory back, so one process does not do it all."""
    names = list(groups(settings))
    parts = [names[i : i + GROUPS_A_PROCESS] for i in range(0, len(names), GROUPS_A_PROCESS)]
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        return [check for part in pool.map(partial(check_code, settings), parts) for check in part]
