# SPDX-License-Identifier: GPL-3.0-or-later
"""Each reader of `pucch import`, on small messages, and the limits on what it reads."""

import struct
import time

import pytest
from gnuradio.pucch.rrc import forms, tshark

from rrc_helpers import (
    ENCODED_GROUP, ENCODED_SETUP, ENCODED_USER, FORMS, LTE_LOG, NR_COMMON, NR_GROUP, NR_LOG,
    NR_PUCCH, NR_SIB1, RELEASE, SIB_CONF, cell_group, import_text, lte_message, needs_tshark,
    nr_change, nr_setup, resource, setup, srsran, value_notation, wireshark_text, xer,
)

NR_KEYS = {
    "carrier": {"standard": "nr", "scs_khz": 30, "n_prb": 162, "cell_id": 7, "offset_to_carrier": 2,
                "bwp_start_prb": 4, "bwp_n_prb": 48, "center_frequency_hz": 3_629_880_000,
                "tdd": {"period_ms": 2.5, "dl_slots": 3, "dl_symbols": 10, "ul_slots": 1,
                        "ul_symbols": 2}},
    "users": [{
        "name": "ue1", "rnti": 70,
        "common": {"pucch_resource_common": 11, "group_hopping": "enable", "hopping_id": 40},
        "resources": {
            number: {**keys, "group_hopping": "enable", "hopping_id": 40} for number, keys in {
                0: {"format": "1", "second_hop_prb": 47, "initial_cyclic_shift": 3, "occ_index": 1},
                1: {"format": "1", "start_prb": 1, "initial_cyclic_shift": 3, "occ_index": 1},
                8: {"format": "3", "start_prb": 2, "n_prb": 2, "max_code_rate": 0.35}}.items()},
        "resource_sets": [{"resources": [0, 1]}, {"resources": [8], "max_payload": 40}],
        "sr": [{"resource": 1, "period_slots": 40, "offset_slots": 4}],
        "csi": [{"resource": 8, "period_slots": 40, "offset_slots": 9, "csi_part1": 11,
                 "quantity": "cqi", "ranks": [1, 2, 3, 4], "pmi_bits": [5, 5, 4, 4]}],
        "simultaneous_harq_ack_csi": True, "max_harq_ack": 9}]}
LTE_KEYS = {
    "carrier": {"standard": "lte", "n_prb": 50, "cell_id": 7},
    "users": [{
        "name": "ue1", "rnti": 70,
        "common": {"n1_pucch_an": 36, "delta_shift": 2, "n_rb_cqi": 2, "group_hopping": True,
                   "srs_subframe_config": 3},
        "sr": [{"resource": 7, "period_slots": 20, "offset_slots": 2}],
        "csi": [{"resource": 5, "period_slots": 80, "offset_slots": 1, "csi_part1": 1,
                 "quantity": "ri", "ranks": [1, 2]},
                {"resource": 5, "period_slots": 40, "offset_slots": 3, "csi_part1": [6, 8],
                 "quantity": "cqi", "ranks": [1, 2], "pmi_bits": [2, 1]}],
        "simultaneous_harq_ack_csi": True}]}
BARE = {"cell_id": 7, "n_prb": 52}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("log, keys", [(NR_LOG, NR_KEYS), (LTE_LOG, LTE_KEYS)], ids=["nr", "lte"])
@pytest.mark.parametrize("save", [
    str.encode, lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("    ", "\t").encode("utf-8-sig")], ids=["plain", "windows", "tabs"])
def test_every_text_form_gives_the_same_keys(form, log, keys, save, tmp_path):
    assert import_text(tmp_path, save(FORMS[form](log)), cell_id=7, rnti=70).keys == keys


@pytest.mark.parametrize("form", FORMS)
def test_every_text_form_releases(form, tmp_path):
    nr = import_text(tmp_path, FORMS[form](
        NR_LOG + [nr_change(cell_group(serving={"csi-MeasConfig": RELEASE}))]), cell_id=7, rnti=70)
    lte = import_text(tmp_path, FORMS[form](
        LTE_LOG + [lte_message({"schedulingRequestConfig": RELEASE})]), cell_id=7, rnti=70)
    assert set(NR_KEYS["users"][0]) - set(nr.keys["users"][0]) == {"csi"}
    assert set(LTE_KEYS["users"][0]) - set(lte.keys["users"][0]) == {"sr"}


def test_sib_conf(tmp_path):
    assert import_text(tmp_path, SIB_CONF, cell_id=1, n_prb=25).keys == {
        "carrier": {"standard": "lte", "n_prb": 25, "cyclic_prefix": "extended", "cell_id": 1},
        "users": [{"name": "ue1", "common": {"n1_pucch_an": 24, "delta_shift": 2, "n_rb_cqi": 3,
                                             "group_hopping": True}}]}


def test_a_pucch_config_that_was_cut_from_a_message(tmp_path):
    text = "pucch-Config " + value_notation(setup(NR_PUCCH)).replace(",", ", -- a remark", 1)
    keys = import_text(tmp_path, text, rnti=70, **BARE).keys
    assert list(keys["users"][0]["resources"]) == [0, 1, 8]


@pytest.mark.parametrize("text", [value_notation(NR_COMMON), srsran(NR_COMMON),
                                  xer(NR_COMMON, "ServingCellConfigCommonSIB")],
                         ids=["asn1", "json", "xer"])
def test_a_common_configuration_that_was_cut_from_a_message(text, tmp_path):
    assert import_text(tmp_path, text, cell_id=7).keys["carrier"] == NR_KEYS["carrier"]


def test_amarisoft_gives_the_cell_in_its_header_and_the_rnti_in_the_phy(tmp_path):
    header = ("# Cell 0x01: earfcn=1575 pci=9 mode=FDD\n# UL: n_rb_ul=25 cyclic_prefix=0 "
              "delta_pucch_shift=2 n_rb_cqi=4 n_cs_an=0\n# Start of PUCCH ACK/NACK=30\n"
              "10:00:00.000 [PHY] UL 0001 01 003d  12.3 PUCCH: format=1A\n")
    keys = import_text(tmp_path, header + FORMS["amarisoft"](LTE_LOG[-1:])).keys
    assert keys["carrier"] == {"standard": "lte", "n_prb": 25, "cell_id": 9}
    assert keys["users"][0]["rnti"] == 0x3D
    assert keys["users"][0]["common"] == {"n1_pucch_an": 30, "delta_shift": 2, "n_rb_cqi": 4}


def test_qualcomm_keeps_a_neighbours_broadcast_apart(tmp_path):
    text = "".join(f"Physical Cell ID = {cell}\n" + FORMS["qualcomm"]([message])
                   for cell, message in [(7, NR_SIB1), (7, NR_LOG[1]), (8, NR_SIB1)])
    imported = import_text(tmp_path, text, rnti=70)
    assert imported.keys == NR_KEYS
    assert imported.warnings == ["the input also has the cell 8, which --cell-id can pick"]


def entry(heading, value=None):
    return f"2026-01-01T10:00:00.000000 {heading}{'' if value is None else srsran(value)}\n"


def test_srsue_gives_the_cell_and_the_rnti_and_the_container_afterwards(tmp_path):
    text = (entry("[RRC-NR ] [I] Cell search found ARFCN=368500 PCI=7 epre=0")
            + entry("[RRC-NR ] [D] Content:", NR_SIB1)
            + entry("[RRC-NR ] [D] Content:", nr_setup(b"\1"))
            + entry("[RRC-NR ] [D] Containerized MasterCellGroup: ", NR_GROUP)
            + entry("[MAC-NR ] [I] Random Access Complete.     c-rnti=0x46, ta=0"))
    assert import_text(tmp_path, text).keys == NR_KEYS


def test_srsran_project_gives_each_container_before_its_message(tmp_path):
    text = entry("[SCHED ] [D] Slot decisions pci=7 t=3us") + entry("[DU] SIB1 cell=0: ", NR_SIB1)
    for prb in (5, 6):
        group = cell_group({**NR_PUCCH, "resourceToAddModList": [
            resource(0, prb, 1), resource(1, 1, 1), resource(8, 2, 3)]})
        text += (entry("[RRC ] [D] Containerized MasterCellGroup: ", group)
                 + entry(f"[RRC ] [D] ue=0 c-rnti=0x460{prb}: Containerized rrcSetup: ",
                         nr_setup(b"\1")))
    keys = import_text(tmp_path, text).keys
    assert keys["carrier"]["cell_id"] == 7
    assert [(user["rnti"], user["resources"][0]["start_prb"]) for user in keys["users"]] == [
        (0x4605, 5), (0x4606, 6)]


def test_srsenb_names_the_phone_in_the_entry_before(tmp_path):
    text = FORMS["srsran"](LTE_LOG[:-1]) + "".join(
        entry(f"[MAC ] [I] RACH: tti=1, cc=0, pci=7, preamble=3, offset=0, temp_crnti={rnti:#x}")
        + entry(f"[RRC ] [I] Tx SRB0 PDU, rnti={rnti:#x} - rrcConnectionSetup (20 B)\n  0000: 60")
        + entry("[MAC ] [I] rnti=0x99 has nothing to do with it") + FORMS["srsran"](LTE_LOG[-1:])
        for rnti in (70, 71))
    keys = import_text(tmp_path, text).keys
    first, = LTE_KEYS["users"]
    assert keys["users"] == [first, {**first, "name": "ue2", "rnti": 71}]


def test_f1ap_gives_the_cell_and_the_rnti(tmp_path):
    text = "".join(map(wireshark_text, [
        {"Served-Cells-Item": {"served-Cell-Information": {"nRPCI": 7}, "sIB1-message": NR_SIB1}},
        {"GNB-DU-UE-F1AP-ID": 3, "C-RNTI": 70}, {"GNB-DU-UE-F1AP-ID": 4, "C-RNTI": 71},
        {"GNB-DU-UE-F1AP-ID": 3, "RRCContainer": NR_LOG[1]}]))
    assert import_text(tmp_path, text).keys == NR_KEYS


def framed(data):
    """A MAC PDU on CCCH, behind the context of a downlink packet to the C-RNTI 0x4601."""
    return bytes([1, 1, 3, 2, 0x46, 0x01, 1, 0, len(data)]) + data


def dump(data):
    return "".join(f"{start:04x}:  {data[start:start + 16].hex(' ')}\n"
                   for start in range(0, len(data), 16))


@needs_tshark
@pytest.mark.parametrize("data", [
    ENCODED_SETUP, ENCODED_GROUP.hex(), f"'{ENCODED_SETUP.hex().upper()}'H", dump(ENCODED_SETUP),
    ", ".join(f"{octet:#04x}" for octet in ENCODED_SETUP).replace(", ", ",\n", 3),
    ENCODED_SETUP.hex("\n", -8),
    f"# a comment\n0 nr DL-CCCH-Message rrcSetup {ENCODED_SETUP.hex()}",
    FORMS["srsran"]([nr_setup(ENCODED_GROUP)]),
    tshark.capture_of([tshark.exported("nr-rrc.dl.ccch", ENCODED_SETUP)]),
], ids=["binary", "hex", "asn1", "dump", "array", "wrapped", "labelled", "container", "pcap"])
def test_encoded_forms(data, tmp_path):
    assert import_text(tmp_path, data, **BARE).keys["users"] == [{"name": "ue1", **ENCODED_USER}]


@needs_tshark
@pytest.mark.parametrize("capture", [
    tshark.capture_of([tshark.exported("mac-nr-framed", framed(ENCODED_SETUP))]),
    tshark.capture_of([struct.pack(">4H", 1, 2, 23 + len(ENCODED_SETUP), 0) + b"mac-nr"
                       + framed(ENCODED_SETUP)], 149)], ids=["exported", "udp"])
def test_a_mac_capture_gives_the_rnti(capture, tmp_path):
    assert import_text(tmp_path, capture, **BARE).keys["users"] == [
        {"name": "ue1", "rnti": 0x4601, **ENCODED_USER}]


def test_only_encoded_forms_need_tshark(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ValueError, match="apt install tshark"):
        import_text(tmp_path, ENCODED_SETUP.hex(), **BARE)
    imported = import_text(tmp_path, FORMS["srsran"](NR_LOG + [nr_change(b"\1")]), cell_id=7,
                           rnti=70)
    assert imported.keys == NR_KEYS and "install tshark" in imported.warnings[0]


@pytest.mark.parametrize("script, cause", [("exec yes", "more than the limit of 1 MiB"),
                                           ("exec sleep 60", "more than the limit of 0.2 s")])
def test_tshark_is_stopped_at_its_limits(script, cause, tmp_path, monkeypatch):
    (tmp_path / "tshark").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "tshark").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.setattr(tshark, "MAX_OUTPUT_BYTES", 1 << 20)
    monkeypatch.setattr(tshark, "TIMEOUT_S", 0.2 if "sleep" in script else 60)
    with pytest.raises(ValueError, match=cause):
        import_text(tmp_path, ENCODED_SETUP)


@pytest.mark.parametrize("form", ["amarisoft", "srsran", "xer", "wireshark_json"])
def test_a_log_that_ends_within_a_message(form, tmp_path):
    text = FORMS[form](NR_LOG + [nr_change(NR_GROUP)])
    imported = import_text(tmp_path, text[:-400], cell_id=7, rnti=70)
    assert imported.keys == NR_KEYS and "cut short" in imported.warnings[0]


@pytest.mark.parametrize("text, cause", [
    ("", "empty"), (b"\x1f\x8b\x08\0", "unpack"), ("Dear reader,\n", "no RRC message"),
    ("<pdml>", "PDML"), ("[RRC    ] [I] SRB0 - Rx rrcSetup (9 B)", "level debug"),
    ('Active_gNBs = ("a");\nservingCellConfigCommon = ({ physCellId = 0; });', "ASN1_debug"),
    ('<!DOCTYPE a [<!ENTITY b "c">]><spCellConfig>&b;</spCellConfig>', "entities"),
    ("<spCellConfig><a></b></spCellConfig>", "line 1: the XML's tags"),
    ("<spCellConfig>" + "<a>" * 300 + "</spCellConfig>", "deeper"),
    ("\n{ spCellConfig " + "{" * 300 + "}" * 301, "line 2: .* deeper"),
    ('{"spCellConfig": ' + "[" * 300 + "}", "deeper"),
    ('{"nr-rrc.spCellConfig": ' + "[" * 100_000, "deeper"),
    ("".join(" " * depth + "spCellConfig\n" for depth in range(300)), "deeper"),
    ('{"spCellConfig": [' + "1," * 500_000 + "1]}", "500000 values"),
    (FORMS["srsran"](NR_LOG).replace('"startingPRB": 2', '"startingPRB": "secret"'),
     "startingPRB is not a whole number from 0 to 274$"),
], ids=lambda value: repr(value[:20]))
def test_bad_input_is_refused_with_its_cause(text, cause, tmp_path):
    with pytest.raises(ValueError, match=cause):
        import_text(tmp_path, text, cell_id=7, rnti=70)


def test_a_file_above_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(forms, "MAX_BYTES", 1 << 20)
    with pytest.raises(ValueError, match="limit of 1 MiB"):
        import_text(tmp_path, "x" * (2 << 20))


@pytest.mark.parametrize("start", ["", "{ spCellConfig {", '{"spCellConfig":', "<spCellConfig>",
                                   "spCellConfig\n", '"nr-rrc.a":', "pucch_cnfg =", "# Cell 0x1:"])
def test_no_repeated_text_makes_a_reader_slow(start, tmp_path):
    began = time.process_time()
    for piece in [" ", "\n", "a", "a-", "0 ", "{", '"', "'", "<a ", "/*", "--", "spCellConfig "]:
        for end in ("", "}}</spCellConfig>"):
            with pytest.raises(ValueError):
                import_text(tmp_path, start + piece * (70_000 // len(piece)) + end + "x")
    assert time.process_time() - began < 10  # Any of them would take that long if it were quadratic
