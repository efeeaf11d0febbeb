"""`learn-to-admit estimate`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from learn_to_admit.cli import flags
from learn_to_admit.cli.flags import flag
from learn_to_admit.errors import InputError

if TYPE_CHECKING:
    from learn_to_admit.logs.result import Estimate

PICTURES = (".png", ".pdf", ".svg")
LOG_HELP = "A CSV file or workbook with a row for each arrival: time, occupancy, admitted."
UNIT_HELP = (
    "Of numeric times, and of every rate given or printed: nanosecond, microsecond, millisecond, "
    "second, minute, hour, day or week. [default: the log's own, or hour for dates]"
)
VERDICTS = {
    "admit": "admit (admitting every job earns more than admitting none)",
    "block": "block (admitting no job earns more than admitting all)",
    "undecided": "not enough evidence yet (the interval holds the threshold)",
}

Heading = Annotated[str | None, flag("The heading of that column, if it has another.", "NAME")]


def estimate(
    log: Annotated[Path, typer.Argument(help=LOG_HELP, metavar="LOG", show_default=False)],
    servers: Annotated[str, flag("Servers, k.")],
    waiting_room: flags.WaitingRoom = None,
    time_unit: Annotated[str | None, flag(UNIT_HELP, "UNIT")] = None,
    cost: Annotated[str | None, flag("Cost per job and unit time, c, for a verdict.")] = None,
    reward: Annotated[str | None, flag("Reward per admitted job, R, for a verdict.")] = None,
    confidence: Annotated[str | None, flag("Of the interval. [default: 0.95]")] = None,
    max_gap: Annotated[str | None, flag("Leave out longer gaps, as breaks in the log.")] = None,
    time_column: Heading = None,
    occupancy_column: Heading = None,
    admitted_column: Heading = None,
    date_column: Annotated[
        str | None, flag("If the dates stand apart from the times.", "NAME")
    ] = None,
    sheet: Annotated[str | None, flag("The sheet, if several hold a log.", "NAME")] = None,
    encoding: Annotated[str | None, flag("The code page, such as cp1251.", "NAME")] = None,
    decimal: Annotated[str | None, flag("The decimal mark.", "point|comma")] = None,
    date_order: Annotated[str | None, flag("Of day, month and year.", "dmy|mdy|ymd")] = None,
    time_zone: Annotated[str | None, flag("Of local times, as Europe/Zurich.", "ZONE")] = None,
    plot: Annotated[
        Path | None, flag("Draw the estimate over time: png, pdf, svg.", "FILE")
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Estimate a real system's service rate from its log, and say whether admitting pays."""
    if plot and plot.suffix.lower() not in PICTURES:
        raise InputError(f"must end in one of {', '.join(PICTURES)}, not {plot.name!r}", "plot")
    from learn_to_admit.logs import estimation

    result = estimation.estimate(
        log,
        servers=servers,
        **flags.given(
            waiting_room=waiting_room,
            time_unit=time_unit,
            cost=cost,
            reward=reward,
            confidence=confidence,
            max_gap=max_gap,
            time_column=time_column,
            occupancy_column=occupancy_column,
            admitted_column=admitted_column,
            date_column=date_column,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            date_order=date_order,
            time_zone=time_zone,
        ),
    )
    if plot:
        from learn_to_admit.plotting.estimate import plot_estimate

        plot_estimate(result, plot)
    print(result.to_json() if as_json else "\n".join(_report(result)))


def _report(result: "Estimate") -> Iterator[str]:
    per = f"per {result.time_unit or 'time unit'}"
    low, high = result.interval
    yield f"service_rate: {result.service_rate:.6g} {per}"
    yield f"interval: {low:.6g} to {high:.6g} ({100 * result.confidence:g}% confidence)"
    yield f"arrival_rate: {result.arrival_rate:.6g} {per}"
    yield f"seen: {result.arrivals:,} arrivals and {result.departures:,} departures"
    if result.fit_p_value is None:
        yield "exponential service: this log cannot test it"
    else:
        fit = "rejected" if result.misfit else "not rejected"
        yield f"exponential service: {fit} (p = {result.fit_p_value:.2g})"
    if result.verdict and result.best_limit_range:
        least, most = result.best_limit_range
        spread = f"{least} to {most} over" if least < most else "throughout"
        yield f"threshold: {result.threshold:.6g} {per}"
        yield f"verdict: {VERDICTS[result.verdict]}"
        yield f"best_limit: {result.best_limit} jobs in the system ({spread} the interval)"
