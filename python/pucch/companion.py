# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Companion descriptors call, to turn a dialog's fields into objects."""

from __future__ import annotations

import os
from typing import Any

from .pucch_python import Resource
from .recordings import describe
from .scenario import DEFAULT_SCENARIO, Scenario, load_scenario

_ALWAYS = "rnti period_slots offset_slots "
_NR = _ALWAYS + "start_symbol n_symbols start_prb second_hop_prb sub_slot_symbols "
_SEQUENCES = "group_hopping hopping_id "
_CODED = "scrambling_id max_code_rate "
_SHORT = "later_n_slots later_inter_slot_hopping "
_INTERLACES = "interlace0 interlace1 later_occ_length later_occ_index "
_LONG = "n_slots inter_slot_hopping dmrs_bundling bundling_slots hopping_interval "
_PRECODED = _NR + _SEQUENCES + _CODED + _LONG + "additional_dmrs pi2bpsk "
_PRECODED += "dmrs_transform_precoding dmrs_scrambling_id "
_LTE = _ALWAYS + "n_pucch delta_shift n_cs_an n_rb_cqi group_hopping n_id_pucch "
_PORTS = _LTE + "n_pucch_port1 "
_ACKS = _PORTS + "shortened sr_resource later_n_slots n_pucch_repeated n_pucch_repeated_port1 "
_LIKE_PUSCH = _ALWAYS + "n_pucch group_hopping n_id_pucch shortened "
_LIKE_PUSCH += "dmrs_cyclic_shift delta_ss n_id_csh_dmrs "

_RATES = "group_hopping_rate hop_boundary "
_DMRS = _RATES + "cyclic_shift_hopping dmrs_positions dmrs_threshold "
_CQI = "group_hopping_pattern slot_remapping "
_ACK = _CQI + "walsh_subset cover_allocation cover_order "

#: The variants that apply to each format.
VARIANTS = {format_: keys.split() for format_, keys in {
    "nr0": "", "nr1": _RATES + "data_sequences occ6", "nr2": "", "nr3": _DMRS,
    "nr4": _DMRS + "dmrs_multiplexing pre_dft_occ", "lte1": _ACK, "lte1a": _ACK, "lte1b": _ACK,
    "lte2": _CQI, "lte2a": _CQI, "lte2b": _CQI, "lte3": "group_hopping_pattern",
    "lte4": "group_hopping_pattern", "lte5": "group_hopping_pattern",
}.items()}
#: The fields that count only while a variant has a certain value.
NEEDS = {"dmrs_threshold": ("dmrs_positions", "mid_hop"),
         "cover_order": ("cover_allocation", "ranked")}

#: The keys that each format reads. The Resource dialog hides the others. Where a format reads a
#: key only in a later release of the standard, it has a field of its own: a saved flowgraph may
#: have any value in the one that was hidden.
KEYS = {format_: keys.split() for format_, keys in {
    "nr0": _NR + _SEQUENCES + _SHORT + "later_n_prb initial_cyclic_shift interlace0",
    "nr1": _NR + _SEQUENCES + _LONG + "later_n_prb initial_cyclic_shift occ_index sr_resource "
    "interlace0",
    "nr2": _NR + _CODED + _SHORT + _INTERLACES + "n_prb dmrs_scrambling_id",
    "nr3": _PRECODED + _INTERLACES + "n_prb",
    "nr4": _PRECODED + "later_n_prb occ_index occ_length",
    "lte1": _PORTS + "shortened",
    "lte1a": _ACKS,
    "lte1b": _ACKS + "selection_table",
    "lte2": _PORTS,
    "lte2a": _PORTS,
    "lte2b": _PORTS,
    "lte3": _PORTS + "shortened",
    "lte4": _LIKE_PUSCH + "later_n_prb sequence_hopping",
    "lte5": _LIKE_PUSCH + "cdm_index",
}.items()}


def resource(kind: str, lte_group_hopping: bool, **fields: Any) -> Resource:
    """A hidden field keeps its last value in the dialog, so it is left out here."""
    if kind.startswith("lte"):
        fields["group_hopping"] = lte_group_hopping
    variants = {key: fields[key] for key in VARIANTS[kind]
                if key in fields and (key not in NEEDS or fields[NEEDS[key][0]] == NEEDS[key][1])}
    shifts = ["initial_cyclic_shift"] if variants.get("cyclic_shift_hopping") == "per_slot" else []
    return Resource(format=kind.removeprefix("nr").removeprefix("lte"), variants=variants,
                    **{key.removeprefix("later_"): value for key, value in fields.items()
                       if key in KEYS[kind] + shifts and value != "None"})


def scenario(path: str) -> Scenario:
    """That of a scenario file, or the one in a SigMF recording. "" gives the default one."""
    if ".sigmf" not in os.path.basename(path).lower():
        return load_scenario(path or DEFAULT_SCENARIO)
    if (stored := describe(path).scenario) is None:
        raise ValueError(f"{path} holds no scenario: name a scenario file")
    return Scenario.from_dict(stored)


def rate_of(path: str) -> float | None:
    """The sample rate that a recording states."""
    return describe(path).sample_rate if path else None
