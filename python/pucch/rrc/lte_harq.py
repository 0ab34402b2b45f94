# SPDX-License-Identifier: GPL-3.0-or-later
"""How an LTE phone sends HARQ-ACK: repetition, ports, channel selection and formats 3 to 5
(TS 36.331 6.3.2, TS 36.213 10.1)."""

from __future__ import annotations

from .draft import Keys, without
from .lte_delta import MODES, TWO_CODEWORDS
from .message import Notes
from .tree import ABSENT, Node

_FORMAT4_PRBS = [1, 2, 3, 4, 5, 6, 8]  # TS 36.213 Table 10.1.1-2


def dedicated(phone: Node, name: str) -> Node:
    """A field of PUCCH-ConfigDedicated, from the latest release that has it."""
    return next(filter(None, (phone[f"pucch-ConfigDedicated{release}"].of_any_release(name)
                              for release in ("-r13", "-v1130", "-v1020", ""))), ABSENT)


def feedback_mode(phone: Node) -> str:
    name = "tdd-AckNackFeedbackMode"
    return Node("", "", []).changed(mode=dedicated(phone, name)).word(
        "mode", ["bundling", "multiplexing"], "")


def _numbers(field: Node, name: str, high: int) -> list[int]:
    return [item.as_integer(name, 0, high) for item in field.of_any_release(name).children[:4]]


def _format3(phone: Node) -> list[Keys]:
    config = (dedicated(phone, "pucch-Format").of_any_release("format3")
              or phone["pucch-ConfigDedicated-v1370"]["pucch-Format-v1370"].setup()
              or phone["pucch-ConfigDedicated-v1020"]["pucch-Format-r10"]["format3-r10"])
    second = iter(_numbers(config.of_any_release("twoAntennaPortActivatedPUCCH-Format3").setup(),
                           "n3PUCCH-AN-ListP1", 549))
    return [without({}, {"format": "3", "n_pucch": channel, "n_pucch_port1": next(second, None)})
            for channel in _numbers(config, "n3PUCCH-AN-List", 549)]


def _formats_4_and_5(formats: Node, cell: Node, phone: Node) -> list[Keys]:
    places: list[Keys] = [
        {"format": "4", "n_pucch": entry.integer("startingPRB-format4-r13", 0, 109),
         "n_prb": _FORMAT4_PRBS[entry.integer("numberOfPRB-format4-r13", 0, 6)],
         "sequence_hopping": cell["ul-ReferenceSignalsPUSCH"].boolean("sequenceHoppingEnabled")}
        for entry in formats["format4-r13"].items("format4-resourceConfiguration-r13", 4)] + [
        {"format": "5", "n_pucch": entry.integer("startingPRB-format5-r13", 0, 109),
         "cdm_index": entry.integer("cdm-index-format5-r13", 0, 1)}
        for entry in formats["format5-r13"].items("format5-resourceConfiguration-r13", 4)]
    signals = cell["ul-ReferenceSignalsPUSCH"]
    own = phone["pusch-ConfigDedicated-v1130"]["pusch-DMRS-r11"].setup()
    return [without({"n_prb": 1, "cdm_index": 0, "delta_ss": 0, "dmrs_cyclic_shift": 0}, {
        **place, "delta_ss": signals.integer("groupAssignmentPUSCH", 0, 29, 0),
        "dmrs_cyclic_shift": signals.integer("cyclicShift", 0, 7, 0),
        "n_id_csh_dmrs": own.integer("nDMRS-CSH-Identity-r11", 0, 509) if own else None})
        for place in places]


def _selected_channels(selection: Node) -> list[Keys]:
    """The secondary cell has a list for each of its codewords."""
    lists = selection.of_any_release("n1PUCCH-AN-CS").setup().of_any_release("n1PUCCH-AN-CS-List")
    numbers = [[item.as_integer("n1PUCCH-AN-CS-List", 0, 2047) for item in own.children[:4]]
               for own in lists.children[:2]]
    return [{"format": "1b", "n_pucch": list(channels) if len(channels) > 1 else channels[0]}
            for channels in zip(*numbers)]


def _sets(cell: Node, phone: Node, is_tdd: bool, notes: Notes) -> list[list[Keys]]:
    formats = dedicated(phone, "pucch-Format")
    if selection := formats.of_any_release("channelSelection"):
        channels = _selected_channels(selection) if phone["sCells"] and not is_tdd else []
        return [channels] if channels else []
    first, later = _format3(phone), _formats_4_and_5(formats, cell, phone)
    if later and not first:
        notes.add("format 4 or 5 is left out, since the input has no format 3 for fewer bits")
    return [own for own in (first, later) if own and first]


def _repetition(phone: Node) -> Keys:
    if not (config := dedicated(phone, "ackNackRepetition").setup()):
        return {}
    config = config.changed(factor=config.of_any_release("repetitionFactor"))
    second = dedicated(phone, "n1PUCCH-AN-RepP1")
    return {"n_slots": config.number("factor", "n", [2, 4, 6]),
            "n_pucch_repeated":
                config.of_any_release("n1PUCCH-AN-Rep").as_integer("n1PUCCH-AN-Rep", 0, 2047),
            "n_pucch_repeated_port1":
                second.as_integer("n1PUCCH-AN-RepP1", 0, 2047) if second else None}


def harq_keys(cell: Node, phone: Node, carrier: Keys, common: Keys, notes: Notes) -> Keys:
    """`resources`, `resource_sets` and `harq`."""
    assignment = carrier.get("tdd", {}).get("subframe_assignment")
    sets = _sets(cell, phone, assignment is not None, notes)
    selects = bool(dedicated(phone, "pucch-Format").of_any_release("channelSelection"))
    table = "tdd_rel10" if selects else "tdd" if feedback_mode(phone) == "multiplexing" else None
    repetition = _repetition(phone)
    if repetition and "srs_subframe_config" in common:
        notes.add("not supported, and left out: ackNackRepetition in a cell that shortens PUCCH")
        repetition = {}
    second = _numbers(dedicated(phone, "n1PUCCH-AN-CS").setup(), "n1PUCCH-AN-CS-ListP1", 2047)
    limit = {}
    if sets and selects:  # A bit for each codeword of each cell
        mode = phone["antennaInfo"].word("transmissionMode", MODES, "tm3")
        limit["max_payload"] = 2 + isinstance(sets[0][0]["n_pucch"], list) + (mode in TWO_CODEWORDS)
    return {
        "resources": dict(enumerate(keys for own in sets for keys in own)),
        "resource_sets": [{"resources": list(range(first, first + len(own))), **limit}
                          for own, first in zip(sets, (0, *map(len, sets)))],
        "harq": without({}, {
            **repetition,
            "two_ports": bool(dedicated(phone, "twoAntennaPortActivatedPUCCH-Format1a1b")),
            "multiplexing": table if assignment not in (None, 5) and not sets else None,
            "n_pucch_port1": second if sets and selects else None,
            "with_csi": bool(sets and phone["cqi-ReportConfig-v1130"].find(
                "simultaneousAckNackAndCQI-Format3-r11"))})}
