# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks under what a long run brings: restarts, bad tags and messages, and wrapping counts."""

import gc
import pathlib
import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pucch
from gnuradio.pucch import Resource, User

from helpers import NR, listen, post, receive, slot_tag, transmit, wait_for

WRAP = 10 << 40
USERS = [User("a", Resource(format="1", second_hop_prb=5, group_hopping="enable"),
              dict(harq_ack=2)),
         User("b", Resource(format="3", start_prb=2, n_slots=2, period_slots=4),
              dict(csi_part1=30))]


class Link(gr.top_block):
    def __init__(self, n_slots=0, first_slot=0, sync="none", fades=False):
        super().__init__()
        self.tx = pucch.transmitter(NR, USERS, beacon=sync == "beacon", amplitude=None)
        self.rx = pucch.receiver_chain(NR, USERS, sync=sync, first_slot=first_slot,
                                       false_alarm=1e-9)
        self.heard, self.counter = listen(self.rx.detector), pucch.error_counter()
        channel = pucch.Channel(profile="EPA" if fades else "AWGN", snr_db=40)
        self.channel = pucch.fading_channel(channel, 1.92e6)
        self.connect(pucch.uci_source(NR, USERS, n_slots, first_slot=first_slot), self.tx,
                     self.channel, self.rx)
        self.msg_connect(self.tx, "sent", self.counter, "sent")
        self.msg_connect(self.rx, "results", self.counter, "results")

    def wait_for_more(self, count=200):
        goal = len(self.right()) + count
        wait_for(lambda: len(self.right()) >= goal)

    def right(self):
        """The slots in which the first user was heard. Nobody may have been heard wrongly."""
        heard = [entry for entry in self.heard[:] if entry[2].detected]
        for name, slot, result in heard:
            index = "ab".index(name)
            assert result.uci == pucch.test_uci(USERS[index], index, slot - index), slot
        return [slot for name, slot, _ in heard if name == "a"]


@pytest.mark.parametrize("first", [10230, 2**31 - 8, 2**32 - 8, 10**12, WRAP - 12])
def test_slot_counts_cross_every_boundary(first):
    graph = Link(24, first)
    graph.run()
    assert graph.right() == [(first + i) % WRAP for i in range(24)]
    assert [(c.received, c.sent, c.empty) for c in graph.counter.counts()] == [(24, 24, 0), (6, 6,
                                                                                             0)]
    assert graph.rx.detector.slots_lost() == 0


@pytest.mark.parametrize("sync", ["none", "beacon"])
@pytest.mark.parametrize("pause", ["restart", "lock"])
def test_a_graph_goes_on_after_a_pause_and_never_shifts_its_slots(pause, sync):
    graph = Link(sync=sync, fades=True)
    graph.start()
    try:
        for _ in range(3):
            graph.wait_for_more()
            if pause == "lock":
                graph.lock()
                graph.unlock()
            else:
                graph.stop()
                graph.wait()
                graph.start()
        graph.wait_for_more()
    finally:
        graph.stop()
        graph.wait()
    assert graph.right() == sorted(set(graph.right()))


def test_changes_from_another_thread_cost_no_slot():
    graph, is_done = Link(600), threading.Event()

    def meddle():
        while not is_done.wait(0.001):
            graph.tx.set_users(USERS)
            graph.rx.set_resource("b", USERS[1].resource)
            graph.channel.set_snr_db(35)

    thread = threading.Thread(target=meddle)
    thread.start()
    graph.run()
    is_done.set()
    thread.join()
    assert graph.right() == list(range(600))


def test_a_new_channel_keeps_the_timing():
    graph = Link()
    graph.start()
    for keys in (dict(profile="ETU"), dict(profile="AWGN"), dict(timing_offset_s=-1e-6), {}):
        graph.channel.set_channel(pucch.Channel(snr_db=40, **keys))
        graph.wait_for_more()
    graph.stop()
    graph.wait()
    assert abs([r for name, _, r in graph.heard if name == "a"][-1].timing_offset_s) < 5e-8
    with pytest.raises(ValueError, match="n_rx = 2"):
        graph.channel.set_channel(pucch.Channel(n_rx=2))


@pytest.mark.parametrize("seed", range(4))
def test_tags_may_be_lost_doubled_or_nonsense(seed):
    rng = np.random.default_rng(seed)
    tags = [slot_tag(14 * slot, slot) for slot in range(40) for _ in range(rng.integers(3))]
    for value in (pmt.from_long(-1), pmt.from_double(2.5), pmt.intern("x"), pmt.from_long(2**62)):
        tags.append(slot_tag(int(rng.integers(14 * 40)), 0))
        tags[-1].value = value
    heard = receive(NR, USERS[:1], transmit(NR, USERS[:1], 40), sorted(tags,
                                                                       key=lambda t: t.offset))
    assert [(slot, r.uci) for _, slot, r in heard] == [
        (slot, pucch.test_uci(USERS[0], 0, slot)) for slot in range(40)]


def random_message(rng, depth=0):
    keys = ["user", "resource", "uci", "slot", "slot_count", "harq_ack", "format", "power_db"]
    leaves = [pmt.PMT_NIL, pmt.PMT_T, pmt.intern("z"), pmt.from_long(int(rng.integers(-9, 2**62))),
              pmt.from_double(np.nan), pmt.init_u8vector(3, [1, 2, 3]), pmt.make_f32vector(2, 0)]
    kind = rng.integers(3) if depth < 4 else 0
    if kind == 0:
        return leaves[rng.integers(len(leaves))]
    if kind == 1:
        return pmt.cons(random_message(rng, depth + 1), random_message(rng, depth + 1))
    message = pmt.make_dict()
    for key in rng.choice(keys, 3):
        message = pmt.dict_add(message, pmt.intern(key), random_message(rng, depth + 1))
    return message


def test_malformed_messages_change_nothing():
    rng, graph = np.random.default_rng(0), Link(50)
    for block, port in ((graph.tx.controller, "uci"), (graph.tx.controller, "configure"),
                        (graph.rx.detector, "configure"), (graph.counter, "results"),
                        (graph.counter, "sent")):
        for _ in range(100):
            post(block, port, random_message(rng))
    graph.run()
    assert graph.right() == list(range(50)) and graph.counter.counts()[0].received == 50


class Cutter(gr.sync_block):
    """Passes samples on in pieces of random length."""

    def __init__(self, seed):
        super().__init__("cutter", [np.complex64], [np.complex64])
        self.rng = np.random.default_rng(seed)

    def work(self, inputs, outputs):
        count = min(len(outputs[0]), int(2 ** self.rng.uniform(0, 12)))
        outputs[0][:count] = inputs[0][:count]
        return count


@pytest.mark.parametrize("sync", ["none", "beacon"])
def test_results_do_not_depend_on_random_cuts_of_the_stream(sync):
    def results(seed):
        graph, cutters = gr.top_block(), [Cutter(seed), Cutter(seed + 100)]
        chain = pucch.receiver_chain(NR, USERS, sync=sync)
        heard = listen(chain.detector)
        graph.connect(pucch.uci_source(NR, USERS, 60), pucch.transmitter(NR, USERS, amplitude=None),
                      cutters[0], pucch.fading_channel(pucch.Channel(profile="EVA", doppler_hz=50,
                                                                     snr_db=10), 1.92e6),
                      cutters[1], blocks.copy(8), chain)
        graph.run(int(np.random.default_rng(seed).integers(7, 3000)))
        return [(name, slot, r.uci, round(r.snr_db, 1)) for name, slot, r in heard]

    first = results(0)
    assert len(first) > 50 and results(1) == first and results(2) == first


def test_a_flowgraph_that_is_dropped_gives_its_buffers_back():
    def shared_mappings():
        gc.collect()
        return pathlib.Path("/proc/self/maps").read_text().count(" rw-s ")

    before = shared_mappings()
    link = Link(n_slots=20)
    link.run()
    assert len(link.right()) == 20 and shared_mappings() > before
    del link
    assert shared_mappings() == before


def test_a_listener_that_fails_does_not_stop_the_detector():
    link = Link(n_slots=200)
    link.rx.set_listener(lambda user, slot, result: 1 / 0)
    link.start()
    wait_for(lambda: link.rx.detector.slots_processed() == 200)
    link.wait()
    assert [row.received for row in link.counter.counts(USERS[::-1])] == [50, 200]


def test_a_jump_of_the_slot_clock_ends_a_repetition():
    """As after a restart: slot 5 must not repeat the bits of the occasion in slot 0."""
    pdu = pmt.cons(pmt.make_dict(), pmt.init_u8vector(30, [1] * 30))
    uci = gr.python_to_tag({"offset": 0, "key": pmt.intern("uci"), "value": pdu,
                            "srcid": pmt.PMT_F})
    clock = blocks.vector_source_i([0] * 28, False, 1, [slot_tag(0, 0), uci, slot_tag(14, 5)])
    graph, sink = gr.top_block(), blocks.vector_sink_c(NR.n_subcarriers)
    graph.connect(clock, pucch.hopping_controller(NR, USERS[1:]), pucch.modulator(NR), sink)
    graph.run()
    first, second = np.reshape(sink.data(), (2, -1))
    assert first.any() and not second.any()
