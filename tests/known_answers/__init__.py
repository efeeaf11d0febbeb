"""Checks of single functions against known answers.

They give `Check`s, as the audit's own do, so that faults/plant.py can name the one that fails.
"""

from known_answers import calculations, judging, laws, summaries

GROUPS = {
    "judging": judging.checks,
    "statistics": summaries.samples,
    "comparison": summaries.comparison,
    "κ": calculations.kappa,
    "lower bound": calculations.lower_bound,
    "drift by law": laws.drifts,
    "table": summaries.table,
}
