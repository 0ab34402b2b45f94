# SPDX-License-Identifier: GPL-3.0-or-later
"""Wireshark's packet details as text: `tshark -V`, or "Copy, All Visible Items"."""

from __future__ import annotations

import re
from typing import Iterator

from . import wireshark
from .braces import line_of
from .message import Message, Notes
from .tree import Builder, Node

_FRAME = re.compile(r"Frame [0-9]{1,12}: ")
_LINE = re.compile(r"[^\n]+")
_BIT_MASK = re.compile(r"(?:[.01]{4} ){1,16}(?:= )?")
_BIT_STRING = re.compile(r"([0-9a-f]{1,64}) \[bit length ([0-9]{1,3})\b")


def _value(text: str) -> str:
    """Without its unit or index: "-94 dBm" is -94, and "kHz30 (1)" is kHz30."""
    if found := _BIT_STRING.match(text):
        return f"{int(found[1], 16):0{4 * len(found[1])}b}"[:int(found[2])]
    return text.partition(" ")[0]


def parse(text: str) -> Node:
    builder = Builder()
    indents: list[int] = []
    for found in _LINE.finditer(text):
        line = found[0].rstrip()
        if not (content := line.lstrip()):
            continue
        indent = len(line[:len(line) - len(content)].expandtabs(4))
        while indents and indents[-1] >= indent:
            indents.pop()
            builder.close()
        if mask := _BIT_MASK.match(content):
            content = content[mask.end():]
        if content.startswith("["):  # What Wireshark worked out, such as MAC's context
            content = content[1:].rstrip("]")
        name, _, value = content.partition(": ")
        builder.open(name.partition(" [")[0].replace(" ", "-"), _value(value))
        indents.append(indent)
    return wireshark.unwrap_items(builder.root)


def frames(text: str) -> Iterator[tuple[int, int]]:
    """Where each starts and ends. The first is what stands before the first frame."""
    start = 0
    for found in _FRAME.finditer(text):
        yield start, found.start()
        start = found.start()
    yield start, len(text)


def read(text: str, notes: Notes) -> Iterator[Message]:
    for start, end in frames(text):
        if wireshark.MARKER.search(text, start, end):
            try:
                yield from wireshark.messages(parse(text[start:end]), notes)
            except ValueError as error:
                raise ValueError(f"line {line_of(text, start)}: {error}") from None
