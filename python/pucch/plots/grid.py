# SPDX-License-Identifier: GPL-3.0-or-later
"""The power in each resource element of a grid."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from . import literal

_SUBCARRIERS_PER_PRB = 12
_RANGE_DB = 40  # Below the strongest element
_MOST_RULED_PRBS = 30  # With more, the lines would hide the elements


def _power_db(grid: Any) -> Any:
    """The mean over antennas. An element that is not finite is masked."""
    values = np.asarray(grid)
    if values.ndim not in (2, 3) or not values.size or values.dtype.kind not in "iufc":
        raise ValueError(f"a grid of shape {values.shape} and type {values.dtype} is not allowed: "
                         "expected numbers, as (symbols, subcarriers) or "
                         "(antennas, symbols, subcarriers)")
    power = (np.abs(values).astype(float) ** 2).reshape(-1, *values.shape[-2:]).mean(axis=0)
    return np.ma.masked_invalid(10 * np.log10(np.maximum(power, np.finfo(float).tiny)))


def grid_figure(grid: Any, title: str = "") -> Figure:
    """Draws a grid's power in dB, with OFDM symbols across and PRBs up.

    `grid` has the shape (symbols, subcarriers), as `modulate()` gives it, or
    (antennas, symbols, subcarriers), in which case the power is the mean over the antennas.
    0 dB is an element of magnitude 1.

        grid_figure(pucch.modulate(carrier, resource, 0, uci)).savefig("grid.png")
    """
    power_db = _power_db(grid)
    n_symbols, n_prb = len(power_db), power_db.shape[1] / _SUBCARRIERS_PER_PRB
    is_silent = not np.any(np.nan_to_num(grid, posinf=0, neginf=0))
    top_db = 0.0 if is_silent or not power_db.count() else float(np.ceil(power_db.max() - 0.01))

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    image = axes.imshow(power_db.T, origin="lower", aspect="auto", interpolation="nearest",
                        extent=(-0.5, n_symbols - 0.5, -0.5, n_prb - 0.5),
                        vmin=top_db - _RANGE_DB, vmax=top_db)
    if n_prb <= _MOST_RULED_PRBS:
        axes.hlines(np.arange(0.5, n_prb - 0.5), -0.5, n_symbols - 0.5, color="0.6", linewidth=0.4)
    axes.set(xlabel="OFDM symbol", ylabel="PRB (12 subcarriers each)", title=literal(title))
    axes.xaxis.set_major_locator(MaxNLocator(15, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    n_antennas = len(grid) if np.ndim(grid) == 3 else 1
    figure.colorbar(image, extend="min",
                    label="power, dB" + f" (mean of {n_antennas} antennas)" * (n_antennas > 1))
    return figure
