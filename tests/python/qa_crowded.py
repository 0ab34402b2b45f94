# SPDX-License-Identifier: GPL-3.0-or-later
"""Many format 1 users in one fading PRB: a short `./run bench sharing`, and real noise on it."""
import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Carrier, Resource, UciSize

from helpers import binomial_bounds, fading, looped_traffic, noise

CARRIER = Carrier(n_prb=2, cell_id=1)


def crowd(n_users, low_db, high_db, silent, n_rx=2, disturb=None, n_listed=None):
    """Holds the false alarms. Returns the share of errors, and the error of the SNR in dB."""
    rng, n = np.random.default_rng(0), 12000 // n_users
    users = [(Resource(format="1", second_hop_prb=1, initial_cyclic_shift=i % 12,
                       occ_index=i // 12), UciSize(harq_ack=2)) for i in range(n_users)]
    sends = rng.random((n, n_users)) >= silent
    grids, sent, snrs = noise(rng, n, n_rx, 14, 24), [], []
    for user, on in zip(users, sends.T):
        ucis, own = looped_traffic(rng, CARRIER, *user, n)
        gains = fading(rng, CARRIER, "TDLC300", 100, 2 * n, n_rx)
        own = own * np.concatenate([gains[:n, :, :7], gains[n:, :, 7:]], axis=2)
        own *= (on * 10 ** (rng.uniform(low_db, high_db, n) / 20))[:, None, None, None]
        grids += own
        sent.append(ucis)
        snrs.append(np.sum(np.abs(own) ** 2, axis=(1, 2, 3)) / (168 * n_rx))
    if disturb:
        disturb(rng, grids)
    results = pucch.Receiver(CARRIER, users[:n_listed], 0.019).detect_many(grids, range(n))
    right, detected, snr_db = np.array([
        [(result.uci == ucis[slot], result.detected, result.snr_db)
         for result, ucis in zip(row, sent)]
        for slot, row in enumerate(results)]).transpose(2, 0, 1)
    sends, snrs = sends[:, :n_listed], np.transpose(snrs)[:, :n_listed]
    assert detected[~sends].sum() <= binomial_bounds(np.sum(~sends), 0.019)[1]
    return 1 - right[sends].mean(), np.median(snr_db[sends] - 10 * np.log10(snrs[sends]))


@pytest.mark.parametrize("load, most_errors", [
    ((12, 0, 0, 0), 0.002), ((12, 0, 20, 0), 0.01), ((12, 15, 15, 0.5), 0), ((12, 30, 30, 0.5), 0),
    ((36, 0, 20, 0), 0.05), ((36, 15, 15, 0.5), 0.001), ((36, 0, 20, 0.5), 0.01)], ids=str)
def test_errors_and_false_alarms(load, most_errors):
    assert crowd(*load)[0] <= most_errors


@pytest.mark.parametrize("snr_db", [0, 10, 20, 30])
def test_the_snr_is_the_users_own(snr_db):
    assert abs(crowd(12, snr_db, snr_db, 0.2)[1]) < (1 if snr_db < 30 else 2)


def interferer(rng, grids):
    data = 1j ** rng.integers(4, size=grids[:, :1].shape)
    grids += 10 ** (15 / 20) * fading(rng, CARRIER, "TDLA30", 10, *grids.shape[:2]) * data


def noisy_antenna(rng, grids):
    grids[:, 1] += 10 * noise(rng, *grids[:, 1].shape)


def tone(rng, grids):
    grids[..., 5] += 10 ** (30 / 20)


def impulse(rng, grids):
    grids[:, :, 4] += 10 * noise(rng, *grids[:, :, 4].shape)


@pytest.mark.parametrize("disturb", [interferer, noisy_antenna, tone, impulse])
def test_a_group_stands_real_noise(disturb):
    assert crowd(12, -5, -5, 0.5, 4, disturb)[0] < 0.01


def test_a_group_stands_unlisted_users():
    assert crowd(24, 0, 15, 0.5, n_listed=6)[0] < 0.05
