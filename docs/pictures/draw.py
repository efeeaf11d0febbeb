"""Draws the pictures of docs/concepts.md, beside this file."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Rectangle

import learn_to_admit as lta
from learn_to_admit.plotting.style import COLOURS, MUTED, save, styled

BLUE, ORANGE = COLOURS[:2]
CURVE = {"service_rate": 2.05, "estimator": "plain", "horizon": 10**4}
CLOSE_UP = 160  # arrivals


def arrow(ax: Axes, start: tuple[float, float], end: tuple[float, float], **style: str) -> None:
    ax.annotate("", end, start, arrowprops={"arrowstyle": "->", "color": "black"} | style)


def queue() -> Figure:
    figure = Figure(figsize=(6.6, 2.3), layout="constrained")
    ax = figure.add_subplot(xlim=(0, 14), ylim=(-2.4, 2.4), aspect="equal")
    ax.set_axis_off()
    centred = {"ha": "center", "va": "center"}
    arrow(ax, (0, 0), (2.1, 0))
    ax.text(1, 0.6, "jobs arrive\nat rate λ", **centred)
    ax.add_patch(FancyBboxPatch((2.4, -0.3), 1.6, 0.6, "round,pad=0.2", fc="white", ec="black"))
    ax.text(3.2, 0, "dispatcher", **centred)
    arrow(ax, (3.2, -0.5), (3.2, -1.5), color=ORANGE)
    ax.text(3.2, -1.8, "block: earn nothing", color=ORANGE, **centred)
    arrow(ax, (4.2, 0), (6.3, 0), color=BLUE)
    ax.text(5.25, -0.55, "admit:\nearn R", color=BLUE, **centred)
    ax.add_patch(Rectangle((6.4, -1.5), 5, 3, fc="#f3f3f3", ec=MUTED, ls=":"))
    for place in range(3):
        ax.add_patch(Rectangle((6.8 + 0.7 * place, -0.35), 0.7, 0.7, fc="white", ec="black"))
        ax.add_patch(Circle((10.5, 0.95 * (place - 1)), 0.4, fc="white", ec="black"))
        arrow(ax, (8.9, 0), (10.1, 0.9 * (place - 1)))
    ax.plot([8.55, 10.5, 10.5, 10.5], [0, -0.95, 0, 0.95], "o", color=BLUE, markersize=9)
    ax.text(7.85, -0.8, "N waiting places", **centred)
    ax.text(10.5, 1.8, "k servers", **centred)
    ax.text(8.9, -1.9, "each job inside costs c for each unit of time", **centred)
    arrow(ax, (11.4, 0), (13.9, 0))
    ax.text(12.7, 0.85, "each server\nworks at rate μ:\nunknown", **centred)
    ax.text(12.7, -0.6, "departures\nare not seen", **centred)
    arrow(ax, (6.4, 1.1), (3.4, 0.5), color=MUTED, linestyle="--", connectionstyle="arc3,rad=0.25")
    ax.text(4.4, 1.85, "it sees the occupancy, here 4,\nwhen a job arrives", color=MUTED, **centred)
    return figure


def runs() -> Figure:
    """The median run of 2500 and the costliest, by their count of wrong decisions."""
    final = lta.per_run(**CURVE).query(f"arrivals == {CURVE['horizon']}")
    ranked = final.sort_values(["wrong_decisions", "run"])["run"].tolist()
    figure = Figure(figsize=(6.6, 4.2), layout="constrained")
    axes = figure.subplots(2, 2, sharey="row")
    chosen = {"The median run of 2500": ranked[len(ranked) // 2], "The costliest": ranked[-1]}
    for (top, bottom), (name, run) in zip(axes.T, chosen.items(), strict=True):
        stepped = lta.trace(run=run, **CURVE).set_index("arrival")
        # The arrivals that the trace skips were blocked by an empty system, and taught nothing.
        seen = stepped.reindex(range(1, stepped.index[-1] + 1))
        seen = seen.fillna({"occupancy": 0, "admitted": False, "score": seen["score"].bfill()})
        first = seen.head(CLOSE_UP)
        admitted, full = first["admitted"].astype(bool), first["occupancy"] == lta.System().capacity
        for rows, label, mark, colour in (
            (first[admitted], "admitted", "o", BLUE),
            (first[~admitted & ~full], "blocked by choice", "x", ORANGE),
            (first[full], "found it full", "_", MUTED),
        ):
            top.plot(rows.index, rows["occupancy"], mark, color=colour, label=label, markersize=3)
        wrong = final.set_index("run").loc[run, "wrong_decisions"]
        top.set(
            title=f"{name}: {wrong:,.0f} wrongly blocked", xlabel=f"the first {CLOSE_UP} arrivals"
        )
        bottom.step(seen.index, seen["score"], where="post", color="black")
        bottom.axhspan(-8, 0, color=ORANGE, alpha=0.12, linewidth=0)
        bottom.set(xscale="log", xlim=(1, CURVE["horizon"]), ylim=(-8, 8), xlabel="arrivals")
    axes[0, 0].set_ylabel("occupancy that it finds")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    axes[1, 0].set_ylabel("score at μ*")
    axes[1, 0].text(5000, 0.6, "looks fast: admit", ha="right", color=BLUE)
    axes[1, 0].text(5000, -0.7, "looks slow: mostly block", ha="right", va="top", color=ORANGE)
    return figure


if __name__ == "__main__":
    with styled():
        for draw in (queue, runs):
            save(draw(), Path(__file__).with_name(f"{draw.__name__}.png"))
