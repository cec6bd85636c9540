"""Figures, as someone in a blank notebook meets them, and what their stored form may hang on."""

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter

from analysis import figures, fishery
from analysis.errors import InputError
from analysis.figures.summary import digest
from analysis.fishery.example import example_curve, example_stock

RANDOM = np.random.default_rng(1)
SAMPLES = {
    "continuous": RANDOM.lognormal(size=500),
    "round": RANDOM.integers(0, 41, 2000) / 10,
    "one value": np.full(100, 0.125),
    "zero": np.zeros(100),
    "tiny": RANDOM.normal(size=200) * 1e-9,
}


def jiggled(values):
    return [values * (1 + 1e-15 * RANDOM.integers(-3, 4, len(values))) for _ in range(4)]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_histogram_counts_every_draw_whatever_its_last_bits(name):
    texts = set()
    for values in jiggled(SAMPLES[name]):
        figure = figures.histograms(pd.DataFrame({"x": values}), {"x": "x"})
        (outline,) = figure.axes[0].collections[0].get_paths()
        x, y = outline.vertices.T
        area = abs(np.trapezoid(y, x))
        bin_width = np.diff(np.unique(x)).mean()
        assert area / bin_width == pytest.approx(len(values))
        texts.add(figures.describe(figure))
    assert len(texts) == 1


@pytest.mark.parametrize("values", [[0, 0.5, 1], [1000, 1234.5, 2], [0.1, 0.00125, 0.1]])
def test_a_digest_ignores_last_bits(values):
    assert len({digest(near) for near in jiggled(np.array(values))}) == 1


def test_a_digest_of_round_off_is_zero():
    assert digest([1e-17, -3e-16]) == digest([0, 0])


def line(**options):
    frame = pd.DataFrame({"f": [0, 0.3], "landings": [0, 2.0]})
    return figures.curves(frame, x=("f", "F"), **{"y": {"landings": "Landings"}} | options)


def test_a_point_at_the_end_of_a_line_is_kept():
    points = pd.DataFrame({"name": ["end"], "f": [0.1 + 0.2], "landings": [2.0]})
    assert "labels: ['end']" in figures.describe(line(points=points))


@pytest.mark.parametrize("name", ["yield", "landings"])
def test_yield_and_landings_are_one_quantity(name):
    points = pd.DataFrame({"name": ["Fmsy"], "f": [0.2], "yield": [1.5]})
    text = figures.describe(line(y={name: "Yield"}, points=points))
    assert "points of 1: x 0.2 (mean 0.2); y 1.5" in text
    with pytest.raises(InputError, match="Did you mean 'landings'"):
        line(y={"landing": "Yield"})


def test_a_figure_displays_in_its_own_style_and_leaves_the_readers_alone():
    expected = figures.png(line())
    with mpl.rc_context({"font.size": 22, "axes.facecolor": "black", "xtick.color": "red"}):
        before = dict(dict.items(mpl.rcParams))
        shown, _ = DisplayFormatter().format(figure := line())
        assert dict(dict.items(mpl.rcParams)) == before
        assert figures.png(line()) == expected
    assert "image/png" in shown
    assert figure.axes[0].get_facecolor() == (1, 1, 1, 1)


def test_a_readers_label_is_never_read_as_mathematics():
    figure, (ax,) = figures.panels()
    ax.text(0, 0, r"$\nonsense{$ F_MSY")
    ax.set_xlabel("F_MSY")
    assert figures.png(figure).startswith(b"\x89PNG")
    assert ax.get_xlabel() == "F_MSY"


def test_one_call_draws_a_stock_with_its_points():
    stock, curve = example_stock(), example_curve()
    ax = figures.equilibrium(stock, curve).axes[0]
    marks = {text.get_text(): text.xy for text in ax.texts}
    assert marks["Fmsy"][0] == pytest.approx(float(fishery.f_msy(stock, curve)))
    assert marks["Fmsy"][1] == pytest.approx(ax.lines[0].get_ydata().max(), rel=1e-4)
    assert "'Yield per recruit'" in figures.describe(figures.equilibrium(stock))
    with pytest.raises(InputError, match="batch"):
        figures.equilibrium(stock.replace(natural_mortality=[[0.1], [0.2]]))


def test_the_style_is_seaborns():
    import seaborn as sns

    assert set(figures.COLOURS) < set(sns.color_palette("colorblind").as_hex())
    theirs = sns.axes_style("whitegrid") | sns.plotting_context("notebook", font_scale=0.88)
    ours = figures.styled(mpl.rcParams.copy)()
    for name in ("font.size", "legend.fontsize", "axes.linewidth"):
        assert ours[name] == pytest.approx(theirs[name])


def test_a_fit_is_drawn_with_its_band_and_its_residuals():
    lines = pd.DataFrame({"x": [0, 1, 2], "y": [1, 2, 3], "y_low": [0, 1, 2], "y_high": [2, 3, 4]})
    data = pd.DataFrame({"x": [0, 2], "y": [2, 2], "residual": [1, -1], "year": [2001, 2002]})
    plot = figures.fit(lines, data, x=("x", "X"), y=("y", "Y"), residuals_against=("year", "Year"))
    left, right = plot.axes
    assert left.lines[0].get_xydata().tolist() == [[0, 1], [1, 2], [2, 3]]
    assert len(left.collections) == 2  # the band and the data
    assert right.collections[0].get_offsets().tolist() == [[2001, 1], [2002, -1]]


def test_a_map_of_residuals_leaves_a_gap_for_a_missing_year_and_is_described():
    frame = pd.DataFrame({"year": [1, 3, 3], "age": [1, 1, 2], "residual": [0.5, -0.2, 0.1]})
    plot = figures.residual_map(frame)
    grid = plot.axes[0].collections[0]
    assert grid.get_array().filled(9).tolist() == [[0.5, 9, -0.2], [9, 9, 0.1]]
    assert grid.get_clim() == (-0.5, 0.5)
    assert "y 0.5 -0.2 0.1" in figures.describe(plot)


def test_a_joint_plot_leaves_out_undefined_draws_and_marks_its_points():
    draws = pd.DataFrame({"r": [1, 2, np.nan], "k": [4, 3, 2]})
    points = pd.DataFrame({"name": ["truth"], "r": [1.5], "k": [3.5]})
    plot = figures.joint(draws, x=("r", "r"), y=("k", "K"), points=points)
    cloud, truth = (each.get_offsets().tolist() for each in plot.axes[0].collections)
    assert (cloud, truth) == ([[1, 4], [2, 3]], [[1.5, 3.5]])


def test_boxes_say_so_when_a_column_is_undefined_throughout():
    draws = pd.DataFrame({"input": ["a", "a", "b"], "f": [0.1, 0.2, 0.3], "none": np.nan})
    plot = figures.boxes(draws, by=("input", "Input"), values={"f": "F", "none": "Other"})
    assert [len(ax.texts) for ax in plot.axes] == [0, 1]


def test_a_map_of_residuals_does_not_average_two_surveys():
    frame = pd.DataFrame({"year": 1, "age": 1, "survey": ["a", "b"], "residual": [0.3, -0.3]})
    with pytest.raises(InputError, match="panel="):
        figures.residual_map(frame)
    assert [ax.get_title() for ax in figures.residual_map(frame, panel="survey").axes[:2]] == [
        "a",
        "b",
    ]
