# SPDX-License-Identifier: GPL-3.0-or-later
"""In-band emissions (annex F.3), and the symbols in which one user has the air to itself.

An emission is the power in a PRB that is not allocated, over the mean power in an allocated one.
It is averaged for each allocation apart, since the image and the limits move with a hop.
"""

from __future__ import annotations

import collections
from dataclasses import dataclass
from typing import Sequence

import numpy as np
from numpy.typing import NDArray

from ..pucch_python import Carrier
from . import limits

# No limit at any output power is looser than -10 dB, so a PRB above that holds another signal.
_OTHER_SIGNAL = 0.1
# So does one that is over its limit only now and then: at ten times its lower quartile.
_BURST = 10.0
# Noise in the 12 elements of a PRB reaches four times its mean once in 10 ** 10.
NOISE_PEAK = 4.0
# The noise is read from the quietest tenth of the PRBs, since PUSCH may fill most of them.
_NOISE_QUANTILE = 0.1
_NOISE_QUANTILE_SIGMAS = 1.2816  # How far under its mean a Gaussian has that quantile


@dataclass(frozen=True, eq=False)
class HopPower:
    """What was on each PRB of the carrier during a hop."""
    prbs: range  # Those allocated
    power: NDArray[np.float64]  # (symbols, PRBs), in an element
    has_company: NDArray[np.bool_]  # (symbols,): whether another user was detected then

    @property
    def allocated(self) -> float:
        return float(self.power[:, self.prbs].mean())


@dataclass(frozen=True)
class Emissions:
    """Of one allocation, as ratios to an allocated PRB. The allocated PRBs have NaN."""
    prbs: range
    n_symbols: int
    level: NDArray[np.float64]
    limit: NDArray[np.float64]
    kinds: list[str]
    noise: float


def noise_power(hops: Sequence[HopPower], n_rx: int) -> float | None:
    """The flat floor in an element, or None if the user fills the carrier."""
    free = np.concatenate([np.delete(hop.power, hop.prbs, axis=1).ravel() for hop in hops])
    if not free.size:
        return None
    # A mean of n noise powers has a nearly Gaussian cube root, of variance 1 / 9n.
    variance = 1 / (9 * 12 * n_rx)
    share = (1 - variance - _NOISE_QUANTILE_SIGMAS * variance ** 0.5) ** 3
    return float(np.quantile(free, _NOISE_QUANTILE) / share)


def _by_allocation(hops: Sequence[HopPower]) -> dict[range, list[HopPower]]:
    groups = collections.defaultdict(list)
    for hop in hops:
        groups[hop.prbs].append(hop)
    return dict(sorted(groups.items(), key=lambda item: item[0].start))


def quiet_symbols(carrier: Carrier, hops: Sequence[HopPower],
                  noise: float) -> dict[HopPower, NDArray[np.bool_]]:
    """For each hop, the symbols in which nothing else seems to be on the air."""
    quiet = {}
    for prbs, group in _by_allocation(hops).items():
        limit, _ = limits.emission_limits(carrier, prbs.start, len(prbs))
        usual = np.quantile(np.concatenate([hop.power / hop.allocated for hop in group]), 0.25, 0)
        highest = np.minimum(np.fmax(_BURST * usual, limit), _OTHER_SIGNAL)
        highest[prbs] = np.inf
        for hop in group:
            is_busy = hop.power > np.maximum(highest * hop.allocated, NOISE_PEAK * noise)
            quiet[hop] = ~is_busy.any(axis=1) & ~hop.has_company
    return quiet


def average_emissions(carrier: Carrier, quiet: dict[HopPower, NDArray[np.bool_]],
                      noise: float) -> list[Emissions]:
    found = []
    for prbs, group in _by_allocation([hop for hop in quiet if quiet[hop].any()]).items():
        ratios = np.concatenate([hop.power[quiet[hop]] / hop.allocated for hop in group])
        floor = sum(quiet[hop].sum() * noise / hop.allocated for hop in group) / len(ratios)
        limit, kinds = limits.emission_limits(carrier, prbs.start, len(prbs))
        level = np.where(np.isnan(limit), np.nan, ratios.mean(axis=0))
        found.append(Emissions(prbs, len(ratios), level, limit, kinds, float(floor)))
    return found
