# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator against theory, and short versions of the receiver's targets."""

import sys

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch.simulation import Link, Point, Pool, Sweep, Tally, crossing, search
from scipy import special, stats

from helpers import ROOT, binomial_bounds, fading, random_phases, share_prb

sys.path.insert(0, str(ROOT / "bench"))
from cases import CASES  # noqa: E402

BY_NAME = {case.name: case for case in CASES}


def scenario(resource, uci, channel, n_prb=6, **receiver):
    return pucch.Scenario.from_dict({
        "carrier": {"n_prb": n_prb}, "users": [{"resource": resource, "uci": uci}],
        "channel": channel, "receiver": receiver})


def measure(setup, snr_db, metric, slots, **options):
    point = Point(snr_db)
    point.extend(Link.of(setup, slots=slots, **options))
    return point.tally(metric)


def test_the_channel_has_its_tap_powers_and_doppler_autocorrelation():
    carrier = pucch.Carrier(n_prb=20, scs_khz=120)
    channel = pucch.Channel(profile="ETU", doppler_hz=5000, n_rx=2)
    gains = pucch.draw_channel(carrier, channel, 1500, seed=1)
    delays, powers = np.array(channel.taps).T
    steering = np.exp(-2j * np.pi * 120e3 * np.arange(240)[:, None] * delays)
    taps = gains.reshape(-1, 240) @ np.linalg.pinv(steering).T
    assert np.mean(np.abs(taps) ** 2, axis=0) == pytest.approx(powers, rel=0.06)
    for lag in (1, 4, 9, 13):
        correlation = np.mean(gains[:, :, lag] * gains[:, :, 0].conj())
        assert abs(correlation - special.j0(2 * np.pi * 5000 * lag * 125e-6 / 14)) < 0.02
    assert abs(np.mean(gains[:, 0] * gains[:, 1].conj())) < 0.02


@pytest.mark.parametrize("profile, n_rx, bit_snr", [
    ("AWGN", 1, 1), ("AWGN", 2, 1.5), ("Rayleigh", 1, 10), ("Rayleigh", 2, 3)])
def test_genie_bpsk_meets_the_closed_forms(profile, n_rx, bit_snr):
    """Format 1 over 4 symbols puts its bit on 24 elements."""
    setup = scenario(dict(format=1, n_symbols=4), dict(harq_ack=1),
                     dict(profile=profile, n_rx=n_rx),
                     algorithm="genie", false_alarm=1)
    tally = measure(setup, 10 * np.log10(bit_snr / 24), "bler", 60000)
    one = (1 - np.sqrt(bit_snr / (1 + bit_snr))) / 2
    theory = stats.norm.sf(np.sqrt(2 * n_rx * bit_snr)) if profile == "AWGN" else (
        one if n_rx == 1 else one ** 2 * (3 - 2 * one))
    low, high = binomial_bounds(60000, theory)
    assert tally.trials == 60000 and low <= tally.errors <= high


def test_the_simulator_agrees_with_an_independent_channel_and_count():
    setup = scenario(dict(format=1, second_hop_prb=5), dict(harq_ack=2),
                     dict(profile="TDLC300", doppler_hz=100, n_rx=2))
    rng, users, n = np.random.default_rng(0), [(setup.users[0].resource, setup.users[0].size)], 6000
    sent, batch = share_prb(rng, setup.carrier, users, lambda _: 10 ** -0.7 * fading(
        rng, setup.carrier, "TDLC300", 100, n, 2), n, 2)
    results = pucch.Receiver(setup.carrier, users).detect_many(batch, range(n))
    bits = np.array([uci.bits for [uci] in sent])
    got = np.array([result.uci.bits if result.detected else [0, 0] for [result] in results])
    for metric, rate in [("ack_miss", 1 - got[bits == 1].mean()),
                         ("nack_to_ack", got[bits == 0].mean())]:
        tolerance = 4 * np.sqrt(2 * rate / n)
        assert measure(setup, -14, metric, 30000).rate.value == pytest.approx(rate, abs=tolerance)


@pytest.mark.parametrize("algorithm", ["likelihood", "conventional", "genie"])
def test_every_receiver_keeps_the_false_alarm_rate(algorithm):
    setup = scenario(dict(format=1, n_symbols=6), dict(harq_ack=2), dict(profile="EVA", n_rx=2),
                     algorithm=algorithm, false_alarm=0.02)
    point = Point(0)
    point.extend(Link.of(setup, slots=0, empty_slots=30000))
    assert 400 < point.tally("false_alarm").errors <= binomial_bounds(30000, 0.02)[1]
    assert point.tally("dtx_to_ack").rate.value == pytest.approx(
        point.tally("false_alarm").rate.value / 2, rel=0.12)


def test_grid_and_time_domain_agree_within_three_tenths_of_a_db():
    setup = scenario(dict(format=3, second_hop_prb=5), dict(harq_ack=11), dict(
        profile="TDLC300", doppler_hz=300, timing_offset_s=5e-7, cfo_hz=100))
    waveform = measure(setup, -7, "bler", 16000, time_domain=True).rate.value
    assert measure(setup, -6.7, "bler", 40000).rate.value < waveform
    assert measure(setup, -7.3, "bler", 40000).rate.value > waveform


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.name} {case.metric}")
def test_targets_are_met_within_what_a_short_run_shows(case):
    slots = 500 if "500 bits" in case.name else 6000 if case.rate == 0.01 else 30000
    assert measure(case.scenario(), case.target_db, case.metric, slots).rate.low < case.rate


@pytest.mark.parametrize("name", ["NR 1: 2 bits, 14 symbols", "NR 2: 22 bits, 9 PRB, 2 symbols",
                                  "NR 3: 16 bits, 3 PRB, 4 symbols"])
def test_offsets_cost_under_a_db_and_harsh_channels_do_not_favour_conventional(name):
    case = BY_NAME[name]

    def rate(snr_db, algorithm="likelihood", **channel):
        return measure(case.scenario(algorithm, **channel), snr_db, "bler", 2500).rate

    low_db = case.target_db - 4
    plain = rate(low_db)
    for offset in (dict(timing_offset_s=-1.17e-6), dict(timing_offset_s=1.17e-6), dict(cfo_hz=200)):
        assert rate(low_db + 1, **offset).value < plain.value
    for harsh in (dict(profile="TDL-C", delay_spread_ns=1000), dict(doppler_hz=926)):
        assert rate(low_db, **harsh).low < rate(low_db, "conventional", **harsh).value
    assert rate(low_db, "genie").high < plain.value <= rate(low_db, "conventional").high


@pytest.mark.parametrize("snr_db", [0, 10, 20, 30])
@pytest.mark.parametrize("keys, bits", [
    (dict(format=0), 1), (dict(format=1, second_hop_prb=5), 2), (dict(format=2, n_prb=4), 4),
    (dict(format=3, n_prb=2), 40), (dict(format=4, occ_length=4), 8)], ids=str)
@pytest.mark.parametrize("profile", [None, "TDLC300"])
def test_reported_snr_is_within_a_db(keys, bits, snr_db, profile):
    rng, carrier, n = np.random.default_rng(1), pucch.Carrier(n_prb=6), 500
    users = [(pucch.Resource(**keys), pucch.UciSize(harq_ack=bits))]
    gains = fading(rng, carrier, profile, 100, n, 2) if profile else random_phases(rng, n, 2)
    _, batch = share_prb(rng, carrier, users, lambda _: 10 ** (snr_db / 20) * gains, n, 2)
    reported = np.array([r.snr_db for [r] in pucch.Receiver(carrier, users).detect_many(batch,
                                                                                        range(n))])
    assert 10 * np.log10(np.mean(10 ** (reported / 10))) == pytest.approx(snr_db, abs=1)


def test_intervals_cover_the_truth_even_when_errors_cluster():
    rng, covered, crossed = np.random.default_rng(2), 0, 0

    def tally(rate):
        blocks = rng.binomial(2000, rate)
        return Tally(8000, 4 * blocks, 16 * blocks)

    for _ in range(2000):
        rate = tally(0.02).rate
        covered += rate.low <= 0.02 <= rate.high
        found = crossing([(0, tally(0.06)), (2, tally(0.02 / 3))], 0.02)
        crossed += found.low <= 1 <= found.high
    assert 1860 < covered < 1940 and 1860 < crossed < 1960


def test_the_search_finds_the_snr_of_theory_and_gives_up_on_a_floor():
    awgn = scenario(dict(format=1, n_symbols=4), dict(harq_ack=1), {}, algorithm="genie",
                    false_alarm=1)
    found = search(Link.of(awgn), "bler", 0.01, 5, 400).snr_db
    assert found.low < 10 * np.log10(stats.norm.isf(0.01) ** 2 / 48) < found.high < found.low + 0.3
    shifted = scenario(dict(format=0), dict(harq_ack=2), dict(timing_offset_s=16.7e-6))
    assert search(Link.of(shifted, slots=50), "bler", 0.01, 20, 20).snr_db is None


def test_a_sweep_stops_on_errors_and_ignores_the_number_of_threads():
    link = Link.of(pucch.load_scenario(ROOT / "examples" / "nr_coverage.yaml"), slots=80,
                   empty_slots=40)
    sweeps = [Sweep(link, [-22, -17, 0], errors=10, max_slots=400) for _ in range(2)]
    for sweep, threads in zip(sweeps, (1, 5)):
        with Pool(threads) as pool:
            sweep.run(pool)
    assert sweeps[0].state() == sweeps[1].state()
    assert sweeps[0].points[0].batches < sweeps[0].points[2].batches == 5
