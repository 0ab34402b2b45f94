# SPDX-License-Identifier: GPL-3.0-or-later
"""The logs of srsRAN 4G, srsRAN Project and OCUDU, and plain JSON (X.697).

srsRAN's text is not quite JSON: it leaves out `setup`, and every option of a CHOICE that is NULL.
"""

from __future__ import annotations

import heapq
import re
from typing import Iterator

from . import braces
from .message import Message, Notes
from .tree import Builder, Node

_OPENING = re.compile(r'\{\s*"')
_TOKEN = re.compile(r'"([^"\n]*)"(\s*:)?|([{\[])|([}\]])|([\w.-]+)')
_PHONE = re.compile(r"# *ue +([0-9]{1,9})\b", re.IGNORECASE)
_RNTI = re.compile(r"rnti=0x([0-9a-fA-F]{1,4})\b")
_ANNOUNCEMENT = re.compile(r"\([0-9]{1,6} B\)")  # Of the message whose "Content:" follows
_SIB1_OF_CELL = re.compile(r"SIB1 cell=([0-9]{1,4})")
_LINE_LENGTH = 300  # Enough for an entry's first line
_HIGHEST_C_RNTI = 0xFFF3

# A phone's lines about its serving cell.
_SERVING = [("lte", re.compile(r"MIB Decoded: +Mode=(?P<mode>[FT])DD, PCI=(?P<id>[0-9]{1,3}), "
                               r"PRB=(?P<n_prb>[0-9]{1,3}), Ports=(?P<ports>[124])")),
            ("lte", re.compile(r"Found Cell: +Mode=(?P<mode>[FT])DD, PCI=(?P<id>[0-9]{1,3}), "
                               r"PRB=(?P<n_prb>[0-9]{1,3}), Ports=(?P<ports>[124])")),
            ("lte", re.compile(r"new serving cell EARFCN=[0-9]{1,6} PCI=(?P<id>[0-9]{1,3})")),
            ("lte", re.compile(r"serving cell:? \{[^\n}]{0,40}pci: (?P<id>[0-9]{1,3}), dl_e")),
            ("nr", re.compile(r"serving cell:? \{[^\n}]{0,40}pci: (?P<id>[0-9]{1,4}), dl_a")),
            ("nr", re.compile(r"Cell search found ARFCN=[0-9]{1,7} PCI=(?P<id>[0-9]{1,4})")),
            ("nr", re.compile(r"new PHY configuration ARFCN=[0-9]{1,7}, PCI=(?P<id>[0-9]{1,4})"))]
_ACCESS = re.compile(r"Random Access Complete\. +c-rnti=0x([0-9a-fA-F]{1,4})\b")
# A base station's lines about its cells.
_OWN_CELL = {"lte": re.compile(r"pci=([0-9]{1,3}), preamble="),
             "nr": re.compile(r"pci=([0-9]{1,4})(?:, nr_dl_arfcn=|, bw=| t=| metrics|:| rnti=)")}


def parse(text: str) -> Node:
    builder, name = Builder(), ""
    for found in _TOKEN.finditer(text):
        quoted, colon, opening, closing, bare = found.groups()
        if colon:
            name = quoted
            continue
        if opening:
            builder.open(name)
        elif closing:
            builder.close()
        else:
            builder.add(name, quoted or bare or "")
        name = ""
    return builder.root


def _line_before(text: str, place: int) -> str:
    return text[max(place - _LINE_LENGTH, 0):place].rpartition("\n")[2]


def _heading(before: str) -> str:
    """The line of the log that announces the message after this text."""
    before = before.rstrip("[ \t\n")
    line = _line_before(before, len(before))
    if line.endswith("Content:"):
        places = [found.start() for found in _ANNOUNCEMENT.finditer(before)]
        return _line_before(before, places[-1]) if places else ""
    return line


def _messages(text: str, notes: Notes) -> Iterator[tuple[int, Message]]:
    first_cell = None
    for place, before, tree in braces.blocks(text, _OPENING, parse, notes):
        message, heading = Message(tree), _heading(before)
        if cell := _SIB1_OF_CELL.search(heading):
            first_cell = first_cell or cell[1]
            if cell[1] != first_cell:
                notes.add("the log has several cells: all phones are taken to be in the first")
                continue
        if (rnti := _RNTI.search(heading)) and 0 < int(rnti[1], 16) <= _HIGHEST_C_RNTI:
            message.rnti, message.is_sent = int(rnti[1], 16), True
            message.phone = f"rnti {message.rnti}"
        yield place, message


def _serving_cells(text: str, standard: str,
                   pattern: re.Pattern[str]) -> Iterator[tuple[int, Message]]:
    for found in pattern.finditer(text):
        message = Message(standard=standard, cell_id=int(found["id"]))
        if "mode" in pattern.groupindex:
            message.facts = {"is_tdd": found["mode"] == "T", "n_prb": int(found["n_prb"]),
                             "ports": int(found["ports"])}
        yield found.start(), message


def _accesses(text: str) -> Iterator[tuple[int, Message]]:
    for found in _ACCESS.finditer(text):
        line = _line_before(text, found.start())
        if "[" in line:  # The console's line does not say which standard it is about
            yield found.start(), Message(standard="nr" if "-NR" in line else "lte",
                                         rnti=int(found[1], 16))


def read(text: str, notes: Notes) -> Iterator[Message]:
    for standard, pattern in _OWN_CELL.items():
        if len(cell_ids := {found[1] for found in pattern.finditer(text)}) == 1:
            yield Message(standard=standard, cell_id=int(cell_ids.pop()))
    # A phone's own log is about one phone, though each connection gives it a new RNTI.
    first_access = _ACCESS.search(text)
    phone = f"first rnti {first_access[1]}" if first_access else None
    labels = ((found.start(), Message(phone=f"ue {int(found[1])}"))
              for found in _PHONE.finditer(text))
    for _, message in heapq.merge(
            labels, _messages(text, notes), _accesses(text),
            *(_serving_cells(text, *line) for line in _SERVING), key=lambda event: event[0]):
        if message.tree or message.standard:
            message.phone = message.phone or phone
            yield message
        else:
            phone = message.phone
