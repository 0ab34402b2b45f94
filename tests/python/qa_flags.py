# SPDX-License-Identifier: GPL-3.0-or-later
"""A flag either takes effect, or gets a warning that it has none."""

import argparse

import pytest
from gnuradio import pucch
from gnuradio.pucch import cli
from gnuradio.pucch.cli import usrp

from helpers import ROOT, run_pucch

NR, LTE = pucch.DEFAULT_SCENARIO, ROOT / "examples" / "lte_multiuser.yaml"
RADIO = ["--usrp", "type=virtual,air=private", "--frequency", 2.4e9]


def warned(done):
    return {line.split()[2] for line in done.stderr.splitlines() if "has no effect" in line}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sent")
    run_pucch("tx", NR, "--output", folder / "nr.cf32", "--slots", 30, "--sync", "beacon")
    run_pucch("tx", LTE, "--output", folder / "lte.cf32", "--slots", 10)
    return folder


@pytest.mark.parametrize("command, idle, status", [
    (["loopback", "--slots", 10], ["--tx-gain=3", "--rx-antenna=RX2", "--rx-channels=0,1",
                                   "--lo-offset=1e6", "--continuous", "--amplitude=0.5"], 0),
    (["loopback", LTE, "--slots", 10], ["--frequency=2e9", "--list-size=4"], 0),
    (["loopback", ROOT / "examples" / "nr_all_formats.yaml", "--slots", 10, "--frequency", 2e9,
      "--list-size", 4], [], 0),
    (["tx", NR, "--output", "x.cf32", "--slots", 1, "--frequency", 2e9],
     ["--gain=3", "--clock-source=external", "--continuous"], 0),
    (["tx", LTE, "--output", "x.cf32", "--slots", 1], ["--frequency=2e9"], 0),
    (["tx", LTE, "--output", "x.sigmf-data", "--slots", 1, "--frequency", 2e9], [], 0),
    (["tx", NR, *RADIO, "--slots", 10], ["--datatype=ci16", "--force"], 0),
    (["rx", NR, "--input", "sent/nr.cf32"],
     ["--gain=3", "--antenna=RX2", "--channels=1", "--time-source=gpsdo", "--lo-offset=1e6",
      "--force"], 0),
    (["rx", NR, "--input", "sent/nr.cf32", "--sync", "beacon", "--json"],
     ["--first-slot=3", "--all"], 0),
    (["rx", LTE, "--input", "sent/lte.cf32"], ["--frequency=2e9"], 0),
    (["rx", NR, *RADIO, "--slots", 10],
     ["--sample-rate=1e7", "--antennas=2", "--first-slot=3", "--datatype=ci16"], 1),
    (["analyze", "--input", "sent/nr.cf32", "--sample-rate", 7.68e6],
     ["--sync=dmrs", "--false-alarm=0.1", "--gain=3", "--force"], 0),
    (["plan"], ["--force"], 0),
    (["sim", LTE, "--snr-db", 0, "--max-slots", 10], ["--force", "--list-size=2"], 0),
    (["study", "list"], ["--quick", "--seed=1", "--threads=1", "--output=x"], 0),
], ids=lambda value: value[0] if value and isinstance(value, list) else None)
def test_just_the_idle_flags_get_a_warning(command, idle, status, files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "sent").symlink_to(files)
    assert warned(run_pucch(*command, *idle, status=status)) == {f.split("=")[0] for f in idle}


@pytest.mark.parametrize("name", ["loopback", "tx", "rx", "analyze"])
def test_every_radio_flag_is_known_as_one(name):
    parser = cli.command_parser(argparse.ArgumentParser(), name)
    [group] = [group for group in parser._action_groups if group.title.startswith("radio")]
    assert {action.option_strings[0] for action in group._group_actions} <= set(usrp.FLAGS)
