"""Every check of the code. The exact ones come first, and among them the quick ones."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from learn_to_admit.audit.checks import (
    calculations,
    decisions,
    formulas,
    laws,
    means,
    outside,
    replays,
    summaries,
)
from learn_to_admit.audit.checks.check import Check, broken
from learn_to_admit.experiments.settings import Settings

# With fewer runs the normal approximation is poor, and more would only take longer.
FEWEST_RUNS, MOST_RUNS = 3000, 25_000


def groups(settings: Settings) -> dict[str, Callable[[], Iterator[Check]]]:
    """The statistical ones take the build's seed, and a size that follows its runs."""
    seed, runs = settings.seed, min(max(10 * settings.runs, FEWEST_RUNS), MOST_RUNS)
    return {
        "statistics": summaries.samples,
        "threshold": formulas.threshold,
        "limits": formulas.limits,
        "likelihood's extremes": formulas.likelihood_extremes,
        "comparison": summaries.comparison,
        "long run": calculations.long_run,
        "lower bound": calculations.lower_bound,
        "drift by law": laws.drifts,
        "policies": decisions.policies,
        "certified stop": replays.stopping,
        "plain-Python engine": replays.plain_python,
        "service times": partial(laws.service_times, seed),
        "likelihood": formulas.likelihood,
        "the paper's integral": formulas.crossing_integral,
        "promises": decisions.promises,
        "compiled engine": replays.features,
        "each path": replays.each_path,
        "table": summaries.table,
        "compiled policies": replays.policies,
        "your own policy": replays.own_policy,
        "stationary law": partial(means.stationary, seed, runs // 5),
        "drift": partial(means.drift, seed, runs // 3),
        "one server": partial(means.one_server, seed, max(runs // 2, FEWEST_RUNS)),
        "shortcuts": partial(means.shortcuts, seed, FEWEST_RUNS),
        "Definition 1": partial(means.definition, seed, runs),
        "Ciw": partial(outside.inside_ciw, seed, runs),
    }


def check_code(settings: Settings, first: Sequence[str] = ()) -> Iterator[Check]:
    """Lazily, and beginning with the groups named `first`."""
    named = groups(settings)
    for name, group in ({name: named[name] for name in first} | named).items():
        try:
            yield from group()
        except Exception as error:  # faulty code may well crash, and the report must say so
            yield broken(name, f"stopped with {type(error).__name__}: {error}")
