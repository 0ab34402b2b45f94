# SPDX-License-Identifier: GPL-3.0-or-later
"""Maps an NR cell's settings, and the bandwidth parts (BWPs) of its phones, to a carrier."""

from __future__ import annotations

import dataclasses

from .draft import Draft, Keys, without
from .history import Cell
from .nr_delta import entries
from .tree import ABSENT, Node

SPACINGS_KHZ = [15, 30, 60, 120, 240, 480, 960]
_RIV_PRBS = 275  # locationAndBandwidth counts in so many, whatever the carrier
# TS 38.101-1 Table 5.3.2-1: the widths that 30 kHz has and 15 kHz has not.
_ONLY_AT_30_KHZ = {11, 24, 38, 51, 65, 78, 92, 119, 162, 189, 217, 245, 273}
_PERIODS = ["ms0p5", "ms0p625", "ms1", "ms1p25", "ms2", "ms2p5", "ms5", "ms10"]
# TS 38.104 Table 5.4.2.1-1: the first ARFCN, its frequency and the step, in Hz.
_RASTER = [(2016667, 24_250_080_000, 60_000), (600000, 3_000_000_000, 15_000), (0, 0, 5_000)]


@dataclasses.dataclass(frozen=True)
class Bwp:
    """Its first PRB counts from the carrier's first."""

    start_prb: int
    n_prb: int
    scs_khz: int
    is_extended: bool


def uplink_of(phone: Node) -> Node:
    return phone["spCellConfig"]["spCellConfigDedicated"]["uplinkConfig"]


def active_bwp(cell: Cell, phone: Node) -> tuple[int, Node, Node]:
    """Its id, and its common and dedicated parts."""
    uplink = uplink_of(phone)
    number = uplink.integer("firstActiveUplinkBWP-Id", 0, 4, 0)
    others = entries(uplink["uplinkBWP-ToAddModList"])
    if number and number in others:
        return number, others[number]["bwp-Common"], others[number]["bwp-Dedicated"]
    if number:
        raise ValueError(f"the active uplink BWP {number} is not defined: add the earlier messages")
    return 0, cell.settings["initialUplinkBWP"], uplink["initialUplinkBWP"]


def bwp_of(common: Node) -> Bwp | None:
    """TS 38.214 5.1.2.2.2 gives the resource indication value."""
    if not (generic := common["genericParameters"]):
        return None
    high, low = divmod(generic.integer("locationAndBandwidth", 0, 37949), _RIV_PRBS)
    start, size = (low, high + 1) if high + low < _RIV_PRBS else (
        _RIV_PRBS - 1 - low, _RIV_PRBS + 1 - high)
    return Bwp(start, size, generic.number("subcarrierSpacing", "kHz", SPACINGS_KHZ),
               bool(generic["cyclicPrefix"]))


def _pattern(pattern: Node) -> Keys:
    if pattern["dl-UL-TransmissionPeriodicity-v1530"]:
        period = float(pattern.number("dl-UL-TransmissionPeriodicity-v1530", "ms", [3, 4]))
    else:
        period = float(pattern.word("dl-UL-TransmissionPeriodicity", _PERIODS)[2:]
                       .replace("p", "."))
    return {"period_ms": int(period) if period.is_integer() else period,
            "dl_slots": pattern.integer("nrofDownlinkSlots", 0, 320),
            "dl_symbols": pattern.integer("nrofDownlinkSymbols", 0, 13),
            "ul_slots": pattern.integer("nrofUplinkSlots", 0, 320),
            "ul_symbols": pattern.integer("nrofUplinkSymbols", 0, 13)}


def _tdd(config: Node, scs_khz: int) -> Keys | None:
    if not config:
        return None
    return without({"reference_scs_khz": scs_khz}, {
        **_pattern(config["pattern1"]),
        "reference_scs_khz": config.number("referenceSubcarrierSpacing", "kHz", SPACINGS_KHZ),
        "pattern2": _pattern(config["pattern2"]) if config["pattern2"] else None})


def _point_a_hz(settings: Node) -> int | None:
    """In TDD, the uplink shares the downlink's unless it has its own."""
    holder = settings["frequencyInfoUL"]
    if not holder["absoluteFrequencyPointA"] and settings["tdd-UL-DL-ConfigurationCommon"]:
        holder = settings
    if not holder["absoluteFrequencyPointA"]:
        return None
    arfcn = holder.integer("absoluteFrequencyPointA", 0, 3279165)
    return next(hz + (arfcn - first) * step for first, hz, step in _RASTER if arfcn >= first)


def _spacing(cell: Cell, found: int | None, draft: Draft) -> int:
    scs_khz = draft.choose("scs_khz", found or cell.facts.get("scs_khz"))
    if scs_khz is None:
        scs_khz = 30 if draft.options.n_prb in _ONLY_AT_30_KHZ else 15
        draft.notes.add(f"the subcarrier spacing is assumed to be {scs_khz} kHz: give --scs-khz "
                        "if it is not")
    return scs_khz


def carrier(cell: Cell, phones: list[Node], draft: Draft) -> Keys:
    settings, notes = cell.settings, draft.notes
    info = settings["frequencyInfoUL"]
    grids = {grid.number("subcarrierSpacing", "kHz", SPACINGS_KHZ): grid
             for grid in info.items("scs-SpecificCarrierList", 5)}
    bwps = [bwp_of(active_bwp(cell, phone)[1]) for phone in phones]
    if len({(bwp.scs_khz, bwp.is_extended) for bwp in bwps if bwp}) > 1:
        raise ValueError("the phones' bandwidth parts differ in spacing or prefix: pick those "
                         "that agree with --rnti")
    known = next(filter(None, bwps), None)
    found_khz = known.scs_khz if known else min(grids) if grids else None
    scs_khz = _spacing(cell, found_khz, draft)
    grid = grids.get(found_khz or scs_khz, ABSENT)
    found_prbs = grid.integer("carrierBandwidth", 1, 275) if grid else cell.facts.get("n_prb")
    n_prb = draft.require("n_prb", found_prbs, "the uplink carrier's width in PRBs", 275)
    offset = grid.integer("offsetToCarrier", 0, 2199, 0)
    if not info:
        notes.add("without SIB1, the cell is assumed to be FDD, with its carrier at point A, an "
                  "initial BWP as wide as the carrier, and no group hopping or hoppingId")
    if settings["supplementaryUplink"]:
        notes.add("not supported, and left out: the supplementary uplink")
    is_shifted = bool(info["frequencyShift7p5khz"])
    if is_shifted and scs_khz != 15:
        notes.add("not supported, and left out: the shift by 7.5 kHz at a spacing above 15 kHz")
    # With several spacings or the shift, the middle of this grid is not the frequency on the air.
    point_a_hz = _point_a_hz(settings) if len(grids) == 1 and not is_shifted and (
        n_prb, scs_khz) == (found_prbs, found_khz) else None
    # Phones in different BWPs get the whole carrier, and their PRBs are counted from its start.
    shared = known if len(set(bwps)) == 1 else None
    return without({"offset_to_carrier": 0, "bwp_start_prb": 0, "bwp_n_prb": n_prb}, {
        "standard": "nr", "scs_khz": scs_khz, "n_prb": n_prb,
        "cyclic_prefix": "extended" if known and known.is_extended else None,
        "cell_id": draft.require("cell_id", cell.cell_id, "the physical cell identity", 0),
        "half_subcarrier_shift": is_shifted and scs_khz == 15,
        "offset_to_carrier": offset,
        "bwp_start_prb": shared.start_prb if shared else None,
        "bwp_n_prb": shared.n_prb if shared else None,
        "center_frequency_hz":
            point_a_hz + (12 * offset + 6 * n_prb) * scs_khz * 1000 if point_a_hz else None,
        "tdd": _tdd(settings["tdd-UL-DL-ConfigurationCommon"], scs_khz)})
