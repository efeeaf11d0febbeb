"""Whether admitting pays at the rates that a log showed, unless there is cause to doubt them."""

import math
from dataclasses import replace

from learn_to_admit.logs.notes import Notes
from learn_to_admit.logs.result import Estimate, Verdict
from learn_to_admit.logs.settings import Settings
from learn_to_admit.model.limits import best_limit
from learn_to_admit.model.system import System
from learn_to_admit.model.unlimited import unlimited_best_limit, unlimited_threshold


def with_verdict(result: Estimate, settings: Settings, busy_rate: float, notes: Notes) -> Estimate:
    """`busy_rate` is the arrival rate outside any lulls."""
    if settings.cost is None or settings.reward is None:
        return result
    unlimited = settings.waiting_room == math.inf

    def system(arrival_rate: float) -> System:
        return System(
            servers=settings.servers,
            waiting_room=0 if unlimited else int(settings.waiting_room or 0),
            arrival_rate=arrival_rate,
            cost=settings.cost,
            reward=settings.reward,
        )

    def threshold_of(system: System) -> float:
        return unlimited_threshold(system) if unlimited else system.threshold

    def limit(service_rate: float) -> float:
        if service_rate in (0, math.inf):
            return (math.inf if unlimited else usual.capacity) if service_rate else 0
        return (unlimited_best_limit if unlimited else best_limit)(usual, service_rate)

    usual = system(result.arrival_rate)
    threshold = threshold_of(usual)
    verdict = _verdict(result, threshold)
    if _verdict(result, threshold_of(system(busy_rate))) != verdict:
        notes.add("The verdict depends on whether the long gaps count; see --max-gap.", doubt=True)
    other = result.littles_law_rate
    if other and verdict == ("admit" if other < threshold else "block"):
        notes.add(
            f"The two estimates lie on either side of the threshold, {threshold:.6g}. Log when "
            "each job left, so that service can be measured.",
            doubt=True,
        )
    if (
        result.method == "measured"
        and settings.waiting_room
        and (result.misfit or result.abandoned)
    ):
        notes.add(
            "With a waiting room, the threshold and the best limit assume exponential service and "
            "that nobody gives up, so here they are approximate. The service rate is not affected."
        )
    if notes.doubts:
        return result
    return replace(
        result,
        threshold=threshold,
        verdict=verdict,
        best_limit=limit(result.service_rate),
        best_limit_range=(limit(result.interval[0]), limit(result.interval[1])),
    )


def _verdict(result: Estimate, threshold: float) -> Verdict:
    low, high = result.interval
    return "admit" if low > threshold else "block" if high < threshold else "undecided"
