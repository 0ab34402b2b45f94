# SPDX-License-Identifier: GPL-3.0-or-later
"""Maps an NR phone's configuration to the keys of a user (TS 38.331 6.3.2, TS 38.213 9.2)."""

from __future__ import annotations

import re

from . import nr_later, nr_reports
from .draft import Keys, without
from .history import Cell
from .message import Notes
from .nr_carrier import SPACINGS_KHZ, Bwp, active_bwp, bwp_of, uplink_of
from .nr_delta import LATER_FIELDS, entries
from .tree import Node

_FORMATS = [f"format{number}" for number in range(5)]
_CODE_RATES = [f"zeroDot{percent:02}" for percent in (8, 15, 25, 35, 45, 60, 80)]
_SR_PERIODS = ["sym2", "sym6or7", *(f"sl{slots}" for slots in (
    1, 2, 4, 5, 8, 10, 16, 20, 40, 80, 160, 320, 640))]
_FALLBACK_DELAYS = range(1, 9)  # In slots, of DCI 1_0 (TS 38.213 9.2.3)
_MOST_BITS = 1706
_LATER_FEEDBACK = re.compile(r"(?:pdsch-harq-ack|acknackfeedback|pucch-sscell|uci-mux).*-r1[6-9]")


def _hopping(common: Node) -> Keys:
    if not common:
        return {}
    return {"group_hopping": common.word("pucch-GroupHopping", ["neither", "enable", "disable"]),
            "hopping_id": common.integer("hoppingId", 0, 1023) if common["hoppingId"] else None}


def _scrambling(pusch: Node) -> tuple[int | None, int | None]:
    """Of the data and of format 2's or the low-PAPR DMRS (TS 38.211 6.3.2.5.1 and 6.4.1.3.2.1)."""
    dmrs = (pusch["dmrs-UplinkForPUSCH-MappingTypeB"]
            or pusch["dmrs-UplinkForPUSCH-MappingTypeA"])["transformPrecodingDisabled"]
    name = "dataScramblingIdentityPUSCH"
    return (pusch.integer(name, 0, 1023) if pusch[name] else None,
            dmrs.integer("scramblingID0", 0, 65535) if dmrs["scramblingID0"] else None)


def _resource(entry: Node, common: Node, dedicated: Node, cell_id: int, first_prb: int) -> Keys:
    pucch = dedicated["pucch-Config"]
    name, own = entry["format"].choice(_FORMATS)
    if not name:
        raise ValueError("a PUCCH resource has no format")
    number, shared = int(name[-1]), pucch.of_any_release(name)
    n_symbols = own.integer("nrofSymbols", 1, 14)
    n_slots = entry.number("pucch-RepetitionNrofSlots-r17", "n", [1, 2, 4, 8],
                           shared.number("nrofSlots", "n", [2, 4, 8], 1))
    between_slots = n_slots > 1 and bool(shared["interslotFrequencyHopping"])
    hops = between_slots or (entry["intraSlotFrequencyHopping"] and n_symbols > 1)
    keys: Keys = {
        "format": str(number),
        "start_symbol": own.integer("startingSymbolIndex", 0, 13),
        "n_symbols": n_symbols,
        "start_prb": first_prb + entry.integer("startingPRB", 0, 274),
        "n_prb": own.integer("nrofPRBs", 1, 16) if number in (2, 3) else
        entry["formatExt-v1700"].integer("nrofPRBs-r17", 1, 16, 1),
        "second_hop_prb": first_prb + entry.integer("secondHopPRB", 0, 274) if hops else None}
    if number <= 1:
        keys["initial_cyclic_shift"] = own.integer("initialCyclicShift", 0, 11)
    if number == 1:
        keys["occ_index"] = own.integer("timeDomainOCC", 0, 6)
    if number == 4:
        keys["occ_index"] = own.number("occ-Index", "n", range(4))
        keys["occ_length"] = own.number("occ-Length", "n", [2, 4])
    if number != 2:
        keys.update(_hopping(common["pucch-ConfigCommon"]))
    if number >= 2:
        keys["scrambling_id"], dmrs_id = _scrambling(dedicated["pusch-Config"])
        keys["additional_dmrs"] = number > 2 and bool(shared["additionalDMRS"])
        keys["pi2bpsk"] = number > 2 and bool(shared["pi2BPSK"])
        is_type2 = keys["pi2bpsk"] and bool(pucch["dmrs-UplinkTransformPrecodingPUCCH-r16"])
        keys["dmrs_transform_precoding"] = is_type2
        keys["dmrs_scrambling_id"] = dmrs_id if number == 2 or is_type2 else None
        if shared["maxCodeRate"]:
            keys["max_code_rate"] = int(shared.word("maxCodeRate", _CODE_RATES)[-2:]) / 100
    length = nr_later.sub_slot_symbols(pucch)
    if length and keys["start_symbol"] % length + n_symbols <= length:
        keys["sub_slot_symbols"] = length
    elif number in (1, 3, 4) and n_slots > 1 and (between_slots or not hops):
        keys.update(nr_later.bundling(pucch))
    return without({"start_symbol": 0, "n_symbols": 1 if number in (0, 2) else 14, "start_prb": 0,
                    "n_prb": 1, "initial_cyclic_shift": 0, "occ_index": 0, "occ_length": 2,
                    "group_hopping": "neither", "hopping_id": cell_id, "scrambling_id": cell_id,
                    "dmrs_scrambling_id": cell_id, "n_slots": 1},
                   {**keys, "n_slots": n_slots, "inter_slot_hopping": between_slots})


def _resources(cell: Cell, phone: Node, carrier: Keys) -> dict[int, Keys]:
    _, common, dedicated = active_bwp(cell, phone)
    bwp = bwp_of(common) or Bwp(0, carrier["n_prb"], carrier["scs_khz"], False)
    first_prb = bwp.start_prb - carrier.get("bwp_start_prb", 0)
    resources = {}
    for number, entry in entries(dedicated["pucch-Config"]["resourceToAddModList"]).items():
        keys = _resource(entry, common, dedicated, carrier["cell_id"], first_prb)
        if dedicated["useInterlacePUCCH-PUSCH-r16"] or common["useInterlacePUCCH-PUSCH-r16"]:
            sets = nr_later.rb_sets(phone["spCellConfig"]["spCellConfigDedicated"], carrier, bwp)
            own_bwp = {"bwp_start_prb": bwp.start_prb, "bwp_n_prb": bwp.n_prb} if first_prb else {}
            keys = without({"start_prb": 0, "occ_index": 0},
                           {**keys, **nr_later.interlace(entry, sets), **own_bwp})
        resources[number] = keys
    return resources


def _defined(ids: list[int], resources: dict[int, Keys], owner: str, notes: Notes) -> list[int]:
    for number in ids:
        if number not in resources:
            notes.add(f"{owner} names resource {number}, which is not defined, and is left out")
    return [number for number in ids if number in resources]


def _resource_sets(pucch: Node, resources: dict[int, Keys], notes: Notes) -> list[Keys]:
    sets: list[Keys] = []
    for number, entry in entries(pucch["resourceSetToAddModList"]).items():
        ids = _defined(entry.integers("resourceList", 0, 127, 32), resources,
                       f"resource set {number}", notes)
        if not ids:
            continue
        is_for_two_bits = all(resources[each]["format"] in "01" for each in ids)
        if number and not sets and is_for_two_bits:
            notes.add(f"resource set {number} has only formats 0 and 1 and there is no set 0, so "
                      "it is written as set 0")
        elif number and not sets:
            sets.append({"resources": []})
        # Early versions of the standard had the name maxPayloadMinus1 for the same value.
        name = "maxPayloadSize" if entry["maxPayloadSize"] else "maxPayloadMinus1"
        has_limit = bool(sets and entry[name])
        sets.append(without({}, {"resources": ids, "max_payload":
                                 entry.integer(name, 4, 256) if has_limit else None}))
    return sets


def _scheduling_requests(pucch: Node, resources: dict[int, Keys], carrier: Keys,
                         notes: Notes) -> list[Keys]:
    requests = []
    for number, entry in entries(pucch["schedulingRequestResourceToAddModList"]).items():
        if not (entry["resource"] and entry["periodicityAndOffset"]):
            notes.add(f"SR {number} has no resource or no period, and is left out")
            continue
        resource = entry.integer("resource", 0, 127)
        if not _defined([resource], resources, f"SR {number}", notes):
            continue
        period, offset = entry["periodicityAndOffset"].choice(_SR_PERIODS)
        if not period:
            notes.add(f"the input does not give the period of SR {number}: one slot is assumed")
        keys: Keys = {"resource": resource}
        if period == "sym2":
            keys["period_symbols"] = 2
        elif period == "sym6or7":  # Half a slot
            keys["period_symbols"] = 6 if "cyclic_prefix" in carrier else 7
        elif (slots := int(period[2:] or 1)) == 1:
            keys["period_slots"] = 1
        else:
            keys.update(period_slots=slots,
                        offset_slots=offset.as_integer("an SR's offset", 0, slots - 1))
        requests.append(without({"offset_slots": 0}, keys))
    return requests


def _is_simultaneous(pucch: Node, resources: dict[int, Keys], notes: Notes) -> bool:
    answers = {bool(pucch[f"format{keys['format']}"]["simultaneousHARQ-ACK-CSI"])
               for keys in resources.values() if keys["format"] in "234"}
    if len(answers) > 1:
        notes.add("simultaneousHARQ-ACK-CSI is set for only some formats, and is taken for all")
    return True in answers


def _bits_for_each_pdsch(serving: Node) -> int:
    codewords = max((field.number("maxNrofCodeWordsScheduledByDCI", "n", [1, 2], 1)
                     for field in serving.walk() if field.name == "pdsch-config"), default=1)
    groups = serving["pdsch-ServingCellConfig"]["codeBlockGroupTransmission"]
    return codewords * groups.number("maxCodeBlockGroupsPerTransportBlock", "n", [2, 4, 6, 8], 1)


def _max_harq_ack(phone: Node, pucch: Node, scs_khz: int) -> int | None:
    """Each delay can answer one slot of each cell, or several where its slots are shorter."""
    if not pucch["dl-DataToUL-ACK"] or any(pucch[name] for name in LATER_FIELDS if "ToUL" in name):
        return None
    bits = _bits_for_each_pdsch(phone["spCellConfig"]["spCellConfigDedicated"])
    for cell in phone["sCellToAddModList"].children:
        own_khz = cell["sCellConfigCommon"].find("genericParameters").number(
            "subcarrierSpacing", "kHz", SPACINGS_KHZ, scs_khz)
        bits += _bits_for_each_pdsch(cell["sCellConfigDedicated"]) * max(own_khz // scs_khz, 1)
    delays = {*pucch.integers("dl-DataToUL-ACK", 0, 15, 8), *_FALLBACK_DELAYS}
    return min(len(delays) * bits, _MOST_BITS)


def _common(cell: Cell, carrier: Keys, notes: Notes) -> Keys | None:
    initial = cell.settings["initialUplinkBWP"]
    pucch, bwp = initial["pucch-ConfigCommon"], bwp_of(initial)
    if not (pucch["pucch-ResourceCommon"] and bwp):
        return None
    if initial["useInterlacePUCCH-PUSCH-r16"]:
        notes.add("not supported, and left out: the common resources, which are interlaced")
        return None
    if bwp.scs_khz != carrier["scs_khz"] or bwp.is_extended != ("cyclic_prefix" in carrier):
        notes.add("not supported, and left out: the common resources, whose BWP has another "
                  "spacing or prefix than the active one")
        return None
    place = {"bwp_start_prb": bwp.start_prb, "bwp_n_prb": bwp.n_prb}
    is_active = place == {"bwp_start_prb": carrier.get("bwp_start_prb", 0),
                          "bwp_n_prb": carrier.get("bwp_n_prb", carrier["n_prb"])}
    return without({"group_hopping": "neither", "hopping_id": carrier["cell_id"]},
                   {"pucch_resource_common": pucch.integer("pucch-ResourceCommon", 0, 15),
                    **_hopping(pucch), **({} if is_active else place)})


def _name_unsupported(cell: Cell, phone: Node, notes: Notes) -> None:
    active, common, dedicated = active_bwp(cell, phone)
    serving, uplink = phone["spCellConfig"]["spCellConfigDedicated"], uplink_of(phone)
    bwps = {0: uplink["initialUplinkBWP"], **{
        number: entry["bwp-Dedicated"]
        for number, entry in entries(uplink["uplinkBWP-ToAddModList"]).items()}}
    features = {
        **{f"the PUCCH of uplink BWP {number}, since BWP {active} is the first active one":
           number != active and bwp["pucch-Config"] for number, bwp in bwps.items()},
        **{f"{meaning} ({name})": dedicated["pucch-Config"][name]
           for name, meaning in LATER_FIELDS.items()},
        "two priorities of HARQ-ACK (pucch-ConfigurationList-r16)":
            dedicated["pucch-ConfigurationList-r16"],
        "common resources of Release 17": any(common["pucch-ConfigCommon"][name] for name in (
            "nrofPRBs", "intra-SlotFH-r17", "pucch-ResourceCommonRedCap-r17")),
        "HARQ-ACK codebooks and PUCCH cell switching from Release 16 on":
            any(_LATER_FEEDBACK.fullmatch(field.name[:99])
                for field in phone["physicalCellGroupConfig"].children),
        "the phone's own TDD slots (tdd-UL-DL-ConfigurationDedicated)":
            serving["tdd-UL-DL-ConfigurationDedicated"].children,
        "the supplementary uplink": serving["supplementaryUplink"],
        "the HARQ-ACK resource for semi-persistent scheduling": serving.find("sps-Config"),
        "the PUCCH of a secondary cell": phone["sCellToAddModList"].find("pucch-Config"),
    }
    for feature, is_configured in features.items():
        if is_configured:
            notes.add(f"not supported, and left out: {feature}")


def user(cell: Cell, phone: Node, carrier: Keys, notes: Notes) -> Keys:
    _name_unsupported(cell, phone, notes)
    bwp_id, _, dedicated = active_bwp(cell, phone)
    pucch, resources = dedicated["pucch-Config"], _resources(cell, phone, carrier)
    reports = [keys for number, keys in nr_reports.csi_reports(phone, bwp_id, resources, notes)
               if _defined([keys["resource"]], resources, f"CSI report {number}", notes)]
    return without({}, {
        "common": _common(cell, carrier, notes),
        "resources": resources,
        "resource_sets": _resource_sets(pucch, resources, notes),
        "sr": _scheduling_requests(pucch, resources, carrier, notes),
        "csi": reports,
        "multi_csi_resources": _defined(pucch.integers("multi-CSI-PUCCH-ResourceList", 0, 127, 2),
                                        resources, "multi-CSI-PUCCH-ResourceList", notes),
        "simultaneous_harq_ack_csi": _is_simultaneous(pucch, resources, notes),
        "max_harq_ack": _max_harq_ack(phone, pucch, carrier["scs_khz"])})


def needs_rnti(user_keys: Keys) -> bool:
    """Only formats 2 to 4 are scrambled with it."""
    return any(keys["format"] in "234" for keys in user_keys.get("resources", {}).values())
