# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenario files."""

import json

import pytest
from gnuradio import pucch

CLEAN = """\
# café
carrier: {standard: nr, scs_khz: 15, n_prb: 25, cell_id: 10}
sample_rate: 7680000
users:
  - name: ue1
    resource: {format: "3", start_prb: 0, second_hop_prb: 24, rnti: 17921, pi2bpsk: true}
    uci: {harq_ack: [1, 0, 1, 0], csi_part1: 5}
    power_db: -1.5
channel: {profile: TDLC300, doppler_hz: 100, snr_db: 0, n_rx: 2}
"""


@pytest.fixture
def load(tmp_path):
    def read(data):
        path = tmp_path / "s.yaml"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return pucch.load_scenario(path).to_dict()
    return read


@pytest.mark.parametrize("data", [
    *[CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")],
    CLEAN.replace("\n", "\r\n"), CLEAN.upper().replace("UE1", "ue1"),
    *[CLEAN.replace(*change) for change in [
        ('"3"', "3"), ("7680000", "7.68e6"), ("cell_id: 10", "cell_id: 010"), ("25", '"25"'),
        ("17921", "0x4601"), ("true", "Yes"), ("true", "on"), ("[1, 0, 1, 0]", '"1010"'),
        ("csi_part1: 5", 'csi_part1: "5"'), ("sample_rate: 7680000", ""),
        ("start_prb: 0", "<<: {start_prb: 0, rnti: 1}, variants: {}, hopping_id: null")]],
], ids=lambda data: "")
def test_files_as_people_save_and_type_them(load, data):
    assert load(data) == load(CLEAN)


def test_an_empty_carrier_has_the_defaults(load):
    assert load("carrier: {}\n" + CLEAN[CLEAN.index("users"):])["carrier"]["n_prb"] == 25


def test_json_is_yaml_and_round_trips(load):
    clean = load(CLEAN)
    assert load(json.dumps(clean, indent="\t")) == clean
    assert clean["users"][0]["uci"] == {"harq_ack": [1, 0, 1, 0], "csi_part1": 5}


@pytest.mark.parametrize("old, new, words", [
    ("power_db: -1.5", "power_db: -1,5", "line 8: .*power_db = -1,5 .* point"),
    ("snr_db: 0", "snr_db: 0,5", "line 9: .* point"),
    ("start_prb: 0", "start_prb: 0, Start_PRB: 1", "line 6: .*'start_prb' is given twice"),
    ("    power_db", "\tpower_db", "line 8: a tab"),
    ("power_db: ", "power_db:\u00a0", "line 8: a no-break space"),
    ("power_db", "powr_db", "line 8: .*did you mean 'power_db'"),
    ("sample_rate", "samplerate", "line 3: .*did you mean 'sample_rate'"),
    ("7680000", "7e6", "line 3: sample_rate = 7000000"),
    ("second_hop_prb: 24", "second_hop_prb: 25", "line 6: resource of 'ue1': second_hop_prb = 25"),
    ("csi_part1: 5", "csi_part1: 500", "line 7: uci of 'ue1': .* 504 bits does not fit"),
    ("csi_part1: 5", 'csi_part1: "10"', "line 7: .* a count or bits"),
    ("csi_part1: 5", "csi_part1: 0011", "line 7: .* a count or bits"),
    ("start_prb: 0", "start_prb:1", "line 6: 'start_prb:1' needs a space"),
    ("pi2bpsk", "group_hopping", "line 6: .* expected neither, enable or disable"),
    ("pi2bpsk: true}\n    uci: {", "max_code_rate: 0.08}\n    uci: {sr: 4, csi_part2: 90, ",
     "line 7: .* part 1 takes 238 of 288 coded bits at this max_code_rate"),
    ("name: ue1", "name: !!python/object/apply:os.system [ls]", "line 5: the YAML tag"),
    ("{standard: nr, scs_khz: 15, n_prb: 25, cell_id: 10}", "nr", "carrier: expected a mapping"),
    ("name: ue1", "name: " + "[" * 100000, "line 5: nested deeper"),
    (CLEAN, "", "the file is empty"),
    (CLEAN, "a: &a [x, x, x, x, x, x, x, x, x]\n" + "".join(
        f"{b}: &{b} [{', '.join(['*' + a] * 9)}]\n" for a, b in zip("abcdefgh", "bcdefghi")),
     "limit of 500000 values"),
], ids=lambda text: text[:20])
def test_mistakes_get_their_line_and_cause(load, old, new, words):
    with pytest.raises(ValueError, match="s.yaml: .*" + words):
        load(CLEAN.replace(old, new))


def test_a_common_resource_takes_further_keys(load):
    [user] = load("""
        carrier: {n_prb: 52}
        users: [{resource: {pucch_resource_common: 3, r_pucch: 9, hopping_id: 5}, uci: {sr: 1}}]
        """)["users"]
    assert pucch.Resource(**user["resource"]) == pucch.common_resource(
        pucch.Carrier(n_prb=52), 3, 9).replace(hopping_id=5)
