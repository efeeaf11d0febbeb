"""What a reader of the estimate must be told, lest the number mislead."""

import math
from collections.abc import Iterator

from learn_to_admit.logs.clock import Clock
from learn_to_admit.logs.reading import Log
from learn_to_admit.logs.table import Table

IMPOSSIBLE = 30  # mean waits, which an exponential wait outlasts once in 1e13
LARGE_SHARE = 0.05  # of the whole log's time

ZERO = (
    "No job was ever seen to leave, so the estimate is 0: service is too slow for this log to "
    "measure. The upper end of the interval is all that it shows."
)
INFINITE = (
    "No job was ever seen to stay until a later arrival, so the estimate is infinite: service is "
    "too fast for this log to measure. The lower end of the interval is all that it shows."
)
MISFIT = (
    "The log does not fit exponential service times (p = {p_value:.2g}), so the estimate may be "
    "biased by more than its interval shows; see docs/service-laws.md. A rate that drifts, or a "
    "wrong number of servers, can look the same."
)


def rate_notes(log: Log, service_rate: float) -> Iterator[str]:
    if service_rate == 0:
        yield ZERO
    elif service_rate == math.inf:
        yield INFINITE
    elif (clock := Clock.of(log)).is_coarse(service_rate):
        yield (
            f"One tick of the log's clock is {clock.tick * service_rate:.2g} mean service times "
            f"and holds {clock.crowd:.2g} arrivals. That is too coarse to test the fit, and may "
            "bias the estimate; log finer times."
        )


def gap_notes(table: Table, log: Log, service_rate: float, arrival_rate: float) -> Iterator[str]:
    elapsed = log.elapsed * log.watched
    if breaks := int((~log.watched).sum()):
        first = table.place(log.rows[log.watched.argmin() + 1])
        yield f"Left out {breaks} gap(s) longer than --max-gap, the first ending on {first}."
    stayed = elapsed * (log.after > 0)
    if 0 < service_rate < math.inf and stayed.max() * service_rate > IMPOSSIBLE:
        yield _long_gap(
            table, log, int(stayed.argmax()), "yet jobs stayed, which lowers the estimate"
        )
    elif elapsed.max() > max(IMPOSSIBLE / arrival_rate, LARGE_SHARE * elapsed.sum()):
        yield _long_gap(table, log, int(elapsed.argmax()), "which lowers the arrival rate")


def _long_gap(table: Table, log: Log, gap: int, effect: str) -> str:
    length = f"{log.elapsed[gap]:.4g} {log.time_unit or 'time unit'}s"
    return (
        f"Nothing arrived in the {length} before {table.place(log.rows[gap + 1])}, {effect}. "
        "If the system or its log was off, leave such gaps out with --max-gap."
    )
