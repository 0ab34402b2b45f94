# SPDX-License-Identifier: GPL-3.0-or-later
"""The frame around each view: its title, whether it is stale, and its buttons."""

from __future__ import annotations

import os
import time
from typing import Any, Callable, Sequence, cast

from PyQt5 import QtCore, QtGui, QtWidgets

from ..files import write_text
from ..tables import csv_text
from . import look, window

#: Longer than a view waits for its input in a busy flowgraph.
STALE_S = 1.5
_PICTURE_SCALE = 2


class Panel(QtWidgets.QFrame):
    """Calls `refresh()` five times a second, which says whether anything new has come.

    With `rows`, the panel can also save what that function gives as CSV. It asks for
    `width_px` when its window first opens.
    """

    def __init__(self, title: str, content: QtWidgets.QWidget, refresh: Callable[[], bool],
                 rows: Callable[[], Sequence[dict[str, Any]]] | None = None,
                 width_px: int = 400) -> None:
        super().__init__()
        self._width_px = width_px
        #: Whether the content turns pale while it is stale.
        self.pales = True
        self._buttons: list[QtWidgets.QToolButton] = []
        self.setObjectName("panel")
        self.setStyleSheet(f"#panel {{ background: white; border: 1px solid #bbbbbb }} "
                           f"#panel QLabel {{ color: {look.INK} }}")
        self._content, self._refresh, self._rows = content, refresh, rows
        self._last_news: float | None = None
        self.title = self._label(title, "font-weight: bold")
        self.state = self._label("", "background: #ffe08a; padding: 0 4px")
        self.legend = self._label("", "")
        self.legend.setTextFormat(QtCore.Qt.TextFormat.RichText)
        self.legend.setWordWrap(True)
        self.legend.setAlignment(QtCore.Qt.AlignmentFlag.AlignCenter)
        self.legend.hide()
        self._veil = QtWidgets.QWidget(content)
        self._veil.setStyleSheet("background: rgba(255, 255, 255, 190)")
        self._veil.setAttribute(QtCore.Qt.WidgetAttribute.WA_TransparentForMouseEvents)

        self._lay_out()
        self.pause = self.add_button("Pause", "Holds all views still. The flowgraph runs on.")
        self.pause.setCheckable(True)
        self.pause.clicked.connect(self._pause_window)
        save = self.add_button("Save", "Saves the picture" + " or the table" * bool(rows))
        save.clicked.connect(self._ask_and_save)

        self._show_state()
        window.fit_once_shown(self)
        window.watch_flowgraphs()
        timer = QtCore.QTimer(self)
        timer.timeout.connect(self.tick)
        timer.start(window.REFRESH_MS)

    @staticmethod
    def _label(text: str, style: str) -> QtWidgets.QLabel:
        label = QtWidgets.QLabel()
        label.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        label.setText(text)
        label.setFont(look.font())
        label.setStyleSheet(style)
        return label

    def add_button(self, text: str, tip: str) -> QtWidgets.QToolButton:
        button = QtWidgets.QToolButton()
        button.setText(text)
        button.setToolTip(tip)
        self._buttons.append(button)
        self._header.addWidget(button)
        return button

    def sizeHint(self) -> QtCore.QSize:
        return QtCore.QSize(self._width_px, super().sizeHint().height())

    def hasHeightForWidth(self) -> bool:
        """With the legend's, a window would scroll sooner than make its plots smaller."""
        return False

    def _lay_out(self) -> None:
        self._header = header = QtWidgets.QHBoxLayout()
        self.title.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Fixed)
        header.addWidget(self.title, 1)
        header.addWidget(self.state)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(6, 3, 6, 4)
        layout.setSpacing(2)
        layout.addLayout(header)
        layout.addWidget(self._content, 1)
        layout.addWidget(self.legend)
        self.setSizePolicy(self._content.sizePolicy())

    def set_legend(self, entries: Sequence[str]) -> None:
        """Each entry is HTML, as look.legend_entry() gives it."""
        self.legend.setText(" &nbsp; ".join(entries))
        self.legend.setVisible(bool(entries))

    def tick(self) -> None:
        if not self.pause.isChecked() and self._refresh():
            self._last_news = time.monotonic()
        self._show_state()

    def _show_state(self) -> None:
        age_s = None if self._last_news is None else time.monotonic() - self._last_news
        is_stale = not self.pause.isChecked() and (age_s is None or age_s > STALE_S)
        self.state.setText("paused" if self.pause.isChecked() else "no data yet" if age_s is None
                           else f"stale for {age_s:.0f} s" if is_stale else "")
        self.state.setVisible(bool(self.state.text()))
        self._veil.resize(self._content.size())
        self._veil.setVisible(is_stale and self.pales)

    def _pause_window(self, is_paused: bool) -> None:
        for panel in self.window().findChildren(Panel):
            cast(Panel, panel).pause.setChecked(is_paused)

    def save_picture(self, path: str | os.PathLike[str]) -> None:
        """As PNG, at twice the screen's resolution and without the buttons."""
        picture = QtGui.QPixmap(self.size() * _PICTURE_SCALE)
        picture.setDevicePixelRatio(_PICTURE_SCALE)
        self.render(picture)
        with QtGui.QPainter(picture) as painter:
            painter.fillRect(self._buttons[0].geometry().united(self._buttons[-1].geometry()),
                             QtGui.QColor("white"))
        if not picture.save(os.fspath(path), "PNG"):
            raise OSError(f"{os.fspath(path)} cannot be written")

    def save_table(self, path: str | os.PathLike[str]) -> None:
        """As CSV, with the figures that are on show."""
        if self._rows is None:
            raise ValueError("this view has no table")
        write_text(path, csv_text(self._rows()), force=True)

    def _ask_and_save(self) -> None:
        was_paused = self.pause.isChecked()
        self.pause.setChecked(True)  # What is saved is what was on show at the click
        dialog = QtWidgets.QFileDialog(self, "Save")
        dialog.setAcceptMode(QtWidgets.QFileDialog.AcceptSave)
        dialog.setNameFilters(["Table (*.csv)"] * bool(self._rows) + ["Picture (*.png)"])
        dialog.setDefaultSuffix("csv" if self._rows else "png")
        dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(kind[-4:-1]))
        path = dialog.selectedFiles()[0] if dialog.exec() else None
        self.pause.setChecked(was_paused)
        try:
            if path is not None:
                self.save(path)
        except (OSError, ValueError) as error:
            QtWidgets.QMessageBox.warning(self, "Not saved", str(error))

    def save(self, path: str) -> None:
        """The name's ending says whether that is the picture or the table."""
        if not path.lower().endswith((".png", ".csv")):
            raise ValueError(f"{path}: the name must end in .png" + " or .csv" * bool(self._rows))
        (self.save_table if path.lower().endswith(".csv") else self.save_picture)(path)
