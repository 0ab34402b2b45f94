# SPDX-License-Identifier: GPL-3.0-or-later
"""The latest detections, a row each."""

from __future__ import annotations

import collections
from typing import Any

from ..places import UNKNOWN_USER
from .base import MessageView
from .panel import Panel
from .sheet import Sheet

COLUMNS = {
    "slot count": "The slots since the start, where `pucch rx` also has the slot in its frame",
    "user": "The user's name, if the air can tell it",
    "format": "Of a phone's PUCCH",
    "resource": "Of a phone's PUCCH: its id in NR, or n_pucch in LTE",
    "UCI": "The bits of each field, and the numbers in a phone's CSI",
    "SNR, dB": "Per resource element",
}
_FIELDS = {"harq_ack": "HARQ-ACK", "sr": "SR", "csi_part1": "CSI", "csi_part2": "CSI part 2"}
_NUMBERS = ("cri", "ri", "pmi", "cqi", "rsrp_dbm")
_OF_PHONES = 2, 3  # The columns that a fixed user has nothing in
_N_ROWS = 60
_MOST_BITS = 16


def _row_of(meta: dict[str, Any]) -> dict[str, Any]:
    return {"slot_count": meta.get("slot_count", ""), "user": meta.get("user", UNKNOWN_USER),
            "format": meta.get("format", "-"),
            "resource": f"common {meta['r_pucch']}" if "r_pucch" in meta
            else meta.get("resource", "-"),
            **{key: "".join(map(str, meta[key])) for key in _FIELDS if key in meta},
            **{key: meta[key] for key in (*_NUMBERS, "snr_db") if key in meta}}


def _cells(row: dict[str, Any]) -> list[str]:
    uci = [f"{name} {row[key][:_MOST_BITS]}" + "..." * (len(row[key]) > _MOST_BITS)
           for key, name in _FIELDS.items() if key in row]
    uci += [f"{key} {row[key]}" for key in _NUMBERS if key in row]
    return [*(str(row[key]) for key in ("slot_count", "user", "format", "resource")),
            ", ".join(uci), f"{row['snr_db']:.1f}" if "snr_db" in row else "-"]


class result_log(MessageView):
    """The last 60 detections on port `results`, the newest first. Pause it to read them.

    Args:
        title: The panel's title.
    """

    def __init__(self, title: str = "Detections") -> None:
        super().__init__("result_log", "results", _N_ROWS)
        #: What is on show.
        self.rows: collections.deque[dict[str, Any]] = collections.deque(maxlen=_N_ROWS)
        self.table = Sheet(COLUMNS)
        self.table.setMinimumSize(560, 170)
        self.widget = Panel(title, self.table, self.refresh, lambda: self.rows, 680)
        self.widget.pales = False  # Old rows stay true, and each has its slot

    def refresh(self) -> bool:
        pdus = self.take()
        self.rows.extendleft(_row_of(meta) for meta, _ in pdus)
        for column in _OF_PHONES:
            self.table.setColumnHidden(column, all(row["format"] == "-" for row in self.rows))
        self.table.show_rows([_cells(row) for row in self.rows])
        return bool(pdus)
