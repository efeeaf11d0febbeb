"""The claims, each under every open choice, and the batch that each curve they name stands for."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import NamedTuple

from learn_to_admit.audit.claims.means import GROUPS
from learn_to_admit.audit.claims.measures import MEASURES, Window
from learn_to_admit.audit.claims.schema import (
    Change,
    Claim,
    ClaimsFile,
    Range,
    StudyFile,
    Trial,
    read,
)
from learn_to_admit.errors import InputError, blame, unknown
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.pipeline.build import Build
from learn_to_admit.simulation.curve import Curve
from learn_to_admit.simulation.plan import may_end_early

LAST_DECADE = 18  # of a simulation


class Test(NamedTuple):
    trial: Trial
    names: tuple[str, ...]
    window: Window
    accepted: Range | None
    batches: tuple[Batch, ...]  # one for each name; a calculation takes only their curves


class Case(NamedTuple):
    """A claim at one value of one choice. Both are empty for the values of our figures."""

    choice: str
    value: str
    tests: list[Test]  # that it is judged by
    true_tests: list[Test]  # the same, of the true mean


class Study:
    def __init__(self, build: Build) -> None:
        if build.config.estimator not in (None, "both"):
            raise InputError("the audit needs both estimators, so leave this out", "estimator")
        self.build, self.folder = build, build.root / "workflow" / "audit"
        self.written = read(StudyFile, self.folder / "study.yaml")
        self.named = {
            f"{key}{panel.letter}/{series.label}": series.batch(experiment.settings)
            for key in build.keys("")
            for experiment in [build.experiment(key)]
            for panel in experiment.panels
            for series in panel.series
            if panel.plot == "arrivals"
        }
        self._in_figures = {batch.name for batch in self.named.values()}
        with blame(str(self.folder / "study.yaml")):
            self.named |= dict(self._variants())
            for values in self.written.choices.values():
                for pattern in (pattern for change in values.values() for pattern in change.curves):
                    if not any(fnmatchcase(name, pattern) for name in self.named):
                        raise InputError(unknown("curve", pattern, self.named))
        self.claims: dict[str, Claim] = {}
        self.cases: dict[str, list[Case]] = {}
        for path in sorted(self.folder.glob("*-claims.yaml")):
            for claim in read(ClaimsFile, path).claims:
                with blame(f"{path}: {claim.id}"):
                    self.add(claim)

    def batches(self, ids: Iterable[str]) -> list[Batch]:
        """What these claims need simulated, each once."""
        needed = (
            batch
            for name in ids
            for case in self.cases[name]
            for test in case.tests + case.true_tests
            if not MEASURES[test.trial.measure].calculated
            for batch in test.batches
        )
        return list({batch.name: batch for batch in needed}.values())

    def add(self, claim: Claim) -> None:
        if claim.id in self.claims:
            raise InputError("is the id of another claim too")
        if not any(trial.expect and trial.comparisons() for trial in claim.tests):
            raise InputError("needs a test that expects something")
        cases = [self._case(claim, "", "", Change())]
        judged = claim.model_copy(update={"tests": [t for t in claim.tests if t.expect]})
        unchanged = self._case(judged, "", "", Change()).true_tests
        for choice, values in {} if claim.asymptotic else self.written.choices.items():
            tried = (self._case(judged, choice, *value) for value in values.items())
            cases += [case for case in tried if case.true_tests != unchanged]
        self.claims[claim.id], self.cases[claim.id] = claim, cases

    def _case(self, claim: Claim, choice: str, value: str, change: Change) -> Case:
        true_tests = list(self._tests(claim, change, plain=False))
        # Repeating the paper's experiment is dear, so is kept for the figures' own curves.
        if claim.kind != "figure" or change.curves:
            return Case(choice, value, true_tests, true_tests)
        return Case(choice, value, list(self._tests(claim, change, plain=True)), true_tests)

    def _tests(self, claim: Claim, change: Change, plain: bool) -> Iterator[Test]:
        for trial in claim.tests:
            for names in trial.comparisons():
                batches = [self._changed(name, change) for name in names]
                for at in trial.at:
                    window = tuple(decade + change.decades for decade in at)
                    _check(trial, window, [batch.curves[0] for batch in batches])
                    sized = [self._sized(b, trial, window, plain or trial.plain) for b in batches]
                    yield Test(trial, names, window, self._accepted(trial), tuple(sized))

    def _sized(self, batch: Batch, trial: Trial, window: Window, plain: bool) -> Batch:
        """The figure's own batch where that will do."""
        if MEASURES[trial.measure].calculated:
            return batch
        (curve,), arrivals = batch.curves, 10 ** max(window)
        horizon, runs = max(arrivals, self.written.reach), batch.runs * trial.more_runs
        heavy = curve.obstacle_to_importance() is None
        if not may_end_early(curve):
            if batch.name in self._in_figures:
                return batch
            horizon, runs = batch.horizon, max(2, round(runs * self.written.stepped_share))
        elif plain and heavy:
            return Batch((curve.changed(estimator="plain"),), GROUPS * runs, horizon, batch.seed)
        elif batch.name in self._in_figures and arrivals <= batch.horizon and runs == batch.runs:
            # A figure's count of wrong decisions is a plain average.
            if not heavy or (curve.weighted and trial.measure != "floor"):
                return batch
        elif heavy and arrivals == 10**LAST_DECADE:
            runs *= self.written.farthest_runs
        curve = curve.changed(estimator="importance") if heavy else curve
        return Batch((curve,), runs, horizon, batch.seed)

    def _accepted(self, trial: Trial) -> Range | None:
        if not isinstance(trial.expect, str):
            return trial.expect
        if trial.expect not in self.written.words:
            raise InputError(unknown("word", trial.expect, self.written.words))
        return self.written.words[trial.expect]

    def _changed(self, name: str, change: Change) -> Batch:
        if name not in self.named:
            raise InputError(unknown("curve", name, self.named))
        batch = self.named[name]
        for pattern, keys in change.curves.items():
            if fnmatchcase(name, pattern):
                curve = batch.curves[0].changed(**{"estimator": "both"} | keys).resolved()
                batch = replace(batch, curves=(curve,))
        return batch

    def _variants(self) -> Iterator[tuple[str, Batch]]:
        for name, variant in self.written.variants.items():
            keys = variant.model_dump(exclude={"like", "service_rates"}, exclude_none=True)
            for rate in variant.service_rates:
                change = Change(curves={"*": keys | {"service_rate": rate}})
                yield f"{name}/μ = {rate:g}", self._changed(variant.like, change)


def _check(trial: Trial, window: Window, curves: list[Curve]) -> None:
    if trial.measure not in MEASURES:
        raise InputError(unknown("measure", trial.measure, MEASURES))
    measure = MEASURES[trial.measure]
    if measure.of_two and not trial.against:
        raise InputError(f"is required by {trial.measure}", "against")
    if len(window) != measure.decades:
        raise InputError(f"{trial.measure} takes {measure.decades} powers of ten", "at")
    if any(start >= end for start, end in zip(window[::2], window[1::2], strict=False)):
        raise InputError("must rise from the start of a stretch to its end", "at")
    if not measure.calculated and max(window) > LAST_DECADE:
        raise InputError(f"a simulation ends at 10^{LAST_DECADE} arrivals", "at")
    if min(window, default=0) < 0:
        raise InputError("is too early for the shortest horizon in study.yaml", "at")
    if trial.measure in ("agreement", "race", "explorations"):
        if any(not c.explores or c.samples or c.service != "exponential" for c in curves):
            raise InputError("the calculation is for Algorithm 1, with no sampling", "curves")
        if trial.measure == "race" and not all(curve.limit for curve in curves):
            raise InputError("race is for rates above the threshold", "curves")
