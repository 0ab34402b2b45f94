# SPDX-License-Identifier: GPL-3.0-or-later
"""An LTE phone's periodic occasions, and the sizes of its CSI (TS 36.213 7.2.2 and 10.1.5)."""

from __future__ import annotations

from typing import Sequence

from .draft import Keys, ceil_log2, without
from .history import Cell
from .lte_delta import MODES
from .message import Notes
from .tree import Node

# Each period takes as many indices as it has offsets. A period of 0 is one reserved index.
_SR_PERIODS = [5, 10, 20, 40, 80, 2, 1]  # Table 10.1.5-1
_FDD_CQI_PERIODS = [2, 5, 10, 20, 40, 80, 160, 0, 32, 64, 128, 60]  # Table 7.2.2-1A
_TDD_CQI_PERIODS = [1, 5, 10, 20, 40, 80, 160, 60]  # Table 7.2.2-1C
_RI_OFFSETS = 161  # For each multiple of 1, 2, 4, ... 32 in Table 7.2.2-1B
# Table 7.2.2-2: up to so many PRBs, a subband's PRBs and the number of bandwidth parts.
_SUBBANDS = [(10, 4, 1), (26, 4, 2), (63, 6, 3), (110, 8, 4)]
# TS 36.212 5.2.3.3.1, by antenna ports and then by rank.
_PMI_BITS = {2: [2, 1], 4: [4, 4, 4, 4]}
_CQI_BITS, _DIFFERENTIAL_CQI_BITS = 4, 3
_DEFAULTS = {"offset_slots": 0, "ranks": [1]}


def _occasions(config: Node, name: str, periods: Sequence[int]) -> tuple[int, int]:
    index = config.integer(name, 0, 1023)
    for period in periods:
        if 0 <= index < period:
            return period, index
        index -= period or 1
    raise ValueError(f"{name} has a value that the standard reserves")


def _second_port(config: Node, name: str) -> Keys:
    return {"resource_port1": config.integer(name, 0, 2047)} if config[name] else {}


def scheduling_requests(phone: Node) -> list[Keys]:
    if not (config := phone["schedulingRequestConfig"]):
        return []
    period, offset = _occasions(config, "sr-ConfigIndex", _SR_PERIODS)
    return [without(_DEFAULTS, {"resource": config.integer("sr-PUCCH-ResourceIndex", 0, 2047),
                                "period_slots": period, "offset_slots": offset,
                                **_second_port(phone["schedulingRequestConfig-v1020"],
                                               "sr-PUCCH-ResourceIndexP1-r10")})]


def _ports(cell: Cell, phone: Node, mode: str) -> list[int]:
    """The numbers of antenna ports that the CSI may be about."""
    if mode in ("tm9", "tm10") and phone["pmi-RI-Report"]:
        signal = phone["csi-RS-Config-r10"]["csi-RS-r10"].setup()
        return [signal.number("antennaPortsCount-r10", "an", [1, 2, 4, 8])] if signal else [2, 4, 8]
    restriction = phone["antennaInfo"]["codebookSubsetRestriction"]
    for ports in (2, 4):
        if restriction.choice(f"n{ports}TxAntenna-tm{number}" for number in range(3, 7))[0]:
            return [ports]
    if common := cell.settings["antennaInfoCommon"]:
        return [common.number("antennaPortsCount", "an", [1, 2, 4])]
    if restriction.text and mode in ("tm4", "tm8"):  # 6 bits for two ports, 32 or 64 for four
        return [2 if len(restriction.text) <= 6 else 4]
    if restriction.text and mode == "tm3":  # A bit for each port
        return [2 if restriction.text in ("01", "10", "11", "40", "80", "c0") else 4]
    return [cell.facts["ports"]] if "ports" in cell.facts else [2, 4]


def _size(rank: int, pmi_bits: int) -> int:
    return _CQI_BITS + _DIFFERENTIAL_CQI_BITS * (rank > 1) + pmi_bits


def _cqi_layout(phone: Node, mode: str, ports: list[int], notes: Notes) -> Keys:
    has_pmi = mode in ("tm4", "tm5", "tm6") or (mode in ("tm8", "tm9", "tm10")
                                                and phone["pmi-RI-Report"])
    if ports == [1] or (mode and not has_pmi):
        return {"csi_part1": _CQI_BITS, "quantity": "cqi"}
    if 8 in ports:
        notes.add("the size of a CQI report for eight antenna ports is not derived: all are tried")
        return {"csi_part1": list(range(_CQI_BITS, 12))}
    n_ranks = 1 if mode in ("tm5", "tm6") else 4
    sizes = [_size(rank, bits) for count in ports
             for rank, bits in enumerate(_PMI_BITS[count][:n_ranks], 1)]
    if mode and len(ports) == 1:
        return {"csi_part1": sizes if len(sizes) > 1 else sizes[0], "quantity": "cqi",
                "ranks": list(range(1, len(sizes) + 1)),
                "pmi_bits": _PMI_BITS[ports[0]][:n_ranks]}
    notes.add(f"the input does not give the {'antenna ports' if mode else 'transmission mode'}, "
              "so each size that a CQI report can have is tried")
    return {"csi_part1": sorted({*sizes, *([] if mode else [_CQI_BITS])})}


def _ri_layout(phone: Node, ports: list[int], notes: Notes) -> Keys:
    """TS 36.212 5.2.2.6: the bits follow the layers that both the cell and the phone have."""
    layers = phone.word("maxLayersMIMO", ["twoLayers", "fourLayers", "eightLayers"], "")
    if max(ports) <= 2 or layers == "twoLayers":
        return {"csi_part1": 1, "quantity": "ri", "ranks": [1, 2]}
    if ports == [4] and layers:
        return {"csi_part1": 2, "quantity": "ri", "ranks": [1, 2, 3, 4]}
    notes.add("the input does not give the number of layers, so each size that a rank report can "
              "have is tried")
    return {"csi_part1": [1, 2, 3, 4, 5] if 8 in ports else [1, 2]}


def _with_subbands(layout: Keys, n_prb: int) -> tuple[Keys, int]:
    """The sizes with those of subband reports, and the number of bandwidth parts."""
    width, n_parts = next((row[1:] for row in _SUBBANDS if n_prb <= row[0]), _SUBBANDS[-1][1:])
    label_bits = ceil_log2(-(-n_prb // (width * n_parts)))
    wideband = layout["csi_part1"]
    sizes = {*(wideband if isinstance(wideband, list) else [wideband]), _CQI_BITS + label_bits}
    if isinstance(wideband, list):
        sizes.add(_size(2, 0) + label_bits)
    return {"csi_part1": sorted(sizes)}, n_parts


def csi_reports(cell: Cell, phone: Node, carrier: Keys, notes: Notes) -> list[Keys]:
    if not (config := phone["cqi-ReportPeriodic"]):
        return []
    name = "cqi-PUCCH-ResourceIndex"
    resource = config.integer(name if config[name] else name + "-r10", 0, 1185)
    period, offset = _occasions(config, "cqi-pmi-ConfigIndex",
                                _TDD_CQI_PERIODS if "tdd" in carrier else _FDD_CQI_PERIODS)
    mode = phone["antennaInfo"].word("transmissionMode", MODES, "")
    ports = _ports(cell, phone, mode)
    layout = _cqi_layout(phone, mode, ports, notes)
    wideband_period = period
    kind, subband = config.of_any_release("cqi-FormatIndicatorPeriodic").choice(["subbandCQI"])
    if kind:
        notes.add("subband CQI is received as bits, and is not shown as numbers")
        layout, n_parts = _with_subbands(layout, carrier["n_prb"])
        wideband_period *= n_parts * subband.integer("k", 1, 4) + 1
    reports = [{"resource": resource, "period_slots": period, "offset_slots": offset, **layout}]
    reports_rank = mode in ("", "tm3", "tm4") or (mode in ("tm8", "tm9", "tm10")
                                                  and phone["pmi-RI-Report"])
    if config["ri-ConfigIndex"] and reports_rank:
        exponent, earlier = divmod(config.integer("ri-ConfigIndex", 0, 965), _RI_OFFSETS)
        ri_period = wideband_period << exponent
        reports.insert(0, {"resource": resource, "period_slots": ri_period,
                           "offset_slots": (offset - earlier) % ri_period,
                           **_ri_layout(phone, ports, notes)})
    second = _second_port(config, "cqi-PUCCH-ResourceIndexP1-r10")
    return [without(_DEFAULTS, {**report, **second}) for report in reports]
