# SPDX-License-Identifier: GPL-3.0-or-later
"""A short `./run bench field`, on a channel that is NumPy's own: unequal antennas, interference
and unlisted users, of which the receiver is told nothing."""
import functools

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Resource, UciSize

from helpers import LTE, NR, binomial_bounds, fading, looped_traffic, noise

N_SLOTS = 1000
HOP = dict(second_hop_prb=5)
SHIFTED = dict(initial_cyclic_shift=3)

# With the SNR of the target for 1, 2 and 3 clean antennas, and how an unlisted user differs.
USERS = {
    "nr 0": (NR, Resource(format="0", n_symbols=2, **HOP), UciSize(harq_ack=1), (11.8, 5, 2.2),
             SHIFTED),
    "nr 1": (NR, Resource(format="1", **HOP), UciSize(harq_ack=2), (2.4, -3.7, -7.1), SHIFTED),
    "nr 2": (NR, Resource(format="2", n_prb=4), UciSize(harq_ack=4), (10.3, 3.3, -0.1), None),
    "nr 3": (NR, Resource(format="3", **HOP), UciSize(harq_ack=16), (6.6, 0.2, -2.9), None),
    "nr 4": (NR, Resource(format="4", **HOP), UciSize(harq_ack=8), (4.1, -2.5, -5.5),
             dict(occ_index=1)),
    "lte 1a": (LTE, Resource(format="1a"), UciSize(harq_ack=1), (1.2, -4.7, -7.6), dict(n_pucch=2)),
    "lte 2": (LTE, Resource(format="2", n_rb_cqi=1), UciSize(csi_part1=4), (2.8, -3.6, -6.6),
              dict(n_pucch=2)),
    "lte 3": (LTE, Resource(format="3"), UciSize(harq_ack=4), (2.7, -3.7, -6.7), dict(n_pucch=2)),
}


@functools.lru_cache(maxsize=4)
def gains_of(profile, n_rx, is_user):
    return fading(np.random.default_rng([n_rx, is_user]), NR, profile, 100, N_SLOTS, n_rx)


class Air:
    """A user's signal at the target's SNR, and the noise, which the conditions change."""

    def __init__(self, user, n_rx, n_clean):
        self.carrier, self.resource, self.size, snrs_db, self.neighbour = USERS[user]
        self.rng, self.n_rx = np.random.default_rng(0), n_rx
        self.sent, grids = looped_traffic(self.rng, self.carrier, self.resource, self.size, N_SLOTS)
        self.signal = self.faded(snrs_db[n_clean - 1], "TDLC300", True) * grids
        self.noise = noise(self.rng, *self.signal.shape)

    def faded(self, level_db, profile="TDLA30", is_user=False):
        return 10 ** (level_db / 20) * gains_of(profile, self.n_rx, is_user)

    def add_user(self, carrier, resource, gains):
        self.noise += gains * looped_traffic(self.rng, carrier, resource, self.size, N_SLOTS)[1]

    def assert_on_target(self):
        heard, empty = ([row[0] for row in pucch.Receiver(
            self.carrier, [(self.resource, self.size)]).detect_many(grids, range(N_SLOTS))]
            for grids in (self.noise + self.signal, self.noise))
        most = binomial_bounds(N_SLOTS, 0.01, 0.99)[1]
        assert sum(result.uci != uci for result, uci in zip(heard, self.sent)) <= most
        assert sum(result.detected for result in empty) <= binomial_bounds(N_SLOTS, 0.012)[1]


@pytest.mark.parametrize("user", USERS)
@pytest.mark.parametrize("n_clean, signal, noises", [
    (2, [1, 0.316], [1, 0.316]), (1, [1, 0], [1, 0.01]), (3, [1, 1, 1, 1], [1, 10, 1, 1])],
    ids=["gain", "unplugged", "noisy"])
def test_unequal_antennas(user, n_clean, signal, noises):
    air = Air(user, len(signal), n_clean)
    air.signal *= np.reshape(signal, (-1, 1, 1))
    air.noise *= np.reshape(noises, (-1, 1, 1))
    air.assert_on_target()


@pytest.mark.parametrize("user", USERS)
def test_an_interferer(user):
    air = Air(user, 4, 3)
    air.noise += air.faded(15) * air.rng.choice(np.complex64([1, 1j, -1, -1j]),
                                                air.noise[:, :1].shape)
    air.assert_on_target()


@pytest.mark.parametrize("user", USERS)
def test_another_cell(user):
    air = Air(user, 4, 3)
    air.add_user(air.carrier.replace(cell_id=air.carrier.cell_id + 1), air.resource, air.faded(10))
    air.assert_on_target()


@pytest.mark.parametrize("user", USERS)
def test_a_tone(user):
    air = Air(user, 2, 2)
    air.noise[..., 5] += air.faded(30)[..., 5]
    air.assert_on_target()


@pytest.mark.parametrize("user", [name for name in USERS if name not in ("nr 0", "nr 2")])
@pytest.mark.parametrize("symbol", [0, 3], ids=["first", "fourth, format 3's only DMRS"])
def test_an_impulse(user, symbol):
    air = Air(user, 2, 2)
    air.noise[:, :, symbol] *= 10
    air.assert_on_target()


@pytest.mark.parametrize("user", [name for name, case in USERS.items() if case[-1]])
def test_an_unlisted_user(user):
    air = Air(user, 2, 2)
    air.add_user(air.carrier, air.resource.replace(**air.neighbour), air.faded(20, "TDLC300"))
    air.assert_on_target()


@pytest.mark.parametrize("neighbour, cost_db", [(dict(initial_cyclic_shift=1), 9),
                                                (dict(occ_index=1), 3)], ids=str)
def test_an_unlisted_user_on_the_next_code_costs_sensitivity_but_no_false_alarms(
        neighbour, cost_db):
    air = Air("nr 1", 2, 2)
    air.add_user(NR, air.resource.replace(**neighbour), air.faded(20, "TDLC300"))
    air.signal *= 10 ** (cost_db / 20)
    air.assert_on_target()
