# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph's window: its first size, and a banner for what would only reach the console."""

from __future__ import annotations

import functools
import sys
import traceback
from types import TracebackType
from typing import Any, Callable

from gnuradio import gr
from PyQt5 import QtCore, QtWidgets

from .. import fields

REFRESH_MS = 200


def _fit(window: QtWidgets.QWidget) -> None:
    area = window.findChild(QtWidgets.QScrollArea)
    resized = window.testAttribute(QtCore.Qt.WidgetAttribute.WA_Resized)
    if isinstance(area, QtWidgets.QScrollArea) and area.widget() and not resized:
        content = area.widget().sizeHint().expandedTo(area.widget().size())
        wanted = content + window.size() - area.viewport().size()
        window.resize(wanted.boundedTo(0.94 * window.screen().availableSize()))


def fit_once_shown(widget: QtWidgets.QWidget) -> None:
    """A flowgraph's window first opens too small for its plots. A size that was set is kept."""
    timer = QtCore.QTimer(widget)
    timer.setSingleShot(True)
    timer.timeout.connect(lambda: _fit(widget.window()))
    timer.start(0)


def _plain_variables(graph: Any) -> dict[str, Any]:
    return {name: value for name, value in vars(graph).items()
            if isinstance(value, (int, float, str))}


class Banner(QtWidgets.QLabel):
    """Names each slider whose value was refused, and each fixed field that has been changed.

    Companion stores a refused value all the same. It is tried again whenever a slider moves, so
    the message stays for just as long as the window shows a value that is not in effect.
    """

    def __init__(self, graph: Any) -> None:
        super().__init__()
        self.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setStyleSheet("background: #b3261e; color: white; padding: 6px; font-size: 14px")
        self._graph = graph
        self._refused: dict[str, str] = {}
        self._variables: dict[str, Any] = {}
        graph.layout().insertWidget(0, self)
        self.hide()

    @classmethod
    def of(cls, graph: Any) -> Banner:
        banner: Banner | None = graph.findChild(cls)
        return banner or cls(graph)

    def refuse(self, variable: str, error: BaseException) -> None:
        self._refused[variable] = (
            f"The value {getattr(self._graph, variable)} of '{variable}' is not in effect, and "
            f"the flowgraph runs on as it was: {error}")

    def refresh(self) -> None:
        if (variables := _plain_variables(self._graph)) != self._variables:
            self._variables = variables
            for variable in list(self._refused):
                try:
                    getattr(self._graph, f"set_{variable}")(getattr(self._graph, variable))
                    del self._refused[variable]
                except ValueError as error:
                    self.refuse(variable, error)
        self.setText("\n".join([*self._refused.values(), *fields.complaints()]))
        self.setVisible(bool(self.text()))


def _is_flowgraph(value: object) -> bool:
    return (isinstance(value, gr.top_block) and isinstance(value, QtWidgets.QWidget)
            and isinstance(value.layout(), QtWidgets.QBoxLayout))


def _on_error(otherwise: Callable[..., None], kind: type[BaseException], error: BaseException,
              trace: TracebackType | None) -> None:
    """The outermost setter of a flowgraph is that of the slider."""
    for frame, _ in traceback.walk_tb(trace):
        graph, name = frame.f_locals.get("self"), frame.f_code.co_name
        if isinstance(error, ValueError) and _is_flowgraph(graph) and name.startswith("set_"):
            Banner.of(graph).refuse(name.removeprefix("set_"), error)
            print(error, file=sys.stderr)
            return
    otherwise(kind, error, trace)


def _refresh_banners() -> None:
    for window in filter(_is_flowgraph, QtWidgets.QApplication.topLevelWidgets()):
        Banner.of(window).refresh()


def watch_flowgraphs() -> None:
    """From now on, each flowgraph's window has a banner."""
    application = QtWidgets.QApplication.instance()
    if application is None or application.findChild(QtCore.QTimer, "pucch_banners"):
        return
    sys.excepthook = functools.partial(_on_error, sys.excepthook)  # Without one, PyQt aborts
    timer = QtCore.QTimer(application)
    timer.setObjectName("pucch_banners")
    timer.timeout.connect(_refresh_banners)
    timer.start(REFRESH_MS)
