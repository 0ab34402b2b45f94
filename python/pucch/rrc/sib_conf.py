# SPDX-License-Identifier: GPL-3.0-or-later
"""srsENB's sib.conf, which is in libconfig's syntax. Its settings are put into a SIB2."""

from __future__ import annotations

import re
from typing import Iterator

from .message import Message, Notes
from .tree import Builder, Node, branch, node

_TOKEN = re.compile(r'(?:#|//)[^\n]*|/\*(?s:.*?)(?:\*/|\Z)|"([^"\n]*)"|([\w.+-]+)(\s*[=:])?|'
                    r"([{(\[])|([})\]])")


def parse(text: str) -> Node:
    builder, name = Builder(), ""
    for found in _TOKEN.finditer(text):
        quoted, word, assigns, opening, closing = found.groups()
        if assigns:
            name = word
        elif closing:
            builder.close()
        elif opening or word or quoted is not None:
            (builder.open if opening else builder.add)(name, quoted or word or "")
            name = ""
    return builder.root


def read(text: str, notes: Notes) -> Iterator[Message]:
    top = parse(text)
    pucch = top.find("pucch_cnfg")
    if not pucch:
        return
    common = branch(
        "radioResourceConfigCommon",
        branch("pucch-ConfigCommon",
               node("deltaPUCCH-Shift", f"ds{pucch.integer('delta_pucch_shift', 1, 3)}"),
               node("nRB-CQI", pucch.integer("n_rb_cqi", 0, 98)),
               node("nCS-AN", pucch.integer("n_cs_an", 0, 7)),
               node("n1PUCCH-AN", pucch.integer("n1_pucch_an", 0, 2047))),
        node("ul-CyclicPrefixLength", top.find("ul_cp_length").text or "len1"))
    if signals := top.find("ul_rs"):
        common.children.append(branch("pusch-ConfigCommon", branch(
            "ul-ReferenceSignalsPUSCH",
            node("groupHoppingEnabled", signals.boolean("group_hopping_enabled")))))
    yield Message(branch("", common))
