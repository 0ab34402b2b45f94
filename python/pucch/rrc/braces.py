# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the messages in a log that writes them between braces, in time linear in its length."""

from __future__ import annotations

import re
from typing import Callable, Iterator

from .message import MARKER, Notes
from .tree import Node

# A line that starts with the time is the log's next entry.
_BRACE = re.compile(r"[{}]|\n(?:[0-9-]{10}[T ]|[0-9]{4} \w{3} [ 0-9]{2}  ?)?[0-9]{2}:[0-9]{2}:")


def line_of(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1


def _end_of(text: str, start: int) -> tuple[int, bool]:
    """Where the block ends, and whether it is whole."""
    depth = 0
    for found in _BRACE.finditer(text, start):
        if found[0] not in "{}":
            return found.start(), False
        depth += 1 if found[0] == "{" else -1
        if depth <= 0:
            return found.end(), True
    return len(text), False


def blocks(text: str, opening: re.Pattern[str], parse: Callable[[str], Node],
           notes: Notes) -> Iterator[tuple[int, str, Node]]:
    """The place, the text since the block before, and the tree of each block that may count."""
    end, has_warned = 0, False
    while found := opening.search(text, end):
        before, start = end, found.start()
        end, is_whole = _end_of(text, start)
        if not MARKER.search(text, start, end):
            continue
        if is_whole:
            try:
                yield start, text[before:start], parse(text[start:end])
            except ValueError as error:
                raise ValueError(f"line {line_of(text, start)}: {error}") from None
        elif not has_warned:
            has_warned = True
            notes.add(f"the message at line {line_of(text, start)} is cut short, and is left out")
