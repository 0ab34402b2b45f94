# SPDX-License-Identifier: GPL-3.0-or-later
"""The virtual USRP is as strict as UHD's and the FPGAs' source say that the radios are."""

import os
import subprocess
import sys
import time

import numpy as np
import pytest
from gnuradio import blocks, gr, uhd

from helpers import offline
from virtual_radio import exchange, open_pair

CHIRP = (np.exp(1j * np.arange(20_000) ** 2) / 2).astype(np.complex64)


def tone(turns, count=40_000):
    return (np.exp(2j * np.pi * turns * np.arange(count)) / 2).astype(np.complex64)


def level_db(samples, turns):
    return 20 * np.log10(abs(np.vdot(tone(turns, len(samples)), samples)) * 4 / len(samples) + 1e-9)


def test_a_timed_burst_comes_back_in_16_bits():
    [heard], _ = exchange(*open_pair(""), [(5000, np.append(CHIRP, 3))], 30_000)
    parts = heard.view(float) * 32767
    assert np.abs(parts - np.rint(parts)).max() < 0.01 and heard[25_000] == pytest.approx(1)
    assert 1e-6 < np.abs(heard[5000:25_000] - CHIRP).max() < 3e-5 and not heard[:5000].any()


@pytest.mark.parametrize("product, policy, gap, n_lost", [
    ("x310", "", 16, 0), ("x310", "", 0, 40_000), ("n310", "", 0, 40_000), ("x410", "", 0, 40_000),
    ("b210", "", 16, 0), ("b210", "", 0, 4000), ("n210", "", 0, 4000), ("virtual", "", 0, 4000),
    ("b210", "underflow_policy=next_burst", 0, 20_000)])
def test_bursts_that_touch_are_late_and_rfnoc_stays_late(product, policy, gap, n_lost):
    bursts = [(n * (len(CHIRP) + gap), CHIRP) for n in range(3)]
    [heard], _ = exchange(*open_pair(f"product={product}", policy=policy), bursts, 70_000)
    lost = 3 * len(CHIRP) - np.count_nonzero(np.abs(heard) > 0.25)
    # Where gr-uhd cuts its calls decides how long the first packet is.
    assert n_lost / 8 <= lost <= n_lost + 30 if n_lost == 4000 else abs(lost - n_lost) < 30


def test_a_late_burst_is_reported():
    """It lasts two seconds, since gr-uhd drops the events that it has not read when it ends."""
    bursts = [(0, CHIRP), (20_000, np.tile(CHIRP, 100))]
    _, events = exchange(*open_pair("product=x310"), bursts, 1000)
    assert events == {"burst_ack", "time_error"}


def test_a_late_stream_command_starts_nothing():
    _, source = open_pair("start_ms=300")
    graph, heard = gr.top_block(), blocks.vector_sink_c()
    graph.connect(source, heard)
    source.set_start_time(source.get_time_now() + uhd.time_spec(0.1))
    graph.start()
    time.sleep(0.3)
    graph.stop()
    graph.wait()
    assert not len(heard.data())


@pytest.mark.parametrize("rate, clock, error", [
    (7.68e6, 61.44e6, 7.8e-10), (30.72e6, 30.72e6, 7.8e-10), (23.04e6, 23.04e6, 7.3e-9),
    (5.76e6, 46.08e6, -1.39e-9)])
def test_a_b210_picks_its_clock_and_makes_it_nearly(rate, clock, error):
    sink, _ = open_pair("product=b210", rate)
    assert sink.get_clock_rate() / clock - 1 == pytest.approx(error, rel=0.01)
    assert sink.get_samp_rate() / rate - 1 == pytest.approx(error, rel=0.01)


@pytest.mark.parametrize("product, wanted, rate", [
    ("x310", 7.68e6, 200e6 / 26), ("n310", 7.68e6, 7.8125e6), ("x410", 7.68e6, 7.68e6),
    ("n210", 30.72e6, 25e6)])
def test_the_others_divide_their_clocks(product, wanted, rate):
    assert open_pair(f"product={product}", wanted)[1].get_samp_rate() == pytest.approx(rate)


def test_clocks_and_channels_that_a_product_lacks_are_refused():
    with pytest.raises(RuntimeError, match="122.88 MHz"):
        open_pair("product=n320,master_clock_rate=122.88e6")
    with pytest.raises((RuntimeError, IndexError)):
        open_pair("product=n210", channels=(0, 1))
    sink, source = open_pair("product=b210", 7.68e6, (0, 1), issue_stream_cmd_on_start=False)
    source.set_time_now(uhd.time_spec(100.0), 0)
    source.start()  # With two channels it picks half the clock, and its time jumps
    assert source.get_clock_rate() == pytest.approx(30.72e6)
    assert source.get_time_now().get_real_secs() == pytest.approx(200, abs=5)
    with pytest.raises(RuntimeError, match="two channels in one direction"):
        sink.start()


def test_nothing_outside_the_master_clock_gets_through():
    sink, source = open_pair("product=b210", 30.72e6)
    for usrp in (sink, source):
        usrp.set_center_freq(uhd.tune_request(2.4e9, 11.4e6), 0)
        assert usrp.get_center_freq(0) == pytest.approx(2.4e9)
    [heard], _ = exchange(sink, source, [(0, (tone(-0.3) + tone(0.3)) / 2)], 40_000)
    assert level_db(heard, 0.3) == pytest.approx(-6, abs=0.1) and level_db(heard, -0.3) < -50


def test_the_image_the_channels_and_the_loss_are_as_asked():
    sink, source = open_pair("image_db=-30,channel_step_db=10,loss_db=26", channels=(0, 1))
    sink.set_gain(20, 0)
    (first, second), _ = exchange(sink, source, [(0, tone(0.1))], 40_000)
    assert [level_db(first, 0.1), level_db(first, -0.1), level_db(second, 0.1)] == pytest.approx(
        [-6, -36, -16], abs=0.1)


def test_phase_noise_has_the_line_width_that_is_asked():
    [heard], _ = exchange(*open_pair("phase_noise_hz=100"), [(0, tone(0, 200_000))], 200_000)
    steps = np.angle(heard[320::320] * heard[:-320:320].conj())
    assert np.var(steps) == pytest.approx(2 * np.pi * 100 * 320e-6, rel=0.2)


def test_it_is_found_even_if_uhd_was_loaded_first():
    script = ("from gnuradio import uhd; from gnuradio import pucch; "
              "uhd.usrp_sink('type=virtual,air=private', uhd.stream_args('fc32'))")
    environment = {key: value for key, value in os.environ.items() if key != "UHD_MODULE_PATH"}
    subprocess.run(offline() + [sys.executable, "-c", script], env=environment, check=True,
                   timeout=60)
