# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns encoded messages into trees through tshark, and finds the type of those that have none."""

from __future__ import annotations

from typing import Sequence

from . import tshark, wireshark, wireshark_text
from .message import has_parts, parts_of
from .tree import ABSENT, Node

MAX_MESSAGES = 2000
MAX_BYTES = 1 << 16  # PDCP carries at most 9000

#: Each type's dissector.
TYPES = {
    "nr-BCCH-DL-SCH": "nr-rrc.bcch.dl.sch", "nr-DL-CCCH": "nr-rrc.dl.ccch",
    "nr-DL-DCCH": "nr-rrc.dl.dcch", "nr-RRCReconfiguration": "nr-rrc.rrc_reconf",
    "nr-CellGroupConfig": "nr-rrc.cellgroupconfig_msg", "nr-SIB1": "nr-rrc.bcch.dl.sch",
    "lte-BCCH-BCH": "lte-rrc.bcch.bch", "lte-BCCH-DL-SCH": "lte-rrc.bcch.dl.sch",
    "lte-DL-CCCH": "lte-rrc.dl.ccch", "lte-DL-DCCH": "lte-rrc.dl.dcch",
}
_MIB_BYTES = 3

#: A message, and the types that it may have.
Encoded = tuple[bytes, tuple[str, ...]]


def _packet(data: bytes, name: str) -> bytes:
    if name == "nr-SIB1":  # The bits 01 before it make it a BCCH-DL-SCH message
        data = ((1 << 8 * len(data) | int.from_bytes(data, "big")) << 6).to_bytes(len(data) + 1,
                                                                                  "big")
    return tshark.exported(TYPES[name], data)


def _trials(data: bytes, names: Sequence[str]) -> list[bytes]:
    """To find the type, each is tried on the whole and on the message without its last octet."""
    if len(names) == 1:
        return [_packet(data, names[0])]
    return [_packet(part, name) for name in names for part in (data, data.rstrip(b"\0")[:-1])]


def _is_plausible(tree: Node) -> bool:
    """Whether it has what a connection or a cell cannot do without."""
    return any(field.name in ("pucch-config", "pucch-configcommon", "physicalconfigdedicated")
               for part in parts_of(tree) for field in part.tree.walk())


def _best(data: bytes, names: Sequence[str], trees: Sequence[Node]) -> Node:
    """UPER has no redundancy, so a wrong type often decodes. But it seldom needs every octet."""
    if len(names) == 1:
        return trees[0]
    ranked = []
    for name, whole, cut in zip(names, trees[::2], trees[1::2]):
        if not has_parts(whole) or (name == "lte-BCCH-BCH") != (len(data) == _MIB_BYTES):
            continue
        needs_all = list(parts_of(cut)) != list(parts_of(whole))
        # A broadcast is padded to its transport block, and not always with zeros.
        if needs_all or ("BCCH-DL-SCH" in name and _is_plausible(whole)):
            size = sum(1 for _ in whole.walk())
            ranked.append(((_is_plausible(whole), needs_all, size), whole))
    return max(ranked, key=lambda entry: entry[0])[1] if ranked else ABSENT


def decode(messages: Sequence[Encoded]) -> list[Node]:
    """A tree for each, which is ABSENT if it decodes as none of its types."""
    distinct = list(dict.fromkeys(messages))
    if len(distinct) > MAX_MESSAGES:
        raise ValueError(f"more than the limit of {MAX_MESSAGES} different encoded messages")
    if any(len(data) > MAX_BYTES for data, _ in distinct):
        raise ValueError(f"an encoded message is longer than the limit of {MAX_BYTES} octets")
    trials = [_trials(*message) for message in distinct]
    text, _ = tshark.dissect(tshark.capture_of(packet for each in trials for packet in each))
    frames = wireshark_text.frames(text)
    next(frames)

    def next_tree() -> Node:
        start, end = next(frames, (0, 0))
        try:
            tree = wireshark_text.parse(text[start:end])
            has_parts(tree)
        except ValueError:  # A wrong type can give anything
            return ABSENT
        return ABSENT if start == end or wireshark.is_malformed(tree) else tree

    found = {message: _best(*message, [next_tree() for _ in each])
             for message, each in zip(distinct, trials)}
    return [found[message] for message in messages]
