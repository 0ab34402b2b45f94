# SPDX-License-Identifier: GPL-3.0-or-later
"""Maps an LTE cell's and phone's settings to the keys of a scenario."""

from __future__ import annotations

from . import lte_reports
from .draft import Draft, Keys, without
from .history import Cell
from .lte_harq import dedicated, feedback_mode, harq_keys
from .message import Notes
from .tree import Node

BANDWIDTHS = [6, 15, 25, 50, 75, 100]
_USUAL_TDD = {"subframe_assignment": 2, "special_subframe": 7}  # What most TDD networks run


def _tdd(cell: Cell, phones: list[Node], draft: Draft) -> Keys | None:
    config = cell.settings["tdd-Config"]
    found = {"subframe_assignment": config.number("subframeAssignment", "sa", range(7)),
             "special_subframe": config.number("specialSubframePatterns", "ssp", range(9)),
             } if config else {}
    chosen = {key: draft.choose(key, found.get(key)) for key in _USUAL_TDD}
    if not (any(value is not None for value in chosen.values()) or cell.facts.get("is_tdd")
            or any(map(feedback_mode, phones))):
        if not cell.settings["is-duplex-known"] and "is_tdd" not in cell.facts:
            draft.notes.add("without SIB1 the duplex mode is not known, and FDD is assumed: for "
                            "TDD give --subframe-assignment and --special-subframe")
        return None
    for key, usual in _USUAL_TDD.items():
        if chosen[key] is None:
            chosen[key] = usual
            draft.notes.add(f"the cell is TDD, and without SIB1 its {key} is assumed to be "
                            f"{usual}: give --{key.replace('_', '-')}")
    return chosen


def carrier(cell: Cell, phones: list[Node], draft: Draft) -> Keys:
    settings = cell.settings
    if not settings["pucch-ConfigCommon"]:
        raise ValueError("the input has no pucch-ConfigCommon: add the cell's SIB2, a handover "
                         "command or sib.conf as another file")
    name = "ul-Bandwidth" if settings["ul-Bandwidth"] else "dl-Bandwidth"
    n_prb = settings.number(name, "n", BANDWIDTHS) if settings[name] else cell.facts.get("n_prb")
    is_extended = settings.word("ul-CyclicPrefixLength", ["len1", "len2"], "len1") == "len2"
    return without({}, {
        "standard": "lte",
        "n_prb": draft.require("n_prb", n_prb, "the uplink's width in PRBs", 100),
        "cyclic_prefix": "extended" if is_extended else None,
        "cell_id": draft.require("cell_id", cell.cell_id, "the physical cell identity", 0),
        "tdd": _tdd(cell, phones, draft)})


def _common(settings: Node, phone: Node, notes: Notes) -> Keys:
    pucch, signals = settings["pucch-ConfigCommon"], settings["ul-ReferenceSignalsPUSCH"]
    if not signals:
        notes.add("without SIB2, group hopping is assumed to be off and no format to be shortened "
                  "for SRS")
    sounding = settings["soundingRS-UL-ConfigCommon"].setup()
    own = dedicated(phone, "nPUCCH-Param").setup()
    return without({"delta_shift": 1, "n_cs_an": 0, "n_rb_cqi": 0}, {
        "n1_pucch_an": (own or pucch).of_any_release("n1PUCCH-AN").as_integer(
            "n1PUCCH-AN", 0, 2047),
        "n_id_pucch": own.of_any_release("nPUCCH-Identity").as_integer(
            "nPUCCH-Identity", 0, 503) if own else None,
        "delta_shift": pucch.number("deltaPUCCH-Shift", "ds", [1, 2, 3]),
        "n_cs_an": pucch.integer("nCS-AN", 0, 7),
        "n_rb_cqi": pucch.integer("nRB-CQI", 0, 98),
        "group_hopping": signals.boolean("groupHoppingEnabled"),
        "srs_subframe_config": sounding.number("srs-SubframeConfig", "sc", range(16))
        if sounding.boolean("ackNackSRS-SimultaneousTransmission") else None})


def _name_unsupported(phone: Node, harq: Keys, notes: Notes) -> None:
    features = {
        "HARQ-ACK resources for semi-persistent scheduling": phone["sps-ConfigDL"],
        "CSI for secondary cells" if harq["resource_sets"] else
        "HARQ-ACK and CSI for secondary cells": phone["sCells"],
        "further CSI processes or subframe sets":
            phone["cqi-ReportConfig-v1130"].find("cqi-ReportPeriodicProcExtToAddModList-r11")
            or phone["cqi-ReportPeriodic"]["csi-ConfigIndex-r10"].setup(),
    }
    for feature, is_configured in features.items():
        if is_configured:
            notes.add(f"not supported, and left out: {feature}")


def user(cell: Cell, phone: Node, carrier_keys: Keys, notes: Notes) -> Keys:
    common = _common(cell.settings, phone, notes)
    harq = harq_keys(cell.settings, phone, carrier_keys, common, notes)
    _name_unsupported(phone, harq, notes)
    has_one_bit = phone["has-begun-in-log"] and not (
        phone["has-had-two-codewords"] or phone["sCells"] or harq["resource_sets"]
        or "multiplexing" in harq["harq"])
    return without({}, {
        "common": common,
        **harq,
        "sr": lte_reports.scheduling_requests(phone),
        "csi": lte_reports.csi_reports(cell, phone, carrier_keys, notes),
        "simultaneous_harq_ack_csi":
            phone["cqi-ReportPeriodic"].boolean("simultaneousAckNackAndCQI"),
        "max_harq_ack": 1 if has_one_bit else None})


def needs_rnti(user_keys: Keys) -> bool:
    """Only formats 1 to 1b are not scrambled with it."""
    return "csi" in user_keys or any(keys["format"] != "1b"
                                     for keys in user_keys.get("resources", {}).values())
