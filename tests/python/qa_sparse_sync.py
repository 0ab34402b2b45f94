# SPDX-License-Identifier: GPL-3.0-or-later
"""DMRS sync on traffic as a cell has it: sparse, among PUSCH, and with short formats alone."""

import numpy as np
import pytest
from gnuradio import blocks, gr, pucch
from gnuradio.pucch import Carrier, Resource, User

from helpers import cell_traffic, listen, waveform_of

NR = Carrier(n_prb=15, cell_id=21, center_frequency_hz=3.5e9)
NR30 = Carrier(scs_khz=30, n_prb=8, cell_id=333, center_frequency_hz=3619.2e6)
LTE = Carrier(standard="lte", n_prb=6, cell_id=77)


def user(bits, name="ue", **keys):
    return User(name, Resource(**keys), dict(harq_ack=bits))


CELLS = {
    "nr 0": (NR, [user(2, format="0", start_symbol=13, start_prb=1)]),
    "nr 0, two symbols": (NR30, [user(1, format="0", start_symbol=12, n_symbols=2,
                                      second_hop_prb=7)]),
    "nr 0, shared": (NR, [user(2, f"ue{n}", format="0", n_symbols=2, initial_cyclic_shift=n)
                          for n in range(2)]),
    "nr 1": (NR, [user(2, format="1", start_prb=14)]),
    "nr 2": (NR, [user(8, format="2", start_symbol=13, n_prb=4, rnti=70)]),
    "nr 2, one PRB": (NR30, [user(4, format="2", start_symbol=2, n_symbols=2, start_prb=6)]),
    "nr 3": (NR30, [user(16, format="3", second_hop_prb=7, rnti=70)]),
    "lte 1a": (LTE, [user(1, f"ack{n}", format="1a", n_pucch=n) for n in range(10, 26)]),
}


def through(graph, samples, block):
    graph.connect(blocks.vector_source_c(samples.astype(np.complex64)), block)
    graph.run()


def receive(carrier, users, samples, looks_ahead=False, mode="dmrs"):
    """The clear detections by the sample at which their slots start, and sync's status."""
    chain = pucch.receiver_chain(carrier, users, sync=mode, false_alarm=1e-4)
    if looks_ahead:
        graph, scout = gr.top_block(), pucch.slot_sync(carrier, users, mode=mode)
        graph.connect(scout, blocks.null_sink(gr.sizeof_gr_complex))
        through(graph, samples, scout)
        chain.sync.start_from(scout.first_lock())
    heard = listen(chain.detector)
    through(gr.top_block(), samples, chain)
    return [(chain.input_item_of(slot), name, result.uci) for name, slot, result in heard
            if result.detected], chain.sync.status()


def by_slot(carrier, heard, cut, ppm=0):
    length = pucch.OfdmTiming(carrier).start(carrier.slots_per_frame) / carrier.slots_per_frame
    return {(round((start + cut) / length / (1 + 1e-6 * ppm)), name, tuple(uci.bits))
            for start, name, uci in heard}


@pytest.mark.parametrize("name", CELLS)
@pytest.mark.parametrize("cfo_hz, ppm", [(900, 0), (-2500, 15)])
def test_every_occasion_of_sparse_traffic_among_pusch_is_heard(name, cfo_hz, ppm):
    (carrier, users), rng = CELLS[name], np.random.default_rng(abs(cfo_hz))
    sent, grids = cell_traffic(rng, carrier, users, frames=40, per_frame=0.6)
    cut = rng.integers(1000)
    samples = waveform_of(rng, carrier, grids, 13, cfo_hz, ppm)[cut:]
    heard, status = receive(carrier, users, samples, looks_ahead=True)
    assert len(sent) > 15 and by_slot(carrier, heard, cut, ppm) >= sent
    assert status.locks == 1 and status.slots >= len(grids) - 2
    # DMRS on every third subcarrier of one symbol hardly shows a frequency offset.
    assert abs(status.cfo_hz - cfo_hz) < (100 if name == "nr 2" else 40) * carrier.scs_khz


@pytest.mark.parametrize("name", ["nr 1", "lte 1a"])
def test_a_stream_loses_no_long_occasion_to_the_search(name):
    (carrier, users), rng = CELLS[name], np.random.default_rng(3)
    sent, grids = cell_traffic(rng, carrier, users, frames=60, per_frame=0.15)
    heard, status = receive(carrier, users, waveform_of(rng, carrier, grids, 10, 900)[777:])
    assert len(sent) > 5 and by_slot(carrier, heard, 777) >= sent and status.locks == 1


@pytest.mark.parametrize("name", ["nr 0", "nr 1", "lte 1a"])
def test_the_timing_is_found_again_after_samples_vanish_in_a_pause(name):
    (carrier, users), rng = CELLS[name], np.random.default_rng(4)
    sent, grids = cell_traffic(rng, carrier, users, frames=30, per_frame=4, pause=range(100, 150))
    samples, length = waveform_of(rng, carrier, grids, 15), pucch.OfdmTiming(carrier).start(1)
    heard, status = receive(carrier, users, np.delete(samples, np.s_[120 * length:123 * length]),
                            looks_ahead=True)
    found = {(slot + 3 * (slot > 120), *rest) for slot, *rest in by_slot(carrier, heard, 0)}
    assert status.locks == 2 and found >= {each for each in sent if not 100 < each[0] < 200}
    assert {each for each in found if each[0] in {slot for slot, *_ in sent}} <= sent


def test_a_user_on_another_cyclic_shift_is_not_taken_for_ours_who_is_late():
    rng, stranger = np.random.default_rng(5), user(2, format="1", initial_cyclic_shift=1)
    _, grids = cell_traffic(rng, NR, [stranger], frames=6, per_frame=3)
    assert receive(NR, [user(2, format="1")], waveform_of(rng, NR, grids, 15))[1].locks == 0


@pytest.mark.parametrize("name", CELLS)
def test_pusch_and_another_cell_give_no_lock(name):
    (carrier, users), rng = CELLS[name], np.random.default_rng(6)
    other = carrier.replace(cell_id=carrier.cell_id + 7)
    _, grids = cell_traffic(rng, other, users, frames=10, per_frame=4)
    assert receive(carrier, users, waveform_of(rng, other, grids, 25))[1].locks == 0


@pytest.mark.parametrize("seed", [6, 9, 11])
def test_traffic_that_is_far_from_white_is_no_beacon(seed):
    """With these seeds, a test that assumes white noise locks two to four times."""
    rng, grids = np.random.default_rng(seed), np.zeros((1000, 14, 72), np.complex64)
    for grid in grids[::10]:
        resource = Resource(format="1a", n_pucch=int(rng.integers(36)), n_rb_cqi=1)
        grid[:] = pucch.modulate(LTE, resource, int(rng.integers(10)), pucch.Uci(harq_ack=[1]))
    _, status = receive(LTE, [user(1, format="1a", n_pucch=12, n_rb_cqi=1)],
                        waveform_of(rng, LTE, grids, 40, 900), mode="beacon")
    assert status.locks == 0
