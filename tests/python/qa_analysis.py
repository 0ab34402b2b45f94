# SPDX-License-Identifier: GPL-3.0-or-later
"""The analyser's measures, on signals whose impairments NumPy made, and its reports."""

import json
import lzma
import re
import subprocess
import sys
import warnings

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch.analysis import (Capture, Detection, analyze, html_report, limits, spectrogram,
                                     text_report)
from pytest import approx

from helpers import ROOT, noise, random_uci

NR = pucch.Carrier(scs_khz=15, n_prb=15, cell_id=17, center_frequency_hz=1747.5123e6)
NR60 = pucch.Carrier(scs_khz=60, n_prb=11, center_frequency_hz=3.50012e9)
LTE = pucch.Carrier(standard="lte", n_prb=15, cell_id=150)
RATE, FFT = 3.84e6, 256  # Of NR and LTE
GAIN = 0.1
CELL = ROOT.parent / "shared" / "cell"


def user(name="ue", uci=None, **keys):
    return pucch.User(name, pucch.Resource(**{"format": "1", **keys}), uci or {"harq_ack": 2})


def send(carrier, who, n_slots=12, seed=0, rate=None):
    rng = np.random.default_rng(seed)
    ucis = [random_uci(rng, who.size) for _ in range(n_slots)]
    grids = np.array([pucch.modulate(carrier, who.resource, slot,
                                     ucis[slot - slot % who.resource.n_slots])
                      for slot in range(n_slots)])
    n = carrier.slots_per_frame // 10  # Subframes are alike, so they go together as antennas
    return GAIN * np.hstack([pucch.ofdm_modulate(carrier, grids[slot::n], slot, rate)
                             for slot in range(n)]).ravel().astype(complex)


def hiss(x, snr_db, seed=1):
    return x + GAIN * 10 ** (-snr_db / 20) * noise(np.random.default_rng(seed), *x.shape)


def tone(n, hz):
    return np.exp(2j * np.pi * hz / RATE * np.arange(n))


def in_prb(n, prb, level_db):
    """A tone on a subcarrier of NR, relative to one allocated PRB."""
    return GAIN * (12 / FFT) ** 0.5 * 10 ** (level_db / 20) * tone(n, (12 * prb + 5 - 90) * 15e3)


def delayed(x, samples):
    return np.fft.ifft(np.fft.fft(x) * np.exp(-2j * np.pi * np.fft.fftfreq(len(x)) * samples))


def detect(carrier, users, capture, sync_hz=0.0, first_slot=0):
    timing = pucch.OfdmTiming(carrier, capture.sample_rate)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Some users here collide on purpose
        receiver = pucch.Receiver(carrier, users)
    n, rate = carrier.slots_per_frame // 10, capture.sample_rate
    x = (capture.samples.T * tone(len(capture.samples), -sync_hz)).reshape(-1, timing.start(n))
    grids = np.stack([pucch.ofdm_demodulate(carrier, x[:, timing.start(s):timing.start(s + 1)], s,
                                            rate) for s in range(n)], axis=1)
    grids = grids.reshape(capture.n_rx, -1, *grids.shape[2:]).swapaxes(0, 1)
    rows = receiver.detect_many(grids, range(first_slot, first_slot + len(grids)))
    return [Detection(who, first_slot + index, timing.start(index), sync_hz, result)
            for index, row in enumerate(rows) for who, result in zip(users, row) if result.detected]


def capture_of(carrier, x, rate=None, **more):
    return Capture(x.astype(np.complex64).reshape(len(x), -1),
                   pucch.OfdmTiming(carrier, rate).sample_rate, **more)


def analysis_of(carrier, users, x, sync_hz=0.0, rate=None):
    capture = capture_of(carrier, x, rate)
    return analyze(capture, carrier, users, detect(carrier, users, capture, sync_hz))


def figures_of(analysis):
    return json.loads(json.dumps(analysis.to_dict(), allow_nan=False))["users"]


def measure(carrier, who, x, **more):
    return figures_of(analysis_of(carrier, [who], x, **more))[0]


def lte(format_, uci, **keys):
    return user(format=format_, uci=uci, n_rb_cqi=1, **keys)


TWENTY = {"csi_part1": 20}
QPSK, BPSK = np.exp(0.25j * np.pi * np.array([1, 3, 5, 7])), np.array([1, -1])
AXES = np.array([1, 1j, -1, -1j])
# The last is how many elements share a coefficient of the equaliser, which takes one's error.
FORMATS = [
    (NR, user(format="0", start_symbol=13), [1], 12),
    (NR, user(format="0", n_symbols=2, second_hop_prb=14), [1], 12),
    (NR, user(), QPSK, 14),
    (NR, user(second_hop_prb=14), QPSK, 6),
    (NR, user(n_slots=4, inter_slot_hopping=True, second_hop_prb=9), QPSK, 14),
    (NR, user(format="2", uci=TWENTY, n_symbols=2, n_prb=3, start_prb=6), QPSK, 24),
    (NR, user(format="3", uci=TWENTY, n_prb=2, second_hop_prb=13), QPSK, 6),
    (NR, user(format="3", uci=TWENTY, pi2bpsk=True, n_slots=2), QPSK, 14),
    (NR60, user(format="4", uci={"csi_part1": 8}, occ_length=4, occ_index=1), QPSK, 14),
    (NR60.replace(cyclic_prefix="extended"), user(n_symbols=12), QPSK, 12),
    (LTE, lte("1", {"sr": 1}), [1], 6),
    (LTE, lte("1a", {"harq_ack": 1}, n_pucch=40, shortened=True), BPSK, 5.5),
    (LTE, lte("2b", {"harq_ack": 2, "csi_part1": 6}), QPSK, 6),
    (LTE, lte("3", {"harq_ack": 10}), QPSK, 6),
    (LTE.replace(cyclic_prefix="extended"), lte("1b", {"harq_ack": 2}), AXES, 5),
]


@pytest.mark.parametrize("carrier, who, values, averaged", FORMATS,
                         ids=[f"{c.standard}{u.resource.format}" for c, u, _, _ in FORMATS])
def test_every_format_is_exact_and_shows_noise_as_evm(carrier, who, values, averaged):
    x = send(carrier, who, 24)
    clean = analysis_of(carrier, [who], x)
    [exact], points = figures_of(clean), clean.users[0].constellation
    assert exact["slots_measured"] == 24 and exact["evm_percent"] < 0.05
    assert len(points) and np.abs(points[:, None] - values).min(axis=1).max() < 0.002
    assert exact["in_band_emissions"]["margin_db"] > 40 and exact["carrier_leakage_dbc"] < -70

    noisy = measure(carrier, who, hiss(x, 26))
    assert noisy["evm_percent"] == approx(5.01 * (1 - 1 / averaged) ** 0.5, rel=0.1)
    assert noisy["evm"]["noise_percent"] == approx(5.01, rel=0.05)
    assert noisy["power_dbfs"] == approx(
        10 * np.log10(np.mean(np.abs(x[np.abs(x) > 0]) ** 2)), abs=0.15)
    assert noisy["snr_db"] == approx(26, abs=1.5)


@pytest.mark.parametrize("carrier, who, tolerance_hz", [
    (NR, user(second_hop_prb=14), 1), (LTE, lte("1b", {"harq_ack": 2}), 1),
    (NR, user(format="2", uci=TWENTY, n_prb=2, start_prb=5), 15)])
@pytest.mark.parametrize("delay, cfo_hz, sync_hz", [(6.3, 230, 0), (-2.6, -2150, -2000)])
def test_delay_and_frequency_error_are_found_and_removed(carrier, who, tolerance_hz, delay, cfo_hz,
                                                         sync_hz):
    # Every fourth sample of a signal that is late by whole samples at four times the rate.
    delay = round(4 * delay) / 4
    x = 2 * np.roll(send(carrier, who, rate=4 * RATE), round(4 * delay))[::4]
    found = measure(carrier, who, hiss(x * tone(len(x), cfo_hz), 50), sync_hz=sync_hz)
    assert found["timing_offset_s"] == approx(delay / RATE, abs=10e-9)
    assert found["cfo_hz"] == approx(cfo_hz, abs=tolerance_hz)
    assert found["evm_percent"] < 0.4


@pytest.mark.parametrize("carrier, who", [(NR, user()), (NR, user(start_prb=7)),
                                          (LTE, lte("1b", {"harq_ack": 2}))])
@pytest.mark.parametrize("dbc, verdict", [(-35, "pass"), (-12, "fail")])
def test_carrier_leakage_is_measured_and_kept_out_of_the_rest(carrier, who, dbc, verdict):
    x = send(carrier, who)
    x = (x + x.std() * 10 ** (dbc / 20) * 1j) * tone(len(x), 120)
    found = measure(carrier, who, hiss(x, 45))
    assert found["carrier_leakage_dbc"] == approx(dbc, abs=0.2)
    assert found["carrier_leakage"]["verdict"] == verdict
    assert found["evm_percent"] < 0.6 and found["in_band_emissions"]["margin_db"] > 13


def test_the_receivers_dc_is_not_leakage_when_the_frequencies_differ():
    x = send(NR, user())
    received = (x + x.std() * 10 ** (-30 / 20)) * tone(len(x), 1700) + 0.5 * x.std()
    found = measure(NR, user(), hiss(received, 45), sync_hz=1700)
    assert found["carrier_leakage_dbc"] == approx(-30, abs=0.2)
    assert found["in_band_emissions"]["margin_db"] > 13


def test_limits_are_those_of_the_tables():
    limit, kinds = limits.emission_limits(pucch.Carrier(n_prb=52), 4, 2)
    limit_db = 10 * np.log10(limit)
    assert np.isnan(limit_db[4:6]).all()
    assert limit_db[[3, 6, 7, 8, 20]] == approx([-18.14, -18.14, -20.64, -23.14, -30], abs=0.01)
    assert limit_db[[46, 47, 25, 26]] == approx([-24.84, -24.84, -21.91, -21.91], abs=0.01)
    assert [kinds[prb] for prb in (24, 25, 46)] == ["general", "carrier leakage", "IQ image"]
    assert [limits.window_length(carrier, size) for carrier, size in [
        (NR, 256), (NR, 768), (LTE, 256), (LTE.replace(n_prb=100), 1536),
        (NR60.replace(cyclic_prefix="extended"), 256)]] == [9, 27, 12, 102, 54]


@pytest.mark.parametrize("carrier, who", [(NR, user(start_prb=2, second_hop_prb=13)),
                                          (LTE, lte("1b", {"harq_ack": 2}))])
@pytest.mark.parametrize("image_db, verdict", [(-32, "pass"), (-20, "fail")])
def test_iq_imbalance_shows_in_the_mirrored_prb(carrier, who, image_db, verdict):
    x = send(carrier, who)
    imbalance = 10 ** (image_db / 20)
    x = (1 + imbalance) * x.real + 1j * (1 - imbalance) * x.imag
    found = measure(carrier, who, hiss(x, 50))["in_band_emissions"]
    assert len(found["allocations"]) == 2
    for allocation in found["allocations"]:
        assert allocation["level_db"][14 - allocation["start_prb"]] == approx(image_db, abs=0.5)
    assert (found["verdict"], found["worst_limit"]) == (verdict, "IQ image")
    assert found["margin_db"] == approx(-24.72 - image_db, abs=0.5)


def test_a_tone_shows_in_its_prb_but_other_traffic_does_not():
    x = send(NR, user(), 30)
    x += in_prb(len(x), 10, -22)
    slot = np.arange(len(x)) // 3840
    x += in_prb(len(x), 4, 3) * (slot % 3 == 0) + in_prb(len(x), 12, -18) * (slot == 1)
    found = measure(NR, user(), hiss(x, 45))["in_band_emissions"]
    assert (found["worst_prb"], found["verdict"], found["symbols_left_out"]) == (10, "fail", 154)
    assert found["margin_db"] == approx(-8, abs=0.1)
    assert max(found["allocations"][0]["level_db"][prb] for prb in (4, 12)) < -43


@pytest.mark.parametrize("spoilt, clean, edge", [("early", "late", range(0, 8)),
                                                 ("late", "early", range(-8, 0))])
def test_windowing_raises_one_extremity_of_w(spoilt, clean, edge):
    """The prefix has 18 samples and W has 9, so the FFT takes from sample 4, or up to the 7th last.
    The expected error is what a plain FFT of that span finds."""
    x, timing = send(NR, user()), pucch.OfdmTiming(NR)
    starts = np.array([timing.start(0, symbol) for symbol in range(1, 12 * 14 + 1)]) - FFT - 18
    shaped = x.copy()
    for offset in edge:
        shaped[starts + offset % (FFT + 18)] = 0
    spans = starts[:, None] + {"early": 4, "late": 12}[spoilt] + np.arange(FFT)
    ratio = (np.fft.fft(shaped[spans])[:, -90:-78] / np.fft.fft(x[spans])[:, -90:-78])
    ratio = ratio.reshape(12, 14, 12)
    expected = 100 * np.sqrt(np.mean(np.abs(ratio / ratio.mean(axis=1, keepdims=True) - 1) ** 2))
    found = measure(NR, user(), shaped)
    assert found["evm_percent"] == found["evm"][f"{spoilt}_percent"] == approx(expected, rel=0.05)
    assert found["evm"][f"{clean}_percent"] < 0.2 * expected and expected > 1


def test_a_transient_beside_a_hop_is_left_out():
    who, timing = user(second_hop_prb=14), pucch.OfdmTiming(NR)
    x = send(NR, who)
    for slot in range(12):
        x[timing.start(slot, 7) - 19:timing.start(slot, 7) + 19] = 0  # 10 us
    assert measure(NR, who, x)["evm_percent"] < 0.2


def test_distortion_fails_and_noise_does_not():
    x = send(NR, user())
    wobble = np.repeat(np.resize([1.3, 0.7], 12 * 14), np.diff(
        [pucch.OfdmTiming(NR).start(0, symbol) for symbol in range(12 * 14 + 1)]))
    distorted, noisy = measure(NR, user(), hiss(x * wobble, 40)), measure(NR, user(), hiss(x, 10))
    assert distorted["evm_percent"] == approx(30, abs=0.5) and distorted["evm"]["verdict"] == "fail"
    assert noisy["evm_percent"] > 25 and noisy["in_band_emissions"]["is_noise"]
    for key in ("evm", "in_band_emissions"):
        assert noisy[key]["verdict"] is None and "noise" in noisy[key]["note"]
    buried, brief = measure(NR, user(), hiss(x, -6)), measure(NR, user(), x[:5 * 3840])
    assert buried["evm_percent"] is None and buried["snr_db"] == approx(-6, abs=1.5)
    assert brief["evm"]["verdict"] is None and "5 ms" in brief["evm"]["note"]


def test_antennas_and_echoes_are_equalised():
    who = user(format="3", uci=TWENTY, n_prb=6)
    x = send(NR, who)
    both = np.stack([x + 0.4j * np.roll(x, 3), -1j * np.roll(x, 1), 0 * x], axis=1)
    found = measure(NR, who, both)
    assert found["evm_percent"] < 0.5
    assert found["power_dbfs"] == approx(10 * np.log10(np.mean(np.abs(both) ** 2)), abs=0.1)
    assert measure(NR, who, hiss(np.stack([x, 1j * x], axis=1), 20))["evm_percent"] == approx(
        10 * (13 / 14 / 2) ** 0.5, rel=0.05)


def test_users_who_share_a_prb_get_their_own_power_and_no_evm():
    users = [user("near"), user("far", initial_cyclic_shift=6, occ_index=1),
             user("apart", start_prb=5)]
    x = send(NR, users[0]) + 0.3 * delayed(send(NR, users[1], seed=2), 3) + send(NR, users[2])
    analysis = analysis_of(NR, users, hiss(x, 35))
    near, far, apart = figures_of(analysis)
    assert far["power_dbfs"] - near["power_dbfs"] == approx(20 * np.log10(0.3), abs=0.1)
    assert far["evm_percent"] is None and "another user" in far["evm"]["note"]
    assert np.abs(analysis.users[1].constellation[:, None] - QPSK).min(axis=1).mean() < 0.08
    assert apart["evm"]["verdict"] == "pass" and apart["carrier_leakage_dbc"] is None
    assert apart["in_band_emissions"]["margin_db"] is None


def test_false_alarms_and_double_reports_spoil_nothing():
    sender = user("sr", {"sr": 1}, period_slots=20)
    users = [user("ack", {"harq_ack": 1}), sender, user("silent", start_prb=3)]
    ack, sr, silent = figures_of(analysis_of(NR, users, hiss(send(NR, sender, 400), 30)))
    assert ack["detected"] > 20 and ack["possible_false_alarms"] == ack["detected"] - 20
    assert silent["detected"] and silent["power_dbfs"] is ack["power_dbfs"] is None
    assert sr["slots_measured"] == 20 and sr["evm_percent"] == approx(3.05, rel=0.05)
    assert sr["in_band_emissions"]["symbols_left_out"] == 0


def test_a_weak_user_is_measured_if_it_is_detected_often():
    who = user(format="0")
    found = measure(NR, who, hiss(send(NR, who, 40), 0))
    assert found["slots_measured"] > 20 and found["snr_db"] == approx(0, abs=2)


def test_a_detection_under_an_unlisted_user_gives_no_figures():
    x = send(NR, user())
    detections = detect(NR, [user()], capture_of(NR, x))
    capture = capture_of(NR, hiss(x + 3 * send(NR, user(initial_cyclic_shift=5), seed=2), 30))
    [found] = figures_of(analyze(capture, NR, [user()], detections))
    assert found["power_dbfs"] is None and "another signal" in found["note"]


def test_a_failed_csi_part_2_is_not_measured():
    who = user(format="3", uci={"csi_part1": 4, "csi_part2": 150}, max_code_rate=0.08)
    found = measure(NR, who, hiss(send(NR, who), 0))
    assert found["slots_left_out"] == {"CSI part 2 was not decoded": 12}


def test_missing_and_bad_samples_cost_only_their_slots():
    x = hiss(send(NR, user()), 30)
    detections = detect(NR, [user()], capture_of(NR, x))
    x[5000], x[9000] = np.nan, np.inf
    moved = [Detection(d.user, d.slot_count, d.start - 30, 0, d.result) for d in detections]
    analysis = analyze(capture_of(NR, x[30:]), NR, [user()], moved)
    [found] = figures_of(analysis)
    assert found["slots_measured"] == 9 and found["evm_percent"] == approx(3.05, rel=0.1)
    assert analysis.to_dict()["capture"]["samples_not_finite"] == 2
    assert len(analysis.zooms) == 1 and np.isfinite(analysis.zooms[0].power).all()


@pytest.mark.parametrize("carrier", [None, NR])
@pytest.mark.parametrize("value, n", [(0, 9000), (np.nan, 9000), (1e30, 9000), (0, 0)])
def test_captures_without_a_signal(carrier, value, n):
    analysis = analyze(Capture(np.full((n, 2), value, np.complex64), RATE), carrier, [user()])
    assert [found["power_dbfs"] for found in figures_of(analysis)] == [None] * bool(carrier)
    assert "no signal" in text_report(analysis) and "no signal" in html_report(analysis)


def test_without_a_carrier_the_spectrogram_places_a_burst():
    x = np.zeros(400_000, complex)
    x[100_000:102_000] = 0.1 * tone(2000, 600e3)
    analysis = analyze(capture_of(NR, x + 0.001))
    for view in analysis.overview, analysis.burst:
        column, row = np.unravel_index(view.power.argmax(), view.power.shape)
        assert np.interp(column + 0.5, [0, len(view.power)], view.span_s) == approx(
            101_000 / RATE, abs=1200 / RATE)
        assert view.span_hz[0] + (row + 0.5) * view.row_hz == approx(600e3, abs=view.row_hz)
        assert view.power[column].sum() == approx(0.01, rel=0.05)
    levels = analysis.to_dict()["capture"]
    assert [levels[key] for key in ("mean_power_dbfs", "peak_power_dbfs", "dc_dbfs")] == approx(
        [-42.92, -19.91, -60], abs=0.05)
    assert html_report(analysis).count("<img") == 2


def test_a_long_capture_is_read_in_part_and_around_its_detections(tmp_path, monkeypatch):
    monkeypatch.setattr(spectrogram, "MOST_SAMPLES", 2 ** 19)
    x = send(NR, user(), 1)
    [first] = detect(NR, [user()], capture_of(NR, x))
    samples = np.memmap(tmp_path / "sparse", np.complex64, "w+", shape=(2 ** 27, 1))
    samples[77_777_777:77_777_777 + len(x), 0] = x
    analysis = analyze(Capture(samples, RATE), NR, [user()],
                       [Detection(first.user, 0, 77_777_777, 0, first.result)])
    assert analysis.to_dict()["capture"]["share_read"] < 0.005 and "long" in analysis.notes[0]
    power, (_, end_s) = analysis.overview.power, analysis.overview.span_s
    assert np.flatnonzero(power.any(axis=1)) == [int(77_777_777 / RATE / end_s * len(power))]
    assert figures_of(analysis)[0]["evm_percent"] < 0.05


def test_many_slots_are_sampled_evenly(monkeypatch):
    monkeypatch.setattr("gnuradio.pucch.analysis.analyzer._MOST_MEASURED", 20)
    who = user(n_slots=2, inter_slot_hopping=True, second_hop_prb=9)
    analysis = analysis_of(NR, [who], send(NR, who, 80))
    [found] = figures_of(analysis)
    assert (found["detected"], found["slots_measured"]) == (40, 20)
    assert np.diff([0, *found["series"]["slot_count"], 80]).max() < 9
    assert len(found["in_band_emissions"]["allocations"]) == 2 and "20 of" in analysis.notes[0]


def test_reports_keep_names_as_text():
    name = "<script>$\\x{$\x1b[2J" + "long" * 40
    users = [user(name, second_hop_prb=14), user("_idle", start_prb=4)]
    capture = capture_of(NR, hiss(send(NR, users[0]), 30), name="<b>\n.iq", frequency_hz=2e9)
    analysis = analyze(capture, NR, users, detect(NR, users, capture))
    text, page = text_report(analysis), html_report(analysis, ["1 < 2 <i>"])
    assert max(map(len, text.splitlines())) <= 100 and "\x1b" not in text + page
    assert "TS 38.101-1 6.4.2" in text and "(200 Hz)" in text and "Absolute power" in text
    assert not re.search("<script|<b>|<i>|href=|src=\"(?!data:)", page)
    assert "&lt;script&gt;" in page and "1 &lt; 2" in page and page.count("<img") == 3
    outlined = {(o.symbols, o.prbs) for o in analysis.zooms[0].outlines if o.user == name}
    assert outlined == {(range(7), range(1)), (range(7, 14), range(14, 15))}


def test_matplotlib_waits_for_a_page():
    subprocess.run([sys.executable, "-c", "import sys, gnuradio.pucch.analysis\n"
                    "assert 'matplotlib' not in sys.modules"], check=True)


@pytest.mark.parametrize("name, rate, first_slot, n_slots", [("nr_sa_a", 11.52e6, 320, 250),
                                                             ("lte_one_a", 1.92e6, 490, 500)])
def test_a_real_stack_is_clean_among_its_pusch(name, rate, first_slot, n_slots):
    if not CELL.exists():
        pytest.skip(f"the recordings are not in {CELL}")
    with lzma.open(CELL / f"{name}.sigmf-data.xz") as file:
        pairs = np.frombuffer(file.read(round(4e-3 * rate * n_slots)), "<i2") / np.float32(32768)
    scenario = pucch.load_scenario(CELL / "scenarios" / f"{name}.yaml")
    capture = Capture(pairs.view(np.complex64)[:, None], rate)
    detections = detect(scenario.carrier, scenario.users, capture, first_slot=first_slot)
    users = figures_of(analyze(capture, scenario.carrier, scenario.users, detections))
    truth = [json.loads(line) for line in (CELL / f"{name}.truth.jsonl").read_text().splitlines()]
    sent = [line["slot_count"] + first_slot for line in truth[1:]
            if "format" in line and line["slot_count"] < n_slots]
    assert sent and sorted(s for found in users for s in found["series"]["slot_count"]) == sent
    for found in users:
        if found["slots_measured"]:
            assert found["evm_percent"] < 0.1 and found["in_band_emissions"]["margin_db"] > 30
