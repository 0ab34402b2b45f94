# SPDX-License-Identifier: GPL-3.0-or-later
"""Our radio code, against what real USRPs demand and how they fail."""

import signal
import subprocess
import sys
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pucch, uhd
from gnuradio.pucch import radio

from helpers import ROOT, listen, offline, run_pucch, wait_for
from qa_usrp import LTE, NR, TUNED, assert_arrived, loopback

PRODUCTS = ["b210", "x310", "n310", "x410", "n210"]
EDGES = {name: ROOT / "examples" / f"{name}_band_edges.yaml" for name in ("nr", "lte")}


def bursts_of(samples, start_time_s=1.0, rate=1e6, **keys):
    """(start time, length) of each."""
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(blocks.vector_source_c(samples), pucch.burst_tagger(rate, start_time_s, **keys),
                  sink)
    graph.run()
    tags = {key: [tag for tag in sink.tags() if str(tag.key) == key]
            for key in ("tx_time", "tx_eob")}
    assert not np.any(sink.data()[-128:])
    return [(round(sum(pmt.to_python(start.value)), 6), end.offset + 1 - start.offset)
            for start, end in zip(tags["tx_time"], tags["tx_eob"])]


def test_a_burst_runs_on_through_frames_and_ends_with_zeros_in_silence():
    samples = np.ones(35_000, np.complex64)
    samples[23_000:25_000] = 0
    assert bursts_of(samples) == [(1.0, 23_128), (1.025, 10_128)]
    assert bursts_of(samples, bursts=False) == [(1.0, 35_128)]


@pytest.mark.parametrize("standard", EDGES)
@pytest.mark.parametrize("product", PRODUCTS)
def test_only_the_slots_that_a_fault_touches_are_lost(product, standard):
    faults = f"product={product},start_ms=350,stall_every_s=0.4034,overflow_every_s=0.3567"
    report = loopback(EDGES[standard], faults, "--snr-db", 20, "--false-alarm", 1e-7, slots=700)
    assert (report["radio"]["underflows"], report["radio"]["late_bursts"]) == (1, 0)
    assert report["sync"]["overflows"] == 2
    slower_db = 10 * np.log10(report["radio"]["sample_rate"] / 30.72e6)  # The noise is per sample
    for user in report["users"]:
        assert user["wrong"] == 0 and 10 < user["missed"] < 220, user
        assert user["snr_db"] == pytest.approx(20 + slower_db, abs=1), user


@pytest.mark.parametrize("product", PRODUCTS)
def test_without_faults_no_slot_is_lost(product):
    assert_arrived(loopback(EDGES["nr"], f"product={product}", slots=50))


def test_one_stream_recovers_too_and_keeps_its_slot_numbers():
    report = loopback(NR, "product=x310,stall_every_s=0.4", "--continuous", "--false-alarm", 1e-7,
                      slots=700)
    assert report["radio"]["underflows"] == 1 and report["radio"]["frames_dropped"] > 0
    assert_arrived(report, 0.7)


def test_a_start_time_that_has_passed_costs_only_the_first_frames():
    graph, heard, tagger = gr.top_block(), blocks.vector_sink_c(), pucch.burst_tagger(1e6, 5.0)
    tagger.set_clock(lambda: 5.1)
    graph.connect(blocks.vector_source_c(np.arange(1, 156_001).astype(np.complex64)), tagger, heard)
    graph.run()
    [start] = [tag for tag in heard.tags() if str(tag.key) == "tx_time"]
    assert sum(pmt.to_python(start.value)) == pytest.approx(5.15) and heard.data()[0] == 150_001
    assert tagger.frames_dropped() == 15


def test_a_b210s_rate_needs_no_resampling():
    done = run_pucch("loopback", LTE, "--usrp", "type=virtual,product=b210", *TUNED, "--slots", 20)
    assert "resampling" not in done.stderr


@pytest.mark.parametrize("command, product, more, words", [
    ("rx", "b210", [], None), ("rx", "b210", ["--channels", "0,1"], "LO is in the middle"),
    ("tx", "n210", [], "LO is in the middle"), ("tx", "x310", [], None),
    ("tx", "b210", ["--lo-offset", 20e6], "warning: this USRP passes only 24.6 MHz")])
def test_the_lo_is_offset_only_where_the_carrier_fits(command, product, more, words):
    done = run_pucch(command, EDGES["nr"], "--usrp", f"type=virtual,air=private,product={product}",
                     *TUNED, "--slots", 1, *more, status=int(command == "rx"))
    assert words in done.stderr if words else "LO" not in done.stderr


def test_two_channels_of_a_b210_keep_their_clock_and_time():
    settings = radio.RadioSettings("type=virtual,air=private,product=b210", 2.4e9, channels=(0, 1))
    source = radio.open_usrp(uhd.usrp_source, settings, 7.68e6)
    source.set_time_now(uhd.time_spec(100.0), 0)
    source.start()
    source.stop()
    assert source.get_clock_rate() == pytest.approx(30.72e6)
    assert source.get_time_now().get_real_secs() < 110


@pytest.mark.parametrize("args, mboard_id, clock", [
    ("type=n3xx", "", None), ("type=n3xx", "n320", "245760000"), ("type=n3xx", "n310", "122880000"),
    ("type=x4xx", "x440", None), ("type=x4xx", "x410", "245760000"),
    ("type=x300", "", "184320000")])
def test_presets_follow_the_product(args, mboard_id, clock):
    assert radio.device_keys(radio.with_master_clock(args, mboard_id)).get(
        "master_clock_rate") == clock


@pytest.mark.parametrize("device, more, words", [
    ("product=b210", ["--rx-channels", "0,1"], "two channels while it sends"),
    ("ref_locked=0", ["--clock-source", "external"], "ref_locked")])
def test_what_cannot_work_is_refused(device, more, words):
    done = run_pucch("loopback", "--usrp", f"type=virtual,{device}", *TUNED, *more, status=2)
    assert words in done.stderr and done.stderr.count("\n") == 1


def with_change(change, *args):
    """Runs the command in a process where something has been made to go wrong."""
    script = ("import sys, time; from gnuradio.pucch import cli, radio; "
              f"from gnuradio.pucch.cli import graph; {change}; sys.exit(cli.main(sys.argv[1:]))")
    return subprocess.Popen(offline() + [sys.executable, "-c", script, *map(str, args)], text=True,
                            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)


@pytest.mark.parametrize("change, device, words", [
    ("radio.OPENING_DEADLINE_S = 0.5", "start_ms=100000", "has not answered"),
    ("graph.SILENCE_DEADLINE_S = 0.5; start = radio.start_receiving; "
     "radio.start_receiving = lambda usrp, _: start(usrp, -1.0)", "", "has sent no samples"),
    ("graph.START_DEADLINE_S = 0.5; cli.loopback._Loop.start = lambda _: time.sleep(100)", "",
     "does not start"),
    ("radio.start_receiving = lambda *_: exec('raise RuntimeError(\"link down\")')", "",
     "': link down")])
def test_a_radio_that_hangs_or_fails_ends_the_command(change, device, words):
    process = with_change(change, "loopback", "--usrp", f"type=virtual,{device}", *TUNED)
    assert words in process.communicate(timeout=60)[1] and process.returncode == 1


@pytest.mark.parametrize("change, device", [
    ("make = radio._with_clock; radio._with_clock = lambda *args: "
     "(print('hanging', file=sys.stderr, flush=True), make(*args))[1]", "start_ms=100000"),
    ("cli.loopback._Loop.start = lambda _: "
     "(print('hanging', file=sys.stderr, flush=True), time.sleep(100))", "")])
def test_ctrl_c_ends_a_hang(change, device):
    process = with_change(change, "loopback", "--usrp", f"type=virtual,{device}", *TUNED)
    assert any("hanging" in line for line in process.stderr)
    time.sleep(0.5)
    process.send_signal(signal.SIGINT)
    assert process.wait(timeout=25) != 0


@pytest.mark.parametrize("product", ["x310", "n210"])
def test_the_radio_blocks_read_the_rate_back_and_recover(product):
    scenario = pucch.load_scenario(NR).on_air(2.4e9)
    carrier, users = scenario.carrier, scenario.users
    device = f"type=virtual,air=private,product={product},stall_every_s=0.4"
    graph, counter = gr.top_block(), pucch.error_counter()
    sender, sink = pucch.transmitter(carrier, users), pucch.radio_sink(carrier, device, 2.4e9)
    receiver = pucch.receiver_chain(carrier, users, false_alarm=1e-7)
    source = pucch.radio_source(carrier, device, 2.4e9)
    graph.connect(pucch.uci_source(carrier, users, 700), sender, sink)
    graph.connect(source, blocks.head(8, round(1.3 * 7.68e6)), receiver)
    graph.msg_connect(sender, "sent", counter, "sent")
    graph.msg_connect(receiver, "results", counter, "results")
    graph.run()
    first = counter.counts()[0]
    assert 480 < first.received < 700 and not first.wrong
    assert sink.events.totals()["underflows"] == 1
    assert sink.device_rate == pytest.approx(7.68e6 if product == "x310" else 100e6 / 13)


class Stall(gr.sync_block):
    """Passes samples on, but stops once, as a busy host does."""

    def __init__(self, at_sample, seconds):
        super().__init__("stall", [np.complex64], [np.complex64])
        self.at_sample, self.seconds = at_sample, seconds

    def work(self, inputs, outputs):
        if self.nitems_read(0) >= self.at_sample:
            time.sleep(self.seconds)
            self.seconds = 0
        outputs[0][:] = inputs[0]
        return len(outputs[0])


def test_a_host_that_falls_behind_drops_whole_slots_and_stays_in_step():
    scenario = pucch.load_scenario(NR).on_air(2.4e9)
    carrier, users = scenario.carrier, scenario.users
    device = "type=virtual,air=private,patience_ms=300"
    graph, counter, stall = gr.top_block(), pucch.error_counter(), Stall(4_000_000, 0.5)
    sender, sink = pucch.transmitter(carrier, users), pucch.radio_sink(carrier, device, 2.4e9)
    receiver = pucch.receiver_chain(carrier, users, false_alarm=1e-7)
    heard = listen(receiver.detector)
    graph.connect(pucch.uci_source(carrier, users), sender, sink)
    graph.connect(pucch.radio_source(carrier, device, 2.4e9), stall, receiver)
    graph.msg_connect(sender, "sent", counter, "sent")
    graph.msg_connect(receiver, "results", counter, "results")
    graph.start()
    wait_for(lambda: stall.nitems_read(0) >= 6_000_000)
    graph.stop()
    graph.wait()
    status, first = receiver.sync.status(), counter.counts()[0]
    assert status.gaps >= 1 and status.locks == 1
    assert status.slots_dropped == receiver.detector.slots_lost() > 100
    slots = [slot for name, slot, result in heard if name == users[0].name and result.detected]
    assert len(slots) + status.slots_dropped == slots[-1] - slots[0] + 1
    assert not first.wrong and first.received > 0.9 * len(slots)
