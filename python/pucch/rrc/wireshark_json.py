# SPDX-License-Identifier: GPL-3.0-or-later
"""Wireshark's JSON: `tshark -T json`, or "Export Packet Dissections, As JSON"."""

from __future__ import annotations

import json
import re
from typing import Any, Iterator

from . import wireshark
from .braces import line_of
from .message import Message, Notes
from .tree import MAX_DEPTH, Builder, spelling

_PACKET = re.compile(r'"layers"\s*:\s*(?=\{)')
_SUFFIX = re.compile(r"(?:_0[0-9])?(?:_element|_tree)?$")
# Keys repeat, so an object is kept as a tuple of its pairs.
_DECODER = json.JSONDecoder(object_pairs_hook=tuple, parse_int=str, parse_float=str, strict=False)


def _add(builder: Builder, key: str, value: Any) -> None:
    """A field X that has a value and children comes as two keys, X and X_tree."""
    if key.startswith("per.") or key.endswith("_raw") or (
            "." not in key and not isinstance(value, (tuple, list))):  # A protocol's title
        return
    name = spelling(_SUFFIX.sub("", key.rpartition(".")[2][:200], 1))
    if key == "_ws.malformed":
        builder.add("malformed-packet", "nas" if "NAS" in str(value) else "")
    elif isinstance(value, list):  # From --no-duplicate-keys
        for each in value:
            if not isinstance(each, list):
                _add(builder, key, each)
    elif isinstance(value, tuple):
        siblings = builder.top.children
        if key.endswith("_tree") and siblings and siblings[-1].name == name:
            builder.enter(siblings[-1])
        else:
            builder.open(name)
        for pair in value:
            _add(builder, *pair)
        builder.close()
    else:
        builder.add(name, str(value).replace(":", ""))


def read(text: str, notes: Notes) -> Iterator[Message]:
    places = (found.end() for found in _PACKET.finditer(text))
    start = next(places, max(text.find("{"), 0))
    while start < len(text):
        end = next(places, len(text))
        if wireshark.MARKER.search(text, start, end):
            builder = Builder()
            try:
                _add(builder, "", _DECODER.raw_decode(text[start:end])[0])
                yield from wireshark.messages(wireshark.unwrap_items(builder.root), notes)
            except json.JSONDecodeError as error:
                if end < len(text):
                    raise ValueError(f"line {line_of(text, start + error.pos)}: not valid JSON"
                                     ) from None
                notes.add(f"the packet at line {line_of(text, start)} is cut short, and is left "
                          "out")
            except RecursionError:
                raise ValueError(f"line {line_of(text, start)}: a message is nested deeper than "
                                 f"the limit of {MAX_DEPTH}") from None
        start = end
