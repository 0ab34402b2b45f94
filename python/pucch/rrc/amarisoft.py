# SPDX-License-Identifier: GPL-3.0-or-later
"""What an Amarisoft log says beside its messages: its header's cells, and each entry's phone."""

from __future__ import annotations

import re
from typing import Iterator

from .message import Message
from .tree import branch, node

HEADER = re.compile(r"# Cell 0x([0-9a-fA-F]{1,4}):([^\n]*(?:\n#(?! Cell )[^\n]*){0,40})")
_SETTING = re.compile(r"(?<![\w/])([\w/]{1,30})=(\w{1,9})")
# The layer and direction are followed by the phone, the cell and, for the PHY, the RNTI.
_ENTRY = re.compile(r"\[RRC\] +[DU]L +([0-9a-f]{4,8}|-) +(?:([0-9a-f]{2}) )?")
_UPLINK = re.compile(r"\[PHY\] +UL +([0-9a-f]{4,8}) +([0-9a-f]{2}) +([0-9a-f]{4}) +[0-9.]{1,9} +PU")
_MOST_CELLS = 256


class Log:
    def __init__(self, text: str) -> None:
        self._cells = {int(found[1], 16): dict(_SETTING.findall(found[2]))
                       for found, _ in zip(HEADER.finditer(text), range(_MOST_CELLS))}
        self._rntis: dict[tuple[str, int | None], int] = {}
        for found in _UPLINK.finditer(text):
            self._rntis[found[1], int(found[2], 16)] = int(found[3], 16)
            self._rntis.setdefault((found[1], None), int(found[3], 16))

    def _number(self, cell: int | None, key: str) -> int | None:
        value = self._cells.get(-1 if cell is None else cell, {}).get(key, "")
        return int(value) if value.isdecimal() else None

    def header_messages(self) -> Iterator[Message]:
        """The first cell comes last, so that it is the one of messages that name none."""
        for cell, settings in reversed(self._cells.items()):
            mu = self._number(cell, "ul_mu")
            facts = {"n_prb": self._number(cell, "n_rb_ul"),
                     "scs_khz": 15 << mu if mu in (0, 1, 2, 3) else None,
                     "is_tdd": {"FDD": 0, "TDD": 1}.get(settings.get("mode", ""))}
            message = Message(cell_id=self._number(cell, "pci"),
                              standard="nr" if "nr_arfcn" in settings else "lte",
                              facts={key: fact for key, fact in facts.items() if fact is not None})
            if {"delta_pucch_shift", "n_rb_cqi", "n_cs_an", "ACK/NACK"} <= set(settings):
                message.tree = branch("", branch(
                    "radioResourceConfigCommon",
                    node("ul-CyclicPrefixLength", settings.get("cyclic_prefix", 0)),
                    branch("pucch-ConfigCommon",
                           node("deltaPUCCH-Shift", "ds" + settings["delta_pucch_shift"]),
                           node("nRB-CQI", settings["n_rb_cqi"]),
                           node("nCS-AN", settings["n_cs_an"]),
                           node("n1PUCCH-AN", settings["ACK/NACK"]))))
            yield message

    def context(self, before: str) -> Message:
        """Of the message that follows this text."""
        entries = _ENTRY.findall(before)
        if not entries:
            return Message()
        phone, cell = entries[-1][0], int(entries[-1][1], 16) if entries[-1][1] else None
        return Message(phone=None if phone == "-" else f"id {phone}",
                       rnti=self._rntis.get((phone, cell)), cell_id=self._number(cell, "pci"))
