# SPDX-License-Identifier: GPL-3.0-or-later
"""The look that all views share: dark on white, and large enough for a slide."""

from __future__ import annotations

import html
import itertools
from typing import Any, Sequence

from PyQt5 import QtCore, QtGui, QtWidgets  # Before pyqtgraph, which takes the Qt that is loaded

import numpy as np
import pyqtgraph

#: Okabe and Ito's colours, which are told apart with any colour vision.
USER_COLOURS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
INK = "#222222"
_FONT_PX = 14


def colour_of(index: int) -> str:
    return USER_COLOURS[index % len(USER_COLOURS)]


def legend_entry(name: str, colour: str, sign: str = "\N{BLACK SQUARE}") -> str:
    return f'<span style="color: {colour}">{sign}</span>&nbsp;{html.escape(name)}'


def font() -> QtGui.QFont:
    chosen = QtGui.QFont()
    chosen.setPixelSize(_FONT_PX)
    return chosen


class Axis(pyqtgraph.AxisItem):  # type: ignore[misc]
    """Has as many ticks as there is room for labels, at whole numbers unless `unit` is less."""

    def __init__(self, side: str, label: str, unit: float = 1) -> None:
        super().__init__(side, pen=INK, textPen=INK, maxTickLength=4)
        self.setTickFont(font())
        self.setLabel(html.escape(label), color=INK, **{"font-size": f"{_FONT_PX}px"})
        self.enableAutoSIPrefix(False)
        self._unit = unit
        self._names: Sequence[str] = ()

    def set_names(self, names: Sequence[str]) -> None:
        """What stands at 0, 1, 2 and so on, in place of those numbers."""
        if names != self._names:
            self._names, self.picture = names, None
            self.update()

    def tickValues(self, low: float, high: float, pixels: float) -> Any:
        room = _FONT_PX * (2.0 if self.orientation == "bottom" else 1.25)
        steps = (self._unit * digit * 10 ** power
                 for power in itertools.count() for digit in (1, 2, 5))
        step = next(step for step in steps if step * max(pixels, 1) >= room * abs(high - low))
        return [(step, list(step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._names[int(value)] if 0 <= value < len(self._names) else f"{value + 0:g}"
                for value in values]


def new_canvas() -> Any:
    canvas = pyqtgraph.GraphicsLayoutWidget()
    canvas.setBackground("w")
    canvas.setAntialiasing(True)
    canvas.ci.setContentsMargins(4, 4, 8, 2)
    canvas.setMinimumSize(260, 130)
    canvas.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Expanding)
    return canvas


def new_plot(canvas: Any, bottom: Axis, left: Axis, row: int = 0) -> Any:
    plot = canvas.addPlot(row=row, col=0, axisItems={"bottom": bottom, "left": left})
    plot.setMenuEnabled(False)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    return plot


def to_db(power: Any) -> Any:
    return 10 * np.log10(np.nan_to_num(power, posinf=0) + 1e-30)


class HeatMap:
    """Powers in dB, in shades of grey that follow the strongest, so that colours mark users."""

    RANGE_DB = 30

    def __init__(self, canvas: Any, x_label: str, y_label: str) -> None:
        self.rows = Axis("left", y_label)
        self.plot = new_plot(canvas, Axis("bottom", x_label), self.rows)
        self.image = pyqtgraph.ImageItem(axisOrder="row-major")
        self.plot.addItem(self.image)
        shades = pyqtgraph.ColorMap([0, 0.5, 1], [(255, 255, 255), (205, 209, 214), (60, 66, 76)])
        self._bar = pyqtgraph.ColorBarItem(values=(-self.RANGE_DB, 0), interactive=False,
                                           width=10, colorMap=shades)
        scale = self._bar.getAxis("right")
        scale.setTickFont(font())
        scale.setTextPen(INK)
        scale.setWidth(50)
        scale.setLabel("power, dB", color=INK, **{"font-size": f"{_FONT_PX}px"})
        self._bar.setImageItem(self.image, insert_in=self.plot)
        self._top_db: float | None = None
        self._marks: list[Any] = []

    def show(self, powers: Any, height: float) -> None:
        """Columns are centred on whole numbers, and the rows fill 0 to `height`, less a half."""
        levels = to_db(powers)
        if self._top_db is None or not -12 < levels.max() - self._top_db < 3:
            self._top_db = top = 5 * float(np.ceil(levels.max() / 5))
            self._bar.setLevels((top - self.RANGE_DB, top))
            self._bar.getAxis("right").setTicks([[(top - down, f"{top - down + 0:g}")
                                                  for down in range(5, self.RANGE_DB, 10)]])
        self.image.setImage(levels, autoLevels=False)
        area = QtCore.QRectF(-0.5, -0.5, levels.shape[1], height)
        self.image.setRect(area)
        self.plot.setRange(area, padding=0.01)

    def set_marks(self, marks: list[Any]) -> None:
        for mark in self._marks:
            self.plot.removeItem(mark)
        self._marks = marks
        for mark in marks:
            self.plot.addItem(mark, ignoreBounds=True)


def outline(colour: str, x: float, y: float, width: float, height: float,
            line_px: int = 3) -> Any:
    box = QtWidgets.QGraphicsRectItem(x, y, width, height)
    box.setPen(pyqtgraph.mkPen(colour, width=line_px))
    return box
