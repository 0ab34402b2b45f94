# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the OCTET STRINGs in which one RRC message carries another.

Logs that print such a container as octets mostly print its content as an entry of its own: a base
station just before the message, and a phone just after it. Where they do not, tshark decodes it.
"""

from __future__ import annotations

from . import encoded, tshark
from .message import CONTAINERS, Message, Notes, parts_of
from .tree import Node


def _is_content(tree: Node) -> bool:
    """Whether it is a CellGroupConfig or an RRCReconfiguration that is on no channel."""
    while len(tree.children) == 1 and tree.name != "message":
        tree = tree.children[0]
    return tree.name != "message" and bool(
        tree["cellGroupId"] or tree["criticalExtensions"]["rrcReconfiguration"])


def _closed(tree: Node) -> list[Node]:
    return [part.tree for part in parts_of(tree) if part.kind == "closed"]


def _pair(messages: list[Message]) -> tuple[list[Message], list[Node]]:
    """Moves each content into its container. Returns the other messages, and what stays closed."""
    with_trees = [message for message in messages if message.tree]
    moved: set[int] = set()
    waiting: list[Message] = []
    closed = []
    for message, following in zip(with_trees, with_trees[1:] + [Message()]):
        for container in _closed(message.tree):
            if (waiting or message.is_sent) and not _is_content(message.tree):
                contents, waiting = waiting, []
            else:
                is_free = id(following) not in moved and _is_content(following.tree)
                contents = [following] if is_free else []
            moved.update(map(id, contents))
            # Of several, as when two phones connect at once, the log does not say which is whose.
            if contents and all(other.tree == contents[0].tree for other in contents):
                container.children = [contents[0].tree]
            else:
                closed.append(container)
        if id(message) not in moved and _is_content(message.tree):
            waiting.append(message)
    return [message for message in messages if id(message) not in moved], closed


def _octets(container: Node) -> bytes:
    try:
        return bytes.fromhex(container.text)
    except ValueError:
        return b""


def open_all(messages: list[Message], notes: Notes) -> list[Message]:
    messages, closed = _pair(messages)
    if not closed:
        return messages
    try:
        trees = encoded.decode([(_octets(field), (CONTAINERS[field.name],)) for field in closed])
    except tshark.Missing:
        notes.add("a cell group's configuration is logged only as octets, and is left out: "
                  "install tshark ('sudo apt install tshark') to have it decoded")
        return messages
    for container, tree in zip(closed, trees):
        container.children = [tree] if tree else []
    if not all(trees):
        notes.add("a cell group's configuration is logged only as octets that do not decode, and "
                  "is left out")
    return messages
