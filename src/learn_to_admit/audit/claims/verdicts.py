"""From a claim's evidence to its verdict, what that rests on, and what would overturn it."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

from learn_to_admit.audit.claims.evidence import Evidence, Method, Outcome, evidence
from learn_to_admit.audit.claims.means import GROUPS, MeansOf
from learn_to_admit.audit.claims.schema import Claim
from learn_to_admit.audit.claims.study import Study, Test

SEED = "the seed"
RARE = 0.05  # fewer seeds than this share overturn nothing


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    PARTLY = "partly"
    NOT_REPRODUCED = "not reproduced"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    evidence: tuple[Evidence, ...]

    @property
    def telling(self) -> Evidence:
        """The row that stands for the rest: the first of those least in the claim's favour."""
        return min(self.evidence, key=lambda row: ([*Outcome].index(row.outcome), _room(row)))

    @property
    def by_seed(self) -> list[Verdict]:
        """What each repeat of the paper's experiment shows, with no allowance for its noise."""

        def shown(row: Evidence, repeat: int) -> Outcome:
            if not row.seeds:
                return row.outcome
            return Outcome.HOLDS if row.seeds[repeat] else Outcome.FAILS

        repeats = range(GROUPS) if any(row.seeds for row in self.evidence) else ()
        return [verdict({shown(row, repeat) for row in self.evidence}) for repeat in repeats]

    @property
    def share(self) -> float:
        """Of the seeds, those at which the paper's method shows all of the claim."""
        return self.by_seed.count(Verdict.REPRODUCED) / GROUPS if self.by_seed else math.nan


@dataclass(frozen=True)
class Variation:
    choice: str
    value: str
    judged: Judgement
    true: Judgement
    of_true_mean: bool = False  # so that its verdict compares with the claim's true one
    overturns: bool = False


@dataclass(frozen=True)
class Finding:
    claim: Claim
    judged: Judgement
    true: Judgement
    variations: tuple[Variation, ...]

    @property
    def verdict(self) -> Verdict:
        return self.judged.verdict

    @property
    def proof(self) -> str:
        """A written proof counts only while the tests bear it out."""
        pages = {Verdict.REPRODUCED: self.claim.proved_in}
        return (pages | {Verdict.NOT_REPRODUCED: self.claim.refuted_in}).get(self.verdict, "")

    @property
    def basis(self) -> str:
        methods = {row.method for row in self.judged.evidence if row.accepted}
        tested = "numerical calculation" if Method.CALCULATION in methods else "simulation"
        return "proof" if self.proof else tested

    @property
    def depends_on(self) -> list[str]:
        return list(dict.fromkeys(tried.choice for tried in self.variations if tried.overturns))


def verdict(outcomes: Collection[Outcome]) -> Verdict:
    """A verdict is given only if no way of settling the undecided tests could change it."""
    if Outcome.FAILS in outcomes and Outcome.HOLDS in outcomes:
        return Verdict.PARTLY
    if Outcome.UNDECIDED in outcomes:
        return Verdict.INCONCLUSIVE
    if Outcome.FAILS in outcomes:
        return Verdict.NOT_REPRODUCED
    return Verdict.INCONCLUSIVE if Outcome.NOT_YET in outcomes else Verdict.REPRODUCED


def examine(study: Study, name: str, means_of: MeansOf) -> Finding:
    claim, (own, *others) = study.claims[name], study.cases[name]

    def judge(tests: list[Test]) -> Judgement:
        rows = tuple(evidence(test, means_of, claim.asymptotic) for test in tests)
        outcomes = {row.outcome for row in rows}
        # Only a calculation can fail a claim about the limit, and no finite range outweighs it.
        refuted = claim.asymptotic and Outcome.FAILS in outcomes
        return Judgement(Verdict.NOT_REPRODUCED if refuted else verdict(outcomes), rows)

    judged, true = judge(own.tests), judge(own.true_tests)
    tried = [
        Variation(c.choice, c.value, judge(c.tests), judge(c.true_tests), c.tests == c.true_tests)
        for c in others
    ]

    def overturns(one: Variation) -> bool:
        """If our own value decides nothing, the values tried are held against each other."""
        usual = {(true if one.of_true_mean else judged).verdict} - {Verdict.INCONCLUSIVE}
        usual = usual or {other.judged.verdict for other in tried if other.choice == one.choice}
        found = one.judged.verdict
        return found != Verdict.INCONCLUSIVE and bool(usual - {found, Verdict.INCONCLUSIVE})

    marked = [replace(one, overturns=overturns(one)) for one in tried]
    return Finding(claim, judged, true, (*_seeds(judged, true), *marked))


def _seeds(judged: Judgement, true: Judgement) -> Iterator[Variation]:
    """A row for each verdict that some seeds give."""
    by_seed = judged.by_seed
    for found, number in Counter(by_seed).most_common():
        value = f"{number} of {GROUPS} seeds" + ", ours among them" * (found == by_seed[0])
        overturns = found not in (judged.verdict, Verdict.INCONCLUSIVE) and number >= RARE * GROUPS
        yield Variation(SEED, value, replace(judged, verdict=found), true, overturns=overturns)


def _room(row: Evidence) -> float:
    """How far inside its range the effect is, in logarithms. Outside, it is negative."""
    if row.accepted is None or not 0 < row.effect < math.inf:
        return math.inf
    least, most = row.accepted
    return math.log(min(row.effect / least if least else math.inf, most / row.effect))
