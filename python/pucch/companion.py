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
    return Resource(format=kind.removeprefix("nr").removeprefix("lte"),
                    **{key: value for key, value in fields.items()
                       if key in KEYS[kind] and value != "None"})
