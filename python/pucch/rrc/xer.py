# SPDX-License-Identifier: GPL-3.0-or-later
"""XER (X.693), as asn1c prints it into the logs of OpenAirInterface and the O-RAN SC DU.

Only tags and the text between them are read, so there are no entities to expand.
"""

from __future__ import annotations

import re
from typing import Iterator

from .braces import line_of
from .message import MARKER, MARKERS, Message, Notes
from .tree import Builder, Node, spelling

_ROOT = re.compile(r"<((?:BCCH|DL|UL)[-_][\w-]{1,20}Message|CellGroupConfig\w{0,9}|SIB1|"
                   r"RRC\w{1,40}|SystemInformation\w{0,20}|MasterInformationBlock|PUCCH-Config|"
                   r"ServingCellConfigCommon\w{0,3}|"
                   rf"HandoverPreparationInformation|{MARKERS})(?:\s[^<>]{{0,200}})?>")
_TAG = re.compile(r"<(/?)([A-Za-z][\w.-]{0,99})(?:\s[^<>]{0,200}?)?(/?)>([^<]*)")


def parse(text: str) -> Node:
    builder = Builder()
    for found in _TAG.finditer(text):
        closes, name, is_empty, content = found.groups()
        if closes:
            if builder.top.name != spelling(name):
                raise ValueError("the XML's tags do not match")
            builder.close()
        elif is_empty:
            builder.add(name)
        else:
            builder.open(name, "".join(content.split()))
    if builder.depth:
        raise ValueError("the XML's tags do not match")
    return builder.root


def read(text: str, notes: Notes) -> Iterator[Message]:
    if "<!ENTITY" in text:
        raise ValueError("XML entities are not allowed")
    end = 0
    while root := _ROOT.search(text, end):
        end = text.find(f"</{root[1]}>", root.end())
        if end < 0:
            notes.add(f"the message at line {line_of(text, root.start())} is cut short: it and "
                      "all after it are left out")
            return
        end += len(root[1]) + 3
        if MARKER.search(text, root.start(), end) or root[1] == "PUCCH-Config":
            try:
                tree = parse(text[root.start():end])
            except ValueError as error:
                raise ValueError(f"line {line_of(text, root.start())}: {error}") from None
            yield Message(tree)
