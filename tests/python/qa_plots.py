# SPDX-License-Identifier: GPL-3.0-or-later
"""What the plots of grids, plans, sweeps and conformance say."""

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch.conformance.check import Outcome
from gnuradio.pucch.conformance.requirements import requirements
from gnuradio.pucch.plots.conformance import curve_figures
from gnuradio.pucch.plots.grid import grid_figure
from gnuradio.pucch.plots.plan import plan_figure
from gnuradio.pucch.plots.rates import sweep_figure
from gnuradio.pucch.simulation import METRICS, Interval, Link, Sweep, Tally


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def numbered_ticks(axes):
    low, high = axes.get_ylim()
    return [tick for tick in axes.get_yticks() if low <= tick <= high]


def test_a_grid_has_symbols_across_prbs_up_and_the_mean_of_its_antennas():
    grid = np.zeros((2, 14, 72), np.complex64)
    grid[0, 3, 24:36], grid[1, 0, 0] = 20 ** 0.5, np.nan
    [image] = grid_figure(grid).axes[0].images
    assert list(image.get_extent()) == [-0.5, 13.5, -0.5, 5.5] and image.origin == "lower"
    assert np.allclose(image.get_array()[24:36, 3], 10) and image.get_clim() == (-30, 10)
    assert grid_figure(np.zeros((14, 12))).axes[0].images[0].get_clim() == (-40, 0)
    with pytest.raises(ValueError, match="symbols, subcarriers"):
        grid_figure(np.zeros(12))


def test_users_who_share_a_prb_are_drawn_in_one_place_and_told_apart_by_their_codes():
    scenario = pucch.load_scenario(pucch.DEFAULT_SCENARIO)
    plans = [(user.name, pucch.plan(scenario.carrier, user.resource, 0))
             for user in scenario.users[:3]]
    grid, codes, _ = plan_figure(scenario.carrier, 0, plans, []).axes
    assert [(cell.get_width(), cell.get_height()) for cell in grid.patches] == [(1, 1)] * 14
    assert [text.get_text() for text in grid.texts] == ["shared (3)"] * 14
    texts = [text.get_text() for text in codes.texts]
    assert sorted(texts[::2]) == sorted(str(s.cyclic_shift) for _, p in plans for s in p.symbols)
    assert {"+1", "\N{MINUS SIGN}1", "120\N{DEGREE SIGN}"} < set(texts[1::2])


def test_a_sweep_has_no_empty_panel_and_names_its_target():
    sweep = Sweep(Link(""), [0, 1])
    for point in sweep.points:
        point.add([{metric: (1000, 5, 5) if metric == "bler" else (1000, 0, 0)
                    for metric in METRICS}])
    panel, names = sweep_figure(sweep, ["ue"], {"bler": 0.01}, "").axes
    assert legend_of(panel) == ["target, 1 %"] and legend_of(names)[0] == "ue"
    assert len(numbered_ticks(panel)) >= 2


@pytest.mark.parametrize("family", sorted({(r.standard, r.format) for r in requirements()}),
                         ids="-".join)
def test_every_conformance_curve_has_its_own_colour_and_label(family):
    curve = [(-5, Tally(1000, 13, 13)), (-4, Tally(1000, 8, 8))]
    outcomes = [Outcome(row, curve[1][1], None, Interval(-4.5, -5, -4), curve)
                for row in requirements() if (row.standard, row.format) == family]
    numbers = []
    for figure in curve_figures(outcomes):
        axes, side = figure.axes
        labels = [label.partition(",") for label in legend_of(side) if label.startswith("row")]
        assert len({bars[0].get_color() for bars in axes.containers}) == len(labels)
        assert len(numbered_ticks(axes)) >= 2
        numbers += [int(name.split()[1]) for name, _, _ in labels]
    assert sorted(numbers) == list(range(1, len(outcomes) + 1))
