"""The audit's tables of verdicts and evidence. docs/audit.md lists their columns."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from learn_to_admit.audit.claims.evidence import Evidence, Method
from learn_to_admit.audit.claims.limits import Limit
from learn_to_admit.audit.claims.means import MeansOf, is_repeated, standard_error
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.audit.claims.verdicts import Finding
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.simulation.plan import checkpoints

VERSION = {"format": 2}  # columns that are newer than format 1 come after all of its own
SENSITIVITY = "id choice value verdict method true_verdict overturns share effects curves measured"


def claims_table(findings: Iterable[Finding]) -> pd.DataFrame:
    return pd.DataFrame(
        finding.claim.model_dump(include={"id", "source", "claim"})
        | {"verdict": finding.verdict}
        | _cells(finding.judged.telling)
        | finding.claim.model_dump(include={"asymptotic", "left_open"})
        | VERSION
        | {"kind": finding.claim.kind, "basis": finding.basis}
        | {"true_verdict": finding.true.verdict, "depends_on": "; ".join(finding.depends_on)}
        | {"share": finding.judged.share, "doubt": finding.judged.telling.doubt}
        for finding in findings
    )


def all_evidence(finding: Finding) -> list[Evidence]:
    """Each row, and after one of plain averages the true mean's."""
    pairs = zip(finding.judged.evidence, finding.true.evidence, strict=True)
    return [row for own, true in pairs for row in [own] + [true] * (own.method != true.method)]


def evidence_table(findings: Iterable[Finding]) -> pd.DataFrame:
    return pd.DataFrame(
        {"id": finding.claim.id}
        | _cells(row)
        | {"outcome": row.outcome, "doubt": row.doubt}
        | VERSION
        | {"method": row.method, "share": sum(row.seeds) / (len(row.seeds) or math.nan)}
        for finding in findings
        for row in all_evidence(finding)
    )


def sensitivity_table(findings: Iterable[Finding]) -> pd.DataFrame:
    rows = (
        {"id": finding.claim.id, "choice": tried.choice, "value": tried.value}
        | {"verdict": tried.judged.verdict, "true_verdict": tried.true.verdict}
        | {"method": Method.TRUE if tried.of_true_mean else Method.PLAIN}
        | {"overturns": tried.overturns, "share": tried.judged.share}
        | {"effects": effects(tried.judged.evidence)}
        | _cells(tried.judged.telling)
        for finding in findings
        for tried in finding.variations
    )
    columns = [*SENSITIVITY.split(), "effect", "low", "high", "horizon", "runs"]
    return pd.DataFrame(rows, columns=columns).assign(**VERSION)


def effects(rows: Sequence[Evidence]) -> str:
    """Those of the tests, in their order."""
    return "; ".join(f"{row.effect:.3g}".replace("nan", "none") for row in rows if row.accepted)


def limits_table(limits: Iterable[Limit]) -> pd.DataFrame:
    table = pd.DataFrame(limits, columns=[*Limit._fields])
    return table.map(lambda x: _rounded([x])[0] if isinstance(x, float) else x).assign(**VERSION)


def means_table(study: Study, means_of: MeansOf) -> pd.DataFrame:
    """Each named curve, from the batch that follows it furthest."""
    needed = {batch.name for batch in study.batches(study.claims) if not is_repeated(batch)}
    farthest: dict[str, Batch] = {}
    for case in (case for cases in study.cases.values() for case in cases):
        for test in case.true_tests:
            for name, batch in zip(test.names, test.batches, strict=True):
                named = study.named[name].curves[0].described() | {"estimator": ""}
                same = batch.curves[0].described() | {"estimator": ""} == named
                if same and batch.name in needed:
                    farthest[name] = max(farthest.get(name, batch), batch, key=lambda b: b.horizon)
    tables = []
    for name in (name for name in study.named if name in farthest):
        batch, means = farthest[name], means_of(farthest[name])
        arrivals = checkpoints(batch.horizon).tolist()
        replicates = means.over(arrivals)
        columns = {"curve": name, "service_rate": means.curve.service_rate, "arrivals": arrivals}
        columns |= {"mean": _rounded(replicates[0]), "sem": _rounded(standard_error(replicates))}
        size = {"runs": batch.runs, "seed": batch.seed, "estimator": means.curve.estimator}
        tables.append(pd.DataFrame(columns | size | VERSION))
    return pd.concat(tables or [pd.DataFrame()], ignore_index=True)


def _cells(row: Evidence) -> dict[str, Any]:
    numbers = [row.effect, *row.interval, *(row.accepted or (math.nan, math.nan))]
    names = ("effect", "low", "high", "accepted_low", "accepted_high")
    return (
        {"curves": " against ".join(row.curves), "measured": row.measured}
        | dict(zip(names, _rounded(numbers), strict=True))
        | {"horizon": str(row.horizon or ""), "runs": str(row.runs or "")}
    )


def _rounded(numbers: Iterable[float]) -> list[float]:
    return [float(f"{number:.6g}") for number in numbers]
