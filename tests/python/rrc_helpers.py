# SPDX-License-Identifier: GPL-3.0-or-later
"""Small RRC messages as Python values, and printers that write them as each tool does.

A dict is a SEQUENCE, a list a SEQUENCE OF, and a tuple (option, value) a CHOICE. None is NULL.
"""

import collections
import json
import shutil

import pytest
from gnuradio import pucch

needs_tshark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")

Word = collections.namedtuple("Word", "name index")
Bits = collections.namedtuple("Bits", "digits")
TRUE = Word("true", 0)
RELEASE = ("release", None)
KHZ = {15: Word("kHz15", 0), 30: Word("kHz30", 1)}


def setup(value):
    return "setup", value


def _fields(value):
    """The children of a SEQUENCE or CHOICE, or None."""
    return value.items() if isinstance(value, dict) else [value] if type(value) is tuple else None


def _octets(bits):
    padded = bits.digits + "0" * (-len(bits.digits) % 8)
    return int(padded, 2).to_bytes(len(padded) // 8, "big")


def value_notation(value):
    if isinstance(value, dict):
        return "{\n" + ",\n".join(f"{k} {value_notation(v)}" for k, v in value.items()) + "\n}"
    if isinstance(value, list):
        return "{\n" + ",\n".join(map(value_notation, value)) + "\n}"
    if type(value) is tuple:
        return f"{value[0]} : {value_notation(value[1])}"
    return (value.name if isinstance(value, Word) else f"'{value.digits}'B"
            if isinstance(value, Bits) else f"'{value.hex().upper()}'H" if isinstance(value, bytes)
            else "NULL" if value is None else str(value).upper())


def srsran(value):
    if type(value) is tuple and (value[1] is None or value[0] == "setup"):
        return "{\n" + ("" if value[1] is None else srsran(value[1]) + "\n") + "}"
    if (fields := _fields(value)) is not None:
        return "{\n" + ",\n".join(f'"{k}": {srsran(v)}' for k, v in fields) + "\n}"
    if isinstance(value, list):
        return "[\n" + ",\n".join(map(srsran, value)) + "\n]"
    return json.dumps(value[0] if isinstance(value, tuple) else
                      value.hex() if isinstance(value, bytes) else value)


def xer(value, name="DL-DCCH-Message"):
    if (fields := _fields(value)) is not None:
        content = "\n" + "".join(xer(v, k) for k, v in fields)
    elif isinstance(value, list):
        content = "\n" + "".join(xer(item, "Entry") for item in value)
    else:
        content = (f"<{value.name}/>" if isinstance(value, Word) else value.digits
                   if isinstance(value, Bits) else f"<{str(value).lower()}/>"
                   if isinstance(value, bool) else "" if value is None else value)
    return f"<{name}>{content}</{name}>\n"


def wireshark_text(value, name="Frame 1: 9 bytes", indent=""):
    inner = indent + "    "
    if (fields := _fields(value)) is not None:
        option = "" if isinstance(value, dict) else f": {value[0]} (0)"
        return f"{indent}{name}{option}\n" + "".join(wireshark_text(v, k, inner) for k, v in fields)
    if isinstance(value, list):
        return f"{indent}{name}: {len(value)} items\n" + "".join(
            wireshark_text({"Entry": item}, f"Item {n}", inner) for n, item in enumerate(value))
    if isinstance(value, bool):
        return f"{indent}..{value:d}. .... {name}: {value}\n"
    text = (f"{value.name} ({value.index})" if isinstance(value, Word) else
            f"{_octets(value).hex()} [bit length {len(value.digits)}, ...]"
            if isinstance(value, Bits) else "NULL" if value is None else value)
    return f"{indent}{name}: {text}\n"


def _json_field(name, value):
    key = "nr-rrc." + name.replace("-", "_")
    if isinstance(value, dict):
        return {key + "_element": {"per.extension_bit": "0", **_json_fields(value.items())}}
    if type(value) is tuple:
        return {key: "0", key + "_tree": _json_fields([value])}
    if isinstance(value, list):
        return {key: str(len(value)), key + "_tree": {
            f"Item {n}": {"nr-rrc": "title", **_json_field("Entry", item)}
            for n, item in enumerate(value)}}
    if value is None:
        return {key + "_element": ""}
    return {key: _octets(value).hex(":") if isinstance(value, Bits) else
            str(value.index if isinstance(value, Word) else int(value))}


def _json_fields(fields):
    return {key: text for name, value in fields for key, text in _json_field(name, value).items()}


FORMS = {
    "amarisoft": lambda messages: "".join(
        f"10:00:00.000 [RRC] DL 0001 DCCH: A message\n{value_notation(m)}\n" for m in messages),
    "qualcomm": lambda messages: "".join(
        f"Pkt Version = 9\nvalue DL-DCCH-Message ::= \n{value_notation(m)}\n" for m in messages),
    "srsran": lambda messages: "".join(
        f"2026-01-01T10:00:00.000000 [RRC    ] [D] Content:\n[\n{srsran(m)}\n]\n"
        for m in messages),
    "xer": lambda messages: "".join(f"[RRC] a line <of> the log\n{xer(m)}" for m in messages),
    "wireshark_text": lambda messages: "\n".join(map(wireshark_text, messages)),
    "wireshark_json": lambda messages: json.dumps(
        [{"_source": {"layers": _json_fields(m.items())}} for m in messages], indent=1),
}


def import_text(folder, *texts, **options):
    paths = [folder / f"input{number}" for number in range(len(texts))]
    for path, text in zip(paths, texts):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return pucch.import_rrc(paths, **options)


def on_channel(name, body):
    return {"message": ("c1", (name, body))}


def bwp(start, size, khz=30):
    riv = 275 * (size - 1) + start if size <= 138 else 275 * (276 - size) + 274 - start
    return {"locationAndBandwidth": riv, "subcarrierSpacing": KHZ[khz]}


NR_COMMON = {
    "uplinkConfigCommon": {
        "frequencyInfoUL": {"absoluteFrequencyPointA": 640000, "scs-SpecificCarrierList": [
            {"offsetToCarrier": 2, "subcarrierSpacing": KHZ[30], "carrierBandwidth": 162}]},
        "initialUplinkBWP": {"genericParameters": bwp(4, 48), "pucch-ConfigCommon": setup({
            "pucch-ResourceCommon": 11, "pucch-GroupHopping": Word("enable", 1),
            "hoppingId": 40})}},
    "tdd-UL-DL-ConfigurationCommon": {"referenceSubcarrierSpacing": KHZ[30], "pattern1": {
        "dl-UL-TransmissionPeriodicity": Word("ms2p5", 5), "nrofDownlinkSlots": 3,
        "nrofDownlinkSymbols": 10, "nrofUplinkSlots": 1, "nrofUplinkSymbols": 2}}}
NR_SIB1 = on_channel("systemInformationBlockType1", {"servingCellConfigCommon": NR_COMMON})


def resource(number, prb, format, second_hop=None, **own):
    own = {0: {"initialCyclicShift": 0, "nrofSymbols": 1},
           1: {"initialCyclicShift": 3, "nrofSymbols": 14, "timeDomainOCC": 1},
           2: {"nrofPRBs": 2, "nrofSymbols": 2}, 3: {"nrofPRBs": 2, "nrofSymbols": 14},
           4: {"nrofSymbols": 14, "occ-Length": Word("n4", 1), "occ-Index": Word("n3", 3)},
           }[format] | {"startingSymbolIndex": 0} | own
    hop = {} if second_hop is None else {"intraSlotFrequencyHopping": Word("enabled", 0),
                                         "secondHopPRB": second_hop}
    return {"pucch-ResourceId": number, "startingPRB": prb, **hop,
            "format": (f"format{format}", own)}


def measurement(ports=4, panel="two-one", ranks="00001111", mode=1, quantity="cri-RI-PMI-CQI",
                **more):
    antennas = ("two", {}) if ports == 2 else ("moreThanTwo", {
        "n1-n2": (f"{panel}-TypeI-SinglePanel-Restriction", Bits("1" * 8))})
    return setup({
        "nzp-CSI-RS-ResourceToAddModList": [{"nzp-CSI-RS-ResourceId": 0, "resourceMapping": {
            "nrofPorts": Word(f"p{ports}", [1, 2, 4, 8, 12, 16, 24, 32].index(ports))}}],
        "nzp-CSI-RS-ResourceSetToAddModList": [{"nzp-CSI-ResourceSetId": 0,
                                                "nzp-CSI-RS-Resources": [0]}],
        "csi-SSB-ResourceSetToAddModList": [{"csi-SSB-ResourceSetId": 0,
                                             "csi-SSB-ResourceList": [0, 1, 2]}],
        "csi-ResourceConfigToAddModList": [
            {"csi-ResourceConfigId": number, "csi-RS-ResourceSetList": ("nzp-CSI-RS-SSB", {n: [0]})}
            for number, n in enumerate(["nzp-CSI-RS-ResourceSetList", "csi-SSB-ResourceSetList"])],
        "csi-ReportConfigToAddModList": [report(0, quantity, codebookConfig={"codebookType": (
            "type1", {"subType": ("typeI-SinglePanel", {
                "nrOfAntennaPorts": antennas, "typeI-SinglePanel-ri-Restriction": Bits(ranks)}),
                "codebookMode": mode})}, **more)]})


def report(number, quantity, kind="periodic", **more):
    return {"reportConfigId": number, "resourcesForChannelMeasurement": int("ssb" in quantity),
            "reportConfigType": (kind, {"reportSlotConfig": ("slots40", 9),
                                        "pucch-CSI-ResourceList": [
                                            {"uplinkBandwidthPartId": 0, "pucch-Resource": 8}]}),
            "reportQuantity": (quantity, None), **more}


NR_PUCCH = {
    "resourceSetToAddModList": [
        {"pucch-ResourceSetId": 0, "resourceList": [0, 1]},
        {"pucch-ResourceSetId": 1, "resourceList": [8], "maxPayloadSize": 40}],
    "resourceToAddModList": [resource(0, 0, 1, 47), resource(1, 1, 1), resource(8, 2, 3)],
    "format3": setup({"maxCodeRate": Word("zeroDot35", 3), "simultaneousHARQ-ACK-CSI": TRUE}),
    "schedulingRequestResourceToAddModList": [
        {"schedulingRequestResourceId": 1, "periodicityAndOffset": ("sl40", 4), "resource": 1}],
    "dl-DataToUL-ACK": [4, 11]}


def cell_group(pucch_config=None, serving={}, uplink={}, bwp={}, sync=None, **more):
    initial = {"pucch-Config": setup(pucch_config)} if pucch_config else {}
    return {"cellGroupId": 0, "spCellConfig": {
        **({"reconfigurationWithSync": sync} if sync else {}), "spCellConfigDedicated": {
            "uplinkConfig": {"initialUplinkBWP": initial | bwp, **uplink}, **serving}}, **more}


def nr_setup(group):
    return on_channel("rrcSetup", {"criticalExtensions": ("rrcSetup", {"masterCellGroup": group})})


def nr_change(group, **more):
    return on_channel("rrcReconfiguration", {"criticalExtensions": ("rrcReconfiguration", {
        "nonCriticalExtension": {"masterCellGroup": group, **more}})})


NR_GROUP = cell_group(NR_PUCCH, {"csi-MeasConfig": measurement()})
NR_LOG = [NR_SIB1, nr_setup(NR_GROUP)]

LTE_COMMON = {
    "pusch-ConfigCommon": {"ul-ReferenceSignalsPUSCH": {"groupHoppingEnabled": True}},
    "pucch-ConfigCommon": {"deltaPUCCH-Shift": Word("ds2", 1), "nRB-CQI": 2, "nCS-AN": 0,
                           "n1PUCCH-AN": 36},
    "soundingRS-UL-ConfigCommon": setup({"srs-SubframeConfig": Word("sc3", 3),
                                         "ackNackSRS-SimultaneousTransmission": True}),
    "ul-CyclicPrefixLength": Word("len1", 0)}
LTE_BROADCAST = [
    {"message": {"dl-Bandwidth": Word("n50", 3), "phich-Config": {}}},
    on_channel("systemInformationBlockType1", {"cellAccessRelatedInfo": {},
                                               "freqBandIndicator": 7}),
    on_channel("systemInformation", {"sib-TypeAndInfo": [("sib2", {
        "radioResourceConfigCommon": LTE_COMMON, "freqInfo": {}})]})]


def lte_physical(mode=4, cqi_index=40, ri_index=163, restriction="n2TxAntenna-tm4", **periodic):
    return {
        "cqi-ReportConfig": {"cqi-ReportPeriodic": setup({
            "cqi-PUCCH-ResourceIndex": 5, "cqi-pmi-ConfigIndex": cqi_index,
            "cqi-FormatIndicatorPeriodic": ("widebandCQI", None), "ri-ConfigIndex": ri_index,
            "simultaneousAckNackAndCQI": True, **periodic})},
        "antennaInfo": ("explicitValue", {
            "transmissionMode": Word(f"tm{mode}", mode - 1),
            **({"codebookSubsetRestriction": (restriction, Bits("111111"))} if restriction
               else {})}),
        "schedulingRequestConfig": setup({"sr-PUCCH-ResourceIndex": 7, "sr-ConfigIndex": 17})}


def lte_message(physical, name="rrcConnectionReconfiguration", **more):
    return on_channel(name, {"criticalExtensions": ("c1", (f"{name}-r8", {
        **more, "radioResourceConfigDedicated": {"physicalConfigDedicated": physical}}))})


LTE_LOG = [*LTE_BROADCAST, lte_message(lte_physical(), "rrcConnectionSetup")]

SIB_CONF = """sib2 = { rr_config_common_sib = {
    pusch_cnfg = { ul_rs = { group_hopping_enabled = true; }; };  /* n1_pucch_an = 1; */
    // pucch_cnfg = { n1_pucch_an = 2; };
    pucch_cnfg = { delta_pucch_shift = 2; n_rb_cqi = 3; n_cs_an = 0; n1_pucch_an = 24; };
    ul_cp_length = "len2"; }; };
"""


def _packed(bits):
    return _octets(Bits(bits.replace(" ", "")))


# In UPER, a line for each type: resource 5 of format 1 on PRB 3, in set 0 and for an SR.
ENCODED_GROUP = _packed(
    "0 0000100 00"  # CellGroupConfig
    "0 00001"  # SpCellConfig
    "0 00000001000000000"  # ServingCellConfig
    "0 100000"  # UplinkConfig
    "0 10000 1"  # BWP-UplinkDedicated
    "0 101000001000000"  # PUCCH-Config
    "00 0 00 00000 0000101"  # PUCCH-ResourceSet
    "0000000 00 0000101 000000011 001 0110 1010 0000 010"  # PUCCH-Resource
    "000 11 000 000 1010 001001 0000101"  # SchedulingRequestResourceConfig
    "00")  # TAG-Id
ENCODED_SETUP = _packed("0 01 00 0 00 0 00000" + "".join(
    f"{octet:08b}" for octet in [len(ENCODED_GROUP), *ENCODED_GROUP]))
ENCODED_USER = {
    "resources": {5: {"format": "1", "start_prb": 3, "initial_cyclic_shift": 6, "occ_index": 2}},
    "resource_sets": [{"resources": [5]}],
    "sr": [{"resource": 5, "period_slots": 40, "offset_slots": 9}]}
