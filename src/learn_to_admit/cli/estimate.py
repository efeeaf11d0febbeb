"""`learn-to-admit estimate`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from learn_to_admit.cli import flags
from learn_to_admit.cli.flags import flag
from learn_to_admit.errors import InputError

if TYPE_CHECKING:
    from learn_to_admit.logs.result import Estimate

PICTURES = (".png", ".pdf", ".svg")
LOG_HELP = "A CSV file or workbook with a row for each job, event or arrival: see docs/logs.md."
UNIT_HELP = (
    "Of numeric times, and of every rate given or printed: nanosecond, microsecond, millisecond, "
    "second, minute, hour, day or week. [default: the log's own, or hour for dates]"
)
VERDICTS = {
    "admit": "admit (admitting every job earns more than admitting none)",
    "block": "block (admitting no job earns more than admitting all)",
    "undecided": "not enough evidence yet (the interval holds the threshold)",
}
MEANS_HELP = (
    "What a word means; may repeat. An outcome is served, blocked, abandoned, cancelled or "
    "unfinished, and an event may also be arrival, start or departure."
)
ROOM_HELP = "Waiting places, N, or inf. [default: 0, or what a log of jobs shows]"
COUNTS_HELP = "The jobs that an arrival finds, those and itself, or only those that wait."


def _column(what: str) -> Any:
    return flag(f"The heading or number of the column of {what}.", "NAME")


def estimate(
    context: typer.Context,
    log: Annotated[Path, typer.Argument(help=LOG_HELP, metavar="LOG", show_default=False)],
    servers: Annotated[str, flag("Servers, k.")],
    waiting_room: Annotated[str | None, flag(ROOM_HELP)] = None,
    time_unit: Annotated[str | None, flag(UNIT_HELP, "UNIT")] = None,
    cost: Annotated[str | None, flag("Cost per job and unit time, c, for a verdict.")] = None,
    reward: Annotated[str | None, flag("Reward per admitted job, R, for a verdict.")] = None,
    confidence: Annotated[str | None, flag("Of the interval. [default: 0.95]")] = None,
    time_column: Annotated[str | None, _column("arrivals, or of events' times")] = None,
    start_column: Annotated[str | None, _column("starts of service")] = None,
    departure_column: Annotated[str | None, _column("departures")] = None,
    duration_column: Annotated[
        str | None, _column("durations, which run from the start if there is one, else the arrival")
    ] = None,
    service_column: Annotated[str | None, _column("service times, without the wait")] = None,
    wait_column: Annotated[str | None, _column("waits")] = None,
    outcome_column: Annotated[str | None, _column("outcomes, or none")] = None,
    occupancy_column: Annotated[str | None, _column("the jobs that each arrival found")] = None,
    admitted_column: Annotated[str | None, _column("whether it was admitted")] = None,
    id_column: Annotated[str | None, _column("the job that an event belongs to")] = None,
    event_column: Annotated[str | None, _column("kinds of event")] = None,
    date_column: Annotated[str | None, _column("dates, if they stand apart")] = None,
    departure_date_column: Annotated[str | None, _column("the departures' own dates")] = None,
    where: Annotated[
        list[str] | None, flag("Keep these rows, or with != the others; may repeat.", "NAME=VALUE")
    ] = None,
    means: Annotated[list[str] | None, flag(MEANS_HELP, "WORD=MEANING")] = None,
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help="Leave out unreadable and impossible rows.")
    ] = False,
    max_gap: Annotated[str | None, flag("Leave out longer gaps, as breaks in the log.")] = None,
    occupancy_counts: Annotated[str | None, flag(COUNTS_HELP, "found|itself|waiting")] = None,
    blocked_arrivals: Annotated[
        str | None, flag("Whether the log has rows for them.", "logged|unlogged")
    ] = None,
    sheet: Annotated[str | None, flag("The sheet, if several hold a log.", "NAME")] = None,
    encoding: Annotated[str | None, flag("The code page, such as cp1251.", "NAME")] = None,
    decimal: Annotated[str | None, flag("The decimal mark.", "point|comma")] = None,
    date_order: Annotated[str | None, flag("Of day, month and year.", "dmy|mdy|ymd")] = None,
    time_zone: Annotated[str | None, flag("Of local times, as Europe/Zurich.", "ZONE")] = None,
    time_format: Annotated[str | None, flag("Of times like 8.05 or 805.", "clock|number")] = None,
    duration_unit: Annotated[str | None, flag("If the heading names none.", "UNIT")] = None,
    plot: Annotated[
        Path | None, flag("Draw the estimate over time: png, pdf, svg.", "FILE")
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Estimate a real system's service rate from its log, and say whether admitting pays."""
    if plot and plot.suffix.lower() not in PICTURES:
        raise InputError(f"must end in one of {', '.join(PICTURES)}, not {plot.name!r}", "plot")
    from learn_to_admit.logs import estimation
    from learn_to_admit.logs.settings import Settings

    settings = {name: context.params[name] for name in Settings.model_fields}
    result = estimation.estimate(log, **flags.given(**settings))
    if plot:
        from learn_to_admit.plotting.estimate import plot_estimate

        plot_estimate(result, plot)
    print(result.to_json() if as_json else "\n".join(_report(result, priced=cost is not None)))


def _report(result: "Estimate", priced: bool) -> Iterator[str]:
    unit = result.time_unit or "time unit"
    low, high = result.interval
    yield f"service_rate: {result.service_rate:.6g} per {unit}"
    yield f"interval: {low:.6g} to {high:.6g} ({100 * result.confidence:g}% confidence)"
    yield f"arrival_rate: {result.arrival_rate:.6g} per {unit}"
    if result.method == "measured":
        yield from _measurements(result, unit)
    else:
        yield f"seen: {result.arrivals:,} arrivals and {result.departures:,} departures"
    if result.fit_p_value is None:
        yield "exponential service: this log cannot test it"
    else:
        fit = "rejected" if result.misfit else "not rejected"
        yield f"exponential service: {fit} (p = {result.fit_p_value:.2g})"
    if result.littles_law_interval:
        low, high = result.littles_law_interval
        rate = result.littles_law_rate
        yield f"littles_law_rate: {rate:.6g} per {unit} ({low:.6g} to {high:.6g})"
    if result.dispatcher_rate is not None:
        choice = ""
        if result.threshold is not None:
            choice = (
                f", so it would {'admit' if result.dispatcher_rate > result.threshold else 'block'}"
            )
        yield (
            f"dispatcher_rate: {result.dispatcher_rate:.6g} per {unit} (what the paper's "
            f"dispatcher infers from arrivals and occupancy alone{choice})"
        )
    if result.verdict and result.best_limit_range:
        least, most = result.best_limit_range
        spread = f"{least} to {most} over" if least < most else "throughout"
        yield f"threshold: {result.threshold:.6g} per {unit}"
        yield f"verdict: {VERDICTS[result.verdict]}"
        yield f"best_limit: {result.best_limit} jobs in the system ({spread} the interval)"
    if result.doubts:
        yield (
            f"{'verdict: withheld' if priced else 'doubt'}: these numbers may be wrong, until this "
            f"is settled: {' '.join(result.doubts)}"
        )


def _measurements(result: "Estimate", unit: str) -> Iterator[str]:
    counts = {"served": result.departures, "blocked": result.blocked}
    others = {"never served": result.abandoned, "unfinished": result.unfinished}
    fates = ", ".join(f"{count:,} {fate}" for fate, count in (counts | others).items() if count)
    yield f"seen: {result.arrivals:,} arrivals ({fates})"
    yield f"peak: {result.peak_occupancy:,} in the system, {result.peak_busy:,} in service"
    spread = (
        "" if result.variation is None else f", coefficient of variation {result.variation:.3g}"
    )
    yield f"mean service: {1 / result.service_rate:.6g} {unit}s (measured){spread}"
