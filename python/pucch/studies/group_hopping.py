# SPDX-License-Identifier: GPL-3.0-or-later
"""LTE: sequence-group hopping from a table (2008)."""

from __future__ import annotations

from ..proposals import hit_distribution
from ..simulation import Interval
from .lab import Lab
from .report import Claim, Report, exact, fact

#: The shares of 0 to 4 hits that are claimed, to four places.
CLAIMED = {"table": [0.5103, 0.3444, 0.1191, 0.0228, 0.0031],
           "gold": [0.5110, 0.3460, 0.1148, 0.0243, 0.0035]}
CLAIMED_MOST = 6


def run(lab: Lab) -> Report:
    claims = []
    series: dict[str, dict[str, Interval | None]] = {}
    for pattern, claimed in CLAIMED.items():
        shares = hit_distribution(pattern)
        series[pattern] = {f"{hits} hits": exact(share) for hits, share in enumerate(shares)}
        agrees = all(abs(ours - theirs) <= 0.5e-4 for ours, theirs in zip(shares, claimed))
        claims.append(Claim(
            pattern, "Any two cells at any time offset share few groups in a frame.",
            f"the shares of 0 to 4 hits round to {', '.join(f'{x:.4f}' for x in claimed)}, and "
            f"there are at most {CLAIMED_MOST}.",
            fact(agrees and len(shares) - 1 == CLAIMED_MOST), series[pattern]))
    return Report("LTE: sequence-group hopping from a table",
                  "All ordered pairs of the 504 cells, at all 20 cyclic offsets; counted, not "
                  "sampled.",
                  claims, [("Slots of a frame with the same group", "share of cases", series)])
