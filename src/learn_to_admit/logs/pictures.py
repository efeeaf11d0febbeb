"""The pictures of `estimate` and `replay`."""

import math
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from learn_to_admit.logs.replays.report import rule_name
from learn_to_admit.logs.replays.result import Replay
from learn_to_admit.logs.result import Estimate
from learn_to_admit.logs.settings import SECONDS
from learn_to_admit.logs.wording import money
from learn_to_admit.plotting.style import COLOURS, line_style, save, styled, typeset

HEADROOM = 1.15

STYLES = {"best": 0, "logged": 1, "policy": 2}  # the same in both panels
MOST_MARKERS = 60


def plot_estimate(result: Estimate, path: Path) -> None:
    with styled():
        save(estimate_figure(result), path)


def estimate_figure(result: Estimate) -> Figure:
    history, unit = result.history(), result.time_unit or "time unit"
    # The first intervals are huge, and must not take up the whole axis.
    late = history[history["time"] >= history["time"].iloc[-1] / 10]
    recent = result.change.service_rate if result.change else 0.0
    shown = np.append(late[["service_rate", "low", "high"]], [result.threshold or 0.0, recent])
    top = HEADROOM * (shown[np.isfinite(shown)].max() or 1.0)
    time, style = history["time"], line_style(0)

    figure = Figure(figsize=(5.5, 3.2), layout="constrained")
    axes = figure.subplots()
    label = "estimate (infinite)" if np.isinf(result.service_rate) else "estimate"
    axes.plot(time, history["service_rate"], label=label, **style)
    low, high = (history[end].clip(upper=2 * top) for end in ("low", "high"))
    label = f"{100 * result.confidence:g}% interval"
    axes.fill_between(time, low, high, color=style["color"], alpha=0.18, lw=0, label=label)
    if result.threshold is not None:
        axes.axhline(result.threshold, label="threshold μ*", **line_style(1)).set_marker("")
    if change := result.change:
        since, label = [change.time, time.iloc[-1]], "since the rate changed"
        axes.plot(since, [change.service_rate] * 2, label=label, **line_style(2))
    if result.doubts:
        axes.set_title("The log may have been misread: see the notes")
    elif result.misfit and result.method == "likelihood":
        axes.set_title("Service does not look exponential, so the estimate may be biased")
    axes.set(xlabel=f"{unit}s since the first arrival", ylabel=f"service rate per {unit}")
    axes.set(xlim=(0, None), ylim=(0, top))
    figure.legend(loc="outside lower center", ncols=2 if result.change else 3)
    return figure


def plot_replay(result: Replay, path: Path) -> None:
    with styled():
        save(replay_figure(result), path)


def replay_figure(result: Replay) -> Figure:
    figure = Figure(figsize=(7.5, 3.1), layout="constrained")
    left, right = figure.subplots(1, 2)
    _against_limit(result, left)
    _over_time(result, right)
    for axes in (left, right):
        axes.yaxis.set_major_formatter(lambda amount, _: money(amount))
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def _style(name: str) -> dict[str, Any]:
    return line_style(STYLES[name]) | {"marker": ""}


def _against_limit(result: Replay, axes: Axes) -> None:
    others = count(len(STYLES))
    for staffing in result.staffing:
        finite = [each for each in staffing.limits if each.limit < math.inf]
        style = line_style(STYLES["best"] if staffing.limits is result.limits else next(others))
        if len(finite) > MOST_MARKERS:
            style["marker"] = ""
        label = f"{staffing.servers:,} server(s)" if result.tries_servers else None
        axes.plot(
            [each.limit for each in finite], [each.profit for each in finite], label=label, **style
        )
    limits = [each.limit for each in result.limits if each.limit < math.inf]
    drawn = [each for row in result.staffing for each in row.limits if each.limit < math.inf]
    levels = {"logged": result.logged_profit}
    if result.policy:
        levels["policy"] = result.policy.profit
    for name, profit in levels.items():
        axes.axhline(profit, **_style(name))
    if result.best_limit is not None and result.best_profit is not None:
        best = min(result.best_limit, limits[-1])
        axes.plot(best, result.best_profit, "o", color=COLOURS[0], markersize=6)
    if result.best_limit_range:
        least, most = (min(limit, limits[-1]) for limit in result.best_limit_range)
        label = f"where the best limit lies ({100 * result.confidence:g}%)"
        axes.axvspan(least - 0.5, most + 0.5, color=COLOURS[0], alpha=0.13, lw=0, label=label)
    # In an overloaded log, the losses dwarf the rest.
    if max(each.limit for each in drawn) > 20 * max(result.servers, 5):
        linear = max(result.reward, abs(drawn[0].profit), *(each.profit for each in drawn))
        axes.set_xscale("symlog", linthresh=2 * result.servers)
        axes.set_yscale("symlog", linthresh=linear)
        axes.set_xlim(left=0)
        axes.xaxis.set_major_formatter("{x:,.0f}")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        if result.tries_servers:
            _leave_out_idle_servers(result, levels.values(), axes)
    title = "The log may have been misread: see the notes" if result.doubts else "Each limit"
    axes.set(
        title=title, xlabel="limit on the jobs in the system", ylabel="profit of the whole log"
    )


def _leave_out_idle_servers(result: Replay, levels: Iterable[float], axes: Axes) -> None:
    """Limits below the number of servers can lose so much that the other differences vanish."""
    shown = [*levels]
    for row in result.staffing:
        least = min(row.servers, row.best_limit or 0)
        shown += [each.profit for each in row.limits if each.limit >= least]
    if margin := (HEADROOM - 1) / 2 * np.ptp(shown):
        axes.set_ylim(min(shown) - margin, max(shown) + margin)


def _over_time(result: Replay, axes: Axes) -> None:
    history, unit = result.history(), result.time_unit or "time unit"
    time = history.pop("time")
    if result.time_unit:  # the largest unit of which there are a few
        seconds = SECONDS[unit] * time
        fitting = [name for name in SECONDS if name != "week" and seconds.max() > 3 * SECONDS[name]]
        unit = fitting[-1] if fitting else unit
        time = seconds / SECONDS[unit]
    best = rule_name(result, result.best_servers or 0, result.best_limit or 0)
    labels = {"logged": "as logged", "best": best}
    if result.policy:
        labels["policy"] = typeset(result.policy.name).lstrip("_")
    for name in history.columns:
        label = f"{labels[name]}: {money(history[name].iloc[-1])}"
        axes.plot(time, history[name], label=label, **_style(name))
    axes.set(title="Over time", xlabel=f"{unit}s since the first arrival", ylabel="profit so far")
