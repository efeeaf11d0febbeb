"""The audit's tables of verdicts, evidence and true means. docs/audit.md lists their columns."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from learn_to_admit.audit.claims.means import standard_error
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.audit.claims.verdicts import Evidence, Finding, MeansOf


def claims_table(findings: Iterable[Finding]) -> pd.DataFrame:
    return pd.DataFrame(
        finding.claim.model_dump(include={"id", "source", "claim"})
        | {"verdict": finding.verdict}
        | _cells(finding.telling)
        | finding.claim.model_dump(include={"asymptotic", "left_open"})
        for finding in findings
    )


def evidence_table(findings: Iterable[Finding]) -> pd.DataFrame:
    return pd.DataFrame(
        {"id": finding.claim.id} | _cells(row) | {"outcome": row.outcome, "doubt": row.doubt}
        for finding in findings
        for row in finding.evidence
    )


def means_table(study: Study, means_of: MeansOf) -> pd.DataFrame:
    tables = []
    for name, batch in study.true.items():
        means, (curve,) = means_of(batch), batch.curves
        columns = {
            "curve": name,
            "service_rate": curve.service_rate,
            "arrivals": means.arrivals,
            "mean": _rounded(means.replicates[0]),
            "sem": _rounded(standard_error(means.replicates)),
        }
        size = {"runs": batch.runs, "seed": batch.seed, "estimator": curve.estimator}
        tables.append(pd.DataFrame(columns | size))
    return pd.concat(tables, ignore_index=True)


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
