# SPDX-License-Identifier: GPL-3.0-or-later
"""The keys that Releases 16 and 17 add to an NR resource (TS 38.331 6.3.2, TS 38.213 9.2.1)."""

from __future__ import annotations

from .draft import Keys
from .nr_carrier import SPACINGS_KHZ, Bwp
from .tree import Node

# TS 38.101-1 Table 5.3.3-2, by spacing and width: the first PRB and the size of each guard band.
_NOMINAL_GUARDS = {
    (15, 216): [(105, 6)], (30, 106): [(50, 6)], (30, 162): [(50, 6), (106, 6)],
    (30, 217): [(50, 6), (106, 5), (161, 6)], (30, 273): [(50, 6), (106, 6), (161, 6), (217, 6)]}


def rb_sets(serving: Node, carrier: Keys, bwp: Bwp) -> list[range]:
    """Those of the BWP, counted from its first PRB (TS 38.214 7)."""
    guards = [(guard.integer("startCRB-r16", 0, 274), guard.integer("nrofCRBs-r16", 0, 15))
              for entry in serving.items("intraCellGuardBandsUL-List-r16", 5)
              if entry.number("guardBandSCS-r16", "kHz", SPACINGS_KHZ) == bwp.scs_khz
              for guard in entry.items("intraCellGuardBands-r16", 4)]
    if not any(size for _, size in guards):
        guards = _NOMINAL_GUARDS.get((bwp.scs_khz, carrier["n_prb"]), [])
    firsts = [0, *(first + size for first, size in guards)]
    ends = [*(first for first, _ in guards), carrier["n_prb"]]
    sets = [range(max(first - bwp.start_prb, 0), min(end - bwp.start_prb, bwp.n_prb))
            for first, end in zip(firsts, ends)]
    return [prbs for prbs in sets if prbs]


def interlace(entry: Node, sets: list[range]) -> Keys:
    allocation = entry["interlaceAllocation-r16"]
    if not allocation:
        raise ValueError("a PUCCH resource lacks interlaceAllocation-r16, which interlaces need")
    prbs = sets[allocation.of_any_release("rb-SetIndex").as_integer(
        "rb-SetIndex", 0, len(sets) - 1)]
    _, first = allocation.of_any_release("interlace0").choice(["scs15", "scs30"])
    keys: Keys = {"start_prb": prbs.start, "n_prb": len(prbs), "second_hop_prb": None,
                  "inter_slot_hopping": False, "interlace0": first.as_integer("interlace0", 0, 9)}
    kind, more = entry["format-v1610"].choice(["interlace1", "occ"])
    if kind == "interlace1":
        keys["interlace1"] = more.as_integer("interlace1", 0, 9)
    elif more["occ-Length-v1610"]:
        keys["occ_length"] = more.number("occ-Length-v1610", "n", [2, 4])
        keys["occ_index"] = more.number("occ-Index-v1610", "n", range(4), 0)
    return keys


def sub_slot_symbols(pucch: Node) -> int | None:
    field = pucch["subslotLengthForPUCCH-r16"]
    for name, lengths in (("normalCP-r16", [2, 7]), ("extendedCP-r16", [2, 6])):
        if field[name]:
            return field.number(name, "n", lengths)
    return None


def bundling(pucch: Node) -> Keys:
    config = pucch["dmrs-BundlingPUCCH-Config-r17"]
    if not config["pucch-DMRS-Bundling-r17"]:
        return {}
    window, interval = "pucch-TimeDomainWindowLength-r17", "pucch-FrequencyHoppingInterval-r17"
    return {"dmrs_bundling": True,
            "bundling_slots": config.integer(window, 2, 8) if config[window] else None,
            "hopping_interval":
                config.number(interval, "s", [2, 4, 5, 10]) if config[interval] else None}
