# SPDX-License-Identifier: GPL-3.0-or-later
"""Phones in the blocks and in each command."""

import json

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pucch

from helpers import ROOT, json_lines, listen, pdu, post, receive, run_pucch, shape_of, transmit
from phone_helpers import LTE_CELL, LTE_KEYS, NR_CELL, NR_KEYS, phone

EXAMPLES = [ROOT / "examples" / f"{standard}_phones.yaml" for standard in ("nr", "lte")]


def traffic_of(scenario, n_slots):
    carrier, users = scenario.carrier, scenario.users
    return [[own for user, pending in zip(users, pucch.test_traffic(carrier, users, slot))
             for own in pucch.select_pucchs(carrier, user.config, slot, pending)]
            for slot in range(n_slots)]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
class TestExamples:
    def test_the_blocks_send_what_the_procedure_chooses_and_nothing_in_the_downlink(self, path):
        scenario = pucch.load_scenario(path)
        carrier = scenario.carrier
        grids = transmit(carrier, scenario.users, 80)
        assert grids.any()
        for slot, (grid, sent) in enumerate(zip(grids, traffic_of(scenario, 80))):
            assert np.allclose(grid, pucch.modulate_pucchs(carrier, sent, slot), atol=1e-5)
            assert set(np.flatnonzero(grid.any(axis=1))) <= set(carrier.uplink_symbols(slot))

    def test_loopback(self, path):
        done = run_pucch("loopback", path, "--slots", 400, "--json")
        for row in json.loads(done.stdout)["users"]:
            assert row["received"] >= 0.98 * row["sent"] > 50
            assert row["wrong"] + row["false_alarms"] <= 1

    def test_rx_prints_each_pucch_of_a_file_once(self, path, tmp_path):
        run_pucch("tx", path, "--output", tmp_path / "x.sigmf-data", "--slots", 120)
        lines = json_lines(run_pucch("rx", "--input", tmp_path / "x.sigmf-data", "--json"))
        sent = traffic_of(pucch.load_scenario(path), 120)
        assert sorted((line["slot_count"], line["resource"]) for line in lines) == sorted(
            (slot, own.id) for slot, row in enumerate(sent) for own in row)
        assert {line["user"] for line in lines} == {"ue1", "ue2", None}
        assert any("cqi" in line for line in lines)
        assert "cqi" in run_pucch("rx", "--input", tmp_path / "x.sigmf-data").stdout

    def test_analyze(self, path, tmp_path):
        run_pucch("tx", path, "--output", tmp_path / "x.sigmf-data", "--slots", 120)
        report = json.loads(run_pucch("analyze", "--input", tmp_path / "x.sigmf-data", "--json",
                                      "--html", tmp_path / "x.html").stdout)
        assert sum(user["detected"] for user in report["users"]) == sum(
            map(len, traffic_of(pucch.load_scenario(path), 120)))
        assert all(user["evm_percent"] < 1 for user in report["users"])

    def test_sim(self, path):
        done = run_pucch("sim", path, "--snr-db=-15:30:15", "--max-slots", 400, "--json")
        rates = [[point["bler"]["rate"] for point in user["points"]]
                 for user in json.loads(done.stdout)["users"]]
        assert all(low > 0.3 and high < 0.02 for low, high in rates)

    def test_plan(self, path, tmp_path):
        done = run_pucch("plan", path, "--slot", 3, "--plot", tmp_path / "x.png")
        assert "ue1" in done.stdout and "ue2" in done.stdout

    def test_a_scenario_is_written_as_it_was_read(self, path):
        scenario = pucch.load_scenario(path)
        again = pucch.Scenario.from_dict(json.loads(json.dumps(scenario.to_dict())))
        assert again.carrier == scenario.carrier
        assert [user.config for user in again.users] == [user.config for user in scenario.users]


def send(carrier, users, pdus, n_slots):
    graph, sent = gr.top_block(), blocks.message_debug()
    controller = pucch.hopping_controller(carrier, users, n_slots)
    sink = blocks.vector_sink_c(carrier.n_subcarriers)
    graph.connect(controller, pucch.modulator(carrier), pucch.dmrs_mapper(carrier), sink)
    graph.msg_connect(controller, "sent", sent, "store")
    for message in pdus:
        post(controller, "uci", message)
    graph.run()
    return np.array(sink.data(), np.complex64).reshape(-1, *shape_of(carrier))


@pytest.mark.parametrize("carrier, keys, bits, dci, resource", [
    (NR_CELL, NR_KEYS, [1, 0], dict(pri=1), 1), (NR_CELL, NR_KEYS, [1, 0, 0, 1, 1], {}, 8),
    (LTE_CELL, LTE_KEYS, [0, 1], dict(first_cce=5), 17)])
def test_a_pdu_gives_the_bits_and_the_dci(carrier, keys, bits, dci, resource):
    grids = send(carrier, [phone(keys)], [pdu(bits, slot_count=6, **dci)], 10)
    [(user, slot, result)] = receive(carrier, [phone(keys)], grids, false_alarm=1e-6)
    assert (user, slot, result.pucch.id, result.uci.harq_ack) == ("ue", 6, resource, bits)


def test_an_sr_and_a_report_wait_for_their_occasions():
    grids = send(NR_CELL, [phone(NR_KEYS)], [pdu(sr=[1]), pdu(csi_part1=[1, 0, 1, 1])], 20)
    heard = receive(NR_CELL, [phone(NR_KEYS)], grids, false_alarm=1e-6)
    assert [(slot, result.pucch.id) for _, slot, result in heard] == [(4, 2), (9, 9)]


def test_the_port_dci_tells_the_detector_the_length():
    users = [phone(NR_KEYS)]
    grids = send(NR_CELL, users, [pdu([1, 1], slot_count=slot) for slot in (1, 2)], 3)
    graph, detector = gr.top_block(), pucch.detector(NR_CELL, users, false_alarm=1e-6)
    heard = listen(detector)
    post(detector, "dci", pmt.to_pmt(dict(user="ue", slot_count=2, n_harq_ack=2)))
    graph.connect(blocks.vector_source_c(grids.ravel(), False, NR_CELL.n_subcarriers), detector)
    graph.run()
    assert [result.uci.harq_ack for *_, result in heard] == [[1], [1, 1]]
