# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks, in real flowgraphs."""

import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pucch
from gnuradio.pucch import Carrier, Resource, Uci, User

from helpers import (NR, listen, noise, pdu, post, receive, shape_of, slot_tag, through, transmit,
                     wait_for)

USERS = [
    User("a", Resource(format="1", second_hop_prb=5), dict(harq_ack=2)),
    User("b", Resource(format="1", second_hop_prb=5, initial_cyclic_shift=6), dict(sr=1), -3),
    User("c", Resource(format="3", start_prb=1, n_slots=2, period_slots=5, offset_slots=1),
         dict(csi_part1=30)),
]


def expected_grids(carrier, users, slots, seed=0):
    grids = np.zeros((len(slots),) + shape_of(carrier), np.complex64)
    for grid, slot in zip(grids, slots):
        for index, user in enumerate(users):
            start = slot - (slot - user.resource.offset_slots) % (user.resource.period_slots or 1)
            if start >= slots[0]:
                uci = pucch.test_uci(user, index, start, seed)
                grid += 10 ** (user.power_db / 20) * pucch.modulate(carrier, user.resource, slot,
                                                                    uci)
    return grids


class Loop(gr.top_block):
    """Transmitter to detector on the grid."""

    def __init__(self, users, n_slots, clock=True):
        super().__init__()
        self.controller = pucch.hopping_controller(NR, users, n_slots)
        self.detector, self.counter = pucch.detector(NR, users), pucch.error_counter()
        self.heard, self.grids = listen(self.detector), blocks.vector_sink_c(NR.n_subcarriers)
        mapper = pucch.dmrs_mapper(NR)
        if clock:
            self.connect(pucch.uci_source(NR, users), self.controller)
        self.connect(self.controller, pucch.modulator(NR), mapper, self.detector)
        self.connect(mapper, self.grids)
        self.msg_connect(self.controller, "sent", self.counter, "sent")
        self.msg_connect(self.detector, "results", self.counter, "results")

    def detections(self):
        return [(user, slot, result.uci) for user, slot, result in self.heard if result.detected]

    def counts(self):
        return [(c.user, c.sent, c.received, c.missed, c.wrong) for c in self.counter.counts()]


@pytest.mark.parametrize("chunk", [1, 5, None])
def test_transmitter_equals_the_array_api_however_the_stream_is_cut(chunk):
    grids = transmit(NR, USERS, 25, seed=3, first_slot=7, chunk=chunk)
    assert np.abs(grids - expected_grids(NR, USERS, range(7, 32), 3)).max() < 1e-6


@pytest.mark.parametrize("chunk", [1, 97, None])
def test_ofdm_blocks_equal_the_array_api_however_the_stream_is_cut(chunk):
    carrier = Carrier(scs_khz=120, n_prb=6, center_frequency_hz=28e9)
    grids = expected_grids(carrier, USERS, range(3, 12))
    expected = np.concatenate([pucch.ofdm_modulate(carrier, g, s) for s, g in enumerate(grids, 3)])
    [iq] = through(pucch.ofdm_modulator(carrier, first_slot=3), grids, 72, chunk=chunk)
    assert np.array_equal(iq, expected)
    [back] = through(pucch.ofdm_demodulator(carrier, first_slot=3), iq, 1, 72, chunk=chunk)
    assert np.abs(back - grids.ravel()).max() < 1e-5


def test_error_counter_accounts_for_every_occasion():
    graph = Loop(USERS, 500)
    graph.run()
    srs = sum(pucch.test_uci(USERS[1], 1, slot).sr[0] for slot in range(500))
    assert graph.counts() == [("a", 500, 500, 0, 0), ("b", srs, srs, 0, 0), ("c", 100, 100, 0, 0)]
    sr_user = graph.counter.counts()[1]
    assert (sr_user.empty, sr_user.false_alarms) == (500 - srs, 0)


def test_error_counter_tells_missed_from_wrong_and_false():
    graph, counter = Loop(USERS[:1], 1, clock=False), pucch.error_counter()
    graph.msg_connect(graph.controller, "sent", counter, "results")
    for slot in (0, 1, 2, 3):
        post(counter, "sent", pdu([1, 0], user="x", slot_count=slot))
    for slot, bits in [(0, [1, 0]), (1, [1, 1]), (2, []), (4, [0, 0]), (5, [])]:
        post(counter, "results", pdu(bits, user="x", slot_count=slot, detected=bool(bits)))
    post(counter, "system", pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    graph.run()
    [c] = counter.counts()
    assert (c.received, c.wrong, c.missed, c.empty, c.false_alarms) == (1, 1, 2, 2, 1)


def test_results_are_pdus_that_stock_blocks_understand():
    graph, store = Loop(USERS[:1], 13), blocks.message_debug()
    graph.msg_connect(graph.detector, "results", store, "store")
    graph.run()
    last = store.get_message(12)
    meta, bits = pmt.to_python(last)
    assert pmt.is_pdu(last)
    assert list(bits) == list(meta["harq_ack"]) == pucch.test_uci(USERS[0], 0, 12).bits
    assert (meta["user"], meta["slot"], meta["slot_count"], meta["detected"]) == ("a", 2, 12, True)


def test_a_part_of_a_result_that_is_kept_never_changes():
    class Keeper(gr.basic_block):
        def __init__(self):
            super().__init__("keeper", None, None)
            self.kept = []
            self.message_port_register_in(pmt.intern("in"))
            self.set_msg_handler(pmt.intern("in"), self.keep)

        def keep(self, message):
            meta = pmt.car(message)
            parts = [pmt.cdr(message), pmt.cdr(meta), pmt.assq(pmt.intern("metric"), meta), None]
            slot = pmt.to_python(meta)["slot_count"]
            assert list(pmt.to_python(message)[1]) == pucch.test_uci(USERS[0], 0, slot).bits
            self.kept.append((parts[slot % 4], str(parts[slot % 4])))

    graph, keeper = Loop(USERS[:1], 200), Keeper()
    graph.detector.set_listener(lambda _, slot, result: wait_for(lambda: len(keeper.kept) > slot))
    graph.msg_connect(graph.detector, "results", keeper, "in")
    graph.run()
    assert len(keeper.kept) == 200 and all(str(part) == text for part, text in keeper.kept)


def test_the_demodulator_skips_the_symbols_of_no_user_until_it_is_reconfigured():
    users = [User("a", Resource(format="0", start_symbol=3), dict(sr=1)),
             User("b", Resource(format="2", start_symbol=12, n_symbols=2, period_slots=2),
                  dict(harq_ack=4))]
    iq = noise(np.random.default_rng(0), 2 * 1920)
    [whole] = through(pucch.ofdm_demodulator(NR), iq, 1, 72)
    block = pucch.ofdm_demodulator(NR)
    block.restrict_to(users)
    rows, used = through(block, iq, 1, 72).reshape(28, 72), [3, 12, 13, 17]
    assert list(np.flatnonzero(rows.any(axis=1))) == used
    assert np.array_equal(rows[used], whole.reshape(28, 72)[used])
    block = pucch.ofdm_demodulator(NR)
    block.restrict_to(users)
    post(block, "configure", pmt.to_pmt(dict(user="a")))
    assert np.array_equal(through(block, iq, 1, 72)[0], whole)


def test_pdus_are_sent_in_order_or_in_their_slot_and_bad_ones_are_dropped():
    graph = Loop(USERS, 20, clock=False)
    for message in [
        pmt.intern("nonsense"), pmt.cons(pmt.from_long(1), pmt.init_u8vector(2, [1, 0])),
        pdu([1, 0]), pdu([1, 0], user="nobody"), pdu([1], user="a"), pdu([1, 7], user="a"),
        pdu(user="a", csi_part1=[1]), pdu([1, 0], user="a", slot=10),
        pdu([0, 0], user="a", slot_count=14), pdu([0, 1], user="a", slot=6),
        pdu([1, 0], user="a"), pdu(user="a", harq_ack=[1, 1]), pdu([1] * 30, user="c"),
    ]:
        post(graph.controller, "uci", message)
    graph.run()
    assert graph.detections() == [
        ("a", 0, Uci(harq_ack="10")), ("a", 1, Uci(harq_ack="11")),
        ("c", 2, Uci(csi_part1=[1] * 30)),
        ("a", 6, Uci(harq_ack="01")), ("a", 14, Uci(harq_ack="00"))]
    grids = np.reshape(graph.grids.data(), (20, -1))
    assert list(np.flatnonzero(grids.any(axis=1))) == [0, 1, 2, 6, 14]


def test_resources_change_at_the_named_slot_by_setter_and_by_message():
    graph = Loop(USERS[:1], 30)
    for block in (graph.controller, graph.detector):
        block.set_resource("a", Resource(format="0", start_prb=2), slot_count=10)
        for keys in (dict(user="a", resource=dict(format="1", start_prb=99)), dict(user="z"),
                     dict(user="a", resource=dict(format="1", start_prb=3), slot_count=20)):
            post(block, "configure", pmt.to_pmt(keys))
        with pytest.raises(ValueError, match="start_prb = 6"):
            block.set_resource("a", Resource(format="1", start_prb=6))
    graph.run()
    used = np.reshape(graph.grids.data(), (30, 14, 6, 12)).any(axis=(1, 3))
    assert [list(np.flatnonzero(slot)) for slot in used] == [[0, 5]] * 10 + [[2]] * 10 + [[3]] * 10
    assert graph.counts() == [("a", 30, 30, 0, 0)]


def test_slot_tags_re_anchor_the_detector_after_lost_symbols():
    rows = expected_grids(NR, USERS[:1], range(8)).reshape(-1, 72)
    rows = np.delete(rows, np.s_[33:70], axis=0)  # From within slot 2 to the start of slot 5
    heard = receive(NR, USERS[:1], rows, [slot_tag(33, 5), slot_tag(33, 5), slot_tag(61, 7)])
    assert [(slot, result.uci) for _, slot, result in heard] == [
        (slot, pucch.test_uci(USERS[0], 0, slot)) for slot in (0, 1, 5, 6, 7)]


def test_back_pressure_paces_the_source():
    graph, source = gr.top_block(), pucch.uci_source(NR, USERS)
    graph.connect(source, pucch.hopping_controller(NR, USERS),
                  blocks.throttle(8 * NR.n_subcarriers, 140),
                  blocks.null_sink(8 * NR.n_subcarriers))
    graph.start()
    time.sleep(0.5)
    ahead = source.nitems_written(0)
    graph.stop()
    graph.wait()
    assert ahead < 14 * 300
