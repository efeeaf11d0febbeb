"""The claims, and the simulation that each curve they name stands for."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from learn_to_admit.audit.claims.measures import MEASURES
from learn_to_admit.audit.claims.schema import Claim, ClaimsFile, Range, StudyFile, Trial, read
from learn_to_admit.errors import InputError, blame, unknown
from learn_to_admit.experiments.batch import Batch
from learn_to_admit.pipeline.build import Build
from learn_to_admit.simulation.cost import refuse_long
from learn_to_admit.simulation.plan import may_end_early

LAST_DECADE = 18  # of a simulation


class Study:
    def __init__(self, build: Build) -> None:
        folder = build.root / "workflow" / "audit"
        self.build = build
        self.written = read(StudyFile, folder / "study.yaml")
        self.plain = {
            f"{key}{panel.letter}/{series.label}": series.batch(experiment.settings)
            for key in build.keys("")
            for experiment in [build.experiment(key)]
            for panel in experiment.panels
            for series in panel.series
            if panel.plot == "arrivals"
        }
        self.in_figures = {batch.name for batch in self.plain.values()}
        with blame(str(folder / "study.yaml")):
            self.plain |= dict(self._variants())
            for name in self.written.against_calculation:
                self._known(name)
        self.claims: dict[str, Claim] = {}
        for path in sorted(folder.glob("*-claims.yaml")):
            for claim in read(ClaimsFile, path).claims:
                with blame(f"{path}: {claim.id}"):
                    self._add(claim)

    @cached_property
    def true(self) -> dict[str, Batch]:
        """The best estimate of each curve. One with no shortcut keeps the figure's own runs."""
        reach = {
            batch.name: max(batch.horizon, self.written.reach) for batch in self.plain.values()
        }
        for trial in (trial for claim in self.claims.values() for trial in claim.tests):
            if not (trial.plain or MEASURES[trial.measure].calculated):
                for name in trial.names():
                    work = self.plain[name].name
                    reach[work] = max(reach[work], 10 ** max(map(max, trial.at)))
        return {name: self._true(batch, reach[batch.name]) for name, batch in self.plain.items()}

    @property
    def new_batches(self) -> dict[str, Batch]:
        """What the figures have not simulated already, each once."""
        return {b.name: b for b in self.true.values() if b.name not in self.in_figures}

    def part(self, index: int, parts: int) -> list[Batch]:
        """One job's share. Those that take many runs are dealt out first, to even the load."""
        return sorted(self.new_batches.values(), key=lambda batch: -batch.runs)[index::parts]

    def batches_for(self, claim: Claim) -> list[Batch]:
        """What the claim's simulated tests need, each once."""
        batches = (
            (self.plain if trial.plain else self.true)[name]
            for trial in claim.tests
            if not MEASURES[trial.measure].calculated
            for name in trial.names()
        )
        return list({batch.name: batch for batch in batches}.values())

    def refuse_long(self, batches: Iterable[Batch], how_to_insist: str) -> None:
        if not self.build.config.allow_long:
            refuse_long([work for batch in batches for work in batch.work()], how_to_insist)

    def accepted(self, trial: Trial) -> Range | None:
        if not isinstance(trial.expect, str):
            return trial.expect
        if trial.expect not in self.written.words:
            raise InputError(unknown("word", trial.expect, self.written.words))
        return self.written.words[trial.expect]

    def _true(self, batch: Batch, horizon: int) -> Batch:
        (curve,) = batch.curves
        if curve.shortcuts and curve.obstacle_to_importance() is None:
            curve = curve.changed(estimator="importance")
        if not may_end_early(curve):
            return batch
        above = curve.service_rate > curve.threshold
        factor = self.written.runs_above if above else self.written.runs_below
        return Batch((curve,), batch.runs * factor, horizon, batch.seed)

    def _variants(self) -> Iterator[tuple[str, Batch]]:
        for name, variant in self.written.variants.items():
            like = self._known(variant.like)
            changes = variant.model_dump(exclude={"like", "service_rates"}, exclude_none=True)
            for rate in variant.service_rates:
                curve = like.curves[0].changed(service_rate=rate, **changes)
                yield f"{name}/μ = {rate:g}", replace(like, curves=(curve,))

    def _known(self, name: str) -> Batch:
        if name not in self.plain:
            raise InputError(unknown("curve", name, self.plain))
        return self.plain[name]

    def _add(self, claim: Claim) -> None:
        if claim.id in self.claims:
            raise InputError("is the id of another claim too")
        for trial in claim.tests:
            self._check(trial)
        if not any(trial.expect and trial.comparisons() for trial in claim.tests):
            raise InputError("needs a test that expects something")
        self.claims[claim.id] = claim

    def _check(self, trial: Trial) -> None:
        if trial.measure not in MEASURES:
            raise InputError(unknown("measure", trial.measure, MEASURES))
        measure = MEASURES[trial.measure]
        self.accepted(trial)
        if measure.of_two and not trial.against:
            raise InputError(f"is required by {trial.measure}", "against")
        if any(len(window) != measure.decades for window in trial.at):
            raise InputError(f"{trial.measure} takes {measure.decades} powers of ten", "at")
        if any(
            start >= end for at in trial.at for start, end in zip(at[::2], at[1::2], strict=False)
        ):
            raise InputError("must rise from the start of a stretch to its end", "at")
        if not measure.calculated and max(map(max, trial.at)) > LAST_DECADE:
            raise InputError(f"a simulation ends at 10^{LAST_DECADE} arrivals", "at")
        for name in trial.names():
            batch = self._known(name)
            if trial.plain and batch.name not in self.in_figures:
                raise InputError(f"{name!r} is in no figure", "plain")
            if trial.measure == "explorations" and not batch.curves[0].explores:
                raise InputError(f"{name!r} has no exploration function", "curves")
