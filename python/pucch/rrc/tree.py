# SPDX-License-Identifier: GPL-3.0-or-later
"""The one tree that every form of an RRC message is read into.

A node has a name, and text or children. A SEQUENCE's children are its fields, a list's are its
items under any name, and a CHOICE has one. Forms differ in how they spell names, enumerations, bit
strings and `setup`, and the methods here take all spellings. No error quotes the input.
"""

from __future__ import annotations

import dataclasses
import re
from typing import Iterable, Iterator, Sequence

MAX_DEPTH = 200  # Wireshark nests an RRC message in F1AP some 70 levels deep
MAX_VALUES = 500_000  # In one message

_INTEGER = re.compile(r"-?[0-9]{1,12}|0x[0-9a-f]{1,8}")
_RELEASE = re.compile(r"-(?:r[0-9]{1,2}|v[0-9][0-9a-z]{2,3})$")


def spelling(name: str) -> str:
    return name.lower().replace("_", "-")


def stem(name: str) -> str:
    """Without the release that added it: tm9-v1020 is tm9."""
    return _RELEASE.sub("", name)


@dataclasses.dataclass
class Node:
    """A field that is absent is ABSENT, which is false and has no children."""

    __slots__ = ("name", "text", "children")
    name: str
    text: str
    children: list[Node]

    def __bool__(self) -> bool:
        return self is not ABSENT

    def __getitem__(self, name: str) -> Node:
        name = spelling(name)
        return next((child for child in self.children if child.name == name), ABSENT)

    def walk(self) -> Iterator[Node]:
        stack = [self]
        while stack:
            yield (top := stack.pop())
            stack.extend(reversed(top.children))

    def find(self, name: str) -> Node:
        """The first of this name at any depth."""
        name = spelling(name)
        return next((found for found in self.walk() if found.name == name), ABSENT)

    def of_any_release(self, name: str) -> Node:
        name = spelling(name)
        return next((child for child in self.children if stem(child.name) == name), ABSENT)

    def changed(self, **fields: Node) -> Node:
        """A copy with these fields in place of its own. ABSENT removes one."""
        new = {spelling(name): field for name, field in fields.items()}
        return Node(self.name, "", [child for child in self.children if child.name not in new] + [
            Node(name, field.text, field.children) for name, field in new.items() if field])

    def setup(self) -> Node:
        """What a SetupRelease sets up, or ABSENT. srsRAN prints neither of the two words."""
        if self["release"] or not self.children:
            return ABSENT
        return self["setup"] or self[""] or self

    def choice(self, options: Iterable[str]) -> tuple[str, Node]:
        """The option that a CHOICE took and its value, or ("", ABSENT)."""
        spelt = {spelling(option): option for option in options}
        for child in self.children or [node(self.text)]:
            if option := spelt.get(child.name) or spelt.get(stem(child.name)):
                return option, child
        return "", ABSENT

    def integer(self, name: str, low: int, high: int, default: int | None = None) -> int:
        if not self[name] and default is not None:
            return default
        return self._required(name).as_integer(name, low, high)

    def integers(self, name: str, low: int, high: int, most: int) -> list[int]:
        return [item.as_integer(name, low, high) for item in self.items(name, most)]

    def items(self, name: str, most: int) -> list[Node]:
        if len(self[name].children) > most:
            raise ValueError(f"{name} has more than the standard's {most} entries")
        return self[name].children

    def as_integer(self, name: str, low: int, high: int) -> int:
        if _INTEGER.fullmatch(self.text):
            if low <= (value := int(self.text, 16 if "x" in self.text else 10)) <= high:
                return value
        raise ValueError(f"{name} is not a whole number from {low} to {high}")

    def word(self, name: str, words: Sequence[str], default: str | None = None) -> str:
        """An ENUMERATED. `words` has the standard's order, as Wireshark's JSON gives the index."""
        if not self[name] and default is not None:
            return default
        field = self._required(name)
        indexed = {str(index): word for index, word in enumerate(words)}
        if word := indexed.get(field.text) or field.choice(words)[0] or node(
                "", field.text).choice(words)[0]:
            return word
        raise ValueError(f"{name} is none of {', '.join(words)}")

    def number(self, name: str, prefix: str, numbers: Sequence[int],
               default: int | None = None) -> int:
        """An ENUMERATED such as {n2, n4, n8}."""
        if not self[name] and default is not None:
            return default
        return int(self.word(name, [f"{prefix}{number}" for number in numbers])[len(prefix):])

    def boolean(self, name: str) -> bool:
        return self.word(name, ["false", "true"], "false") == "true"

    def bits(self, name: str, count: int) -> int:
        """A BIT STRING, in binary or in hexadecimal digits that are padded at the end."""
        text = self._required(name).text
        if len(text) == count and not text.strip("01"):
            return int(text, 2)
        if count <= 4 * len(text) < count + 8 and not text.strip("0123456789abcdef"):
            return int(text, 16) >> (4 * len(text) - count)
        raise ValueError(f"{name} is not a string of {count} bits")

    def _required(self, name: str) -> Node:
        if not self[name]:
            raise ValueError(f"a message lacks {name}, which the standard requires")
        return self[name]


ABSENT = Node("", "", [])


def node(name: str, text: object = "", children: Iterable[Node] = ()) -> Node:
    return Node(spelling(name), str(text).lower(), list(children))


def branch(name: str, *children: Node) -> Node:
    return node(name, "", children)


class Builder:
    """Builds one message from the top down, within the limits."""

    def __init__(self) -> None:
        self.root = node("")
        self._open = [self.root]
        self._count = 0

    @property
    def depth(self) -> int:
        return len(self._open) - 1

    @property
    def top(self) -> Node:
        return self._open[-1]

    def add(self, name: str, text: str = "") -> Node:
        self._count += 1
        if self._count > MAX_VALUES:
            raise ValueError(f"a message has more than the limit of {MAX_VALUES} values")
        self.top.children.append(child := Node(spelling(name), text.lower(), []))
        return child

    def open(self, name: str, text: str = "") -> None:
        self.enter(self.add(name, text))

    def enter(self, child: Node) -> None:
        if self.depth >= MAX_DEPTH:
            raise ValueError(f"a message is nested deeper than the limit of {MAX_DEPTH}")
        self._open.append(child)

    def close(self) -> None:
        if not self.depth:
            raise ValueError("a message closes more than it opened")
        self._open.pop()
