# SPDX-License-Identifier: GPL-3.0-or-later
"""Unlisted users: transmitters send them, and receivers, counters and reports leave them out."""

import json
import pickle

import numpy as np
import pytest
from gnuradio import gr, pucch

from helpers import run_pucch

SCENARIO = {
    "carrier": {"n_prb": 6}, "channel": {"snr_db": 10},
    "users": [{"name": "stranger", "resource": {"format": 1, "start_prb": 5},
               "uci": {"harq_ack": 1}, "power_db": 10, "unlisted": True},
              {"name": "known", "resource": {"format": 1}, "uci": {"harq_ack": 2}}]}
CELL = pucch.Scenario.from_dict(SCENARIO)
STRANGER, KNOWN = CELL.users


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "s.json").write_text(json.dumps(SCENARIO))
    return tmp_path / "s.json"


def test_the_key_is_kept_and_is_absent_unless_set():
    assert pickle.loads(pickle.dumps(STRANGER)).replace(power_db=0).unlisted
    assert "unlisted" not in repr(KNOWN)
    assert [user.get("unlisted") for user in CELL.to_dict()["users"]] == [True, None]
    assert [user.name for user in CELL.listed_users] == ["known"]


@pytest.mark.parametrize("value, message", [("maybe", "unlisted = maybe"), ("yes", "not unlisted")])
def test_a_bad_value_or_no_listed_user_is_refused(value, message):
    with pytest.raises(ValueError, match=message):
        pucch.Scenario.from_dict({**SCENARIO,
                                  "users": [{**SCENARIO["users"][0], "unlisted": value}]})


def test_the_simulator_sends_it_and_counts_only_the_others():
    simulator = pucch.Simulator(CELL.carrier, CELL.users, [CELL.channel] * 2)
    assert np.abs(simulator.draw_grids(100, 0, 3)[..., 60:]) ** 2 == pytest.approx(10, rel=1e-3)
    [counts] = simulator.run(10, 0, 0, 20, 30)
    assert counts["bler"][:2] == (20, 0) and counts["false_alarm"][0] == 30


def test_a_receiver_gives_it_no_result():
    uci = pucch.Uci(harq_ack=[1, 0])
    [result] = pucch.Receiver(CELL.carrier, CELL.users).detect(
        pucch.modulate(CELL.carrier, KNOWN.resource, 0, uci), 0)
    assert result.uci == uci


def test_no_block_tells_the_counter_of_it():
    graph, counter = gr.top_block(), pucch.error_counter()
    sender = pucch.transmitter(CELL.carrier, CELL.users, beacon=False)
    receiver = pucch.receiver_chain(CELL.carrier, CELL.users, sync="none")
    graph.connect(pucch.uci_source(CELL.carrier, CELL.users, 20), sender, receiver)
    graph.msg_connect(sender, "sent", counter, "sent")
    graph.msg_connect(receiver, "results", counter, "results")
    graph.run()
    assert [(row.user, row.received) for row in counter.counts()] == [("known", 20)]


@pytest.mark.parametrize("command", [
    ["loopback", "--slots", 20], ["loopback", "--slots", 100, "--sync", "beacon"],
    ["loopback", "--slots", 100, "--sync", "dmrs"], ["sim", "--snr-db", 0, "--max-slots", 20],
    ["sim", "--snr-db", 0, "--max-slots", 20, "--receiver", "genie"]], ids=str)
def test_reports_leave_it_out(command, path):
    report = json.loads(run_pucch(command[0], path, *command[1:], "--json").stdout)
    assert [user["user"] for user in report["users"]] == ["known"]


def test_a_recording_holds_it_and_is_decoded_without_it(path):
    recording = path.with_name("x.sigmf-meta")
    run_pucch("tx", path, "--output", recording, "--slots", 20)
    for command in ("rx", "analyze"):
        text = run_pucch(command, "--input", recording).stdout
        assert "known" in text and "stranger" not in text
    path.write_text(json.dumps(SCENARIO).replace("true", "false"))
    assert "stranger" in run_pucch("rx", path, "--input", recording).stdout
