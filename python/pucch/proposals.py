# SPDX-License-Identifier: GPL-3.0-or-later
"""The functions that the RAN1 proposals define. docs/proposals.md has the context."""

from __future__ import annotations

import collections
import itertools
from typing import Any, NamedTuple, cast

import numpy as np

from .block_table import channels_in_block
from .pucch_python import Carrier, Resource, lte_channel, plan

N_LTE_CELLS = 504


def cover_capacity(n_symbols: int, hopping: bool = True, hop_boundary: str = "floor") -> int:
    """Returns the number of orthogonal covers that a resource of NR format 1 has.

    That is the fewest symbols of one kind, DMRS or UCI, in one hop.

    Args:
        n_symbols: The length of the resource, from 4 to 14 OFDM symbols.
        hopping: Whether it hops within the slot.
        hop_boundary: Whether the first hop of an odd length is the shorter one ("floor", as in
            the standard) or the longer one ("ceil").

    Example:
        >>> pucch.cover_capacity(14), pucch.cover_capacity(14, hopping=False)
        (3, 7)
    """
    resource = Resource(format="1", n_symbols=n_symbols, second_hop_prb=1 if hopping else None,
                        variants={"hop_boundary": hop_boundary})
    return min(collections.Counter((symbol.hop, symbol.kind)
                                   for symbol in plan(Carrier(), resource, 0).symbols).values())


def pusch_sequence_shift(pucch_shift: int, rule: str = "standard", signalled: int = 0) -> int:
    """Returns the sequence shift of LTE's uplink data channel (PUSCH), from 0 to 29.

    Args:
        pucch_shift: The sequence shift of the cell's PUCCH, from 0 to 29.
        rule: With "standard", the cell signals an offset of 0 to 29, which is added. With
            "one_bit", a signalled 1 takes the first shift of the group of 6 that holds
            `pucch_shift`. With "two_bits", the low bit does the same, and the high bit makes
            the groups 3 wide.
        signalled: The value that the cell signals.

    Example:
        >>> pucch.pusch_sequence_shift(10, "standard", 25)
        5
        >>> pucch.pusch_sequence_shift(10, "one_bit", 1)
        6
    """
    highest = {"standard": 29, "one_bit": 1, "two_bits": 3}
    if rule not in highest:
        raise ValueError(f"rule = {rule} is not allowed: expected one of {', '.join(highest)}")
    for key, value, high in (("pucch_shift", pucch_shift, 29),
                             ("signalled", signalled, highest[rule])):
        if value not in range(high + 1):
            raise ValueError(f"{key} = {value} is not allowed: expected 0 to {high}")
    if rule == "standard":
        return (pucch_shift + signalled) % 30
    group = 3 if signalled & 2 else 6
    return pucch_shift - pucch_shift % group if signalled & 1 else pucch_shift


def hit_distribution(pattern: str = "gold") -> list[float]:
    """Counts how often two LTE cells hop to the same group of sequences, which is a hit.

    It counts all ordered pairs of different cells, at all 20 cyclic offsets between their
    frames.

    Args:
        pattern: The hopping pattern: the standard's "gold", or the proposal's "table".

    Returns:
        The share of the cases with 0, 1, 2 and more hits in the 20 half subframes of a frame.

    Example:
        >>> [round(float(share), 2) for share in pucch.hit_distribution("gold")[:3]]
        [0.51, 0.35, 0.11]
    """
    resource = Resource(format="1", group_hopping=True, variants={"group_hopping_pattern": pattern})
    groups = np.array([[plan(carrier, resource, subframe).symbols[first].group
                        for subframe in range(10) for first in (0, 7)]
                       for carrier in (Carrier(standard="lte", cell_id=cell)
                                       for cell in range(N_LTE_CELLS))], np.int8)
    different = ~np.eye(N_LTE_CELLS, dtype=bool)
    counts = np.zeros(21)
    for offset in range(20):
        hits = (groups[:, None] == np.roll(groups, offset, axis=1)).sum(axis=2)
        counts += np.bincount(hits[different], minlength=21)
    return list(np.trim_zeros(counts / counts.sum(), "b"))


class Interferers(NamedTuple):
    """Pairs of n_pucch, the lower first."""

    first_slot: set[tuple[int, int]]
    second_slot: set[tuple[int, int]]

    @property
    def both_slots(self) -> set[tuple[int, int]]:
        return self.first_slot & self.second_slot


def strong_interferers(carrier: Carrier, resource: Resource) -> Interferers:
    """Finds the pairs of channels in an LTE ACK/NACK block that disturb each other most.

    Two channels are strong interferers if they have the same cover on neighbouring shifts, or
    lie at most one shift apart with covers that lose their orthogonality at speed. Those are
    the pairs whose product is ++--, since it changes sign across the DMRS in the slot's middle.

    Args:
        carrier: An LTE carrier.
        resource: Any channel of the block, of format 1, 1a or 1b. Its cell-wide keys and
            variants hold for all.

    Returns:
        Sets of pairs of `n_pucch`, as the attributes `first_slot`, `second_slot` and
        `both_slots`.

    Example:
        >>> resource = pucch.Resource(format="1a", delta_shift=2,
        ...                           variants={"slot_remapping": "none"})
        >>> pairs = pucch.strong_interferers(pucch.Carrier(standard="lte"), resource)
        >>> (0, 1) in pairs.both_slots
        True
    """
    if resource.format[0] != "1":
        raise ValueError(f"format = {resource.format} is not allowed: expected 1, 1a or 1b")
    channels = [own for own in channels_in_block(carrier, resource) if own.format == "1"]

    def is_strong(a: Any, b: Any) -> bool:
        apart = min((a.cyclic_shift - b.cyclic_shift) % 12, (b.cyclic_shift - a.cyclic_shift) % 12)
        if a.walsh_code == b.walsh_code:
            return bool(apart <= resource.delta_shift)
        return bool(apart <= 1 and a.walsh_code ^ b.walsh_code == 2)

    def pairs(half: int) -> set[tuple[int, int]]:
        codes = {cast(int, own.n_pucch): lte_channel(carrier, own, half) for own in channels}
        return {(a, b) for a,
                b in itertools.combinations(codes, 2) if is_strong(codes[a], codes[b])}

    return Interferers(pairs(0), pairs(1))
