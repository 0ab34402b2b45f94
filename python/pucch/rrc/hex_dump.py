# SPDX-License-Identifier: GPL-3.0-or-later
"""Encoded messages as hexadecimal text, and one as a binary file.

A line is a message. Before its octets it may have the phone's number, the standard and the type.
A message may also go on over several lines, as in a C array or a dump with offsets.
"""

from __future__ import annotations

import dataclasses
import re
from typing import Iterator

from . import encoded
from .message import Message, Notes, parts_of

_LINE = re.compile(r"[^\n]+")
_COMMENT = re.compile(r"#|//")
_SEPARATORS = re.compile(r"""'H\b|0x|\\x|[\s,;:=(){}\[\]'"]""", re.IGNORECASE)
_DIGITS = re.compile(r"[0-9a-fA-F]+")
# An offset, up to 16 octets, and perhaps the same as characters.
_DUMP = re.compile(r"\s*([0-9a-fA-F]{4,8}):?\s+((?:[0-9a-fA-F]{2}(?: {1,2}|$)){1,16})")
_MOST_LINES = 100_000


@dataclasses.dataclass
class _Entry:
    line: int
    digits: str
    types: tuple[str, ...]
    phone: str | None = None

    @property
    def message(self) -> encoded.Encoded:
        if len(self.digits) % 2:
            raise ValueError(f"line {self.line}: an odd number of hexadecimal digits")
        return bytes.fromhex(self.digits), self.types


def _types_named(labels: list[str], types: tuple[str, ...]) -> tuple[str, ...]:
    words = {label.lower().replace("_", "-").removesuffix("-message") for label in labels}
    known = tuple(encoded.TYPES)
    if not words & {"nr", "lte"} and not any(
            words & {name.lower(), name.lower().partition("-")[2]} for name in known):
        return types
    if words & {"nr", "lte"}:
        known = tuple(name for name in known if name.partition("-")[0] in words)
    named = tuple(name for name in known
                  if words & {name.lower(), name.lower().partition("-")[2]})
    if not named and any(re.search("^ul-|^pcch|bch$", word) for word in words):
        return ()  # A channel that configures nothing
    # In "BCCH-DL-SCH SIB1", the channel is the type.
    return tuple(name for name in named if "CH" in name) or named or known


def _entries(text: str, types: tuple[str, ...]) -> list[_Entry]:
    entries: list[_Entry] = []
    goes_on, line, place = False, 1, 0
    for count, found in enumerate(_LINE.finditer(text)):
        if count > _MOST_LINES or len(found[0]) > 8 * encoded.MAX_BYTES:
            raise ValueError("it has no RRC message in a known form, and is too long for hex")
        line, place = line + text.count("\n", place, found.start()), found.start()
        content = _COMMENT.split(found[0], 1)[0].rstrip()
        dump = _DUMP.match(content)
        if dump and entries and 2 * int(dump[1], 16) == len(entries[-1].digits):
            content, goes_on = dump[2], True
        elif dump and not int(dump[1], 16):
            content = dump[2]
        words = _SEPARATORS.sub(" ", content).split()
        n_labels = max((index + 1 for index, word in enumerate(words)
                        if not _DIGITS.fullmatch(word)), default=0)
        labels, digits = words[:n_labels], "".join(words[n_labels:])
        if not digits:
            continue
        if goes_on and not labels and len(entries[-1].digits) <= 2 * encoded.MAX_BYTES:
            entries[-1].digits += digits
        else:
            is_numbered = len(labels) > 1 and labels[0].isdecimal() and len(labels[0]) < 9
            entries.append(_Entry(line, digits, _types_named(labels, types),
                                  f"ue {int(labels[0])}" if is_numbered else None))
        goes_on = content.endswith(",")
    return [entry for entry in entries if entry.types and len(entry.digits) >= 6]


def _is_wrapped(entries: list[_Entry]) -> bool:
    """Whether the lines look like one message that was broken at a fixed width."""
    widths = [len(entry.digits) for entry in entries]
    return (len(widths) > 1 and len(set(widths[:-1])) == 1 and widths[-1] <= widths[0]
            and sum(widths) <= 2 * encoded.MAX_BYTES)


def read(text: str, types: tuple[str, ...], notes: Notes) -> Iterator[Message]:
    entries = _entries(text, types)
    if not entries:
        return
    if _is_wrapped(entries):
        whole = dataclasses.replace(entries[0], digits="".join(each.digits for each in entries))
        first, tree = encoded.decode([entries[0].message, whole.message])
        if tree and list(parts_of(tree)) != list(parts_of(first)):
            yield Message(tree)
            return
    trees = encoded.decode([entry.message for entry in entries])
    unread = [str(entry.line) for entry, tree in zip(entries, trees) if not tree]
    if unread:
        notes.add(f"no configuration is decoded from line {', '.join(unread[:10])}"
                  + " and more" * (len(unread) > 10) + ": if there is one, give its type with "
                  "--message")
    # Any three octets decode as LTE's MIB, and NR's is as long.
    has_lte = any(part.standard == "lte" and not part.tree["dl-Bandwidth"]
                  for tree in trees for part in parts_of(tree))
    for entry, tree in zip(entries, trees):
        if tree and (has_lte or len(entry.digits) > 6 or len(entry.types) == 1):
            yield Message(tree, entry.phone)


def read_binary(data: bytes, types: tuple[str, ...]) -> Iterator[Message]:
    if len(data) <= encoded.MAX_BYTES and (tree := encoded.decode([(data, types)])[0]):
        yield Message(tree)
