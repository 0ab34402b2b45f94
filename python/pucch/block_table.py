# SPDX-License-Identifier: GPL-3.0-or-later
"""Which LTE channel has which cyclic shift and cover in a block."""

from __future__ import annotations

import dataclasses
import itertools
from typing import Iterator

from .places import named_resources, single_channels
from .pucch_python import Carrier, Resource, User, lte_channel

#: A label for each (cyclic shift, cover). CQI has no cover, and fills its row.
Cells = dict[tuple[int, int], str]


@dataclasses.dataclass(frozen=True)
class BlockTable:
    block: int
    prbs: tuple[int, int]
    covers: list[int]
    slots: tuple[Cells, Cells]
    #: The names of the users on each label.
    users: dict[str, list[str]]

    def __str__(self) -> str:
        cells = [{at: f"[{label}]" if label in self.users else label
                  for at, label in slot.items()} for slot in self.slots]
        width = max(7, *(len(label) for label in cells[0].values())) + 1

        def row(first: str, halves: list[list[str]]) -> str:
            return f"{first:>5} " + "  |".join(
                "".join(f"{cell:>{width}}" for cell in half) for half in halves)

        lines = [f"block {self.block}: n_pucch by cyclic shift and data cover; "
                 f"first slot on PRB {self.prbs[0]} | second slot on PRB {self.prbs[1]}",
                 row("shift", 2 * [[f"cover {cover}" for cover in self.covers]])]
        lines += [row(str(shift), [[slot.get((shift, cover), ".") for cover in self.covers]
                                   for slot in cells]) for shift in range(12)]
        lines += [f"[{label}] {', '.join(names)}" for label, names in self.users.items()]
        return "\n".join(lines)


def _label(resource: Resource) -> str:
    return f"CQI {resource.n_pucch}" if resource.format[0] == "2" else str(resource.n_pucch)


def channels_in_block(carrier: Carrier, like: Resource) -> Iterator[Resource]:
    """Every channel of the block that `like` is in, with its cell-wide keys."""
    block = lte_channel(carrier, like, 0).block
    for format_ in ("3",) if like.format == "3" else ("1", "2"):
        if like.format != "3" and like.n_rb_cqi + like.n_cs_an == 0 and format_ != like.format[0]:
            continue  # Only a stated n_rb_cqi says where the other kind of channel lies
        variants = {key: value for key, value in like.variants.items()
                    if format_ != "2" or key in ("slot_remapping", "group_hopping_pattern")}
        for n_pucch in itertools.count():
            try:
                resource = like.replace(format=format_, n_pucch=n_pucch, sr_resource=None,
                                        variants=variants, n_slots=None,
                                        shortened=like.shortened and format_ != "2")
                found = lte_channel(carrier, resource, 0).block
            except ValueError:  # Past the last channel of this kind
                break
            if found > block:
                break
            if found == block:
                yield resource


def _table(carrier: Carrier, like: Resource, users: dict[str, list[str]]) -> BlockTable:
    first, second = (lte_channel(carrier, like, half) for half in (0, 1))
    placed = [(resource, [lte_channel(carrier, resource, half) for half in (0, 1)])
              for resource in channels_in_block(carrier, like)]
    covers = sorted({codes.data_cover for _, halves in placed for codes in halves})
    slots: tuple[Cells, Cells] = ({}, {})
    for resource, halves in placed:
        for slot, codes in zip(slots, halves):
            for cover in covers if resource.format == "2" else [codes.data_cover]:
                at = (codes.cyclic_shift, cover)
                slot[at] = f"{slot[at]}/{_label(resource)}" if at in slot else _label(resource)
    return BlockTable(first.block, (first.prb, second.prb), covers, slots, users)


def block_tables(carrier: Carrier, users: list[User]) -> list[BlockTable]:
    """One table for each block that these users have a channel in; none for NR, or for
    formats 4 and 5."""
    if carrier.standard != "lte":
        return []
    blocks: dict[tuple[int, bool], tuple[Resource, dict[str, list[str]]]] = {}
    channels = [(name, channel) for name, resource in named_resources(carrier, users)
                if resource.format not in "45" for channel in single_channels(resource)]
    for name, resource in channels:
        key = (lte_channel(carrier, resource, 0).block, resource.format == "3")
        names = blocks.setdefault(key, (resource, {}))[1]
        names.setdefault(_label(resource), []).append(name)
    return [_table(carrier, *blocks[key]) for key in sorted(blocks)]
