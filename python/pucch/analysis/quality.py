# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's EVM, carrier leakage and in-band emissions: the averages of annex F.6, and verdicts.

Noise only raises a figure, so one within its limit passes. One beyond it fails only if noise and
other signals cannot account for that. Otherwise there is no verdict, and a note says why.
"""

from __future__ import annotations

from typing import Any, Sequence

import numpy as np

from ..pucch_python import Carrier
from . import limits
from .emissions import Emissions, average_emissions, noise_power, quiet_symbols
from .readings import Interval
from .units import decibels, percent

_COMPANY = "other signals were on the air at the same time"
_FULL = "it fills the carrier"


def _judge(carrier: Carrier, n_intervals: int, value: Any, limit: Any,
           noise: Any) -> dict[str, Any]:
    """The three are powers, or arrays of them. `noise` is text if it is not known, to say why."""
    needed = limits.averaged_intervals(carrier)
    verdict, note = None, None
    if n_intervals < needed:
        note = f"that needs 10 ms of slots, and {10 * n_intervals / needed:g} ms could be measured"
    elif not np.any(value > limit):
        verdict = "pass"
    elif isinstance(noise, str):
        note = f"it is over the limit, but {noise}"
    elif np.any(value - limits.NOISE_ALLOWANCE * noise > limit):
        verdict = "fail"
    else:
        note = "it is over the limit, but noise can account for that"
    return {"intervals": n_intervals, "verdict": verdict, "note": note}


def _unmeasured(why: str) -> dict[str, Any]:
    return {"intervals": 0, "verdict": None, "note": why}


def _noise_share(interval: Interval, noise: float) -> float:
    """The noise over the signal, in an allocated element."""
    return float(np.mean([noise / hop.allocated for hop in interval.hops]))


def _evm(carrier: Carrier, intervals: Sequence[Interval], floor: float | str) -> dict[str, Any]:
    early, late = np.mean([interval.evm_squared for interval in intervals], axis=0)
    dmrs = [i.dmrs_evm_squared[int(late > early)] for i in intervals if i.dmrs_evm_squared]
    return {"evm_percent": percent(max(early, late)), "evm": {
        "early_percent": percent(early), "late_percent": percent(late),
        "dmrs_percent": percent(float(np.mean(dmrs))) if dmrs else None,
        "noise_percent": None if isinstance(floor, str) else percent(floor),
        **_judge(carrier, len(intervals), max(early, late), (limits.EVM_PERCENT / 100) ** 2,
                 floor)}}


def _leakage(carrier: Carrier, intervals: Sequence[Interval],
             noise: float | None) -> dict[str, Any]:
    leakage = float(np.mean([interval.leakage for interval in intervals]))
    # The fitted tone takes one element's noise, from all the elements that the user sent.
    floor = None if noise is None else float(np.mean(
        [_noise_share(i, noise) / sum(12 * len(hop.prbs) * len(hop.power) for hop in i.hops)
         for i in intervals]))
    return {"carrier_leakage_dbc": decibels(leakage), "carrier_leakage": {
        "noise_dbc": decibels(floor),
        "is_noise": None if floor is None else leakage < limits.NOISE_ALLOWANCE * floor,
        **_judge(carrier, len(intervals), leakage, 10 ** (limits.CARRIER_LEAKAGE_DBC / 10),
                 _FULL if floor is None else floor)}}


def _emissions(carrier: Carrier, found: Sequence[Emissions], n_intervals: int,
               n_symbols: int) -> dict[str, Any]:
    level, limit = np.array([e.level for e in found]), np.array([e.limit for e in found])
    which, prb = map(int, np.unravel_index(np.nanargmax(level / limit), level.shape))
    excess_db = decibels(level[which, prb] / limit[which, prb])
    return {
        "margin_db": None if excess_db is None else -excess_db,
        "worst_prb": prb, "worst_limit": found[which].kinds[prb],
        "is_noise": bool(level[which, prb] < limits.NOISE_ALLOWANCE * found[which].noise),
        "symbols_left_out": n_symbols - sum(e.n_symbols for e in found),
        "allocations": [{"start_prb": e.prbs.start, "n_prb": len(e.prbs), "symbols": e.n_symbols,
                         "noise_db": decibels(e.noise), "level_db": list(map(decibels, e.level)),
                         "limit_db": list(map(decibels, e.limit))} for e in found],
        **_judge(carrier, n_intervals, level, limit, np.array([[e.noise] for e in found]))}


def no_quality(why: str) -> dict[str, Any]:
    """The same keys as `quality` gives."""
    return {
        "evm_percent": None,
        "evm": {**dict.fromkeys(["early_percent", "late_percent", "dmrs_percent", "noise_percent"]),
                **_unmeasured(why)},
        "carrier_leakage_dbc": None,
        "carrier_leakage": {"noise_dbc": None, "is_noise": None, **_unmeasured(why)},
        "in_band_emissions": {
            **dict.fromkeys(["margin_db", "worst_prb", "worst_limit", "is_noise"]),
            "symbols_left_out": None, "allocations": [], **_unmeasured(why)}}


def quality(carrier: Carrier, intervals: Sequence[Interval], n_rx: int) -> dict[str, Any]:
    hops = [hop for interval in intervals for hop in interval.hops]
    noise = noise_power(hops, n_rx)
    quiet = quiet_symbols(carrier, hops, noise or 0.0)
    alone = [i for i in intervals if all(quiet[hop].all() for hop in i.hops)]
    figures = no_quality(_COMPANY)

    # Signals on other PRBs disturb the EVM little, so their slots serve if there are too few else.
    if len(alone) < min(limits.averaged_intervals(carrier), len(intervals)):
        figures.update(_evm(carrier, intervals, _COMPANY))
    else:
        figures.update(_evm(carrier, alone, _FULL if noise is None else float(
            np.mean([_noise_share(interval, noise) for interval in alone])) / n_rx))
    if alone:
        figures.update(_leakage(carrier, alone, noise))
    if noise is None:
        figures["in_band_emissions"]["note"] = _FULL
    elif found := average_emissions(carrier, quiet, noise):
        n_intervals = sum(any(quiet[hop].any() for hop in i.hops) for i in intervals)
        figures["in_band_emissions"] = _emissions(carrier, found, n_intervals,
                                                  sum(len(hop.power) for hop in hops))
    return figures
