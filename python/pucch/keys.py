# SPDX-License-Identifier: GPL-3.0-or-later
"""The configuration keys, as keys.csv describes them for help() and for the manual's tables."""

from __future__ import annotations

import csv
import os
from typing import NamedTuple

#: For each class that takes keys, the groups of keys.csv that hold them.
GROUPS_OF_CLASS = {
    "Carrier": ["carrier", "tdd"],
    "Resource": ["nr", "lte", "resource"],
    "Channel": ["channel", "impairments"],
    "Uci": ["uci"],
    "UciSize": ["uci"],
    "PucchConfig": ["phone"],
    "Dci": ["dci"],
}


class Key(NamedTuple):
    """A row of keys.csv. In the last four columns, "; " separates alternatives."""

    group: str
    name: str  # "tdd.period_ms" is the key period_ms of the mapping tdd
    values: str
    default: str
    formats: str  # Those that read it, unless all do
    meaning: str
    rrc: str
    symbol: str  # With _{subscripts} and ^{superscripts}
    clause: str
    matlab: str

    @property
    def description(self) -> str:
        if not self.formats:
            return self.meaning
        noun = "formats" if " " in self.formats else "format"
        return f"{self.meaning} It applies to {noun} {self.formats}."


def read_keys() -> dict[str, list[Key]]:
    """The keys of each group, in the file's order."""
    groups: dict[str, list[Key]] = {}
    with open(os.path.join(os.path.dirname(__file__), "keys.csv"), encoding="utf-8") as file:
        for row in csv.DictReader(file):
            groups.setdefault(row["group"], []).append(Key(**row))
    return groups
