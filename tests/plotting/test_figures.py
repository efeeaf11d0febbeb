import io

import numpy as np
import pandas as pd
import pytest
from support import ROOT

from learn_to_admit import InputError, plot, read_table, simulate
from learn_to_admit.experiments.reading import read_experiment
from learn_to_admit.plotting.page import figure_section
from learn_to_admit.plotting.style import save
from learn_to_admit.plotting.sweeps import lai_robbins
from learn_to_admit.plotting.wording import plus_minus

pytestmark = pytest.mark.filterwarnings("ignore:a few runs")
STORED = ROOT / "tests" / "experiments" / "stored"


def curve(rate, horizon=1000):
    return simulate(service_rate=rate, runs=50, horizon=horizon, seed=7)


@pytest.mark.parametrize("band", ["sem", "std"])
def test_the_line_is_the_mean_and_the_band_is_the_chosen_spread(band):
    table = curve(2)
    figure = plot(table, band=band)
    (axes,) = figure.axes
    assert np.array_equal(axes.lines[0].get_xydata(), table[["arrivals", "mean"]])
    top = axes.collections[0].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx((table["mean"] + table[band]).max())
    assert "50 runs a curve, 10³ arrivals, seed 7" in figure.get_supxlabel()


def test_axes_follow_the_paper():
    above, below = (plot(curve(rate, 10**4)).axes[0] for rate in (2, 1))
    assert (above.get_xscale(), above.get_yscale(), below.get_yscale()) == ("log", "linear", "log")
    counts = np.array([10.0, 100, 10_000])
    assert below.xaxis.get_transform().transform(counts) == pytest.approx(np.log(np.log(counts)))


@pytest.mark.parametrize("label", ["$\\nonsense$", "_hidden", "50% <b>|</b>", "\\$x$", "n^2 $"])
def test_a_label_stays_text(label):
    table = curve(2).assign(series=label, heavy_tail=False)
    figure = plot(table)
    figure.savefig(io.BytesIO(), dpi=30)
    (entry,) = figure.axes[0].get_legend().get_texts()
    assert entry.get_text().replace("\\$", "$") == label
    experiment = read_experiment(ROOT / "workflow" / "figures" / "fig7.yaml")
    row = figure_section("name", experiment, table).splitlines()[-3]
    assert "<b>" not in row
    assert row.replace("\\|", "").count("|") == 6


@pytest.mark.parametrize("horizon", [1, 10, 11])
@pytest.mark.parametrize("rate", [1, 2])
def test_tiny_horizons_are_drawn(rate, horizon):
    picture = io.BytesIO()
    plot(curve(rate, horizon)).savefig(picture, dpi=30)
    assert picture.getvalue().startswith(b"\x89PNG")


def test_every_kind_of_plot_gives_the_same_bytes_twice(tmp_path):
    table = read_table(STORED / "format-1.csv")
    for name in "ab":
        save(plot(table, STORED / "format-1.yaml"), tmp_path / f"{name}.pdf")
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()


def test_tables_can_be_joined_but_not_confused():
    assert len(plot(pd.concat([curve(2), curve(3)])).axes[0].lines) == 2
    with pytest.raises(InputError, match="the same name"):
        plot(pd.concat([curve(2), curve(2)]))


def test_the_lai_robbins_rate():
    divergence = np.log(1.05 / 1.3) + 1.3 / 1.05 - 1
    assert lai_robbins(np.array([1.05]), 1.3, 10**6) == pytest.approx(np.log(1e6) / divergence)


@pytest.mark.parametrize(
    ("mean", "spread", "text"),
    [(5.0523, 0.871, "5.05 ± 0.87"), (43108.3, 523, "43,110 ± 520"), (3, 0, "3 ± 0")],
)
def test_numbers_are_rounded_to_their_error(mean, spread, text):
    assert plus_minus(mean, spread) == text
