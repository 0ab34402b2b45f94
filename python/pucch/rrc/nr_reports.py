# SPDX-License-Identifier: GPL-3.0-or-later
"""An NR phone's periodic CSI reports, and their sizes (TS 38.212 6.3.1.1.2)."""

from __future__ import annotations

import dataclasses

from .draft import Keys, ceil_log2, without
from .message import Notes
from .nr_delta import entries
from .tree import ABSENT, Node

_PERIODS = [f"slots{slots}" for slots in (4, 5, 8, 10, 16, 20, 40, 80, 160, 320)]
_QUANTITIES = ["none", "cri-RI-PMI-CQI", "cri-RI-i1", "cri-RI-i1-CQI", "cri-RI-CQI", "cri-RSRP",
               "ssb-Index-RSRP", "cri-RI-LI-PMI-CQI"]
_PORTS = [1, 2, 4, 8, 12, 16, 24, 32]
_WORDS = {1: "one", 2: "two", 3: "three", 4: "four", 6: "six", 8: "eight", 12: "twelve",
          16: "sixteen"}
# TS 38.214 Table 5.2.2.2.1-2: the panel's (N1, N2). Each side above 1 is oversampled four times.
_PANELS = {f"{_WORDS[n1]}-{_WORDS[n2]}-TypeI-SinglePanel-Restriction": (n1, n2) for n1, n2 in (
    (2, 1), (2, 2), (4, 1), (3, 2), (6, 1), (4, 2), (8, 1), (4, 3), (6, 2), (12, 1), (4, 4), (8, 2),
    (16, 1))}
_CQI_BITS, _RSRP_BITS, _DIFFERENTIAL_RSRP_BITS = 4, 7, 4
# From one CQI to the most that a wideband report of type I or a report of four beams has.
_ANY_SIZE = list(range(4, 44))


class _Underivable(Exception):
    """Its text says why."""


@dataclasses.dataclass(frozen=True)
class _Signals:
    """What a report measures. `ports` is 0 for SSBs."""

    count: int
    ports: int


def _signals(report: Node, measurement: Node) -> _Signals:
    def entry(list_name: str, ids: list[int]) -> Node:
        found = entries(measurement[f"{list_name}ToAddModList"]).get(ids[0] if ids else -1)
        if found is None:
            raise _Underivable("the signals that it measures are not defined")
        return found

    config = entry("csi-ResourceConfig", [report.integer("resourcesForChannelMeasurement", 0, 111)])
    sets = config["csi-RS-ResourceSetList"]["nzp-CSI-RS-SSB"]
    quantity = report["reportQuantity"].choice(_QUANTITIES)[0]
    if quantity == "ssb-Index-RSRP" or not sets["nzp-CSI-RS-ResourceSetList"]:
        blocks = entry("csi-SSB-ResourceSet", sets.integers("csi-SSB-ResourceSetList", 0, 63, 1))
        return _Signals(len(blocks.items("csi-SSB-ResourceList", 64)), 0)
    ids = entry("nzp-CSI-RS-ResourceSet", sets.integers("nzp-CSI-RS-ResourceSetList", 0, 63, 16)
                ).integers("nzp-CSI-RS-Resources", 0, 191, 64)
    mapping = entry("nzp-CSI-RS-Resource", ids)["resourceMapping"]
    return _Signals(len(ids), mapping.number("nrofPorts", "p", _PORTS))


def _guess_quantity(report: Node, signals: _Signals, number: int, notes: Notes) -> str:
    """srsRAN's logs do not print it."""
    if not signals.ports:
        return "ssb-Index-RSRP"
    has_cqi = any(report[name] for name in ("csi-IM-ResourcesForInterference", "codebookConfig",
                                            "cqi-Table"))
    quantity = "cri-RI-PMI-CQI" if has_cqi else "cri-RSRP"
    if signals.ports > 1 or not has_cqi:  # With one port, all reports of a CQI are alike
        notes.add(f"the input does not say what CSI report {number} holds: {quantity} is assumed")
    return quantity


def _pmi_bits(n1: int, n2: int, mode: int, rank: int) -> tuple[int, int]:
    """Of i1 and i2 for more than two ports, from Table 6.3.1.1.2-1."""
    ports, beams1, beams2 = 2 * n1 * n2, 4 * n1, 4 * n2 if n2 > 1 else 1
    offset_bits, i2_bits = 0, 1
    if rank <= 2:
        offset_bits = 0 if rank == 1 else 1 if ports == 4 else 2
        i2_bits = 3 - rank
        if mode == 2:  # A group of four beams, of which i2 picks one
            beams1, beams2, i2_bits = beams1 // 2, max(beams2 // 2, 1), i2_bits + 2
    elif rank <= 4:
        offset_bits = 0 if ports == 4 else 2
        beams1 //= 2 if ports >= 16 else 1
    elif rank >= 7:
        beams1 //= 2 if (n1, n2) == (4, 1) else 1
        beams2 //= 2 if n1 > 2 and n2 == 2 else 1
    return ceil_log2(beams1) + ceil_log2(beams2) + offset_bits, i2_bits


def _codebook(report: Node, ports: int) -> dict[int, tuple[int, int]]:
    """For each allowed rank, the bits of i1 and i2."""
    type1 = report["codebookConfig"]["codebookType"]["type1"]
    panel = type1["subType"]["typeI-SinglePanel"]
    if not panel:
        raise _Underivable("its codebook is not of type I with a single panel")
    name = panel["nrOfAntennaPorts"]["moreThanTwo"]["n1-n2"].choice(_PANELS)[0]
    n1, n2 = _PANELS.get(name, (1, 1))
    if 2 * n1 * n2 != ports:
        raise _Underivable("its codebook and its CSI-RS differ in their ports")
    allowed = panel.bits("typeI-SinglePanel-ri-Restriction", 8)
    ranks = [rank for rank in range(1, min(ports, 8) + 1) if allowed >> (rank - 1) & 1]
    if not ranks:
        raise _Underivable("its codebook allows no rank")
    mode = type1.integer("codebookMode", 1, 2)
    return {rank: _pmi_bits(n1, n2, mode, rank) if ports > 2 else (0, 3 - rank) for rank in ranks}


def _rsrp_layout(report: Node, cri_bits: int) -> Keys:
    kind, beams = report["groupBasedBeamReporting"].choice(["enabled", "disabled"])
    # srsRAN prints `enabled` as an empty choice.
    is_grouped = report["groupBasedBeamReporting"] and kind != "disabled"
    count = 2 if is_grouped else beams.number("nrofReportedRS", "n", [1, 2, 3, 4], 1)
    return {"csi_part1": count * cri_bits + _RSRP_BITS + (count - 1) * _DIFFERENTIAL_RSRP_BITS,
            "quantity": "rsrp", "cri_bits": cri_bits}


def _cqi_layout(report: Node, quantity: str, ports: int, cri_bits: int) -> Keys:
    """Table 6.3.1.1.2-7: padding gives every rank the size of the largest."""
    bands = report["reportFreqConfiguration"]
    # TS 38.214 5.2.1.4: an indicator counts only if the report has what it is about.
    if any(bands.word(f"{name.lower()}-FormatIndicator", [f"wideband{name}", f"subband{name}"], "")
           .startswith("sub") for name in ("CQI", "PMI") if name in quantity):
        raise _Underivable("subband reports, and their part 2, are not supported")
    if not ports:
        raise _Underivable("it measures no CSI-RS")
    if ports == 1 or quantity == "cri-RI-CQI":
        pmi = {rank: 0 for rank in range(1, min(ports, 8) + 1)}
    else:
        pmi = {rank: i1 + i2 * ("PMI" in quantity)
               for rank, (i1, i2) in _codebook(report, ports).items()}
    has_li, has_cqi = "LI" in quantity and ports > 1, "CQI" in quantity
    size = cri_bits + ceil_log2(len(pmi)) + max(
        bits + has_li * min(ceil_log2(rank), 2) + has_cqi * _CQI_BITS * (2 if rank > 4 else 1)
        for rank, bits in pmi.items())
    if not has_cqi:
        return {"csi_part1": size}
    return {"csi_part1": size, "quantity": "cqi", "cri_bits": cri_bits, "ranks": list(pmi),
            "pmi_bits": list(pmi.values()) if any(pmi.values()) else None,
            "layer_indicator": has_li}


def _layout(report: Node, measurement: Node, number: int, notes: Notes) -> Keys:
    try:
        if any(report[name] for name in ("reportQuantity-r16", "reportQuantity-r17",
                                         "reportQuantity-r18", "codebookConfig-r16",
                                         "codebookConfig-r17", "csi-ReportMode-r17",
                                         "groupBasedBeamReporting-v1710")):
            raise _Underivable("reports from Release 16 on are not supported")
        signals = _signals(report, measurement)
        quantity = (report["reportQuantity"].choice(_QUANTITIES)[0]
                    or _guess_quantity(report, signals, number, notes))
        if quantity.endswith("RSRP"):
            return _rsrp_layout(report, ceil_log2(signals.count))
        return _cqi_layout(report, quantity, signals.ports, ceil_log2(signals.count))
    except _Underivable as cause:
        notes.add(f"the size of CSI report {number} is not derived, so {_ANY_SIZE[0]} to "
                  f"{_ANY_SIZE[-1]} bits are tried: {cause}")
        return {"csi_part1": list(_ANY_SIZE)}


def _measurements(phone: Node) -> dict[int, Node]:
    """By the serving cell's index. A secondary cell with its own PUCCH is left out."""
    special = phone["spCellConfig"]
    cells = {special.integer("servCellIndex", 0, 31, 0): special["spCellConfigDedicated"]}
    for index, cell in entries(phone["sCellToAddModList"]).items():
        if not cell.find("pucch-Config"):
            cells.setdefault(index, cell["sCellConfigDedicated"])
    return {index: cell["csi-MeasConfig"] for index, cell in cells.items()}


def csi_reports(phone: Node, bwp_id: int, resources: dict[int, Keys],
                notes: Notes) -> list[tuple[int, Keys]]:
    """Each with its id, in the order of priority of TS 38.214 5.2.5."""
    measurements, found = _measurements(phone), []
    for index, measurement in measurements.items():
        for number, report in entries(measurement["csi-ReportConfigToAddModList"]).items():
            kind, timing = report["reportConfigType"].choice(["periodic", "semiPersistentOnPUCCH"])
            quantity = report["reportQuantity"].choice(_QUANTITIES)[0]
            ids = [place.integer("pucch-Resource", 0, 127)
                   for place in timing.items("pucch-CSI-ResourceList", 4)
                   if place.integer("uplinkBandwidthPartId", 0, 4) == bwp_id]
            if not ids or (quantity == "none" and not report["reportQuantity-r16"]):
                continue
            if kind != "periodic":
                notes.add(f"not supported, and left out: CSI report {number}, which is "
                          "semi-persistent")
                continue
            period, offset = timing["reportSlotConfig"].choice(_PERIODS)
            if not period:
                raise ValueError("a periodic CSI report has no reportSlotConfig")
            cell = report.integer("carrier", 0, 31, index)
            slots = int(period.removeprefix("slots"))
            keys = {"resource": ids[0], "period_slots": slots,
                    "offset_slots": offset.as_integer("a CSI report's offset", 0, slots - 1)}
            if ids[0] in resources:
                keys.update(_layout(report, measurements.get(cell, ABSENT), number, notes))
            is_beam_report = quantity.endswith("RSRP") or keys.get("quantity") == "rsrp"
            found.append(((not is_beam_report, cell, number),
                          without({"offset_slots": 0, "cri_bits": 0, "ranks": [1]}, keys)))
    return [(priority[2], keys) for priority, keys in sorted(found, key=lambda pair: pair[0])]
