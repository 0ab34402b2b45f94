# SPDX-License-Identifier: GPL-3.0-or-later
"""What a reader hands on: a message's tree, what the log says of it, and its parts that count."""

from __future__ import annotations

import dataclasses
import re
from typing import Iterator

from .tree import ABSENT, Node, branch

#: Text that has none of these names is skipped without being parsed.
MARKERS = ("servingCellConfigCommon|spCellConfig|cellGroupId|masterCellGroup|secondaryCellGroup|"
           "SecondaryCellGroupConfig|rrcReestablishment|pucch-Config|nr-Config|dl-Bandwidth|"
           "freqBandIndicator|radioResourceConfigCommon|radioResourceConfigDedicated|"
           "mobilityControlInfo|sCellToAddModList|sCellToReleaseList").replace("-", "[-_]")
MARKER = re.compile(MARKERS)

#: OCTET STRINGs that hold another message, and its type.
CONTAINERS = {"mastercellgroup": "nr-CellGroupConfig", "secondarycellgroup": "nr-CellGroupConfig",
              "nr-secondarycellgroupconfig-r15": "nr-RRCReconfiguration"}

# These hold a configuration that is past or only a candidate, or capabilities with like names.
_NOT_IN_FORCE = {"sourceconfig", "sourceconfigscg", "as-config", "conditionalreconfiguration-r16",
                 "ltm-config-r18", "uecapabilityinformation", "ue-capabilityrat-containerlist",
                 "measconfig", "handoverpreparationinformation"}
_LTE_DEDICATED = {"rrcconnectionsetup-r8": "setup", "rrcconnectionreestablishment-r8": "setup",
                  "rrcconnectionreconfiguration-r8": "dedicated",
                  "rrcconnectionresume-r13": "dedicated"}


@dataclasses.dataclass(frozen=True)
class Part:
    """`kind` is `broadcast` or `dedicated`; `setup` starts a connection, and `reset` makes the next
    dedicated part stand alone."""

    standard: str
    kind: str
    tree: Node


@dataclasses.dataclass
class Message:
    """One without a tree only passes on what a line of the log says, and needs `standard`."""

    tree: Node = dataclasses.field(default_factory=lambda: ABSENT)
    #: Whatever tells the log's phones apart. None is the phone of the message before.
    phone: str | None = None
    rnti: int | None = None
    cell_id: int | None = None
    standard: str | None = None
    #: Of the cell: any of n_prb, scs_khz, ports and is_tdd.
    facts: dict[str, int] = dataclasses.field(default_factory=dict)
    #: Whether it is known to be from a base station's log.
    is_sent: bool = False


class Notes(list[str]):
    """Warnings, each once."""

    def add(self, text: str) -> None:
        if text not in self:
            self.append(text)


def is_closed(field: Node) -> bool:
    """A container whose content the log gives only as octets."""
    return field.name in CONTAINERS and not field.children


def parts_of(tree: Node) -> Iterator[Part]:
    """In their order. A part is known by its fields, since logs often leave out its type."""
    names = {child.name for child in tree.children}
    if tree.name in _NOT_IN_FORCE:
        return
    if names & {"cellgroupid", "spcellconfig"} and "cellgroupconfig" not in names:
        yield Part("nr", "dedicated", tree)
        return
    if "servingcellconfigcommon" in names:
        yield Part("nr", "broadcast", tree["servingCellConfigCommon"])
        return
    if "uplinkconfigcommon" in names:  # This and the next were cut from a message
        yield Part("nr", "broadcast", tree)
        return
    if "pucch-config" in names:
        yield Part("nr", "dedicated", branch("", branch("spCellConfig", branch(
            "spCellConfigDedicated", branch("uplinkConfig", Node("initialuplinkbwp", "",
                                                                 tree.children))))))
        return
    if is_closed(tree):
        yield Part("nr", "closed", tree)
    elif tree.name == "rrcsetup" and "criticalextensions" not in names:
        yield Part("nr", "setup", tree)
    elif tree.name == "rrcreestablishment" or "fullconfig" in names or (
            tree.name == "nr-config-r15" and (
                not tree.setup() or tree.setup().boolean("endc-ReleaseAndAdd-r15"))):
        yield Part("nr", "reset", tree)
    elif tree.name in _LTE_DEDICATED or names & {"radioresourceconfigdedicated",
                                                 "mobilitycontrolinfo"}:
        yield Part("lte", _LTE_DEDICATED.get(tree.name, "dedicated"), tree)
        yield from parts_of(tree.find("nr-Config-r15"))
        return
    elif ("radioresourceconfigcommon" in names or {"dl-bandwidth", "phich-config"} <= names
          or {"freqbandindicator", "cellaccessrelatedinfo"} <= names):
        yield Part("lte", "broadcast", tree)
        return
    for child in tree.children:
        yield from parts_of(child)


def has_parts(tree: Node) -> bool:
    return next(parts_of(tree), None) is not None
