# SPDX-License-Identifier: GPL-3.0-or-later
"""A capture's spectrogram, and a few slots of its grid, with the detections outlined."""

from __future__ import annotations

from typing import Any, Iterable, Sequence

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ..analysis.analyzer import Analysis
from ..analysis.spectrogram import Spectrogram
from ..analysis.zoom import Outline, Zoom
from ..pucch_python import Carrier
from ..tables import printable
from . import literal

# Saturated, so that they show on both ends of the grey scale.
_COLOURS = ["#0072e5", "#f27900", "#00a83c", "#e5202a", "#a23df0", "#00b3c6", "#f03cb4", "#9aa800",
            "#a65a2a", "#5a62c8"]
_DOUBTED = {"edgecolor": "#d4a900", "linestyle": ":"}
_MOST_LEGEND_ENTRIES = 18
_LONGEST_LABEL = 22
_RANGE_DB = (20, 50)  # The least and the most that the grey scale covers
_SMALLEST_OUTLINE = (0.007, 0.022)  # Of the axes' width and height: about 6 and 9 pixels
_MOST_BANDS = 4
_CONTEXT_PRBS = 2

_Box = tuple[float, float, float, float]  # Left, right, bottom and top


def user_colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def time_unit(duration_s: float) -> tuple[float, str]:
    """The factor from seconds, and the axis's label."""
    return (1, "time, s") if duration_s >= 1 else (1e3, "time, ms")


def _grey_scale(power: Any) -> tuple[Any, dict[str, Any]]:
    """Decibels, and how to show them: white is the noise, if that is in range."""
    level_db = 10 * np.log10(np.maximum(power, np.finfo(float).tiny))
    top = level_db.max()
    depth = np.clip(top - np.quantile(level_db, 0.2), *_RANGE_DB)
    return np.maximum(level_db, top - 3 * _RANGE_DB[1]), {
        "cmap": "Greys", "vmin": top - depth, "vmax": top, "origin": "lower", "aspect": "auto",
        "interpolation": "nearest"}


def _styles(analysis: Analysis) -> dict[str | None, dict[str, Any]]:
    """By user, and None for a possible false alarm."""
    return {None: _DOUBTED, **{user.figures["user"]: {"edgecolor": user_colour(index)}
                               for index, user in enumerate(analysis.users)}}


def _joined(boxes: Iterable[_Box]) -> list[_Box]:
    """Those that overlap in a row become one, or their lines would hide the signal."""
    joined: list[_Box] = []
    for left, right, bottom, top in sorted(boxes, key=lambda box: (box[2:], box[0])):
        if joined and joined[-1][2:] == (bottom, top) and left < joined[-1][1]:
            left, before, _, _ = joined.pop()
            right = max(right, before)
        joined.append((left, right, bottom, top))
    return joined


def _draw_outlines(axes: Any, analysis: Analysis, outlines: Sequence[Outline],
                   boxes: Iterable[_Box], width: float) -> None:
    """Users in the same box nest: each further one has a thicker line, underneath."""
    corners: dict[str | None, set[_Box]] = {}
    for outline, box in zip(outlines, boxes):
        corners.setdefault(outline.user if outline.is_believed else None, set()).add(box)
    covered: dict[_Box, int] = {}
    layers = []
    for name, style in _styles(analysis).items():
        own = _joined(corners.get(name, ()))
        layers.append((style, own, [covered.get(box, 0) for box in own]))
        covered.update({box: covered.get(box, 0) + 1 for box in own})
    for style, own, depths in reversed(layers):
        if own:
            axes.add_collection(PolyCollection(
                [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1 in own],
                facecolor="none", linewidths=[width * (1 + 1.6 * min(d, 3)) for d in depths],
                **style))


def _legend(axes: Any, analysis: Analysis, outlines: Sequence[Outline]) -> None:
    shown = {outline.user if outline.is_believed else None for outline in outlines}
    styles = sorted(_styles(analysis).items(), key=lambda item: item[0] is None)
    handles = [Patch(facecolor="none", linewidth=1.5, **style, label="possible false alarm"
                     if name is None else literal(printable(name)[:_LONGEST_LABEL]))
               for name, style in styles if name in shown][:_MOST_LEGEND_ENTRIES]
    if handles:
        axes.legend(handles=handles, loc="lower left", bbox_to_anchor=(0, 1), frameon=False,
                    ncol=6 if max(len(h.get_label()) for h in handles) < 10 else 4,
                    borderaxespad=0.2, fontsize=9)


def _overview_box(analysis: Analysis, carrier: Carrier, outline: Outline,
                  view: Spectrogram) -> _Box:
    """In seconds and PRBs, and no smaller than can be seen."""
    symbol_s = carrier.slot_duration_s / carrier.symbols_per_slot
    time_s = (outline.start / analysis.capture.sample_rate
              + symbol_s * (outline.symbols.start + outline.symbols.stop) / 2)
    prb = (outline.prbs.start + outline.prbs.stop - 1) / 2
    width = max(symbol_s * len(outline.symbols), _SMALLEST_OUTLINE[0] * view.span_s[1])
    height = max(len(outline.prbs), _SMALLEST_OUTLINE[1] * carrier.n_prb)
    return time_s - width / 2, time_s + width / 2, prb - height / 2, prb + height / 2


def overview_figure(analysis: Analysis, view: Spectrogram) -> Figure:
    """With the spectrum beside it. The rows are PRBs if there is a carrier."""
    figure = Figure(figsize=(11, 5), layout="constrained")
    axes, side = figure.subplots(1, 2, gridspec_kw={"width_ratios": [7, 1]}, sharey=True)
    carrier = analysis.carrier
    scale, label = time_unit(view.span_s[1])
    unit, unit_hz = ("MHz", 1e6) if view.span_hz[1] >= 1e6 else ("kHz", 1e3)
    if carrier:  # PRB n reaches from n - 1/2 to n + 1/2
        per_hz, middle = 1 / (12e3 * carrier.scs_khz), (carrier.n_prb - 1) / 2 + 1 / 24
    else:
        per_hz, middle = 1 / unit_hz, 0.0
    low, high = (middle + per_hz * edge for edge in view.span_hz)
    level_db, style = _grey_scale(view.power)
    image = axes.imshow(level_db.T, extent=[*(scale * t for t in view.span_s), low, high], **style)
    frequency = f"frequency from the centre, {unit}"
    axes.set(xlabel=label, ylabel="PRB" if carrier else frequency)
    axes.ticklabel_format(useOffset=False)

    rows = low + (high - low) * (np.arange(len(view.mean)) + 0.5) / len(view.mean)
    mean_db = 10 * np.log10(np.maximum(view.mean, np.finfo(float).tiny))
    side.plot(level_db.max(axis=0), rows, color="0.2", linewidth=0.8, label="peak")
    side.plot(mean_db, rows, color="C0", linewidth=0.8, label="mean")
    side.set(xlabel="dBFS", xlim=(max(mean_db.min(), style["vmax"] - 100) - 3, style["vmax"] + 3),
             ylim=(low, high))
    side.grid(True, color="0.9")
    side.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False, fontsize=9, ncol=2,
                borderaxespad=0.2, borderpad=0, handlelength=1, columnspacing=0.6,
                handletextpad=0.3).set_in_layout(False)
    figure.colorbar(image, ax=side, aspect=35, label=f"power in {view.row_hz / 1e3:.3g} kHz, dBFS")
    axes.set_title(" ", fontsize=9)  # Room for the spectrum's legend
    if carrier:
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        side.secondary_yaxis("right", functions=(
            lambda prb: (prb - middle) / per_hz / unit_hz,
            lambda offset: middle + offset * unit_hz * per_hz)).set_ylabel(frequency)
    if carrier and view is analysis.overview:
        boxes = (_overview_box(analysis, carrier, outline, view) for outline in analysis.outlines)
        _draw_outlines(axes, analysis, analysis.outlines,
                       [(scale * x0, scale * x1, y0, y1) for x0, x1, y0, y1 in boxes], 0.8)
        _legend(axes, analysis, analysis.outlines)
    return figure


def _bands(outlines: Sequence[Outline], n_prb: int) -> list[range]:
    """The PRBs in use and their neighbours, without the widest gaps between them."""
    used = sorted({prb for outline in outlines for prb in range(
        max(outline.prbs.start - _CONTEXT_PRBS, 0), min(outline.prbs.stop + _CONTEXT_PRBS, n_prb))})
    gaps = sorted(((above - below, below, above) for below, above in zip(used, used[1:])
                   if above - below > 1 + _CONTEXT_PRBS), reverse=True)[:_MOST_BANDS - 1]
    edges = sorted([used[0], used[-1], *(edge for _, *pair in gaps for edge in pair)])
    return [range(first, last + 1) for first, last in zip(edges[::2], edges[1::2])]


def zoom_figure(analysis: Analysis, zoom: Zoom) -> Figure:
    """A panel for each band of PRBs that has a detection."""
    carrier = analysis.carrier
    assert carrier is not None
    bands = _bands(zoom.outlines, carrier.n_prb)[::-1]
    figure = Figure(figsize=(11, 1.3 + min(0.25 * sum(map(len, bands)), 6) + 0.1 * len(bands)),
                    layout="constrained")
    panels = figure.subplots(len(bands), 1, sharex=True, squeeze=False,
                             gridspec_kw={"height_ratios": [len(band) for band in bands]})[:, 0]
    level_db, style = _grey_scale(zoom.power)
    n_symbols = carrier.symbols_per_slot
    n_slots = len(level_db) // n_symbols
    boxes = [(o.slot - zoom.first_slot + o.symbols.start / n_symbols,
              o.slot - zoom.first_slot + o.symbols.stop / n_symbols,
              o.prbs.start - 0.5, o.prbs.stop - 0.5) for o in zoom.outlines]
    for axes, band in zip(panels, bands):
        limits = band.start - 0.5, band.stop - 0.5
        image = axes.imshow(level_db[:, 12 * band.start:12 * band.stop].T,
                            extent=[0, n_slots, *limits], **style)
        for slot in range(1, n_slots):
            axes.axvline(slot, color="0.6", linewidth=0.6, zorder=0.5)
        _draw_outlines(axes, analysis, zoom.outlines, boxes, 1.8)
        axes.set(ylabel="PRB", xlim=(-0.01, n_slots + 0.01),
                 ylim=(limits[0] - 0.15, limits[1] + 0.15), yticks=band[::1 + len(band) // 12])
        axes.set_xticks(range(n_slots), [str(zoom.first_slot + slot) for slot in range(n_slots)])
        axes.set_xticks(np.arange(len(level_db)) / n_symbols, minor=True)
    panels[-1].set_xlabel("slot count, with a tick for each symbol, from "
                          f"{1e3 * zoom.start_s:.1f} ms into the capture")
    figure.colorbar(image, ax=list(panels), pad=0.015, label="power, dBFS")
    _legend(panels[0], analysis, zoom.outlines)
    return figure
