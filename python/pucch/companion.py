# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Companion descriptors call, to turn a dialog's fields into objects."""

from __future__ import annotations

from typing import Any

from .pucch_python import Resource

_ALWAYS = "rnti period_slots offset_slots "
_NR = _ALWAYS + "start_symbol n_symbols start_prb second_hop_prb "
_SEQUENCES = "group_hopping hopping_id "
_CODED = "scrambling_id max_code_rate "
_LONG = "n_slots inter_slot_hopping "
_PRECODED = _NR + _SEQUENCES + _CODED + _LONG + "additional_dmrs pi2bpsk "
_LTE = _ALWAYS + "n_pucch delta_shift n_cs_an n_rb_cqi group_hopping "

_RATES = "group_hopping_rate hop_boundary "
_DMRS = _RATES + "cyclic_shift_hopping dmrs_positions dmrs_threshold "
_CQI = "group_hopping_pattern slot_remapping "
_ACK = _CQI + "walsh_subset cover_allocation cover_order "

#: The variants that apply to each format.
VARIANTS = {format_: keys.split() for format_, keys in {
    "nr0": "", "nr1": _RATES + "data_sequences occ6", "nr2": "", "nr3": _DMRS,
    "nr4": _DMRS + "dmrs_multiplexing pre_dft_occ", "lte1": _ACK, "lte1a": _ACK, "lte1b": _ACK,
    "lte2": _CQI, "lte2a": _CQI, "lte2b": _CQI, "lte3": "group_hopping_pattern",
}.items()}
#: The fields that count only while a variant has a certain value.
NEEDS = {"dmrs_threshold": ("dmrs_positions", "mid_hop"),
         "cover_order": ("cover_allocation", "ranked")}

#: The keys that each format reads. The Resource dialog hides the others.
KEYS = {format_: keys.split() for format_, keys in {
    "nr0": _NR + _SEQUENCES + "initial_cyclic_shift",
    "nr1": _NR + _SEQUENCES + _LONG + "initial_cyclic_shift occ_index sr_resource",
    "nr2": _NR + _CODED + "n_prb dmrs_scrambling_id",
    "nr3": _PRECODED + "n_prb",
    "nr4": _PRECODED + "occ_index occ_length",
    "lte1": _LTE + "shortened",
    "lte1a": _LTE + "shortened sr_resource",
    "lte1b": _LTE + "shortened sr_resource",
    "lte2": _LTE,
    "lte2a": _LTE,
    "lte2b": _LTE,
    "lte3": _LTE + "shortened",
}.items()}


def resource(kind: str, lte_group_hopping: bool, **fields: Any) -> Resource:
    """A hidden field keeps its last value in the dialog, so it is left out here."""
    if kind.startswith("lte"):
        fields["group_hopping"] = lte_group_hopping
    variants = {key: fields[key] for key in VARIANTS[kind]
                if key in fields and (key not in NEEDS or fields[NEEDS[key][0]] == NEEDS[key][1])}
    shifts = ["initial_cyclic_shift"] if variants.get("cyclic_shift_hopping") == "per_slot" else []
    return Resource(format=kind.removeprefix("nr").removeprefix("lte"), variants=variants,
                    **{key: value for key, value in fields.items()
                       if key in KEYS[kind] + shifts and value != "None"})
