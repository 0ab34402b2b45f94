# SPDX-License-Identifier: GPL-3.0-or-later
"""A strong user whose channel changes within a symbol, beside a silent or a weak one."""

import pytest
from gnuradio import gr, pucch
from gnuradio.pucch import Carrier, Channel, Resource, User

from helpers import binomial_bounds

CARRIER = Carrier(n_prb=6, cell_id=1)
N_SLOTS = 1000
FADING = dict(profile="TDLC300", doppler_hz=100, n_rx=2)


def counts_of_first(keys, other_keys, channel, **levels):
    """Through the waveform, since a grid has no spill. The two have the same RNTI."""
    resource = Resource(**keys)
    bits = dict(harq_ack=1 if resource.format == "1" else 4)
    users = [User("weak", resource, bits, **levels),
             User("strong", resource.replace(**other_keys), bits)]
    tx = pucch.transmitter(CARRIER, users, beacon=False, amplitude=None)
    rx = pucch.receiver_chain(CARRIER, users, n_rx=channel.n_rx, sync="none")
    air, counter = pucch.fading_channel(channel, 1.92e6), pucch.error_counter()
    graph = gr.top_block()
    graph.connect(pucch.uci_source(CARRIER, users, N_SLOTS), tx, air)
    for antenna in range(channel.n_rx):
        graph.connect((air, antenna), (rx, antenna))
    graph.msg_connect(tx, "sent", counter, "sent")
    graph.msg_connect(rx, "results", counter, "results")
    graph.run()
    return counter.counts(users)[0]


@pytest.mark.parametrize("keys, other_keys, channel", [
    (dict(format="4"), dict(occ_index=1), dict(FADING, snr_db=30)),
    (dict(format="4", occ_length=4), dict(occ_index=1), dict(cfo_hz=200, snr_db=30)),
    (dict(format="1", second_hop_prb=5), dict(initial_cyclic_shift=1), FADING),
    (dict(format="3"), dict(start_prb=1), FADING),
    (dict(format="1"), dict(start_prb=5), FADING)], ids=str)
def test_spill_is_no_user(keys, other_keys, channel):
    counts = counts_of_first(keys, other_keys, Channel(**channel), activity=0)
    assert counts.empty == N_SLOTS
    assert counts.false_alarms <= binomial_bounds(N_SLOTS, 0.01)[1]


@pytest.mark.parametrize("channel, power_db", [(dict(FADING, snr_db=25), -20),
                                               (dict(snr_db=50), -42)], ids=str)
@pytest.mark.parametrize("keys, other_keys", [
    (dict(format="4"), dict(occ_index=1)),
    (dict(format="1"), dict(initial_cyclic_shift=6))], ids=str)
def test_a_weak_user_above_the_spill_is_heard(keys, other_keys, channel, power_db):
    counts = counts_of_first(keys, other_keys, Channel(**channel), power_db=power_db)
    assert counts.received >= 0.99 * N_SLOTS
