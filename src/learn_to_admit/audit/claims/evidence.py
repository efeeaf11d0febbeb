"""From a test to its row of evidence: an effect, its interval, and whether it holds."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from scipy.special import bdtr, stdtrit

from learn_to_admit.audit.claims.means import GROUPS, MeansOf, is_repeated, standard_error
from learn_to_admit.audit.claims.measures import MEASURES
from learn_to_admit.audit.claims.schema import Range
from learn_to_admit.audit.claims.study import Test
from learn_to_admit.model.stationary import Floats
from learn_to_admit.plotting.wording import SUPERSCRIPTS, count

CONFIDENCE = 0.999
FEWEST_RUNS = 100
FEWEST_HEAVY_RUNS = 1000  # fewer can miss rare, costly runs altogether, and so look sure
ROUGHEST = 0.2  # a standard error past this share of its mean is itself not to be trusted


class Outcome(StrEnum):
    """From least in a claim's favour to most."""

    FAILS = "fails"
    NOT_YET = "not in this range"  # a simulation missed, but the claim is about the limit
    UNDECIDED = "undecided"
    HOLDS = "holds"
    REPORTED = "not judged"


class Method(StrEnum):
    PLAIN = "plain averages"
    TRUE = "true mean"
    CALCULATION = "calculation"


@dataclass(frozen=True)
class Evidence:
    curves: tuple[str, ...]
    measured: str
    accepted: Range | None
    method: Method
    effect: float = math.nan
    interval: Range = (math.nan, math.nan)
    runs: int = 0  # none for a calculation
    horizon: int = 0
    seeds: tuple[bool, ...] = ()  # whether each repeat of the paper's experiment shows it
    doubt: str = ""  # why the interval decides nothing
    outcome: Outcome = Outcome.UNDECIDED


def evidence(test: Test, means_of: MeansOf, asymptotic: bool) -> Evidence:
    row = Evidence(test.names, _wording(test), test.accepted, Method.CALCULATION)
    if calculated := MEASURES[test.trial.measure].calculated:
        values = [calculated(b.curves[0], test.window, test.trial.exponent) for b in test.batches]
        effect = values[0] / math.prod(values[1:])
        row = replace(row, effect=effect, interval=(effect, effect))
    else:
        with np.errstate(all="ignore"):  # a mean of 0 gives no effect, which is then the doubt
            row = _simulated(row, test, means_of)
    return _judged(row, asymptotic)


def interval(replicates: Floats) -> Range:
    """Student's interval for a positive effect, taken in its logarithm."""
    spread = stdtrit(GROUPS - 1, (1 + CONFIDENCE) / 2) * standard_error(np.log(replicates))
    return float(replicates[0] / np.exp(spread)), float(replicates[0] * np.exp(spread))


def median_interval(repeats: Floats) -> Range:
    """From order statistics, so that it holds for any tail."""
    outside = np.count_nonzero(bdtr(np.arange(GROUPS), GROUPS, 0.5) <= (1 - CONFIDENCE) / 2)
    ranked = np.sort(repeats)
    return float(ranked[outside - 1]), float(ranked[-outside])


def _simulated(row: Evidence, test: Test, means_of: MeansOf) -> Evidence:
    repeated, window = any(map(is_repeated, test.batches)), test.window
    row = replace(
        row,
        method=Method.PLAIN if repeated else Method.TRUE,
        runs=min(b.runs // GROUPS if is_repeated(b) else b.runs for b in test.batches),
        horizon=min(10 ** max(window), *(batch.horizon for batch in test.batches)),
    )
    if row.horizon < 10 ** max(window):
        return replace(row, doubt=f"this build stops at {count(row.horizon)} arrivals")
    measure, compared = MEASURES[test.trial.measure], [*map(means_of, test.batches)]
    if measure.of_two:
        replicates = measure.of_two(compared[0], compared[1], window)
    else:
        assert measure.simulated
        values = [measure.simulated(means, window, test.trial.exponent) for means in compared]
        replicates = values[0] / math.prod(values[1:])
    if repeated:
        repeats, (least, most) = replicates[1:], row.accepted or (-math.inf, math.inf)
        seeds = tuple(((least <= repeats) & (repeats <= most)).tolist())
        middle, ends = float(np.median(repeats)), median_interval(repeats)
        row = replace(row, effect=middle, interval=ends, seeds=seeds if row.accepted else ())
    else:
        row = replace(row, effect=float(replicates[0]), interval=interval(replicates))
    heavy = [means for means in compared if means.curve.obstacle_to_importance() is None]
    fewest_heavy = FEWEST_HEAVY_RUNS * (GROUPS if repeated else 1)
    if row.runs < FEWEST_RUNS or any(means.batch.runs < fewest_heavy for means in heavy):
        return replace(row, doubt="too few runs", seeds=())
    if not all(map(math.isfinite, (row.effect, *row.interval))):
        return replace(row, doubt="these runs give no estimate")
    used = [means.at(at) for means in compared for at in window if not is_repeated(means.batch)]
    if any(standard_error(mean) > ROUGHEST * mean[0] for mean in used):
        return replace(row, doubt="a few runs carry the mean")
    return row


def _judged(row: Evidence, asymptotic: bool) -> Evidence:
    if row.accepted is None:
        return replace(row, outcome=Outcome.REPORTED)
    if row.doubt:
        return row
    (low, high), (least, most) = row.interval, row.accepted
    if least <= low and high <= most:
        return replace(row, outcome=Outcome.HOLDS)
    if high < least or most < low:
        return replace(row, outcome=Outcome.NOT_YET if asymptotic and row.runs else Outcome.FAILS)
    if row.method == Method.CALCULATION:
        return replace(row, doubt="the calculation does not reach so far")
    return replace(row, doubt="it turns on the seed" if row.seeds else "too close to call")


def _wording(test: Test) -> str:
    powers = [
        f"10{str(decade).translate(SUPERSCRIPTS)}" if decade < 1000 else f"10^({count(decade)})"
        for decade in test.window
    ]
    scale = "ln n" if test.trial.power == "1" else f"(ln n)^({test.trial.power})"
    return MEASURES[test.trial.measure].wording.format(*powers, scale=scale)
