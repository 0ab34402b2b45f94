# SPDX-License-Identifier: GPL-3.0-or-later
"""The procedures on real cells' configurations, against what other stacks choose."""

import functools
import json
import shutil

import pytest
from gnuradio import pucch

from helpers import SHARED, run_pucch

RRC = SHARED / "rrc"
pytestmark = pytest.mark.skipif(not RRC.exists(), reason=f"the cases are not in {SHARED}")
CASES = list(map(json.loads, (RRC / "procedures.jsonl").read_text().splitlines())
             if RRC.exists() else [{"id": "none"}])


def synthetic(name):
    given = json.loads((RRC / f"{name}.config.json").read_text())
    [part] = given["bwps"]
    lists = {key: [{k: v for k, v in entry.items() if k != "id"} for entry in part[key]]
             for key in ("resource_sets", "sr", "csi")}
    return {"carrier": given["carrier"], "users": [
        {"rnti": 1, "resources": part["resources"], "simultaneous_harq_ack_csi": True, **lists}]}


@functools.lru_cache
def cell(name, folder):
    if name.startswith("synthetic"):
        return pucch.Scenario.from_dict(synthetic(name))
    expected = json.loads((RRC / f"{name}.expect.json").read_text())
    if expected["input"].endswith((".hex", ".raw", ".pcap")) and not shutil.which("tshark"):
        pytest.skip("tshark is not installed")
    known = {**expected["carrier"], "rnti": expected["rnti"]}
    flags = [word for key, value in (("cell_id", 1), ("n_prb", 100), ("rnti", 99))
             if known[key] is None for word in ("--" + key.replace("_", "-"), value)]
    run_pucch("import", RRC / expected["input"], "--output", folder / f"{name}.yaml", *flags)
    return pucch.load_scenario(folder / f"{name}.yaml")


def choose(scenario, given):
    """The cases say what is due, so the first SR and report are moved into an uplink slot."""
    carrier, keys = scenario.carrier, scenario.users[0].config.to_dict()
    slot = next(slot for slot in range(80) if len(carrier.uplink_symbols(slot)) == 14)
    now = dict(period_slots=80, offset_slots=slot)
    reports = sorted(keys.get("csi", []), key=lambda entry: entry.get("quantity") in ("ri", "rsrp"))
    keys["csi"] = [{**entry, **now} for entry in reports[:given["csi"]]]
    keys["sr"] = [{**entry, **now} for entry in keys.get("sr", [])[:"sr" in given]]
    sizes = [entry["csi_part1"] for entry in keys["csi"]]
    pending = pucch.Pending(
        [1] * given["harq_ack"],
        pucch.Dci(**{key: given[key] for key in ("pri", "first_cce", "n_cce") if key in given}),
        [given["sr"] == "positive"] if "sr" in given else [],
        [[1] * (size[0] if isinstance(size, list) else size) for size in sizes])
    return pucch.select_pucchs(carrier, pucch.PucchConfig(**keys), slot, pending)


def describe(carrier, found):
    resource = found.resource
    keys = {**{key: getattr(resource, key) for key in (
        "format", "n_prb", "n_pucch", "start_symbol", "n_symbols", "start_prb", "second_hop_prb",
        "initial_cyclic_shift")}, "resource": found.id, "r_pucch": found.r_pucch,
        "harq_ack": len(found.uci.harq_ack), "sr": found.uci.sr,
        "csi_part1": len(found.uci.csi_part1)}
    if carrier.standard == "lte":
        keys["prbs"] = [pucch.lte_channel(carrier, resource, half).prb for half in (0, 1)]
    return keys


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_a_case_holds(case, tmp_path_factory):
    given = case["given"]
    if case["config"] is None:
        carrier = pucch.Carrier(scs_khz=30, n_prb=given["bwp_size"])
        config = pucch.PucchConfig(common={"pucch_resource_common": given["pucch_resource_common"]})
        dci = pucch.Dci(**{key: given[key] for key in ("pri", "first_cce", "n_cce")})
        found = pucch.select_pucchs(carrier, config, 0, pucch.Pending([1], dci))
    else:
        scenario = cell(case["config"], tmp_path_factory.getbasetemp())
        carrier = scenario.carrier
        if "repeat" in given:
            slots = pucch.repetition_slots(carrier, pucch.Resource(format=1, **given["repeat"]),
                                           given["first_slot"])
            assert [{"slots": slots}] == case["expect"]
            return
        found = choose(scenario, given)
    assert len(found) == len(case["expect"])
    for own, expected in zip(found, case["expect"]):
        stated = {key: value for key, value in expected.items() if value is not None}
        assert {key: describe(carrier, own)[key] for key in stated} == stated
