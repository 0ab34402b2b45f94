# SPDX-License-Identifier: GPL-3.0-or-later
"""The detector's metric, in the occasions that were sent and in those that were empty."""

from __future__ import annotations

from typing import Any

import numpy as np

from .base import CounterView
from .look import INK, Axis, QtCore, colour_of, legend_entry, new_canvas, new_plot, pyqtgraph
from .panel import Panel

_BINS_TO_THRESHOLD = 10


class metric_view(CounterView):
    """Histograms of one fixed user's metric over its last 2000 occasions, with the threshold.

    Sent occasions to the left of the threshold are misses, and empty ones to its right are false
    alarms. Without a transmitter on port `sent`, all occasions are drawn alike.

    Args:
        user: The user's name. An empty one takes the first user.
        title: The panel's title.
        most: The end of the axis. Larger metrics are counted in the last bin.
        watch: Any value. The histograms start again when `set_watch()` changes it.
    """

    def __init__(self, user: str = "", title: str = "Detection metric", most: float = 8.0,
                 watch: Any = None) -> None:
        if not 2 <= most <= 1000:
            raise ValueError(f"most = {most} is not allowed: expected 2 to 1000")
        super().__init__("metric_view", watch)
        self._user = user
        self._edges = np.arange(round(most * _BINS_TO_THRESHOLD) + 1) / _BINS_TO_THRESHOLD
        canvas = new_canvas()
        label = f"metric (the last bar has all above {most:g})"
        self._plot = new_plot(canvas, Axis("bottom", label), Axis("left", "occasions"))
        self._plot.setXRange(0, most, padding=0.01)
        #: The histograms of the sent and of the empty occasions.
        self.bars = [pyqtgraph.BarGraphItem(x0=self._edges[:-1], x1=self._edges[1:], pen=None,
                                            height=0 * self._edges[1:], brush=colour + "a0")
                     for colour in (colour_of(1), colour_of(0))]
        pen = pyqtgraph.mkPen(INK, width=2, style=QtCore.Qt.PenStyle.DashLine)
        self.threshold = pyqtgraph.InfiniteLine(
            1, pen=pen, label="threshold: detected to the right",
            labelOpts={"position": 0.94, "color": INK, "anchors": [(0, 0.5), (0, 0.5)]})
        self.threshold.label.setFont(self._plot.getAxis("left").style["tickFont"])
        for item in (*self.bars, self.threshold):
            self._plot.addItem(item)
        self._top = 0.0
        self.widget = Panel(title, canvas, self.refresh)

    def refresh(self) -> bool:
        user = self._user or next((row.user for row in self.counter.counts()), "")
        sent, empty = map(np.array, self.counter.recent_metrics(user))
        heights = [np.histogram(np.clip(metrics, 0, self._edges[-1]), self._edges)[0]
                   for metrics in (sent, empty)]
        for bars, own in zip(self.bars, heights):
            bars.setOpts(height=own)
        if not 0.5 * self._top < (highest := max(np.max(heights), 1)) < 0.9 * self._top:
            self._top = 1.4 * highest
            self._plot.setYRange(0, self._top, padding=0)
        self.widget.set_legend([
            legend_entry(f"{len(empty)} empty, {np.sum(empty >= 1)} of them above the threshold",
                         colour_of(0)),
            legend_entry(f"{len(sent)} sent, {np.sum(sent < 1)} of them below it", colour_of(1)),
        ] if self.counter.has_sender() else [legend_entry(f"{len(empty)} occasions", colour_of(0))])
        return self.has_news() and len(sent) + len(empty) > 0
