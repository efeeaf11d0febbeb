"""Every check of the code. Those that compile nothing come first, and then the exact ones."""

from collections.abc import Callable, Iterator
from functools import partial

from learn_to_admit.audit.checks import (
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
        "policies": decisions.policies,
        "drift by law": laws.drifts,
        "service times": partial(laws.service_times, seed),
        "likelihood": formulas.likelihood,
        "the paper's integral": formulas.crossing_integral,
        "promises": decisions.promises,
        "certified stop": replays.stopping,
        "plain-Python engine": replays.plain_python,
        "compiled engine": replays.features,
        "table": summaries.table,
        "compiled policies": replays.policies,
        "stationary law": partial(means.stationary, seed, runs // 5),
        "drift": partial(means.drift, seed, runs // 3),
        "one server": partial(means.one_server, seed, max(runs // 2, FEWEST_RUNS)),
        "shortcuts": partial(means.shortcuts, seed, FEWEST_RUNS),
        "Definition 1": partial(means.definition, seed, runs),
        "Ciw": partial(outside.inside_ciw, seed, runs),
    }


def check_code(settings: Settings) -> Iterator[Check]:
    for name, group in groups(settings).items():
        try:
            yield from group()
        except Exception as error:  # faulty code may well crash, and the report must say so
            yield broken(name, f"stopped with {type(error).__name__}: {error}")
