# SPDX-License-Identifier: GPL-3.0-or-later
"""ASN.1 value notation (X.680), as Amarisoft's logs and Qualcomm's tools print it."""

from __future__ import annotations

import dataclasses
import re
from typing import Iterator

from . import amarisoft, braces
from .message import Message, Notes
from .tree import Builder, Node

# A block may be a field that was cut from a message, so the names before it belong to it.
_OPENING = re.compile(r"(?<![\w-])pucch-Config\s{1,200}(?:setup\s{0,9}:\s{0,200})?\{|\{")
_TOKEN = re.compile(r"(?m:--.*?(?:--|$)|/\*.*?(?:\*/|$))"  # A comment
                    r"""|('[^']*'[BH]?|"[^"]*"|-?\w+(?:[-.]\w+){0,20})|([{},])""")
_QUALCOMM_CELL = re.compile(r"Physical Cell ID *= *([0-9]{1,4})\b", re.IGNORECASE)


def _scalar(token: str) -> str:
    return "".join(token.rstrip("BH").strip("'").split()) if token[0] == "'" else token


def parse(text: str) -> Node:
    """An element is words and then a value: `a b : c : 1` is a with b with c, which is 1."""
    builder = Builder()
    words: list[str] = []
    opened: list[int] = []  # For each open brace, how many nodes it closes

    def open_all(names: list[str]) -> int:
        for name in names or [""]:
            builder.open(name)
        return len(names) or 1

    for found in _TOKEN.finditer(text):
        value, token = found.groups()
        if token == "{":
            opened.append(open_all([word for word in words if word[0].islower()]))
            words = []
        elif token:
            if words:
                count = open_all(words[:-1])
                builder.top.text = "" if words[-1] == "NULL" else _scalar(words[-1]).lower()
                for _ in range(count):
                    builder.close()
            words = []
            for _ in range(opened.pop() if token == "}" and opened else 0):
                builder.close()
        elif value:
            if words and not words[-1][0].isalpha():
                raise ValueError("a value is not followed by a comma")
            words.append(value)
    return builder.root


def read(text: str, notes: Notes) -> Iterator[Message]:
    log = amarisoft.Log(text)
    yield from log.header_messages()
    for _, before, tree in braces.blocks(text, _OPENING, parse, notes):
        cell_ids = _QUALCOMM_CELL.findall(before)
        yield dataclasses.replace(
            Message(cell_id=int(cell_ids[-1])) if cell_ids else log.context(before), tree=tree)
