# SPDX-License-Identifier: GPL-3.0-or-later
"""pucch sim without --snr-db."""

import json
import signal
import subprocess

import pytest

from helpers import ROOT, pucch_command, run_pucch, wait_for

STEEP_AND_WEAK = """
carrier: {n_prb: 6}
users:
  - {name: steep, resource: {format: 2, n_prb: 2, n_symbols: 2}, uci: {csi_part1: 11},
     power_db: 30, channel: {profile: AWGN}}
  - {name: weak, resource: {format: 0, start_prb: 3}, uci: {harq_ack: 1}, power_db: -10}
  - {name: silent, resource: {format: 0, start_prb: 4}, uci: {harq_ack: 1}, activity: 0}
channel: {profile: TDLC300, doppler_hz: 100, n_rx: 2}
"""
FLOOR = """
carrier: {n_prb: 6}
users:
  - {name: wanted, resource: {format: 0}, uci: {harq_ack: 2}}
  - {name: other, resource: {format: 0}, uci: {harq_ack: 2}, power_db: -10, unlisted: true}
channel: {profile: TDLA30}
"""


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "unequal.yaml").write_text(STEEP_AND_WEAK)
    (tmp_path / "floor.yaml").write_text(FLOOR)


def sweep(scenario, *args):
    return json.loads(run_pucch("sim", scenario, "--max-slots", 3000, "--json", *args).stdout)


def test_the_first_sweep_has_a_figure_for_every_verdict_in_a_narrow_table():
    lines = run_pucch("sim", ROOT / "examples" / "nr_coverage.yaml",
                      "--max-slots", 20000).stdout.splitlines()
    verdicts = [line for line in lines if " %: " in line]
    assert len(verdicts) == 7 and all(" %: at " in line for line in verdicts)
    assert max(map(len, lines)) <= 100
    assert sum(line.startswith("SNR, dB") for line in lines) == 3


@pytest.mark.parametrize("scenario, target", [
    ("unequal.yaml", 0.01), ("unequal.yaml", 0.5), (ROOT / "examples" / "lte_multiuser.yaml", 0.01),
    (ROOT / "examples" / "lte_phones.yaml", 0.05)], ids=str)
def test_a_few_points_bracket_every_users_target(scenario, target):
    report = sweep(scenario, "--target", target)
    assert report["automatic_range"] and report["version"] == 1
    for user in report["users"]:
        assert 8 <= len(user["points"]) <= 12
        if user["user"] != "silent":
            found = user["snr_at_target"]["bler"]
            assert found["high"] - found["low"] < 5 and "floor" not in found


def test_an_error_floor_is_shown_and_named():
    text = run_pucch("sim", "floor.yaml", "--max-slots", 3000, "--output", "r.json").stdout
    assert "BLER of 1 %: never reached: an error floor" in text
    with open("r.json") as file:
        [user] = json.load(file)["users"]
    first, *_, last = (point["bler"]["rate"] for point in user["points"])
    floor = user["snr_at_target"]["bler"]["floor"]["rate"]
    assert len(user["points"]) <= 12 and first > 2 * last and last < 2 * floor


def test_errors_that_are_asked_for_are_all_counted():
    for point in sweep("unequal.yaml", "--errors", 10**6)["users"][0]["points"]:
        assert point["slots"] == 3000


def test_an_interrupted_sweep_finds_the_same_range_and_resumes(tmp_path):
    args = ["sim", "floor.yaml", "--errors", 10**6, "--max-slots", 100000, "--json"]
    first = subprocess.Popen(pucch_command(*args, "--threads", 1), stdout=subprocess.PIPE)
    wait_for(lambda: list(tmp_path.glob("gr-pucch/*.json")))
    first.send_signal(signal.SIGINT)
    assert not json.loads(first.communicate()[0])["complete"]
    done = run_pucch(*args, "--threads", 2)
    assert "resuming" in done.stderr and done.stdout == run_pucch(*args).stdout
