# SPDX-License-Identifier: GPL-3.0-or-later
"""Plays a log's messages in order, and so finds each cell's and each phone's last configuration."""

from __future__ import annotations

import dataclasses
from typing import Iterable

from . import lte_delta, nr_delta
from .message import Message, Part, parts_of
from .tree import ABSENT, Node, node

MAX_PHONES = 4096  # As many as a scenario has users


@dataclasses.dataclass(eq=False)
class Cell:
    cell_id: int | None = None
    #: Its common configuration's fields, whichever message brought them.
    settings: Node = dataclasses.field(default_factory=lambda: node(""))
    facts: dict[str, int] = dataclasses.field(default_factory=dict)


@dataclasses.dataclass(eq=False)
class Phone:
    rnti: int | None = None
    cell: Cell | None = None
    #: NR's amended CellGroupConfig, or LTE's fields of PhysicalConfigDedicated.
    settings: Node = dataclasses.field(default_factory=lambda: ABSENT)
    n_connections: int = 0
    has_second_group: bool = False
    group_id: int | None = None
    is_reset: bool = False
    is_rnti_from_handover: bool = False


def _nr_common(old: Node, common: Node) -> Node:
    """From a ServingCellConfigCommon, or its like in SIB1."""
    uplink, downlink = common["uplinkConfigCommon"], common["downlinkConfigCommon"]
    fields = {
        "frequencyInfoUL": uplink["frequencyInfoUL"],
        "absoluteFrequencyPointA": downlink["frequencyInfoDL"]["absoluteFrequencyPointA"],
        "initialUplinkBWP": uplink["initialUplinkBWP"] and nr_delta.amend(
            old["initialUplinkBWP"], uplink["initialUplinkBWP"], nr_delta.COMMON_BWP)}
    fields = {name: field for name, field in fields.items() if field}
    for name in ("tdd-UL-DL-ConfigurationCommon", "supplementaryUplink"):
        if uplink or downlink or common[name]:
            fields[name] = common[name] or common[name + "Config"]
    return old.changed(**fields)


class History:
    """Of one standard."""

    def __init__(self, standard: str) -> None:
        self.standard = standard
        self.phones: list[Phone] = []
        #: Each as it was before a handover took it out of a cell.
        self.departed: dict[tuple[Phone, Cell], Phone] = {}
        #: The one that the log spoke of last, and the one that a phone was last configured in.
        self.cell = Cell()
        self.serving: Cell | None = None
        self.cells: dict[int, Cell] = {}
        self._by_label: dict[str, Phone] = {}
        self._last: Phone | None = None

    def play(self, messages: Iterable[Message]) -> None:
        for message in messages:
            parts = [part for part in parts_of(message.tree)
                     if part.standard == self.standard and part.kind != "closed"]
            own = message.standard or next((part.standard for part in parts_of(message.tree)), "")
            if own == self.standard:  # In EN-DC, the log's cell and RNTI are those of LTE
                self._take_context(message)
            for part in parts:
                if part.kind != "broadcast":
                    self._configure(self._phone(message.phone), part,
                                    own == self.standard and message.cell_id is not None)
                elif self.standard == "nr":
                    self.cell.settings = _nr_common(self.cell.settings, part.tree)
                else:
                    self.cell.settings = lte_delta.amend_common(self.cell.settings, part.tree)

    def _take_context(self, message: Message) -> None:
        if message.cell_id is not None:
            if message.cell_id not in self.cells:
                self.cells[message.cell_id] = self.cell if self.cell.cell_id is None else Cell()
            self.cell = self.cells[message.cell_id]
            self.cell.cell_id = message.cell_id
        self.cell.facts.update(message.facts)
        if message.rnti is not None:
            phone = self._phone(message.phone)
            phone.rnti, phone.is_rnti_from_handover = message.rnti, False

    def _phone(self, label: str | None) -> Phone:
        """A label that is new names a new phone, unless the only one so far has had none."""
        if label in self._by_label:
            self._last = self._by_label[label]
        elif self._last is None or (label is not None and self._by_label):
            if len(self.phones) >= MAX_PHONES:
                raise ValueError(f"more than the limit of {MAX_PHONES} phones")
            self.phones.append(Phone())
            self._last = self.phones[-1]
        if label is not None:
            self._by_label[label] = self._last
        return self._last

    def _configure(self, phone: Phone, part: Part, names_cell: bool) -> None:
        if part.kind == "reset":
            phone.is_reset = True
            return
        if phone.cell is None or part.kind == "setup" or names_cell:
            phone.cell = self.cell
        if part.kind == "setup":
            phone.is_reset = True
            phone.n_connections += 1
            if phone.is_rnti_from_handover:
                phone.rnti, phone.is_rnti_from_handover = None, False
        if self.standard == "lte":
            self._configure_lte(phone, part)
        elif part.kind == "dedicated":
            self._configure_nr(phone, part.tree)
        self.serving = phone.cell

    def _hand_over(self, phone: Phone, cell_id: int | None, rnti: int) -> Cell:
        """What the command leaves out stays as it was in the cell before."""
        source = phone.cell or self.cell
        if cell_id is None or cell_id == source.cell_id:
            target = source
        else:
            if phone.settings:
                self.departed[phone, source] = dataclasses.replace(phone)
            target = self.cells.setdefault(cell_id, Cell(cell_id))
            if not target.settings.children:
                target.settings = source.settings
        phone.cell = self.cell = target
        phone.rnti, phone.is_rnti_from_handover = rnti, True
        if self._by_label:
            self._by_label[f"rnti {rnti}"] = phone
        return target

    def _configure_nr(self, phone: Phone, group: Node) -> None:
        group_id = group.integer("cellGroupId", 0, 3, phone.group_id or 0)
        if group_id and phone.group_id == 0 and not phone.is_reset:
            phone.has_second_group = True
            return
        if sync := group["spCellConfig"]["reconfigurationWithSync"]:
            common = sync["spCellConfigCommon"]
            cell = self._hand_over(
                phone, common.integer("physCellId", 0, 1007) if common["physCellId"] else None,
                sync.integer("newUE-Identity", 0, 65535))
            cell.settings = _nr_common(cell.settings, common)
        is_anew = phone.is_reset or group_id != phone.group_id
        if phone.is_reset and not group["spCellConfig"]:
            return
        phone.settings = nr_delta.amend(ABSENT if is_anew else phone.settings, group,
                                        nr_delta.CELL_GROUP)
        phone.is_reset, phone.group_id = False, group_id

    def _configure_lte(self, phone: Phone, part: Part) -> None:
        if mobility := part.tree["mobilityControlInfo"]:
            cell = self._hand_over(phone, mobility.integer("targetPhysCellId", 0, 503),
                                   mobility.bits("newUE-Identity", 16))
            cell.settings = lte_delta.amend_common(cell.settings, mobility)
        is_anew = phone.is_reset or part.tree.find("fullConfig-r9")
        phone.settings = lte_delta.amend_dedicated(
            lte_delta.DEFAULTS if is_anew else phone.settings, part.tree)
        phone.is_reset = False
