"""Every check of the code, at a size that follows the build's."""

from collections.abc import Callable, Iterator
from functools import partial

from learn_to_admit.audit.checks import engine, formulas, outside, pseudocode
from learn_to_admit.audit.checks.check import Check, broken
from learn_to_admit.experiments.settings import Settings

# With fewer runs the normal approximation is poor, and more would only take longer.
FEWEST_RUNS, MOST_RUNS = 3000, 25_000


def check_code(settings: Settings) -> Iterator[Check]:
    seed, runs = settings.seed, min(max(10 * settings.runs, FEWEST_RUNS), MOST_RUNS)
    groups: dict[str, Callable[[], Iterator[Check]]] = {
        "stationary law": partial(engine.stationary, seed, runs),
        "threshold": formulas.threshold,
        "likelihood": formulas.likelihood,
        "the paper's integral": formulas.crossing_integral,
        "drift": partial(engine.drift, seed, runs),
        "Algorithm 1": partial(pseudocode.algorithm1, seed),
        "Algorithm 2": partial(pseudocode.algorithm2, seed),
        "identities": partial(engine.identities, seed, runs // 10),
        "shortcuts": partial(engine.shortcuts, seed, 2 * runs),
        "Ciw": partial(outside.inside_ciw, seed, runs),
    }
    for name, group in groups.items():
        try:
            yield from group()
        except Exception as error:  # faulty code may well crash, and the report must say so
            yield broken(name, f"stopped with {type(error).__name__}: {error}")
