"""How large "bounded" is: the calculation, scaled to meet the simulation where that ends."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from learn_to_admit.audit.claims.means import Means, MeansOf
from learn_to_admit.audit.claims.measures import LN_10, kappa, late_regret
from learn_to_admit.audit.claims.study import Study


class Limit(NamedTuple):
    curve: str
    kappa: float
    arrivals: int  # where the simulation ends
    simulated: float  # the regret there
    log10_limit: float
    log10_halfway: float  # the arrivals by which half of the limit is reached


def calculated_curves(study: Study, ids: Iterable[str], means_of: MeansOf) -> dict[str, Means]:
    """Those for which these claims hold a calculation against simulation."""
    return {
        test.names[0]: means_of(test.batches[0])
        for name in ids
        for test in study.cases[name][0].true_tests
        if test.trial.measure == "agreement"
    }


def limits(curves: dict[str, Means]) -> Iterator[Limit]:
    for name, means in curves.items():
        if means.curve.limit:
            late, end = late_regret(means.curve), means.batch.horizon
            log_limit = (late.log_limit + log_factor(means)) / LN_10
            simulated = float(means.over([end])[0, 0])
            yield Limit(
                name, kappa(means.curve), end, simulated, log_limit, late.log_halfway / LN_10
            )


def log_factor(means: Means) -> float:
    """What the calculation above μ* leaves out."""
    end = means.batch.horizon
    simulated = float(means.over([end])[0, 0])
    calculated = late_regret(means.curve).log_regret(math.log(end))
    return math.log(simulated) - calculated if simulated else math.nan
