# SPDX-License-Identifier: GPL-3.0-or-later
"""The pucch command."""

import json

import numpy as np
import pytest
from gnuradio import pucch
from matplotlib import image

from helpers import ROOT, json_lines, run_pucch

EXAMPLES = sorted((ROOT / "examples").glob("*.yaml"))
ALL_FORMATS = ROOT / "examples" / "nr_all_formats.yaml"


def test_loopback_prints_a_row_for_each_user():
    done = run_pucch("loopback", "--slots", 50, "--snr-db", 20)
    rows = [line.split() for line in done.stdout.splitlines()]
    assert rows[1][:5] == ["user", "sent", "received", "missed", "wrong"]
    assert rows[2][:5] == ["ue1", "50", "50", "0", "0"] and len(rows) == 7 and not done.stderr


@pytest.mark.parametrize("scenario", EXAMPLES, ids=lambda path: path.name)
def test_example_scenarios_get_through(scenario):
    report = json.loads(run_pucch("loopback", scenario, "--slots", 300, "--json").stdout)
    assert report["slots"] == 300
    assert len(report["users"]) == len(pucch.load_scenario(scenario).listed_users)
    for user in report["users"]:
        assert user["received"] > 0.9 * user["sent"] > 0, user


def test_the_version_is_the_packages():
    assert run_pucch("--version").stdout == f"pucch {pucch.__version__}\n"


def test_a_dead_link_is_exit_status_1():
    done = run_pucch("loopback", ALL_FORMATS, "--slots", 20, "--snr-db", -40, status=1)
    assert "nothing arrived from" in done.stderr


def test_tx_then_rx_returns_what_was_sent(tmp_path):
    recording, scenario = tmp_path / "x.cf32", pucch.load_scenario(ALL_FORMATS)
    run_pucch("tx", ALL_FORMATS, "--output", recording, "--slots", 25, "--seed", 9)
    samples = np.fromfile(recording, np.complex64)
    assert len(samples) == 25 * 7680
    samples[3 * 7680:].tofile(recording)
    lines = json_lines(run_pucch("rx", ALL_FORMATS, "--input", recording, "--first-slot", 3,
                                 "--json"))
    expected = [{"slot": slot % 20, "user": user.name, "detected": True,
                 **pucch.test_uci(user, index, slot, 9).to_dict()}
                for slot in range(3, 25) for index, user in enumerate(scenario.users)]
    assert [{key: line[key] for key in want} for line, want in zip(lines, expected)] == expected
    assert len(lines) == len(expected)


def test_no_file_is_replaced_without_force(tmp_path):
    kept = tmp_path / "kept.png"
    for command in (["tx", ALL_FORMATS, "--slots", 1, "--output", kept], ["plan", "--plot", kept]):
        kept.write_text("mine")
        assert "--force" in run_pucch(*command, status=2).stderr and kept.read_text() == "mine"
        run_pucch(*command, "--force")
        assert kept.stat().st_size > 1000


@pytest.mark.parametrize("args, words", [
    (["loopback", "missing.yaml"], "missing.yaml: No such file"),
    (["loopback", "--slots", "0"], "--slots"),
    (["loopback", "--snr-db", "nan"], "--snr-db: nan"),
    (["loopback", "--false-alarm", "2"], "false_alarm = 2"),
    (["rx", ALL_FORMATS, "--input", "missing.cf32"], "missing.cf32"),
    (["rx", ALL_FORMATS], "--input"),
    (["plan", "--plot", "grid.gif"], ".png"),
    (["loopback", "--usrp", "type=virtual", "--frequency", "2.45"], "is in hertz"),
    (["sim", ALL_FORMATS, "--snr-db", "0,5,10"], "START:STEP:STOP"),
    (["sim", ALL_FORMATS, "--snr-db", "0", "--csv", "x", "--output", "./x"], "a file of their own"),
    (["fly"], "unknown command 'fly': choose from loopback, tx"),
    (["lopback"], "did you mean loopback? (see 'pucch --help')"),
    (["loopback", "--snr", "-5"], "did you mean --snr-db? (see 'pucch loopback --help')"),
    (["rx", "--inpt=x"], "did you mean --input?"),
    (["rx", "--input", "x", "--plot", "x.png"], "pucch analyze --html"),
    (["plan", "a", "b"], "unrecognized arguments: b (see 'pucch plan --help')"),
])
def test_bad_input_is_one_line_and_exit_status_2(args, words):
    done = run_pucch(*args, status=2)
    assert words in done.stderr and done.stderr.count("\n") == 1 and not done.stdout


def test_loopback_lists_its_users_in_order_and_names_those_without_an_occasion(tmp_path):
    (tmp_path / "s.yaml").write_text("""
carrier: {n_prb: 6}
users:
  - {name: rare, resource: {format: 0, period_slots: 320, offset_slots: 300}, uci: {sr: 1}}
  - {name: late, resource: {format: 1, start_prb: 1, n_slots: 2}, uci: {harq_ack: 1}}
  - {name: early, resource: {format: 1, start_prb: 2}, uci: {harq_ack: 1}}
""")
    done = run_pucch("loopback", tmp_path / "s.yaml", "--slots", 20, "--json")
    assert [(row["user"], row["received"]) for row in json.loads(done.stdout)["users"]] == [
        ("rare", 0), ("late", 10), ("early", 20)]
    assert "no occasion of rare" in done.stderr


def test_plan_prints_and_draws(tmp_path):
    scenario = pucch.load_scenario(ALL_FORMATS)
    text = run_pucch("plan", ALL_FORMATS, "--slot", 3, "--plot", tmp_path / "p.png").stdout
    for user in scenario.users:
        assert str(pucch.plan(scenario.carrier, user.resource, 3)) in text
    assert image.imread(tmp_path / "p.png").std() > 0.05


def test_plan_gives_an_lte_block_by_shift_and_cover():
    report = json.loads(run_pucch("plan", ROOT / "examples" / "lte_multiuser.yaml",
                                  "--json").stdout)
    [block] = report["blocks"]
    first, second = ({cell["channel"]: (cell["cyclic_shift"], cell["cover"]) for cell in slot}
                     for slot in block["slots"])
    assert len(first) == len(second) == 18 and block["users"]["2"] == ["wanted"]
    # TS 36.211 5.4.1: index 7 is on the second cover, and becomes index 4 in the second slot.
    assert (first["7"], second["7"]) == ((3, 1), (8, 0))
