# SPDX-License-Identifier: GPL-3.0-or-later
"""Amends an NR phone's CellGroupConfig with a later one, which gives only the changes.

TS 38.331 6.1.2: an absent field of "Need M" keeps its value, and one of "Need R" or "Need S" loses
it. A ToReleaseList and a ToAddModList change a list entry by entry. Only the fields below are kept.
"""

from __future__ import annotations

import dataclasses

from .tree import ABSENT, Node, node, spelling


@dataclasses.dataclass(frozen=True)
class _Rule:
    #: The fields that are amended one by one. With None, the new value replaces the old.
    fields: dict[str, _Rule] | None = None
    #: Of a ToAddModList, the field that names an entry.
    key: str = ""
    #: Of such a list, another one that extends its entries in the same order.
    extension: str = ""
    is_setup_release: bool = False
    is_kept_if_absent: bool = True


_VALUE = _Rule()
_NEED_R = _Rule(is_kept_if_absent=False)
_SETUP = _Rule(is_setup_release=True)
_MOST_ENTRIES = 256  # Above that of every list here

#: The fields of PUCCH-Config from Release 16 on that are left out, and what they bring.
LATER_FIELDS = {
    "dl-DataToUL-ACK-r16": "other HARQ-ACK delays",
    "dl-DataToUL-ACK-r17": "other HARQ-ACK delays",
    "dl-DataToUL-ACK-v1700": "other HARQ-ACK delays",
    "dl-DataToUL-ACK-DCI-1-2-r16": "HARQ-ACK delays for DCI 1_2",
    "sps-PUCCH-AN-List-r16": "resources for semi-persistent scheduling",
    "schedulingRequestResourceToAddModListExt-v1610": "priorities of SRs",
    "format2Ext-r17": "a code rate for a second priority",
    "format3Ext-r17": "a code rate for a second priority",
    "format4Ext-r17": "a code rate for a second priority",
}
_PUCCH = {
    "resourceSetToAddModList": _Rule(key="pucch-ResourceSetId"),
    "resourceToAddModList": _Rule(key="pucch-ResourceId",
                                  extension="resourceToAddModListExt-v1610"),
    **{f"format{number}": _SETUP for number in range(1, 5)},
    "schedulingRequestResourceToAddModList": _Rule(
        {"periodicityAndOffset": _VALUE, "resource": _VALUE}, key="schedulingRequestResourceId"),
    "multi-CSI-PUCCH-ResourceList": _VALUE,
    "dl-DataToUL-ACK": _VALUE,
    "subslotLengthForPUCCH-r16": _NEED_R,
    "dmrs-UplinkTransformPrecodingPUCCH-r16": _NEED_R,
    **dict.fromkeys(["format0-r17", "dmrs-BundlingPUCCH-Config-r17", *LATER_FIELDS], _SETUP),
}
_UPLINK_BWP = _Rule({
    "pucch-Config": _Rule(_PUCCH, is_setup_release=True),
    "pusch-Config": _Rule({"dataScramblingIdentityPUSCH": _NEED_R,
                           "dmrs-UplinkForPUSCH-MappingTypeA": _SETUP,
                           "dmrs-UplinkForPUSCH-MappingTypeB": _SETUP}, is_setup_release=True),
    "pucch-ConfigurationList-r16": _SETUP,
    "useInterlacePUCCH-PUSCH-r16": _NEED_R,
})
_DOWNLINK_BWP = _Rule({
    "pdsch-Config": _Rule({"maxNrofCodeWordsScheduledByDCI": _NEED_R}, is_setup_release=True),
    "sps-Config": _SETUP,
})
COMMON_BWP = _Rule({"genericParameters": _VALUE, "pucch-ConfigCommon": _SETUP,
                    "useInterlacePUCCH-PUSCH-r16": _NEED_R})
_SERVING_CELL = _Rule({
    "tdd-UL-DL-ConfigurationDedicated": _VALUE,
    "initialDownlinkBWP": _DOWNLINK_BWP,
    "downlinkBWP-ToAddModList": _Rule({"bwp-Dedicated": _DOWNLINK_BWP}, key="bwp-Id"),
    "uplinkConfig": _Rule({
        "initialUplinkBWP": _UPLINK_BWP,
        "uplinkBWP-ToAddModList": _Rule({"bwp-Common": COMMON_BWP, "bwp-Dedicated": _UPLINK_BWP},
                                        key="bwp-Id"),
        "firstActiveUplinkBWP-Id": _VALUE}),
    "supplementaryUplink": _VALUE,
    "intraCellGuardBandsUL-List-r16": _NEED_R,
    "pdsch-ServingCellConfig": _Rule({"codeBlockGroupTransmission": _SETUP},
                                     is_setup_release=True),
    "csi-MeasConfig": _Rule({
        "nzp-CSI-RS-ResourceToAddModList": _Rule(key="nzp-CSI-RS-ResourceId"),
        "nzp-CSI-RS-ResourceSetToAddModList": _Rule(key="nzp-CSI-ResourceSetId"),
        "csi-SSB-ResourceSetToAddModList": _Rule(key="csi-SSB-ResourceSetId"),
        "csi-ResourceConfigToAddModList": _Rule(key="csi-ResourceConfigId"),
        "csi-ReportConfigToAddModList": _Rule(key="reportConfigId")}, is_setup_release=True),
})
CELL_GROUP = _Rule({
    "physicalCellGroupConfig": _VALUE,
    "spCellConfig": _Rule({"servCellIndex": _VALUE, "spCellConfigDedicated": _SERVING_CELL}),
    "sCellToAddModList": _Rule({"sCellConfigCommon": _VALUE, "sCellConfigDedicated": _SERVING_CELL},
                               key="sCellIndex"),
})


def entries(amended: Node) -> dict[int, Node]:
    """Of a list that amend() has made, by their ids in ascending order."""
    return {int(entry.name): entry for entry in amended.children}


def _amend_list(old: Node, new: Node, name: str, rule: _Rule) -> Node:
    kept = entries(old)
    for number in new.integers(name.replace("ToAddMod", "ToRelease"), 0, _MOST_ENTRIES - 1,
                               _MOST_ENTRIES):
        kept.pop(number, None)
    extensions = iter(new.items(rule.extension, _MOST_ENTRIES) if rule.extension else [])
    for entry in new.items(name, _MOST_ENTRIES):
        entry = Node(entry.name, entry.text, entry.children + next(extensions, ABSENT).children)
        number = entry.integer(rule.key, 0, _MOST_ENTRIES - 1)
        kept[number] = Node(str(number), "", amend(kept.get(number, ABSENT), entry, rule).children)
    return node(name, "", (kept[number] for number in sorted(kept))) if kept else ABSENT


def amend(old: Node, new: Node, rule: _Rule) -> Node:
    """Changes neither. The result has no `setup` wrappers in the fields that the rule names."""
    if rule.fields is None:
        return new
    fields = []
    for name, inner in rule.fields.items():
        if inner.key:
            value = _amend_list(old[name], new, name, inner)
        elif not new[name]:
            value = old[name] if inner.is_kept_if_absent else ABSENT
        else:
            given = new[name].setup() if inner.is_setup_release else new[name]
            value = given and amend(old[name], given, inner)
        if value:
            fields.append(Node(spelling(name), value.text, value.children))
    return Node(new.name, "", fields)
