# SPDX-License-Identifier: GPL-3.0-or-later
"""A table of text, in the views' look."""

from __future__ import annotations

from typing import Mapping, Sequence

from ..tables import printable
from .look import INK, QtCore, QtWidgets, font


class Sheet(QtWidgets.QTableWidget):
    """`columns` maps each heading to its explanation, which is the heading's tooltip."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        super().__init__(0, len(columns))
        self.setFont(font())
        self.setStyleSheet(f"QTableWidget {{ background: white; color: {INK}; border: none }} "
                           f"QHeaderView::section {{ background: #eef0f3; color: {INK}; "
                           "border: none; padding: 2px 8px }")
        self.setEditTriggers(QtWidgets.QAbstractItemView.NoEditTriggers)
        self.setHorizontalHeaderLabels(list(columns))
        for column, meaning in enumerate(columns.values()):
            self.horizontalHeaderItem(column).setToolTip(meaning)
        self.horizontalHeader().setFont(font())
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.verticalHeader().hide()
        self._widths = [0] * len(columns)

    def show_rows(self, rows: Sequence[Sequence[str]]) -> None:
        self.setRowCount(len(rows))
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                item = QtWidgets.QTableWidgetItem(printable(text))
                item.setTextAlignment(QtCore.Qt.AlignmentFlag.AlignCenter)
                self.setItem(row, column, item)
        self._share_width()

    def _share_width(self) -> None:
        """A column never shrinks below what it once needed, so the table stands still."""
        shown = [column for column in range(self.columnCount()) if not self.isColumnHidden(column)]
        for column in shown:
            self._widths[column] = max(self._widths[column], self.sizeHintForColumn(column) + 8,
                                       self.horizontalHeader().sectionSizeHint(column))
        spare = self.viewport().width() - sum(self._widths[column] for column in shown)
        for column in shown:
            self.setColumnWidth(column, self._widths[column] + max(spare, 0) // len(shown))

    def fit_height(self, most_rows: int) -> None:
        bar = self.horizontalScrollBar()
        self.setFixedHeight(
            min(max(self.rowCount(), 1), most_rows) * self.verticalHeader().defaultSectionSize()
            + self.horizontalHeader().sizeHint().height() + bar.isVisible() * bar.height() + 2)
