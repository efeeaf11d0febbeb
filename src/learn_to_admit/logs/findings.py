"""All that a log says of its system: measured if it shows the jobs, and else inferred."""

import math
from dataclasses import replace
from functools import partial

from learn_to_admit.errors import InputError
from learn_to_admit.logs.arrays import Mask
from learn_to_admit.logs.notes import Notes
from learn_to_admit.logs.rates import measured, misreadings
from learn_to_admit.logs.rates.arrivals import Arrivals, arrivals_of
from learn_to_admit.logs.rates.clock import Clock
from learn_to_admit.logs.rates.fit import LEVEL, fit_p_value
from learn_to_admit.logs.rates.likeliest import likeliest_history, likeliest_rate, peak_rate
from learn_to_admit.logs.rates.littles_law import littles_rate
from learn_to_admit.logs.rates.observations import Observations, informative
from learn_to_admit.logs.records import Jobs, Log, Looks
from learn_to_admit.logs.result import Estimate
from learn_to_admit.logs.settings import Settings

ZERO = (
    "No job was ever seen to leave, so the estimate is 0: service is too slow for this log to "
    "measure. The upper end of the interval is all that it shows."
)
INFINITE = (
    "No job was ever seen to stay until a later arrival, so the estimate is infinite: service is "
    "too fast for this log to measure. The lower end of the interval is all that it shows."
)
COARSE = (
    "One tick of the log's clock is {services:.2g} mean service times and holds {crowd:.2g} "
    "arrivals. That is too coarse to test the fit, and may bias the estimate; log finer times."
)
MISFIT = (
    "The log does not fit exponential service times (p = {p_value:.2g}), so the estimate may be "
    "biased by more than its interval shows; see docs/service-laws.md. A rate that drifts, or a "
    "wrong number of servers, can look the same."
)
LITTLES_LAW = (
    "The estimate by Little's law holds for any law of service, but needs Poisson arrivals at a "
    "steady rate, with every one of them logged."
)


def from_jobs(log: Log, jobs: Jobs, settings: Settings, notes: Notes) -> tuple[Estimate, Arrivals]:
    services, served = jobs.service[jobs.began], jobs.service[jobs.served]
    if not served.any():
        cause = "every service took no time" if len(served) else "no job finished its service"
        raise InputError(f"{cause}, so the log holds no service rate")
    rate, low, high = measured.measured_rate(services, jobs.served[jobs.began], settings.confidence)
    arrivals = arrivals_of(log, _counted(log.looks, settings), notes)
    if jobs.starts_logged:
        misreadings.check_servers(jobs, settings.servers, notes)
    if "outcome" not in log.table.cells and "outcome" not in settings.columns:
        misreadings.check_instant_services(served, notes)
    misreadings.check_blocking(log.looks, settings, rate, notes, biases_service=False)
    p_value = measured.exponential_p_value(served)
    return Estimate(
        service_rate=rate,
        interval=(low, high),
        confidence=settings.confidence,
        arrival_rate=arrivals.rate,
        time_unit=log.time_unit,
        arrivals=len(jobs.arrival),
        departures=len(served),
        fit_p_value=p_value,
        misfit=p_value is not None and p_value < LEVEL,
        method="measured",
        blocked=int(jobs.blocked.sum()),
        abandoned=int(jobs.abandoned.sum()),
        unfinished=int(jobs.unfinished.sum()),
        peak_occupancy=jobs.peak_occupancy(jobs.slack * 1e-6),
        peak_busy=min(jobs.peak_busy(), max(jobs.peak_busy(jobs.slack), settings.servers)),
        variation=measured.variation(served),
        dispatcher_rate=peak_rate(Observations.of(log.looks, settings.servers)),
        _history=partial(measured.measured_history, jobs, settings.confidence),
    ), arrivals


def from_looks(log: Log, settings: Settings, notes: Notes) -> tuple[Estimate, Arrivals]:
    counted = _counted(log.looks, settings)
    arrivals = arrivals_of(log, counted, notes)
    looks, servers = log.looks.watching(counted), settings.servers
    if only_waiting := settings.occupancy_counts == "waiting":
        looks, servers = misreadings.waiting_line(looks, servers), 1
    seen = Observations.of(looks, servers)
    if seen.departures == 0 and seen.exposure == 0:
        raise InputError("no time passed with a job present, so the log says nothing of service")
    rate, low, high = likeliest_rate(seen, settings.confidence)
    doubts = len(notes.doubts)
    misreadings.check_counting(log, settings, notes)
    if len(notes.doubts) == doubts and not only_waiting:
        misreadings.check_blocking(looks, settings, rate, notes, biases_service=True)
    misreadings.check_standstill(log, rate, notes)
    p_value = _fit(looks, servers, rate, notes)
    times = log.looks.time[1:][informative(looks)]
    result = Estimate(
        service_rate=rate,
        interval=(low, high),
        confidence=settings.confidence,
        arrival_rate=arrivals.rate,
        time_unit=log.time_unit,
        arrivals=len(looks.time),
        departures=seen.departures,
        fit_p_value=p_value,
        misfit=p_value is not None and p_value < LEVEL,
        blocked=int((~looks.admitted).sum()),
        _history=partial(likeliest_history, times, seen, settings.confidence),
    )
    if not result.misfit:
        return result, arrivals
    if not notes.doubts:  # a misreading would be the likelier cause
        notes.add(MISFIT.format(p_value=p_value))
    other = littles_rate(log.looks, arrivals.open_time, counted, servers, settings.confidence)
    if other and not only_waiting:
        notes.add(LITTLES_LAW + " These are not steady." * (arrivals.busy_rate > arrivals.rate))
        result = replace(result, littles_law_rate=other[0], littles_law_interval=other[1:])
    return result, arrivals


def _counted(looks: Looks, settings: Settings) -> Mask:
    """If blocked arrivals are not logged, a gap that begins full may hide some."""
    if settings.blocked_arrivals != "unlogged":
        return looks.watched
    waiting = settings.servers * (settings.occupancy_counts == "waiting")
    counted = looks.watched & (looks.before + waiting < settings.capacity)
    if not counted.any():
        raise InputError(
            "every job fills the system, so without the blocked arrivals nothing shows their rate"
        )
    return counted


def _fit(looks: Looks, servers: int, rate: float, notes: Notes) -> float | None:
    if not 0 < rate < math.inf:
        notes.add(INFINITE if rate else ZERO)
        return None
    if (clock := Clock.of(looks)).is_coarse(rate):
        notes.add(COARSE.format(services=clock.tick * rate, crowd=clock.crowd))
    return fit_p_value(looks, servers, rate)
