# SPDX-License-Identifier: GPL-3.0-or-later
"""What the views share."""

from __future__ import annotations

import html
import sys
import traceback
from typing import Any, Callable

from gnuradio import gr
from PyQt5 import QtCore, QtWidgets  # Before pyqtgraph, which takes the Qt that it finds loaded

import numpy as np
import pyqtgraph

from ..pucch_python import Carrier, User, check_users, fixed_users, listed_users, slot_probe

REFRESH_MS = 200
#: Told apart with any colour vision, and on the views' dark background.
USER_COLOURS = ["#e69f00", "#56b4e9", "#009e73", "#f0e442", "#cc79a7", "#d55e00"]


def colour_of(index: int) -> str:
    return USER_COLOURS[index % len(USER_COLOURS)]


def coloured(name: str, index: int) -> str:
    return f'<span style="color: {colour_of(index)}">{html.escape(name)}</span>'


def to_db(power: Any) -> Any:
    return 10 * np.log10(np.nan_to_num(power, posinf=0) + 1e-30)


def _fit(window: QtWidgets.QWidget) -> None:
    area = window.findChild(QtWidgets.QScrollArea)
    resized = window.testAttribute(QtCore.Qt.WidgetAttribute.WA_Resized)
    if isinstance(area, QtWidgets.QScrollArea) and area.widget() and not resized:
        content = area.widget().sizeHint().expandedTo(area.widget().size())
        wanted = content + window.size() - area.viewport().size()
        window.resize(wanted.boundedTo(0.9 * window.screen().availableSize()))


def fit_window_once_shown(widget: QtWidgets.QWidget) -> None:
    """A flowgraph's window first opens too small for its plots. A size that was set is kept."""
    timer = QtCore.QTimer(widget)
    timer.setSingleShot(True)
    timer.timeout.connect(lambda: _fit(widget.window()))
    timer.start(0)


def refresh_regularly(widget: QtWidgets.QWidget, refresh: Callable[[], None]) -> None:
    # PyQt aborts on an error in a callback, as when a slider reaches a value that is refused.
    if sys.excepthook is sys.__excepthook__:
        sys.excepthook = traceback.print_exception
    timer = QtCore.QTimer(widget)
    timer.timeout.connect(refresh)
    timer.start(REFRESH_MS)


class HeatMap:
    """Powers in dB, in shades of grey that follow the strongest, so that colours mark users."""

    RANGE_DB = 30

    def __init__(self, canvas: Any, title: str, x_label: str, y_label: str) -> None:
        self.plot = canvas.addPlot(title=html.escape(title),
                                   labels={"bottom": x_label, "left": y_label})
        self.plot.setMenuEnabled(False)
        self.image = pyqtgraph.ImageItem(axisOrder="row-major")
        self.plot.addItem(self.image)
        self._bar = pyqtgraph.ColorBarItem(
            values=(-self.RANGE_DB, 0), interactive=False, width=12,
            colorMap=pyqtgraph.ColorMap([0, 1], [(0, 0, 0), (255, 255, 255)]))
        self._bar.getAxis("right").setLabel("power per element, dB")
        self._bar.setImageItem(self.image, insert_in=self.plot)
        self._top_db: float | None = None
        self._marks: list[Any] = []

    def show(self, powers: Any, height: float) -> None:
        """Columns are centred on whole numbers, and the rows fill 0 to `height`, less a half."""
        levels = to_db(powers)
        if self._top_db is None or not -12 < levels.max() - self._top_db < 3:
            self._top_db = 5 * float(np.ceil(levels.max() / 5))
            self._bar.setLevels((self._top_db - self.RANGE_DB, self._top_db))
        self.image.setImage(levels, autoLevels=False)
        self.image.setRect(QtCore.QRectF(-0.5, -0.5, levels.shape[1], height))

    def set_marks(self, marks: list[Any]) -> None:
        for mark in self._marks:
            self.plot.removeItem(mark)
        self._marks = marks
        for mark in marks:
            self.plot.addItem(mark, ignoreBounds=True)


def outline(index: int, x: float, y: float, width: float, height: float) -> Any:
    box = QtWidgets.QGraphicsRectItem(x, y, width, height)
    box.setPen(pyqtgraph.mkPen(colour_of(index), width=2))
    return box


def whole_ticks(axis: Any, count: int) -> None:
    axis.setTicks([[(i, str(i)) for i in range(0, count, -(-count // 15))]])


class ProbeView(gr.hier_block2):  # type: ignore[misc]
    """Takes a grid from each antenna, and calls draw() with the slots that it has caught."""

    def __init__(self, name: str, carrier: Carrier, users: list[User], n_rx: int,
                 n_slots: int) -> None:
        super().__init__(name, gr.io_signature(n_rx, n_rx,
                                               gr.sizeof_gr_complex * carrier.n_subcarriers),
                         gr.io_signature(0, 0, 0))
        self.carrier = carrier
        self.set_users(users)
        self._probe = slot_probe(carrier, n_rx, n_slots)
        for antenna in range(n_rx):
            self.connect((self, antenna), (self._probe, antenna))
        self.widget = pyqtgraph.GraphicsLayoutWidget()
        self.widget.setMinimumSize(360, 220)
        self.widget.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Expanding)
        fit_window_once_shown(self.widget)
        refresh_regularly(self.widget, self.refresh)

    def set_users(self, users: list[User]) -> None:
        check_users(self.carrier, users)
        self.users = listed_users(users)
        #: For each of them: itself, or a fixed user for each resource of a phone.
        self.places = [fixed_users(self.carrier, [user]) for user in self.users]

    def refresh(self) -> None:
        if slots := self._probe.take():
            self.draw(slots)

    def draw(self, slots: list[tuple[int, Any]]) -> None:
        raise NotImplementedError
