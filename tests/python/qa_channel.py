# SPDX-License-Identifier: GPL-3.0-or-later
"""The fading channel block against theory."""

import numpy as np
import pytest
from gnuradio import pucch
from scipy import special

from helpers import noise, through


def channel(samples, rate, seed=0, chunk=None, **keys):
    model = pucch.Channel(**keys)
    return through(pucch.fading_channel(model, rate, seed), samples, n_out=model.n_rx, chunk=chunk)


def test_noise_has_the_power_of_the_snr_and_is_independent_between_antennas():
    received = channel(np.ones(100000), 1e6, snr_db=7, n_rx=8) - 1
    covariance = received @ received.conj().T / received.shape[1]
    assert np.abs(covariance / 10 ** -0.7 - np.eye(8)).max() < 0.02


def test_fading_is_rayleigh_with_a_jakes_spectrum():
    gains = channel(np.ones(200000), 1e4, profile="Rayleigh", doppler_hz=100, n_rx=8)
    for lag in (0, 10, 24, 38, 60, 100):
        correlation = np.mean(gains[:, lag:] * gains[:, :gains.shape[1] - lag].conj())
        assert abs(correlation - special.j0(2 * np.pi * lag / 100)) < 0.03
    for depth in (0.01, 0.1, 1):
        assert np.mean(np.abs(gains) ** 2 < depth) == pytest.approx(1 - np.exp(-depth), rel=0.06)
    assert np.abs(np.corrcoef(gains) - np.eye(8)).max() < 0.1


@pytest.mark.parametrize("keys, rms_ns", [
    (dict(profile="TDLA30"), 30), (dict(profile="TDLB100"), 100), (dict(profile="TDLC300"), 300),
    (dict(profile="EPA"), 43), (dict(profile="EVA"), 357), (dict(profile="ETU"), 991),
    *[(dict(profile=f"TDL-{letter}", delay_spread_ns=700), 700) for letter in "ABC"]], ids=str)
def test_profiles_have_their_delay_spread_and_frequency_correlation(keys, rms_ns):
    delays, powers = np.array(pucch.Channel(**keys).taps).T
    spread_s = np.sqrt(powers @ delays ** 2 - (powers @ delays) ** 2)
    assert 1e9 * spread_s == pytest.approx(rms_ns, rel=0.02)
    impulses = np.tile(np.eye(128)[32], 4000)
    responses = channel(impulses, 3.84e6, doppler_hz=3000, n_rx=2, **keys).reshape(-1, 128)
    spectra = np.fft.fft(np.roll(responses, -32, axis=1))
    for bins in (0, 5, 20, 45):
        expected = powers @ np.exp(-2j * np.pi * delays * bins * 30e3)
        assert abs(np.mean(spectra[:, bins] * spectra[:, 0].conj()) - expected) < 0.07


@pytest.mark.parametrize("delay", [-3.3, 0.5, 20.25])
def test_offsets_are_exact(delay):
    n = np.arange(2000)
    [received] = channel(np.exp(2j * np.pi * 0.3 * n), 1e6, timing_offset_s=delay / 1e6, cfo_hz=1e3)
    ratio = (received / np.exp(2j * np.pi * (0.3 * (n - delay) + 1e-3 * n)))[50:-50]
    assert len(received) == 2000 and np.abs(ratio - 1).max() < 2e-3


def test_output_depends_on_the_seed_and_not_on_chunking():
    samples = noise(np.random.default_rng(0), 20000)
    first, chunked, other = (
        channel(samples, 7.68e6, seed, chunk, profile="ETU", doppler_hz=300, snr_db=10, n_rx=2)
        for seed, chunk in ((1, None), (1, 7), (2, None)))
    assert np.array_equal(first, chunked) and not np.allclose(first, other)
