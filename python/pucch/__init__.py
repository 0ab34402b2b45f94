# SPDX-License-Identifier: GPL-3.0-or-later
"""The uplink control channel of 5G NR and LTE, for GNU Radio."""

try:
    from .pucch_python import (
        Carrier, Channel, LteChannel, OfdmTiming, Plan, PlanSymbol, Receiver, Resource,
        Result, Uci, UciSize, User, UserCounts,
        check_users, common_resource, lte_channel, minimum_prb, modulate, ofdm_demodulate,
        ofdm_modulate, plan, test_uci,
        detector, dmrs_mapper, error_counter, fading_channel, hopping_controller, modulator,
        ofdm_demodulator, ofdm_modulator, uci_source,
    )
except ImportError as error:
    if "unknown base type" in str(error):
        cause = "it was built with another pybind11 or compiler than GNU Radio; rebuild it"
    elif isinstance(error, ModuleNotFoundError):
        cause = "it is not built for this Python; use the one that GNU Radio runs on"
    else:
        cause = "a library that it needs is missing or has changed; rebuild it"
    raise ImportError(f"gr-pucch cannot load its C++ module: {cause} ({error})") from error

from .scenario import DEFAULT_SCENARIO, Scenario, load_scenario

__all__ = [
    "DEFAULT_SCENARIO",
    "Carrier", "Channel", "LteChannel", "OfdmTiming", "Plan", "PlanSymbol", "Receiver",
    "Resource", "Result", "Scenario", "Uci", "UciSize", "User", "UserCounts",
    "check_users", "common_resource", "load_scenario", "lte_channel", "minimum_prb",
    "modulate", "ofdm_demodulate", "ofdm_modulate", "plan", "test_uci",
    "detector", "dmrs_mapper", "error_counter", "fading_channel", "hopping_controller",
    "modulator", "ofdm_demodulator", "ofdm_modulator", "uci_source",
]
