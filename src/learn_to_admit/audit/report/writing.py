"""Judging every claim, and writing the audit's pages, tables and pictures."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from learn_to_admit.audit import agreement, coverage
from learn_to_admit.audit.claims.exact_values import ExactValues
from learn_to_admit.audit.claims.limits import limits
from learn_to_admit.audit.claims.means import stored_means
from learn_to_admit.audit.claims.study import Study
from learn_to_admit.audit.claims.verdicts import examine
from learn_to_admit.audit.report import page, pictures, tables
from learn_to_admit.experiments.store import DeclaredRuns
from learn_to_admit.experiments.tables import csv_text
from learn_to_admit.files import write_text
from learn_to_admit.plotting.style import save
from learn_to_admit.selfcheck.check import checks_table, read_checks, to_csv


def write_report(
    study: Study,
    table_files: Mapping[str, Path],
    runs: DeclaredRuns,
    check_files: Sequence[Path],
    exact_files: Sequence[Path],
    output: Mapping[str, Path],
) -> None:
    """To the checks in `check_files` it adds those of the exact values."""
    exact = ExactValues.read(exact_files)
    means_of = stored_means(runs.of, exact)
    findings = [examine(claim, study.cases[name], means_of) for name, claim in study.claims.items()]
    compared = agreement.compare(study, table_files, exact)
    ends = list(limits(study, exact, compared))
    agreeing = checks_table("exact", agreement.checks(compared))
    checks = pd.concat([*map(read_checks, check_files), agreeing])

    save(pictures.scorecard(findings), output["verdicts.png"])
    save(pictures.agreement(compared), output["exact.png"], output["exact.pdf"])
    save(pictures.limits(ends), output["limits.png"], output["limits.pdf"])
    results = page.Results(findings, compared, ends, coverage.current_rows(study), checks)
    pages = {
        "README.md": page.summary(study, results),
        page.EVIDENCE: page.evidence(study, results),
    }
    for name, content in {
        "checks.csv": to_csv(checks),
        "claims.csv": csv_text(tables.claims_table(findings)),
        "evidence.csv": csv_text(tables.evidence_table(findings)),
        "sensitivity.csv": csv_text(tables.sensitivity_table(findings)),
        "exact.csv": csv_text(tables.exact_table(compared)),
        "limits.csv": csv_text(tables.limits_table(ends)),
        "true-means.csv": csv_text(tables.means_table(study, means_of, exact)),
        **pages,
        "index.html": page.html(study, pages.values(), output),
    }.items():
        write_text(output[name], content)
