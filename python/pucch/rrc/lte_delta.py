# SPDX-License-Identifier: GPL-3.0-or-later
"""Amends an LTE cell's and phone's settings with a later message (TS 36.331 5.2.2 and 5.3.10).

A setting is kept under its name in Release 8, whichever release's field brought it.
"""

from __future__ import annotations

from .tree import ABSENT, Node, branch, node

MODES = [f"tm{number}" for number in range(1, 11)]
TWO_CODEWORDS = {"tm3", "tm4", "tm8", "tm9", "tm10"}

#: TS 36.331 9.2.4: a connection starts in mode 1 or 2, which report alike.
DEFAULTS = branch("", branch("antennaInfo", node("transmissionMode", "tm1")),
                  node("has-begun-in-log"))


def _given(fields: dict[str, Node]) -> dict[str, Node]:
    return {name: field for name, field in fields.items() if field}


def amend_common(old: Node, message: Node) -> Node:
    """`message` is a MIB, a SIB1, a SIB2 or a MobilityControlInfo."""
    common = message["radioResourceConfigCommon"]
    fields = _given({
        **{name: common[name] for name in ("pucch-ConfigCommon", "soundingRS-UL-ConfigCommon",
                                           "ul-CyclicPrefixLength", "antennaInfoCommon")},
        "ul-ReferenceSignalsPUSCH": common["pusch-ConfigCommon"]["ul-ReferenceSignalsPUSCH"],
        "tdd-Config": common["tdd-Config"],
        "dl-Bandwidth": message["dl-Bandwidth"] or message["carrierBandwidth"]["dl-Bandwidth"]})
    if band := message["freqInfo"] or message["carrierBandwidth"]:
        fields["ul-Bandwidth"] = band["ul-Bandwidth"]  # If absent, it is the downlink's
    if message["freqBandIndicator"]:
        fields["tdd-Config"] = message["tdd-Config"]
    if message["freqBandIndicator"] or message["targetPhysCellId"]:
        fields["is-duplex-known"] = node("")
    return old.changed(**fields)


def _antenna_info(physical: Node) -> Node:
    field = physical["antennaInfo-r10"] or physical["antennaInfo"]
    if not field:
        return ABSENT
    explicit = field.of_any_release("explicitValue")
    if not explicit:
        return DEFAULTS["antennaInfo"]
    return branch("").changed(**{name: explicit.of_any_release(name) for name in (
        "transmissionMode", "codebookSubsetRestriction")})


def _secondary_cells(old: Node, message: Node) -> Node:
    cells = {cell.name for cell in old.children}
    extension = message
    while extension:
        cells -= set(map(str, extension.integers("sCellToReleaseList-r10", 1, 7, 7)))
        cells |= {str(cell.integer("sCellIndex-r10", 1, 7))
                  for cell in extension.items("sCellToAddModList-r10", 7)}
        extension = extension["nonCriticalExtension"]
    return branch("", *map(node, sorted(cells))) if cells else ABSENT


def amend_dedicated(old: Node, message: Node) -> Node:
    dedicated = message.of_any_release("radioResourceConfigDedicated")
    physical = dedicated["physicalConfigDedicated"]
    fields = _given({"antennaInfo": _antenna_info(physical),
                     "maxLayersMIMO": physical["antennaInfo-v10i0"]["maxLayersMIMO-r10"]
                     or message.find("antennaInfoDedicatedPCell-v10i0")["maxLayersMIMO-r10"],
                     **{name: physical[name] for name in (
                         "pucch-ConfigDedicated", "pucch-ConfigDedicated-v1020",
                         "pucch-ConfigDedicated-v1130", "pucch-ConfigDedicated-r13",
                         "pucch-ConfigDedicated-v1370", "pusch-ConfigDedicated-v1130",
                         "schedulingRequestConfig-v1020", "csi-RS-Config-r10",
                         "cqi-ReportConfig-v1130")}})
    if "antennaInfo" in fields and fields["antennaInfo"].word("transmissionMode",
                                                              MODES) in TWO_CODEWORDS:
        fields["has-had-two-codewords"] = node("")
    if request := physical["schedulingRequestConfig"]:
        fields["schedulingRequestConfig"] = request.setup()
    report = physical["cqi-ReportConfig-r10"] or physical["cqi-ReportConfig"]
    if periodic := report.of_any_release("cqi-ReportPeriodic"):
        fields["cqi-ReportPeriodic"] = periodic.setup()
    if holder := physical["cqi-ReportConfig-r10"] or physical["cqi-ReportConfig-v920"]:
        fields["pmi-RI-Report"] = holder["pmi-RI-Report-r9"]
    if downlink := dedicated["sps-Config"]["sps-ConfigDL"]:
        fields["sps-ConfigDL"] = downlink.setup()
    fields["sCells"] = _secondary_cells(old["sCells"], message)
    return old.changed(**fields)
