# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a scenario's keys as tidy YAML, with a line for each resource."""

from __future__ import annotations

import json
import re
import textwrap
from typing import Any, Sequence

from ..tables import printable
from .draft import Keys

_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_NOT_TEXT_IN_YAML = {"null", "true", "false", "yes", "no", "on", "off", "y", "n"}
_COMMENTS = {
    "nr": {"center_frequency_hz": "From the uplink's point A",
           "bwp_start_prb": "The active uplink bandwidth part",
           "common": "For HARQ-ACK before the resources below apply",
           "resources": "By RRC's id. PRBs count from the bandwidth part",
           "resource_sets": "Each in the order of the DCI's resource indicator",
           "csi": "Highest priority first",
           "max_harq_ack": "An upper bound. A lower one shortens the search"},
    "lte": {"common": "HARQ-ACK goes on n1_pucch_an plus the DCI's first CCE",
            "sr": "A resource is an n_pucch",
            "csi": "Highest priority first",
            "max_harq_ack": "The transmission mode has one codeword"},
}


def _text(text: str) -> str:
    if _PLAIN.fullmatch(text) and text.lower() not in _NOT_TEXT_IN_YAML:
        return text
    return '"' + "".join(c if c.isprintable() and c not in '"\\' else
                         "\\" + c if c in '"\\' else f"\\U{ord(c):08x}" for c in text) + '"'


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_inline(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return _text(value) if isinstance(value, str) else json.dumps(value)


def _lines(keys: Keys, comments: dict[str, str]) -> list[str]:
    lines = []
    for key, value in keys.items():
        comment = f"  # {comments[key]}" if key in comments else ""
        if key == "resources":
            lines += [f"{key}:{comment}",
                      *(f"  {number}: {_inline(inner)}" for number, inner in value.items())]
        elif key in ("resource_sets", "sr", "csi"):
            lines += [f"{key}:{comment}", *(f"  - {_inline(inner)}" for inner in value)]
        elif key == "common":
            lines += [comment.strip(), f"{key}: {_inline(value)}"]
        else:
            lines.append(f"{key}: {f'0x{value:04x}' if key == 'rnti' else _inline(value)}{comment}")
    return lines


def _comment(text: str) -> list[str]:
    return textwrap.wrap(printable(text), 100, initial_indent="# ", subsequent_indent="#   ",
                         break_on_hyphens=False)


def to_yaml(scenario: Keys, sources: Sequence[str], warnings: Sequence[str]) -> str:
    comments = _COMMENTS[scenario["carrier"]["standard"]]
    lines = _comment(f"Written by 'pucch import' from {', '.join(sources)}.")
    for warning in warnings:
        lines += _comment(f"Warning: {warning}.")
    lines += ["carrier:", *("  " + line for line in _lines(scenario["carrier"], comments)),
              "users:"]
    for user in scenario["users"]:
        lines += [("    " if index else "  - ") + line
                  for index, line in enumerate(_lines(user, comments))]
    return "\n".join(lines) + "\n"
