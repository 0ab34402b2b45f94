# SPDX-License-Identifier: GPL-3.0-or-later
"""The physical uplink control channel (PUCCH) of 5G NR and LTE, for GNU Radio.

A `Carrier` and a `Resource` say where a user sends, and a `Uci` holds its bits. `modulate` makes
the grid of a slot from them, and a `Receiver` finds the bits again. The classes with lower-case
names, such as `detector`, are blocks that do the same in a flowgraph.

The examples in the docstrings take these imports for granted::

    import numpy as np
    from gnuradio import blocks, gr, pucch
"""

import json
import pathlib

try:
    from .pucch_python import (
        BeaconPlace, Carrier, Channel, LteChannel, OfdmTiming, Plan, PlanSymbol, Receiver,
        Resource, Result, Simulator, SyncLock, SyncStatus, Uci, UciSize, User, UserCounts,
        beacon_place, check_users, collisions, common_resource, draw_channel, in_every_frame,
        listed_users, lte_channel, minimum_prb, modulate, ofdm_demodulate, ofdm_modulate,
        peak_amplitude, plan, test_uci, burst_tagger, detector, dmrs_mapper, equalizer,
        error_counter, fading_channel, hopping_controller, modulator, ofdm_demodulator,
        ofdm_modulator, resampler, slot_probe, slot_sync, uci_source,
        Dci, Pending, Pucch, PucchConfig, departures, first_occasion, fixed_users, modulate_pucchs,
        n_ports, repetition_slots, select_pucchs, signal_id, test_traffic,
    )
except ImportError as error:
    if "unknown base type" in str(error):
        cause = "it was built with another pybind11 or compiler than GNU Radio; rebuild it"
    elif isinstance(error, ModuleNotFoundError):
        cause = "it is not built for this Python; use the one that GNU Radio runs on"
    else:
        cause = "a library that it needs is missing or has changed; rebuild it"
    raise ImportError(f"gr-pucch cannot load its C++ module: {cause} ({error})") from error

from . import docstrings, fields, notebook, virtual_usrp
from .chains import receiver_chain, transmitter
from .proposals import cover_capacity, hit_distribution, pusch_sequence_shift, strong_interferers
from .radio_blocks import radio_sink, radio_source
from .recordings import recording_source
from .rrc import import_rrc
from .scenario import DEFAULT_SCENARIO, Scenario, load_scenario

__version__: str = json.loads(
    pathlib.Path(__file__).with_name("built_with.json").read_text())["version"]

docstrings.attach()
fields.attach()
notebook.register()
virtual_usrp.register()

__all__ = [
    "DEFAULT_SCENARIO",
    "BeaconPlace", "Carrier", "Channel", "LteChannel", "OfdmTiming", "Plan", "PlanSymbol",
    "Receiver", "Resource", "Result", "Scenario", "SyncStatus", "Uci", "UciSize", "User",
    "UserCounts", "SyncLock", "Simulator", "draw_channel",
    "cover_capacity", "hit_distribution", "pusch_sequence_shift", "strong_interferers",
    "beacon_place", "check_users", "common_resource", "in_every_frame", "load_scenario",
    "listed_users", "lte_channel", "minimum_prb", "modulate", "ofdm_demodulate", "ofdm_modulate",
    "peak_amplitude", "plan", "test_uci", "collisions", "equalizer", "slot_probe",
    "burst_tagger", "detector", "dmrs_mapper", "error_counter", "fading_channel",
    "hopping_controller", "modulator", "ofdm_demodulator", "ofdm_modulator", "receiver_chain",
    "recording_source", "radio_sink", "radio_source",
    "resampler", "slot_sync", "transmitter", "uci_source", "import_rrc",
    "Dci", "Pending", "Pucch", "PucchConfig", "departures", "first_occasion", "fixed_users",
    "modulate_pucchs", "repetition_slots", "select_pucchs", "signal_id", "test_traffic", "n_ports",
]
