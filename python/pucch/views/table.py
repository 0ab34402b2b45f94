# SPDX-License-Identifier: GPL-3.0-or-later
"""Each user's ACKs, NACKs, DTX, SNR and error rates."""

from __future__ import annotations

from typing import Any

from gnuradio import gr

from ..pucch_python import UserCounts, error_counter
from .base import QtCore, QtWidgets, fit_window_once_shown, refresh_regularly

COLUMNS = {
    "ACK": "HARQ-ACK bits reported as 1", "NACK": "HARQ-ACK bits reported as 0",
    "DTX": "Occasions in which nothing was detected",
    "SNR, dB": "Per resource element, over the last hundred detections",
    "missed, %": "Of the occasions sent", "wrong, %": "Of the occasions sent: other bits came out",
    "error rate, %": "Missed and wrong", "false alarms, %": "Of the occasions left empty"}
# A change reaches the transmitter first, so the slots that are on their way fail.
_SETTLING_MS = 500
_COLUMN_PX = 104
_MOST_ROWS = 12


def _percent(count: int, total: int) -> str:
    return f"{100 * count / total:.2f}" if total else "-"


def cells_of(counts: UserCounts, has_sender: bool) -> list[str]:
    snr_db = counts.recent_snr_db
    return [str(counts.acks), str(counts.nacks), str(counts.dtx),
            "-" if snr_db is None else f"{snr_db:.1f}",
            *(_percent(count, counts.sent)
              for count in (counts.missed, counts.wrong, counts.missed + counts.wrong)),
            _percent(counts.false_alarms, counts.empty if has_sender else 0)]


class user_table(gr.hier_block2):  # type: ignore[misc]
    """An error counter with a table. Without the port `sent` it shows no error rates."""

    def __init__(self, title: str = "Users", watch: Any = None) -> None:
        super().__init__("user_table", gr.io_signature(0, 0, 0), gr.io_signature(0, 0, 0))
        self.counter = error_counter()
        for port in ("sent", "results"):
            self.message_port_register_hier_in(port)
            self.msg_connect(self, port, self.counter, port)
        self._watched = watch

        self.table = QtWidgets.QTableWidget(0, len(COLUMNS))
        self.table.setEditTriggers(QtWidgets.QAbstractItemView.NoEditTriggers)
        self.table.horizontalHeader().setSectionResizeMode(QtWidgets.QHeaderView.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(_COLUMN_PX)
        self.table.setMinimumWidth((len(COLUMNS) + 1) * _COLUMN_PX)  # With the names
        self.table.verticalHeader().setDefaultSectionSize(self.table.fontMetrics().height() + 6)
        self.table.setHorizontalHeaderLabels(list(COLUMNS))
        for column, meaning in enumerate(COLUMNS.values()):
            self.table.horizontalHeaderItem(column).setToolTip(meaning)
        reset = QtWidgets.QPushButton("Reset")
        reset.clicked.connect(lambda: self.counter.reset())
        self.widget = QtWidgets.QGroupBox(title)
        self.widget.setSizePolicy(QtWidgets.QSizePolicy.Preferred, QtWidgets.QSizePolicy.Fixed)
        layout = QtWidgets.QHBoxLayout(self.widget)
        layout.addWidget(self.table)
        layout.addWidget(reset, alignment=QtCore.Qt.AlignmentFlag.AlignTop)
        self._settling = QtCore.QTimer(self.widget)
        self._settling.setSingleShot(True)
        self._settling.setInterval(_SETTLING_MS)
        self._settling.timeout.connect(self.counter.reset)
        fit_window_once_shown(self.widget)
        refresh_regularly(self.widget, self.refresh)

    def set_watch(self, watch: Any) -> None:
        """The counts start again soon after this value has changed. From any thread."""
        if watch != self._watched:
            self._watched = watch
            QtCore.QMetaObject.invokeMethod(self._settling, "start",
                                            QtCore.Qt.ConnectionType.QueuedConnection)

    def refresh(self) -> None:
        rows = self.counter.counts()
        if len(rows) != self.table.rowCount():
            self.table.setRowCount(len(rows))
            self.table.setFixedHeight(
                min(len(rows), _MOST_ROWS) * self.table.verticalHeader().defaultSectionSize()
                + self.table.horizontalHeader().height() + 2 * self.table.frameWidth())
        self.table.setVerticalHeaderLabels([counts.user for counts in rows])
        has_sender = any(counts.sent for counts in rows)
        for row, counts in enumerate(rows):
            for column, text in enumerate(cells_of(counts, has_sender)):
                item = QtWidgets.QTableWidgetItem(text)
                item.setTextAlignment(QtCore.Qt.AlignmentFlag.AlignCenter)
                self.table.setItem(row, column, item)
