# SPDX-License-Identifier: GPL-3.0-or-later
"""A cable: a user at 50 dB, 50 Hz off and with an image at -35 dB, beside a silent or weak one."""
import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Resource, UciSize

from helpers import LTE, NR, binomial_bounds, noise, slot_tag, through, traffic

N_SLOTS = 1000
NR_PLACES = dict(prb=dict(start_prb=1), mirror=dict(start_prb=5))
NR_SHIFT = dict(NR_PLACES, shift=dict(initial_cyclic_shift=1))


def lte_places(per_prb):
    return dict(shift=dict(n_pucch=1), mirror=dict(n_pucch=per_prb), prb=dict(n_pucch=2 * per_prb))


FORMATS = {
    "nr 0": (NR, Resource(format="0"), UciSize(harq_ack=1), NR_SHIFT),
    "nr 1": (NR, Resource(format="1"), UciSize(harq_ack=2),
             dict(NR_SHIFT, cover=dict(occ_index=1))),
    "nr 1, compensated": (NR.replace(center_frequency_hz=2.4501e9), Resource(format="1"),
                          UciSize(harq_ack=2), dict(mirror=NR_PLACES["mirror"])),
    "nr 2": (NR, Resource(format="2"), UciSize(harq_ack=4), NR_PLACES),
    "nr 3": (NR, Resource(format="3"), UciSize(harq_ack=4), NR_PLACES),
    "nr 4": (NR, Resource(format="4"), UciSize(harq_ack=4),
             dict(NR_PLACES, shift=dict(occ_index=1))),
    "lte 1a": (LTE, Resource(format="1a"), UciSize(harq_ack=1), lte_places(36)),
    "lte 2": (LTE, Resource(format="2", n_rb_cqi=3), UciSize(csi_part1=4), lte_places(12)),
    "lte 3": (LTE, Resource(format="3"), UciSize(harq_ack=4), lte_places(5)),
}
CASES = [(name, place) for name, case in FORMATS.items() for place in case[-1]]


def send(carrier, resource, size, seed):
    ucis, grids = traffic(np.random.default_rng(seed), carrier, resource, size, N_SLOTS // 10)
    [samples] = through(pucch.ofdm_modulator(carrier), grids, 72, tags=[slot_tag(0, 0)])
    return 10 * ucis, np.tile(samples, 10)


def through_cable(name, place, weak_db=None, image_of="receiver"):
    """What the first user sent, and its results with the strong user listed and unlisted."""
    carrier, weak, size, places = FORMATS[name]
    strong, rng = weak.replace(**places[place]), np.random.default_rng(0)

    def with_image(x, where):
        return x + 10 ** (-35 / 20) * np.exp(1j) * x.conj() if where == image_of else x

    samples = with_image(10 ** (50 / 20) * send(carrier, strong, size, 1)[1], "transmitter")
    samples = samples * np.exp(2j * np.pi * 50 / 1.92e6 * np.arange(len(samples)))
    sent, own = send(carrier, weak, size, 2)
    samples += noise(rng, len(samples)) + (0 if weak_db is None else 10 ** (weak_db / 20) * own)
    samples = with_image(samples, "receiver").astype(np.complex64)
    grids = through(pucch.ofdm_demodulator(carrier), samples, 1, 72, tags=[slot_tag(0, 0)])
    grids = grids.reshape(N_SLOTS, 14, 72)
    return sent, [[row[0] for row in pucch.Receiver(carrier, [(r, size) for r in users])
                   .detect_many(grids, range(N_SLOTS))] for users in ([weak, strong], [weak])]


@pytest.mark.parametrize("name, place, image_of", [
    *((*case, "receiver") for case in CASES),
    *((*case, "transmitter") for case in CASES if case[1] == "mirror")])
def test_a_silent_user_keeps_its_false_alarm_rate(name, place, image_of):
    for results in through_cable(name, place, image_of=image_of)[1]:
        assert sum(result.detected for result in results) <= binomial_bounds(N_SLOTS, 0.01)[1]


# The image is as strong as this user, whom one symbol of format 2 cannot always tell from it.
@pytest.mark.parametrize("name, place", [case for case in CASES if case != ("nr 2", "mirror")])
def test_a_weak_user_is_heard(name, place):
    sent, both = through_cable(name, place, weak_db=25 if place == "cover" else 15)
    for results in both:
        assert sum(result.uci != uci for result, uci in zip(results, sent)) <= 0.01 * N_SLOTS
