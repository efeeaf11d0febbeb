"""From a claim's tests to its evidence, and from its evidence to its verdict."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from scipy.special import stdtrit

from learn_to_admit.audit.claims.means import GROUPS, Means, standard_error
from learn_to_admit.audit.claims.measures import MEASURES, Window
from learn_to_admit.audit.claims.schema import Claim, Range, Trial
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.model.stationary import Floats
from learn_to_admit.plotting.wording import SUPERSCRIPTS, count

CONFIDENCE = 0.999
FEWEST_RUNS = 1000  # fewer can miss rare, costly runs altogether, and so look sure
ROUGHEST = 0.2  # a standard error past this share of its mean is itself not to be trusted

MeansOf = Callable[[Batch], Means]


class Outcome(StrEnum):
    HOLDS = "holds"
    FAILS = "fails"
    NOT_YET = "not in this range"  # a simulation missed, but the claim is about the limit
    UNDECIDED = "undecided"
    REPORTED = "not judged"


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    PARTLY = "partly"
    NOT_REPRODUCED = "not reproduced"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True)
class Evidence:
    curves: tuple[str, ...]
    measured: str
    accepted: Range | None
    effect: float = math.nan
    interval: Range = (math.nan, math.nan)
    runs: int = 0  # none for a calculation
    horizon: int = 0
    doubt: str = ""  # why the interval decides nothing
    outcome: Outcome = Outcome.UNDECIDED


@dataclass(frozen=True)
class Finding:
    claim: Claim
    evidence: tuple[Evidence, ...]

    @property
    def verdict(self) -> Verdict:
        outcomes = {row.outcome for row in self.evidence}
        if self.claim.asymptotic and Outcome.FAILS in outcomes:
            return Verdict.NOT_REPRODUCED  # by calculation, which no finite range can outweigh
        return verdict(outcomes)

    @property
    def telling(self) -> Evidence:
        """The row that stands for the rest: the first of those least in the claim's favour."""
        order = [Outcome.FAILS, Outcome.NOT_YET, Outcome.UNDECIDED, Outcome.HOLDS, Outcome.REPORTED]
        return min(self.evidence, key=lambda row: (order.index(row.outcome), _room(row)))


def verdict(outcomes: Collection[Outcome]) -> Verdict:
    """A verdict is given only if no way of settling the undecided tests could change it."""
    if Outcome.FAILS in outcomes and Outcome.HOLDS in outcomes:
        return Verdict.PARTLY
    if Outcome.UNDECIDED in outcomes:
        return Verdict.INCONCLUSIVE
    if Outcome.FAILS in outcomes:
        return Verdict.NOT_REPRODUCED
    return Verdict.INCONCLUSIVE if Outcome.NOT_YET in outcomes else Verdict.REPRODUCED


def outcome(row: Evidence, asymptotic: bool) -> Outcome:
    if row.accepted is None:
        return Outcome.REPORTED
    (low, high), (least, most) = row.interval, row.accepted
    if not row.doubt and least <= low and high <= most:
        return Outcome.HOLDS
    if not row.doubt and (high < least or most < low):
        return Outcome.NOT_YET if asymptotic and row.runs else Outcome.FAILS
    return Outcome.UNDECIDED


def interval(replicates: Floats) -> Range:
    """Student's interval for a positive effect, taken in its logarithm."""
    spread = stdtrit(GROUPS - 1, (1 + CONFIDENCE) / 2) * standard_error(np.log(replicates))
    return float(replicates[0] / np.exp(spread)), float(replicates[0] * np.exp(spread))


def examine(study: Study, claim: Claim, means_of: MeansOf) -> Finding:
    rows = [row for trial in claim.tests for row in _evidence(study, trial, means_of)]
    judged = (replace(row, outcome=outcome(row, claim.asymptotic)) for row in rows)
    return Finding(claim, tuple(judged))


def _evidence(study: Study, trial: Trial, means_of: MeansOf) -> Iterator[Evidence]:
    measure, batches = MEASURES[trial.measure], study.plain if trial.plain else study.true
    for names in trial.comparisons():
        for window in trial.at:
            row = Evidence(names, _wording(trial, window), study.accepted(trial))
            compared = [batches[name] for name in names]
            if measure.calculated:
                values = [measure.calculated(b.curves[0], window, trial.exponent) for b in compared]
                effect = values[0] / math.prod(values[1:])
                yield replace(row, effect=effect, interval=(effect, effect))
                continue
            horizon, runs = min(b.horizon for b in compared), min(b.runs for b in compared)
            row = replace(row, runs=runs, horizon=min(horizon, 10 ** max(window)))
            if horizon < 10 ** max(window):
                yield replace(row, doubt=f"this build stops at {count(horizon)} arrivals")
            else:
                yield _estimated(row, trial, window, [means_of(batch) for batch in compared])


def _estimated(row: Evidence, trial: Trial, window: Window, compared: list[Means]) -> Evidence:
    measure = MEASURES[trial.measure]
    with np.errstate(all="ignore"):  # a mean of 0 gives no effect, which is reported below
        if measure.of_two:
            replicates = measure.of_two(compared[0], compared[1], window)
        else:
            assert measure.simulated
            values = [measure.simulated(means, window, trial.exponent) for means in compared]
            replicates = values[0] / math.prod(values[1:])
        row = replace(row, effect=float(replicates[0]), interval=interval(replicates))
    used = [means.at(decade) for means in compared for decade in window]
    if row.runs < FEWEST_RUNS:
        return replace(row, doubt="too few runs")
    if not all(map(math.isfinite, row.interval)):
        return replace(row, doubt="these runs give no estimate")
    if any(standard_error(mean) > ROUGHEST * mean[0] for mean in used):
        return replace(row, doubt="a few runs carry the mean")
    return row


def _room(row: Evidence) -> float:
    """How far inside its range the effect is, in logarithms. Outside, it is negative."""
    if row.accepted is None or not 0 < row.effect < math.inf:
        return math.inf
    least, most = row.accepted
    return math.log(min(row.effect / least if least else math.inf, most / row.effect))


def _wording(trial: Trial, window: Window) -> str:
    powers = [
        f"10{str(decade).translate(SUPERSCRIPTS)}" if decade < 1000 else f"10^({count(decade)})"
        for decade in window
    ]
    scale = "ln n" if trial.power == "1" else f"(ln n)^({trial.power})"
    wording = MEASURES[trial.measure].wording.format(*powers, scale=scale)
    return f"{wording}, in the figure's plain runs" if trial.plain else wording
