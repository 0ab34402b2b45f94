# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel's impairments against theory: on the grid, in the time domain and in the block."""

import json

import numpy as np
import pytest
from gnuradio import pucch

from helpers import noise, run_pucch, through

NR, LTE = (pucch.Carrier(standard=name, n_prb=6, cell_id=1) for name in ("nr", "lte"))
RATE, FFT_SIZE, SLOT_LENGTH = 1.92e6, 128, 1920
SNR_DB = 7
SILENT = pucch.User("ue", pucch.Resource(format="1"), {"harq_ack": 2}, activity=0)
EVERYTHING = dict(n_rx=2, antenna_gain_db=[0, -3], extra_noise_db=[3, 0], interferer_db=1,
                  tone_db=2, tone_hz=1e4, impulse_db=3, impulse_symbol=4, other_cell_db=5,
                  other_cell_id=6, image_db=-30, phase_noise_hz=7)


def simulated(carrier, user, channel, n_slots, rate=None):
    return pucch.Simulator(carrier, [user], [channel], rate).draw_grids(SNR_DB, 1, n_slots)


def from_block(carrier, user, channel, n_slots):
    sent = [10 ** (user.power_db / 20) * pucch.ofdm_modulate(carrier, pucch.modulate(
        carrier, user.resource, slot, pucch.test_uci(user, 0, slot) or pucch.Uci()), slot)
        for slot in range(n_slots)]
    samples = through(pucch.fading_channel(channel, RATE, 1, carrier, [user]), sent,
                      n_out=channel.n_rx).reshape(channel.n_rx, n_slots, -1)
    return np.array([pucch.ofdm_demodulate(carrier, samples[:, slot], slot)
                     for slot in range(n_slots)])


@pytest.fixture(params=["grid", "time domain", "block"])
def draw(request):
    """Gives (slots, antennas, symbols, subcarriers), scaled so that the noise has unit power."""
    way = {"grid": simulated, "time domain": lambda *args: simulated(*args, RATE),
           "block": from_block}[request.param]

    def grids(n_slots, carrier=NR, user=SILENT, **keys):
        channel = pucch.Channel(snr_db=SNR_DB, **keys)
        return way(carrier, user, channel, n_slots) * 10 ** (SNR_DB / 20)
    return grids


def power(values, axis=None):
    return np.mean(np.abs(values) ** 2, axis)


def test_gains_and_extra_noise_give_a_diagonal_covariance(draw):
    grids = draw(50, n_rx=3, antenna_gain_db=[0, -10, -100], extra_noise_db=[20, 0, 60])
    rows = grids.swapaxes(0, 1).reshape(3, -1) / np.sqrt([[100], [0.1], [1e-4]])
    assert np.abs(rows @ rows.conj().T / rows.shape[1] - np.eye(3)).max() < 0.02


def test_a_gain_scales_the_signal_too(draw):
    keys = dict(user=SILENT.replace(activity=1), n_rx=2)
    plain, scaled = (draw(2, antenna_gain_db=gains, **keys) for gains in ([0, 0], [6, -20]))
    assert np.allclose(scaled, plain * np.array([10 ** 0.3, 0.1])[:, None, None], atol=1e-4)


def test_the_interferer_has_its_level_and_one_direction_that_is_new_in_each_slot(draw):
    grids = draw(400, n_rx=4, interferer_db=15)
    assert power(grids, (0, 1, 2)) == pytest.approx(1 + 10 ** 1.5, rel=0.08)
    rows = grids[..., 24:36].reshape(400, 4, -1)
    covariances = rows @ rows.conj().swapaxes(1, 2) / rows.shape[2]
    assert np.linalg.eigvalsh(covariances)[:, :3].mean() == pytest.approx(1, abs=0.05)
    assert abs(covariances[:, 0, 1].mean()) < 0.15 * 10 ** 1.5
    levels = covariances[:, 0, 0].real - 1
    assert levels.std() / levels.mean() == pytest.approx(1, abs=0.15)  # Rayleigh
    assert abs(np.corrcoef(levels[1:], levels[:-1])[0, 1]) < 0.15
    assert abs(np.mean(grids[:, :, 1:] * grids[:, :, :-1].conj())) < 0.02 * 10 ** 1.5


def test_the_interferer_fades_over_frequency_as_tdla30_does():
    carrier = pucch.Carrier(scs_khz=120, n_prb=6)
    levels = np.abs(simulated(carrier, SILENT, pucch.Channel(n_rx=4, interferer_db=60),
                              1000)[:, :, 0].reshape(-1, 72)) ** 2
    delays, powers = np.array(pucch.Channel(profile="TDLA30").taps).T
    for step in (12, 36, 71):
        expected = abs(powers @ np.exp(2j * np.pi * delays * step * 120e3)) ** 2
        assert np.corrcoef(levels[:, 0], levels[:, step])[0, 1] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("carrier", [NR, LTE], ids=["nr", "lte"])
@pytest.mark.parametrize("subcarrier", [5, 40.5, 70.2])
def test_a_tone_spreads_over_the_subcarriers_as_the_dirichlet_kernel(draw, carrier, subcarrier):
    tone_hz = 15e3 * (subcarrier - 36 + carrier.half_subcarrier_shift / 2)
    grids = draw(40, carrier, SILENT.replace(uci={"sr": 1}), n_rx=2, tone_db=30, tone_hz=tone_hz)
    distance = np.arange(72) - subcarrier
    expected = 1 + 1000 * (np.sinc(distance) / np.sinc(distance / FFT_SIZE)) ** 2
    assert power(grids, (0, 1, 2)) == pytest.approx(expected, rel=0.12)
    peak = grids[..., round(subcarrier)]
    turn = np.mean(peak[1:] * peak[:-1].conj()) / power(peak)
    assert turn == pytest.approx(np.exp(2j * np.pi * tone_hz * 1e-3), abs=0.01)


def test_an_impulse_raises_the_noise_of_one_symbol(draw):
    levels = power(draw(280, n_rx=2, impulse_db=20), (1, 3))
    assert np.sort(levels).mean(0)[-1] == pytest.approx(100, rel=0.02)
    assert np.sort(levels)[:, :-1].mean() == pytest.approx(1, rel=0.02)
    assert np.bincount(levels.argmax(1), minlength=14).min() >= 8
    fixed = draw(60, n_rx=2, impulse_db=3, impulse_symbol=7)
    assert power(fixed, (0, 1, 3)) == pytest.approx(1 + (np.arange(14) == 7), rel=0.05)


@pytest.mark.parametrize("given, cell_id", [(None, 2), (77, 77)])
def test_the_other_cell_sends_its_own_sequences_and_bits_on_the_resource(draw, given, cell_id):
    user = SILENT.replace(resource=SILENT.resource.replace(hopping_id=9), power_db=-20,
                          uci={"harq_ack": [1]})
    grids = draw(200, user=user, n_rx=4, other_cell_db=20, other_cell_id=given)
    assert power(grids[..., :12]) == pytest.approx(101, rel=0.1)
    assert power(grids[..., 12:]) == pytest.approx(1, rel=0.02)
    patterns = np.array([[pucch.modulate(NR.replace(cell_id=cell_id), SILENT.resource, slot,
                                         pucch.Uci(harq_ack=[bit])) for bit in (0, 1)]
                         for slot in range(200)])
    explained = power(np.einsum("salk,sblk->sab", grids, patterns.conj()) / 168, 1)
    assert explained.max(1).mean() == pytest.approx(power(grids[..., :12]) - 1, rel=0.01)
    assert 70 < explained.argmax(1).sum() < 130


@pytest.mark.parametrize("carrier, format_, mirror", [
    (NR, "1", 72), (NR.replace(center_frequency_hz=2.0005e9), "1", 72), (LTE, "1b", 71)], ids=str)
def test_the_image_mirrors_the_signal_about_the_centre(draw, carrier, format_, mirror):
    user = SILENT.replace(resource=pucch.Resource(format=format_), activity=1, power_db=90)
    grids = draw(2, carrier, user, image_db=-25)[:, :, :7]
    own = np.arange(1, 12)
    assert np.abs(grids[..., mirror - own] / grids[..., own]) == pytest.approx(10 ** -1.25, 0.01)


def test_phase_noise_leaks_as_a_lorentzian_line_does(draw):
    grids = draw(200, n_rx=2, tone_db=90, phase_noise_hz=300)
    lags = np.arange(1 - FFT_SIZE, FFT_SIZE)
    correlation = (FFT_SIZE - abs(lags)) / FFT_SIZE ** 2 * np.exp(-np.pi * 300 * abs(lags) / RATE)
    expected = np.cos(2 * np.pi * np.outer(np.arange(-36, 36), lags) / FFT_SIZE) @ correlation
    assert power(grids, (0, 1, 2)) / 1e9 == pytest.approx(expected, rel=0.12)
    line = grids[..., 36]
    assert np.std(line[:, 0] / line[:, 1]) < 1e-3  # One oscillator
    assert abs(np.mean(line[1:] * line[:-1].conj())) / 1e9 == pytest.approx(
        np.exp(-np.pi * 300 * 1e-3), abs=0.1)


def test_without_noise_levels_count_from_a_user_at_0_db():
    channel = pucch.Channel(n_rx=2, extra_noise_db=[0, 10], tone_db=-10)
    levels = power(from_block(NR, SILENT, channel, 20), (0, 2))
    assert levels[0] == pytest.approx(0.1 * (np.arange(72) == 36), abs=1e-5)
    assert levels[1].mean() == pytest.approx(9, rel=0.03)


def test_without_impairments_there_is_noise_beside_and_mirrored_to_a_user():
    user = SILENT.replace(resource=pucch.Resource(format="1", start_prb=3))
    grids = simulated(pucch.Carrier(n_prb=25), user, pucch.Channel(), 30) * 10 ** (SNR_DB / 20)
    levels = power(grids.reshape(-1, 25, 12), (0, 2))
    assert levels[[2, 3, 4, 21, 22]] == pytest.approx(1, rel=0.06)


def test_the_block_depends_on_the_seed_and_not_on_chunking():
    samples = noise(np.random.default_rng(0), 3 * SLOT_LENGTH)
    channel = pucch.Channel(profile="ETU", snr_db=10, **EVERYTHING)
    first, chunked, other = (
        through(pucch.fading_channel(channel, RATE, seed, NR, [SILENT]), samples, n_out=2,
                chunk=chunk) for seed, chunk in ((1, None), (1, 7), (2, None)))
    assert np.array_equal(first, chunked) and not np.allclose(first, other)


def test_the_block_keeps_to_the_symbols_where_slots_differ_in_length():
    carrier = pucch.Carrier(scs_khz=60, n_prb=6)
    timing, slots = pucch.OfdmTiming(carrier), range(1, 9)
    ends = np.cumsum([timing.slot_length(slot) for slot in slots])
    block = pucch.fading_channel(pucch.Channel(impulse_db=10, impulse_symbol=13),
                                 timing.sample_rate, 0, carrier, first_slot=1)
    [samples] = through(block, np.zeros(ends[-1] + 1))
    assert np.array_equal(np.flatnonzero(np.diff(1 * (samples != 0)) < 0) + 1, ends)


def test_a_live_change_keeps_the_fading_and_a_refused_one_changes_nothing():
    channel = pucch.Channel(profile="Rayleigh", doppler_hz=100)
    plain, changed = (pucch.fading_channel(channel, RATE) for _ in range(2))
    changed.set_channel(channel.replace(antenna_gain_db=-20))
    with pytest.raises(ValueError, match="tone_db needs .* carrier"):
        changed.set_channel(channel.replace(tone_db=0))
    assert np.allclose(through(changed, np.ones(100)), 0.1 * through(plain, np.ones(100)))


def test_a_batch_depends_on_its_arguments_alone():
    user = SILENT.replace(resource=pucch.Resource(format="1", n_slots=4), activity=1)
    simulator = pucch.Simulator(NR, [user], [pucch.Channel(**EVERYTHING)])
    assert np.array_equal(simulator.draw_grids(0, 1, 6), simulator.draw_grids(0, 1, 6))


def test_keys_read_back_and_are_absent_unless_set():
    channel = pucch.Channel(**EVERYTHING)
    assert {key: getattr(channel, key) for key in EVERYTHING} == EVERYTHING
    assert pucch.Channel(**json.loads(json.dumps(channel.to_dict()))) == channel
    assert channel.replace(antenna_gain_db=np.array([0, -3.0]), extra_noise_db=(3, 0)) == channel
    assert channel.replace(**dict.fromkeys(channel.impairments)).to_dict() == dict(
        profile="AWGN", doppler_hz=0, n_rx=2, timing_offset_s=0, cfo_hz=0)


@pytest.mark.parametrize("keys", [
    "antenna_gain_db: [0, 1, 2]", "antenna_gain_db: -10", "antenna_gain_db: [0, loud]",
    "antenna_gain_db: [0, [1]]", "extra_noise_db: [0, -1]", "interferer_db: .nan", "tone_hz: 0",
    "tone_hz: 1e6, tone_db: 0", "impulse_db: -3", "impulse_symbol: 3",
    "impulse_symbol: 12, impulse_db: 3", "other_cell_db: [1, 2]", "other_cell_id: 4",
    "other_cell_id: 1, other_cell_db: 0", "other_cell_id: 504, other_cell_db: 0", "image_db: 30",
    "phase_noise_hz: -1"])
def test_a_bad_value_is_refused_with_its_key_and_line(keys, tmp_path):
    (tmp_path / "s.yaml").write_text(
        "carrier: {standard: lte, n_prb: 6, cell_id: 1, cyclic_prefix: extended}\n"
        "users: [{resource: {format: 1a}, uci: {harq_ack: 1}}]\n"
        f"channel: {{n_rx: 2, {keys}}}")
    with pytest.raises(ValueError, match=f"line 3: channel: {keys.split(':')[0]} = "):
        pucch.load_scenario(tmp_path / "s.yaml")


def test_what_cannot_be_applied_is_refused():
    with pytest.raises(ValueError, match="other_cell_db needs .* users"):
        pucch.fading_channel(pucch.Channel(other_cell_db=0), RATE, carrier=NR)
    with pytest.raises(ValueError, match="tone_db = 3 .* every user"):
        pucch.Simulator(NR, [SILENT, SILENT.replace(name="b")],
                        [pucch.Channel(), pucch.Channel(tone_db=3)])
    with pytest.raises(ValueError, match="genie .* tone_db"):
        pucch.Simulator(NR, [SILENT], [pucch.Channel(tone_db=3)], algorithm="genie")


@pytest.mark.parametrize("own", [None, {"cfo_hz": 1}], ids=["common", "own channel"])
@pytest.mark.parametrize("keys", [{"other_cell_db": 100}, {"phase_noise_hz": 1e5}], ids=str)
def test_loopback_applies_impairments_to_every_user(keys, own, tmp_path):
    (tmp_path / "s.json").write_text(json.dumps({
        "carrier": NR.to_dict(), "channel": {"snr_db": 20, "antenna_gain_db": [3], **keys},
        "users": [{"resource": {"format": 3}, "uci": {"harq_ack": 100}, "channel": own}]}))
    assert "nothing arrived" in run_pucch("loopback", tmp_path / "s.json", "--slots", 10,
                                          status=1).stderr
