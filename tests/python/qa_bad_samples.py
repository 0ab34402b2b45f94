# SPDX-License-Identifier: GPL-3.0-or-later
"""What a front end and other transmitters do to the samples."""

import numpy as np
import pytest
from gnuradio import blocks, gr, pucch
from gnuradio.pucch import Resource, UciSize, User

from helpers import LTE, NR, binomial_bounds, listen, noise, transmit

# NR's DC is the first subcarrier of PRB 3, and LTE's lies between PRBs 2 and 3.
CELLS = {
    "nr": (NR, [User("0", Resource(format="0", start_prb=3), dict(harq_ack=1)),
                *(User(f"1 on {shift}", Resource(format="1", start_prb=3, start_symbol=1,
                                                 n_symbols=6, initial_cyclic_shift=shift),
                       dict(harq_ack=2)) for shift in (0, 6)),
                User("2", Resource(format="2", start_prb=3, start_symbol=7, n_prb=2),
                     dict(harq_ack=5)),
                User("3", Resource(format="3", start_prb=3, start_symbol=8, n_symbols=6),
                     dict(harq_ack=20))]),
    "lte": (LTE, [User("1a", Resource(format="1a", n_pucch=150), dict(harq_ack=1)),
                  User("3", Resource(format="3"), dict(harq_ack=6))]),
}


def clipped(samples):
    return np.sign(samples.real) + 1j * np.sign(samples.imag)


def with_one(value):
    return lambda samples: np.where(np.arange(len(samples)) % 50 == 0, value, samples)


VOID = {"nan": with_one(np.nan), "infinity": with_one(np.inf), "zeros": lambda x: 0 * x}
HARSH = {"denormals": lambda x: 1e-41 * x, "huge": with_one(3e38), "dc": lambda x: x + 100,
         "clipping": clipped}


def slots_of(carrier, users, n):
    return [pucch.ofdm_modulate(carrier, grid, slot)
            for slot, grid in enumerate(transmit(carrier, users, n))]


def hear(carrier, users, slots, sync):
    graph, chain = gr.top_block(), pucch.receiver_chain(carrier, users, sync=sync)
    heard = listen(chain.detector)
    graph.connect(blocks.vector_source_c(np.concatenate(slots).astype(np.complex64)), chain)
    graph.run()
    assert len(heard) == len(slots) * len(users)
    assert np.isfinite([[r.snr_db, r.metric, r.cfo_hz, r.timing_offset_s] for *_, r in heard]).all()
    return heard


@pytest.mark.parametrize("sync", ["none", "timed"])
@pytest.mark.parametrize("fault", [*VOID, *HARSH])
@pytest.mark.parametrize("cell", CELLS)
def test_bad_slots_give_finite_figures_and_leave_later_ones_alone(cell, fault, sync):
    carrier, users = CELLS[cell]
    slots = slots_of(carrier, users, 30)
    slots[10:15] = map({**VOID, **HARSH}[fault], slots[10:15])
    indices = {user.name: i for i, user in enumerate(users)}
    for name, slot, result in hear(carrier, users, slots, sync):
        # Sync measures DC in blocks that reach into the slots on either side.
        if not (9 <= slot < 16 if (fault, sync) == ("dc", "timed") else 10 <= slot < 15):
            assert result.uci == pucch.test_uci(users[indices[name]], indices[name], slot)
        elif fault in VOID:
            assert not result.detected


@pytest.mark.parametrize("noise_db", [-100, -20, 0])
@pytest.mark.parametrize("cell", CELLS)
def test_dc_raises_no_false_alarms(cell, noise_db):
    carrier, users = CELLS[cell]
    slots = 0.3 + 10 ** (noise_db / 20) * noise(np.random.default_rng(0), 600, 1920)
    heard = hear(carrier, users, list(slots), "none")
    for user in users:
        assert sum(r.detected for name, _, r in heard if name == user.name) <= binomial_bounds(
            600, 0.01)[1], user.name


@pytest.mark.parametrize("keys, bits", [(dict(format="0"), 1), (dict(format="1"), 2),
                                        (dict(format="2"), 4), (dict(format="3"), 6)], ids=str)
def test_strong_neighbours_and_steps_in_the_noise_leave_the_false_alarm_rate(keys, bits):
    rng, n = np.random.default_rng(1), 3000
    data = 100 * clipped(noise(rng, n, 14, 72)).astype(np.complex64)
    data[:, :, 24:36] = 0
    iq = np.concatenate([pucch.ofdm_modulate(NR, grid, slot) for slot, grid in enumerate(data)])
    # The level steps by 20 dB, at places that have nothing to do with the slots.
    iq += noise(rng, len(iq)) * np.where(np.arange(len(iq)) // 100_003 % 2, 1, 10)
    grids = [pucch.ofdm_demodulate(NR, own, slot) for slot, own in enumerate(iq.reshape(n, -1))]
    receiver = pucch.Receiver(NR, [(Resource(start_prb=2, **keys), UciSize(harq_ack=bits))], 0.05)
    low, high = binomial_bounds(n, 0.05)
    assert low <= sum(r.detected for [r] in receiver.detect_many(grids, range(n))) <= high
