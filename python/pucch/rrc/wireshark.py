# SPDX-License-Identifier: GPL-3.0-or-later
"""What Wireshark's text and JSON share: the list items, and what MAC and F1AP say of a message."""

from __future__ import annotations

import re
from typing import Iterator

from .message import MARKERS, Message, Notes
from .tree import Node

#: A packet that has none of these names is skipped.
MARKER = re.compile(MARKERS + "|C[-_]RNTI|nRPCI")

_ITEM = re.compile(r"item[ -][0-9]+")
_C_RNTI_TYPES = ("c-rnti", "3")  # In the text and in the JSON


def unwrap_items(tree: Node) -> Node:
    """Wireshark puts each item of a list into a node "Item N"."""
    for parent in tree.walk():
        if items := [child for child in parent.children if _ITEM.fullmatch(child.name)]:
            parent.children = [item.children[0] for item in items if item.children]
    return tree


def is_malformed(packet: Node) -> bool:
    """A fault in the NAS message that RRC carries does not count."""
    return any(field.name == "malformed-packet" and "nas" not in field.text
               for field in packet.walk())


def messages(packet: Node, notes: Notes) -> Iterator[Message]:
    if is_malformed(packet):
        notes.add("a message that Wireshark finds malformed is left out")
        return
    fields: dict[str, Node] = {}
    cells = []
    for field in packet.walk():
        if field.text:
            fields.setdefault(field.name, field)
        if field["served-Cell-Information"]["nRPCI"]:
            cells.append(field)
    # The first cell comes last, so that it is the one of messages that name none.
    for cell in reversed(cells):
        yield Message(cell, standard="nr",
                      cell_id=cell["served-Cell-Information"].integer("nRPCI", 0, 1007))
    if cells:
        return
    message = Message(packet)
    if "gnb-du-ue-f1ap-id" in fields:
        number = fields["gnb-du-ue-f1ap-id"].as_integer("gNB-DU-UE-F1AP-ID", 0, 2**32)
        message.phone, message.standard = f"f1ap {number}", "nr"
        if "c-rnti" in fields and fields["c-rnti"].text.isdecimal():
            message.rnti = fields["c-rnti"].as_integer("C-RNTI", 0, 65535)
    elif "rnti" in fields and "rnti-type" in fields and fields["rnti-type"].text in _C_RNTI_TYPES:
        message.rnti = fields["rnti"].as_integer("RNTI", 0, 65535)
        message.phone = f"rnti {message.rnti}"
    yield message
