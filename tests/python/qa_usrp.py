# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-uhd's real blocks, against the virtual USRP. Every device here is type=virtual."""

import json
import os
import pathlib
import signal
import subprocess

import numpy as np
import pytest
from gnuradio import blocks, gr, pucch

from helpers import ROOT, json_lines, pucch_command, run_pucch

NR = pucch.DEFAULT_SCENARIO
LTE = ROOT / "examples" / "lte_all_formats.yaml"
TUNED = ["--frequency", "2.4e9"]


def loopback(scenario, device, *more, slots=300):
    done = run_pucch("loopback", scenario, "--usrp", "type=virtual," + device, *TUNED, "--json",
                     "--slots", slots, *more)
    return json.loads(done.stdout)


def assert_arrived(report, share=1.0):
    for user in report["users"]:
        assert user["received"] >= share * user["sent"] > 0 and user["wrong"] == 0, user


@pytest.fixture
def shared_air():
    yield f"test{os.getpid()}"
    pathlib.Path(f"/dev/shm/gr-pucch-air-{os.getuid()}-test{os.getpid()}").unlink(missing_ok=True)


@pytest.mark.parametrize("scenario", [NR, LTE], ids=["nr", "lte"])
def test_offsets_are_found_and_reported(scenario):
    report = loopback(scenario, "cfo_hz=-25000,clock_ppm=15,delay_us=33.3,dc=0.1", "--snr-db", 5,
                      "--rx-channels", "0,1", "--lo-offset", 0, "--tx-gain", 6, "--rx-gain", 20)
    assert_arrived(report)
    assert report["sync"]["cfo_hz"] == pytest.approx(-25000, abs=30)
    assert report["sync"]["clock_ppm"] == pytest.approx(15, abs=1)
    assert report["users"][0]["snr_db"] == pytest.approx(5, abs=0.5)


@pytest.mark.parametrize("scenario", [NR, LTE], ids=["nr", "lte"])
def test_an_overflow_is_counted_and_costs_only_its_slots(scenario):
    report = loopback(scenario, "overflow_every_s=0.255")
    assert report["sync"]["overflows"] == 1 and report["users"][0]["missed"] in (4, 5)
    assert report["sync"]["slots_dropped"] == report["users"][0]["missed"]
    assert_arrived(report, 0.9)


@pytest.mark.parametrize("more, latency_us", [([], 41.7), (["--latency-us", 41.5], 41.5)])
def test_timed_sync_calibrates_or_takes_the_latency(more, latency_us):
    report = loopback(NR, "delay_us=41.7", "--sync", "timed", *more)
    assert_arrived(report)
    assert 1e6 * report["sync"]["timing_offset_s"] == pytest.approx(latency_us, abs=0.05)


def test_dmrs_sync_needs_no_beacon():
    assert_arrived(loopback(LTE, "cfo_hz=3000,delay_us=100", "--sync", "dmrs"))


@pytest.mark.parametrize("product, rate", [
    ("b210", 7.68e6), ("x310", 7.68e6), ("n310", 7.68e6), ("n320", 7.68e6), ("x410", 7.68e6),
    ("n210", 100e6 / 13)])
def test_presets_make_the_rate_or_it_is_resampled(product, rate):
    report = loopback(NR, f"product={product},delay_us=7", "--sync", "timed", slots=50)
    assert_arrived(report)
    assert report["radio"]["sample_rate"] == pytest.approx(rate)
    assert report["sync"]["timing_offset_s"] == pytest.approx(7e-6, abs=1e-7)


def test_two_processes_share_the_air_and_stop_on_ctrl_c(shared_air, tmp_path):
    device = f"type=virtual,air={shared_air}"
    recording = tmp_path / "heard.sigmf-data"
    rx, tx = (subprocess.Popen(pucch_command(*args, "--json"), stdout=subprocess.PIPE, text=True)
              for args in (["rx", NR, "--usrp", device + ",clock_ppm=-9,overflow_every_s=0.1,"
                            "cfo_hz=-10000", *TUNED, "--record", recording],
                           ["tx", NR, "--usrp", device, *TUNED]))
    try:
        lines = [json.loads(rx.stdout.readline()) for _ in range(1500)]
    finally:
        for process in (rx, tx):
            process.send_signal(signal.SIGINT)
        sent = json.loads(tx.communicate(timeout=30)[0])
        rx.communicate(timeout=30)
    assert (rx.returncode, tx.returncode) == (0, 0) and sent["slots"] >= 300
    user = pucch.load_scenario(NR).users[0]
    own = [line for line in lines if line["user"] == "ue1"]
    assert [line["harq_ack"] for line in own] == [
        pucch.test_uci(user, 0, line["slot_count"]).harq_ack for line in own]
    assert own[-1]["cfo_hz"] == pytest.approx(-10000, abs=50)
    replayed = json_lines(run_pucch("rx", "--input", recording, "--sync", "beacon", "--json"))
    # The recording may go on after the transmitter has stopped, and is searched ahead.
    replayed = [line for line in replayed if line["user"] == "ue1"
                and line["slot_count"] >= own[0]["slot_count"]][:len(own)]
    assert ([(x["slot_count"], x["harq_ack"]) for x in replayed]
            == [(x["slot_count"], x["harq_ack"]) for x in own])


def test_a_silent_band_gives_no_lock():
    done = run_pucch("rx", NR, "--usrp", "type=virtual,air=private,dc=0.1", *TUNED, "--slots", 200,
                     status=1)
    assert "no lock" in done.stderr and not done.stdout


@pytest.mark.parametrize("command, more, words", [
    ("tx", [], "--frequency"), ("rx", [], "--frequency"), ("loopback", [], "--frequency"),
    ("tx", ["--frequency", "9e9"], "frequency = 9e+09"),
    ("tx", [*TUNED, "--gain", 99], "gain = 99"),
    ("rx", [*TUNED, "--antenna", "J7"], "RX2"),
    ("rx", [*TUNED, "--clock-source", "x"], "clock_source"),
    ("tx", [*TUNED, "--amplitude", 2], "amplitude = 2")])
def test_bad_settings_are_one_line(command, more, words):
    done = run_pucch(command, NR, "--usrp", "type=virtual,air=private", *more, status=2)
    assert words in done.stderr and done.stderr.count("\n") == 1


@pytest.mark.parametrize("count, keys, uci", [
    (36, dict(format="1"), dict(harq_ack=[1, 1])), (1, dict(format="2", n_prb=16), dict(sr=4)),
    (3, dict(format="3", n_prb=16), dict(csi_part1=900))])
def test_the_peak_is_bounded_for_any_users_and_the_range_is_used(count, keys, uci):
    carrier = pucch.Carrier()
    users = [pucch.User(f"ue{n}", pucch.Resource(**keys), uci, power_db=30) for n in range(count)]
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(pucch.uci_source(carrier, users, 50),
                  pucch.transmitter(carrier, users, amplitude=0.5), sink)
    graph.run()
    assert 0.15 < np.abs(sink.data()).max() <= 0.5 + 1e-6
