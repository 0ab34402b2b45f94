# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending one's own bytes: packed PDUs, no clock, and detections only."""

import pmt
import pytest
from gnuradio import blocks, gr, pucch

from helpers import pdu, post

CARRIER = pucch.Carrier(n_prb=6)


def through(messages, n_bits, packed_in=True, **options):
    """The metadata and vector of each result of 30 slots."""
    users = [pucch.User("ue", pucch.Resource(format="3"), {"csi_part1": n_bits})]
    transmitter = pucch.transmitter(CARRIER, users, beacon=False, packed=packed_in)
    receiver = pucch.receiver_chain(CARRIER, users, sync="none", **options)
    graph, store = gr.top_block(), blocks.message_debug()
    graph.connect(transmitter, blocks.head(gr.sizeof_gr_complex, 30 * 1920), receiver)
    graph.msg_connect(receiver, "results", store, "store")
    for message in messages:
        post(transmitter.controller, "uci", message)
    graph.run()
    return [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]


def test_bytes_fill_as_many_occasions_as_they_need_with_the_clock_unconnected():
    results = through([pdu(b"Hello"), pdu(b"PUCCH world")], 40, packed=True, detections_only=True)
    assert [bytes(vector) for _, vector in results] == [b"Hello", b"PUCCH", b" worl", b"d\0\0\0\0"]
    assert list(results[0][0]["csi_part1"][:8]) == [0, 1, 0, 0, 1, 0, 0, 0]  # "H" is 0x48


def test_every_occasion_has_a_pdu_of_bits_unless_asked():
    results = through([pdu(b"\xa0\x10", packed=True)], 12, packed_in=False)
    assert len(results) == 30
    assert [list(vector) for _, vector in results if len(vector)] == [[1, 0, 1, *[0] * 8, 1]]


def test_a_packed_result_can_be_sent_again_and_counted():
    [(meta, vector)] = through([pdu(b"\xa0\x10")], 12, packed=True, detections_only=True)
    again = pdu(vector, csi_part1=meta["csi_part1"], packed=True)
    [(_, echo)] = through([again], 12, False, packed=True, detections_only=True)
    assert bytes(echo) == b"\xa0\x10"
    counter = pucch.error_counter()
    post(counter, "sent", pdu(meta["csi_part1"], user="ue", slot_count=0))
    post(counter, "results", pdu(vector, **{**meta, "slot_count": 0}))
    counter.give_up()
    assert counter.counts()[0].received == 1


@pytest.mark.parametrize("message, n_bits, packed, words", [
    (pdu(b"Hello"), 40, False, "set Packed Bytes"),
    (pdu(b"\xa0\x11"), 12, True, "whose last 4 bits are 0"),
    (pdu(b"abc"), 12, True, "exactly 2 bytes"),
    (pdu(b"abc", slot=3), 16, True, "cannot name a slot"),
    (pdu(bytes(4097)), 8, True, "UCI waiting for this user")], ids=range(5))
def test_bytes_that_do_not_fit_are_refused_whole(message, n_bits, packed, words, capfd):
    assert through([message], n_bits, packed, detections_only=True) == []
    assert words in "".join(capfd.readouterr())
