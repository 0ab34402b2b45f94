# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells a faint user from the faint likeness that a strong, other signal has to its codewords.

Both are detected at a low SNR. But around a faint user there is only the noise that the rest of
the grid has too.
"""

from __future__ import annotations

import collections

import numpy as np

from ..pucch_python import Plan, User, plan
from .assumptions import Assumptions
from .trial import Report, Slots, expected_users

# A codeword that matches less than two thirds of the power on its elements is faint.
_FAINT_DB = 3.0
# What it leaves has to be this far above the quietest tenth of the grid.
_ABOVE_FLOOR = 4.0
_FEWEST = 3
_SHARE = 0.8


def _plan_of(assumed: Assumptions, users: dict[str, User], name: str, report: Report) -> Plan:
    if report.pucch:
        return plan(assumed.carrier, report.pucch.resource, report.slot)
    return plan(assumed.carrier, users[name].resource, report.slot,
                report.uci if report.uci.size == users[name].size else None)


def users_who_only_echo(reports: dict[tuple[str, int], Report], slots: Slots,
                        assumed: Assumptions) -> set[str]:
    """Those whose detections are nearly all faint, on elements that are loud, and not
    because a listed user is there."""
    if not slots.counts:
        return set()
    grids = np.nan_to_num(slots.grids, posinf=0, neginf=0)
    power = np.abs(grids / max(float(np.abs(grids).max()), 1e-30)) ** 2
    n_slots, _, n_symbols, _ = power.shape
    cells = power.mean(axis=1).reshape(n_slots, n_symbols, -1, 12).mean(axis=3)
    floor = np.quantile(cells.mean(axis=1), 0.1)
    users = {user.name: user for user in expected_users(assumed)}
    row_of = {count: row for row, count in enumerate(slots.counts)}

    places = {}
    for key, report in reports.items():
        symbols = _plan_of(assumed, users, key[0], report).symbols
        places[key] = {(row_of[report.slot], symbol.symbol, prb) for symbol in symbols
                       for prb in range(symbol.start_prb, symbol.start_prb + symbol.n_prb)
                       if report.slot in row_of}
    detections_on = collections.Counter(cell for own in places.values() for cell in own)
    verdicts = collections.defaultdict(list)
    for key, report in reports.items():
        alone = [cells[cell] for cell in places[key] if detections_on[cell] == 1]
        if alone and len(alone) == len(places[key]):
            left = np.mean(alone) / (1 + 10 ** (report.snr_db / 10))
            verdicts[key[0]].append(report.snr_db < _FAINT_DB and left > _ABOVE_FLOOR * floor)
    return {name for name, own in verdicts.items()
            if len(own) >= _FEWEST and np.mean(own) >= _SHARE}
