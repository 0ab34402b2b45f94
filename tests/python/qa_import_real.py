# SPDX-License-Identifier: GPL-3.0-or-later
"""`pucch import` on real cells' messages, which are read in place and are not in the repository."""

import json
import subprocess

import pytest
from gnuradio import pucch
from gnuradio.pucch.rrc import encoded, tshark

from helpers import SHARED
from rrc_helpers import needs_tshark

EXPECTATIONS = sorted((SHARED / "rrc").glob("*.expect.json"))
pytestmark = pytest.mark.skipif(not EXPECTATIONS, reason=f"the real messages are not in {SHARED}")
STAND_INS = {"cell_id": 333, "n_prb": 100, "rnti": 0x1234}


def cases(*suffixes):
    found = [json.loads(path.read_text()) for path in EXPECTATIONS]
    return [pytest.param(case, id=case["input"], marks=[needs_tshark] * case["input"].endswith(
        (".hex", ".raw", ".pcap"))) for case in found if case["input"].endswith(suffixes or "")]


def flags_for(expected):
    known = {**expected["carrier"], "rnti": expected["rnti"]}
    return {key: value for key, value in STAND_INS.items() if known[key] is None}


def holds(expected, keys, defaults):
    """None is what the input does not say."""
    given = {key: value for key, value in expected.items() if value is not None}
    assert {key: {**defaults, **keys}.get(key) for key in given} == given


def occasions(keys):
    return keys["resource"], keys["period_slots"], keys.get("offset_slots", 0)


def check_nr(expected, carrier, user):
    initial, active = (next(bwp for bwp in expected["bwps"] if bwp["id"] == number)
                       for number in (0, expected["active_bwp"]))
    whole = {"bwp_start_prb": 0, "bwp_n_prb": carrier["n_prb"], "offset_to_carrier": 0}
    holds({"bwp_start_prb": active["start"], "bwp_n_prb": active["size"],
           "offset_to_carrier": expected["offset_to_carrier"]}, carrier, whole)
    if tdd := expected["tdd"]:
        patterns = [carrier["tdd"], *filter(None, [carrier["tdd"].get("pattern2")])]
        for theirs, ours in zip(tdd["patterns"], patterns, strict=True):
            holds(theirs, ours, {})
        assert carrier["tdd"].get("reference_scs_khz", carrier["scs_khz"]) == (
            tdd["reference_scs_khz"])
    ids = dict.fromkeys(["hopping_id", "scrambling_id", "dmrs_scrambling_id"], carrier["cell_id"])
    assert ("common" in user) == ((initial["common"] or {}).get("pucch_resource_common")
                                  is not None)
    if "common" in user:
        holds({**initial["common"], "bwp_start_prb": initial["start"],
               "bwp_n_prb": initial["size"]}, user["common"],
              {**whole, **carrier, **ids, "group_hopping": "neither"})
    resources = user.get("resources", {})
    assert sorted(resources) == sorted(map(int, active["resources"]))
    for number, keys in resources.items():
        theirs = active["resources"][str(number)]
        assert set(keys) <= set(theirs)
        moved = {key: value + carrier.get("bwp_start_prb", 0) * key.endswith(("t_prb", "hop_prb"))
                 for key, value in {"start_prb": 0, **keys}.items() if key.endswith("_prb")}
        holds(theirs, keys | moved, {
            **ids, "rnti": user.get("rnti"), "n_symbols": 1 if keys["format"] in "02" else 14,
            "n_prb": 1, "group_hopping": "neither", "additional_dmrs": False, "pi2bpsk": False,
            "inter_slot_hopping": False, "start_symbol": 0, "initial_cyclic_shift": 0,
            "occ_index": 0})
    assert [(each["resources"], each.get("max_payload")) for each in user.get("resource_sets", [])
            ] == [(each["resources"], each["max_payload"]) for each in active["resource_sets"]]
    assert list(map(occasions, user.get("sr", []))) == list(map(occasions, active["sr"]))
    assert [(occasions(each), each["csi_part1"]) for each in user.get("csi", [])] == [
        (occasions(each), each["csi_part1"]) for each in active["csi"]
        if each["resource"] in resources]
    assert user.get("multi_csi_resources", []) == active["multi_csi_resources"]
    assert user.get("simultaneous_harq_ack_csi", False) == any(
        active["simultaneous_harq_ack_csi"].values())
    assert user.get("max_harq_ack") == (len({*active["k1"], *range(1, 9)}) if active["k1"]
                                        else None)


def check_lte(expected, carrier, user):
    common = dict(expected["common"])
    if not common.pop("ack_nack_srs_simultaneous"):
        assert "srs_subframe_config" not in user["common"]
        common["srs_subframe_config"] = None
    holds(common, user["common"], {"delta_shift": 1, "n_cs_an": 0, "group_hopping": False})
    if expected["tdd"]:
        holds(carrier["tdd"], expected["tdd"], {})
    theirs = {name: [occasions({**keys, "resource": keys["n_pucch"]})]
              for name, keys in expected["resources"].items() if name != "ack"}
    assert list(map(occasions, user.get("sr", []))) == theirs.get("sr", [])
    assert list(map(occasions, user.get("csi", [])[-1:])) == theirs.get("cqi", [])
    if csi := expected["csi"]:
        *ri, cqi = user["csi"]
        assert [(*occasions(each)[1:], each["csi_part1"]) for each in ri] == [
            (each["period_slots"], each["offset_slots"], each["bits"])
            for each in filter(None, [csi["ri"]])]
        if sizes := list((csi["cqi_bits_by_rank"] or {}).values()):
            assert cqi["csi_part1"] == (sizes if len(sizes) > 1 else sizes[0])
        assert user.get("simultaneous_harq_ack_csi", False) == csi["simultaneous_ack_nack_and_cqi"]


@pytest.mark.parametrize("expected", cases())
def test_each_input_imports_to_its_expectation(expected):
    keys = pucch.import_rrc(SHARED / "rrc" / expected["input"], **flags_for(expected)).keys
    carrier, (user,) = keys["carrier"], keys["users"]
    holds(expected["carrier"], carrier, {"scs_khz": 15, "cyclic_prefix": "normal"})
    assert user["rnti"] == (expected["rnti"] or STAND_INS["rnti"])
    assert ("tdd" in carrier) == (expected["duplex"] == "tdd")
    (check_nr if carrier["standard"] == "nr" else check_lte)(expected, carrier, user)


def capture_of(expected):
    path = SHARED / "rrc" / expected["input"]
    if path.suffix == ".pcap":
        return path.read_bytes()
    messages = [path.read_bytes()] if path.suffix == ".raw" else [
        bytes.fromhex(line.replace("0x", "").replace(",", "").strip("'H"))
        for line in path.read_text().splitlines()]
    types = [name.removesuffix("-Message").replace("NR ", "nr-").replace("LTE ", "lte-")
             for name in expected["messages"]]
    return tshark.capture_of(tshark.exported(encoded.TYPES[name], message)
                             for name, message in zip(types, messages))


@pytest.mark.parametrize("expected", [case for case in cases(".hex", ".raw", ".pcap")
                                      if "mac_framed" not in case.id])
def test_wiresharks_json_gives_what_the_octets_give(expected, tmp_path):
    (tmp_path / "capture").write_bytes(capture_of(expected))
    (tmp_path / "json").write_bytes(subprocess.run(
        ["tshark", "-n", "-r", tmp_path / "capture", "-T", "json"], capture_output=True, check=True,
        timeout=60).stdout)
    ours, theirs = (pucch.import_rrc(path, **flags_for(expected)).keys
                    for path in (tmp_path / "json", SHARED / "rrc" / expected["input"]))
    assert ours == theirs


@needs_tshark
@pytest.mark.parametrize("name, flags", [
    ("lte_one_a", {"cell_id": 1, "rnti": 0x46}),
    ("lte_two_a", {"cell_id": 150, "rnti": [0x47, 0x46]}),
    ("nr_sa_a", {"cell_id": 500, "rnti": 0x4601}), ("nr_nsa_a", {})])
def test_a_cells_log_and_its_octets_give_the_recordings_carrier(name, flags):
    text, octets = (pucch.import_rrc(SHARED / "cell" / f"{name}.rrc.{form}", **flags).keys
                    for form in ("txt", "hex"))
    assert text == octets
    with open(SHARED / "cell" / f"{name}.truth.jsonl") as file:
        truth = json.loads(file.readline())
    holds({key: truth[key] for key in ("standard", "scs_khz", "n_prb", "cell_id")},
          text["carrier"], {"scs_khz": 15})
    if truth["standard"] == "nr":
        assert text["carrier"]["center_frequency_hz"] == truth["uplink_frequency_hz"]
