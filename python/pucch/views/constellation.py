# SPDX-License-Identifier: GPL-3.0-or-later
"""One user's equalised modulation values."""

from __future__ import annotations

import numpy as np

from .base import MessageView
from .look import Axis, colour_of, new_canvas, new_plot, pyqtgraph
from .panel import Panel

_REACH = 1.8


class constellation_view(MessageView):
    """Draws the last PDU on port `points`, as an equalizer block posts them.

    Args:
        title: The panel's title.
    """

    def __init__(self, title: str = "Constellation") -> None:
        super().__init__("constellation_view", "points", 1)
        canvas = new_canvas()
        plot = new_plot(canvas, Axis("bottom", "in phase"), Axis("left", "quadrature"))
        plot.setAspectLocked()
        plot.setRange(xRange=(-_REACH, _REACH), yRange=(-_REACH, _REACH), padding=0)
        plot.showGrid(x=True, y=True, alpha=0.2)
        self.points = pyqtgraph.ScatterPlotItem(size=5, pen=None, brush=colour_of(1) + "b0")
        plot.addItem(self.points, ignoreBounds=True)
        self.widget = Panel(title, canvas, self.refresh)

    def refresh(self) -> bool:
        for _, points in (pdus := self.take()):
            points = points[np.isfinite(points)]
            self.points.setData(points.real, points.imag)
        return bool(pdus)
