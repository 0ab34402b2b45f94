# SPDX-License-Identifier: GPL-3.0-or-later
"""Each user's occasions, errors and SNR."""

from __future__ import annotations

import collections
from typing import Any

from .base import CounterView
from .look import QtWidgets
from .panel import Panel
from .rates import UserRates
from .sheet import Sheet

COLUMNS = {
    "user": "The user's name",
    "sent": "Occasions in which the user sent",
    "missed": "Of those, the ones in which nothing was detected",
    "wrong": "Of those, the ones in which other bits came out",
    "errors, %": "Missed and wrong, of the occasions sent, with a 95 % interval",
    "empty": "Occasions in which the user did not send",
    "false alarms": "Of those, the ones in which something was detected",
    "false alarms, %": "Of the empty occasions, with a 95 % interval",
    "detected": "Occasions in which something was detected",
    "per second": "Detections a second, by the clock, since the counts started",
    "DTX": "Occasions in which nothing was detected. A phone's silence is not counted",
    "ACK bits": "HARQ-ACK bits that were reported as 1",
    "NACK bits": "HARQ-ACK bits that were reported as 0",
    "SNR, dB": "Per resource element, over the last hundred occasions that were sent, or else "
               "detected. A ? warns that so few are detected that it may read too high",
}
_COMPARED = range(1, 8)  # The columns that need the transmitter
_PER_SECOND = 9  # It stands in for them
_MOST_ROWS = 12
_WIDTH_PX = 1260


def _percent(rate: float) -> str:
    return f"{100 * rate:.0f}" if rate >= 0.0995 else f"{100 * rate:.2g}"


def cells_of(row: dict[str, Any]) -> list[str]:
    def counts(*keys: str) -> list[str]:
        return ["-" if row[key] is None else str(row[key]) for key in keys]

    def rate(key: str) -> str:
        return "-" if row[key] is None else "{} ({} to {})".format(
            *(_percent(row[key + end]) for end in ("", "_low", "_high")))

    return [*counts("user", "sent", "missed", "wrong"), rate("error_rate"),
            *counts("empty", "false_alarms"), rate("false_alarm_rate"),
            *counts("detected", "detected_per_s", "dtx", "ack_bits", "nack_bits"),
            "-" if row["snr_db"] is None else f"{row['snr_db']:.1f}" + " ?" * row["snr_reads_high"]]


class user_table(CounterView):
    """A row for each user, with its occasions, errors, false alarms and SNR.

    The errors and false alarms need a transmitter on port `sent`. `widget.save_table(path)` writes
    the figures as CSV, and `counter` is the error counter behind them.

    Args:
        title: The panel's title.
        watch: Any value. The counts start again when `set_watch()` changes it.
    """

    def __init__(self, title: str = "Users", watch: Any = None) -> None:
        super().__init__("user_table", watch)
        #: The figures that are on show.
        self.rows: list[dict[str, Any]] = []
        self._rates: dict[str, UserRates] = collections.defaultdict(UserRates)
        self.table = Sheet(COLUMNS)
        self.table.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Fixed)
        self.table.fit_height(_MOST_ROWS)
        self.widget = Panel(title, self.table, self.refresh, lambda: self.rows, _WIDTH_PX)
        self.widget.add_button("Reset", "Starts the counts again").clicked.connect(
            lambda: self.reset())

    def reset(self) -> None:
        """Starts the counts again."""
        super().reset()
        self._rates.clear()

    def refresh(self) -> bool:
        has_sender = self.counter.has_sender()
        self.rows = [self._rates[counts.user].update(counts, has_sender)
                     for counts in self.counter.counts()]
        for column in _COMPARED:
            self.table.setColumnHidden(column, not has_sender)
        self.table.setColumnHidden(_PER_SECOND, has_sender)
        self.table.show_rows([cells_of(row) for row in self.rows])
        self.table.fit_height(_MOST_ROWS)
        return self.has_news()
