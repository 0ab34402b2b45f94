# SPDX-License-Identifier: GPL-3.0-or-later
"""What the receiver learns over slots helps, and does no harm when things change."""
import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Carrier, Resource, Uci, UciSize

from helpers import binomial_bounds, fading, looped_traffic, noise

CARRIER = Carrier(n_prb=2, cell_id=9)
SHORT = Resource(format="0"), UciSize(harq_ack=1)
LONG = Resource(format="1", second_hop_prb=1), UciSize(harq_ack=2)
OTHER_COVER = LONG[0].replace(occ_index=1), LONG[1]
FULL_SYMBOL = [(Resource(format="0", initial_cyclic_shift=shift), UciSize(sr=1))
               for shift in range(12)]


def results_of(users, grids):
    return pucch.Receiver(CARRIER, users).detect_many(grids, range(len(grids)))


def detections(users, grids):
    return np.array([[result.detected for result in row] for row in results_of(users, grids)])


def test_a_steady_noise_makes_format_0_more_sensitive():
    rng, n = np.random.default_rng(0), 8000
    sent, grids = looped_traffic(rng, CARRIER, *SHORT, n)
    grids = grids * 10 ** (2 / 20) * fading(rng, CARRIER, "TDLC300", 100, n, 2)
    grids += noise(rng, *grids.shape)
    levels = 10 ** rng.uniform(-3, 3, (n, 1, 1, 1))
    steady, unsteady = (sum(row[0].uci != uci for row, uci in zip(results_of([SHORT], x), sent))
                        for x in (grids, levels * grids))
    assert steady < 0.9 * unsteady


CHANGES = {
    "steady": lambda rng, n: np.zeros((n, 1)),
    "jitter of 0.5 dB": lambda rng, n: rng.normal(0, 0.5, (n, 1)),
    "jitter of 2 dB": lambda rng, n: rng.normal(0, 2, (n, 1)),
    "steps of 3 dB": lambda rng, n: 3 * (np.arange(n)[:, None] // 500 % 2),
    "steps of 20 dB": lambda rng, n: 20 * (np.arange(n)[:, None] // 100 % 2),
    "bursts": lambda rng, n: rng.uniform(0, 20, (n, 1)) * (rng.random((n, 1)) < 0.2),
    "antennas that swap": lambda rng, n: 20 * ((np.arange(n)[:, None] // 300 + [0, 1]) % 2),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("users", [[SHORT], [LONG], [LONG, OTHER_COVER]],
                         ids=["format 0", "format 1", "two users"])
def test_false_alarms_hold_while_the_noise_changes(users, change):
    rng, n = np.random.default_rng(1), 10000
    grids = noise(rng, n, 2, 14, 24) * 10 ** (CHANGES[change](rng, n)[..., None, None] / 20)
    low, high = binomial_bounds(n, 0.01)
    assert low <= detections(users, grids)[:, 0].sum() <= high + 10


def test_all_twelve_shifts_of_a_symbol_are_detected_with_the_noise_of_earlier_slots():
    rng, n = np.random.default_rng(2), 300
    grids = noise(rng, n, 2, 14, 24)
    for resource, _ in FULL_SYMBOL:
        sent = [pucch.modulate(CARRIER, resource, slot, Uci(sr=[1])) for slot in range(50, n)]
        grids[50:] += 4 * fading(rng, CARRIER, "TDLA30", 10, n - 50, 2) * np.array(sent)[:, None]
    heard = detections(FULL_SYMBOL, grids)
    assert heard[:50].mean() < 0.03 and heard[50:].mean() > 0.99


def test_a_step_in_the_level_is_not_twelve_users():
    grids = noise(np.random.default_rng(3), 400, 2, 14, 24)
    grids[100:] *= 10
    assert detections(FULL_SYMBOL, grids)[100:].mean() < 0.02


def test_a_stronger_signal_that_half_matches_teaches_no_offsets():
    """As PUSCH can: it is 20 dB above the noise, and a tenth of it looks like a user far off."""
    rng, n = np.random.default_rng(4), 200
    sent, own = looped_traffic(rng, CARRIER, *LONG, n)
    grids = noise(rng, n, 1, 14, 24)
    bursts = np.arange(n) % 4 == 3
    bursts[:20] = False
    off = np.exp(2j * np.pi * (500 * np.arange(14)[:, None] / 14e3 - 2e-6 * 15e3 * np.arange(24)))
    grids[bursts] += 10 * noise(rng, bursts.sum(), 1, 14, 24) + 6 * off * own[bursts]
    grids[-2] += 0.6 * own[-2]
    assert detections([LONG], grids)[bursts].mean() > 0.5
    [after], [[fresh]] = results_of([LONG], grids)[-2], pucch.Receiver(
        CARRIER, [LONG]).detect_many(grids[-2:-1], [n - 2])
    assert after.uci == sent[-2] and after.snr_db == pytest.approx(fresh.snr_db, abs=0.1)
