# SPDX-License-Identifier: GPL-3.0-or-later
"""The live views, and the probes behind them."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pucch
from gnuradio.pucch import Resource, User, codes, views

from helpers import LTE, NR, noise, pdu, post, transmit


def feed(block, carrier, grids):
    """Returns the graph, which has ended."""
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(np.ravel(grids), False, carrier.n_subcarriers), block)
    return graph


def test_a_probe_that_nobody_reads_keeps_its_first_slots_and_stalls_nothing():
    grids, probe = noise(np.random.default_rng(0), 500, 14, 72), pucch.slot_probe(NR, n_slots=3)
    feed(probe, NR, grids).run()
    kept = probe.take()
    assert [slot for slot, _ in kept] == [0, 1, 2] and probe.take() == []
    assert np.array_equal(np.concatenate([own for _, own in kept]), grids[:3])


@pytest.mark.parametrize("carrier, keys, bits", [
    (NR, dict(format="1", second_hop_prb=5), 2), (NR, dict(format="2", n_prb=3), 9),
    (NR, dict(format="3", n_prb=2), 30), (NR, dict(format="4", occ_length=4, occ_index=1), 9),
    (LTE, dict(format="3"), 9)], ids=str)
def test_the_equalizer_undoes_the_channel(carrier, keys, bits):
    user = User("u", Resource(**keys), dict(harq_ack=bits))
    channel = 3e-4j * (1 + 0.3 * np.exp(0.03j * np.arange(72)))
    block, store = pucch.equalizer(carrier, user, n_points=20,
                                   interval_s=60), blocks.message_debug()
    graph = feed(block, carrier, transmit(carrier, [user], 60) * channel)
    graph.msg_connect(block, "points", store, "store")
    graph.run()
    points = pmt.to_python(store.get_message(0))[1]
    assert store.num_messages() == 1 and len(points) == 20
    assert np.abs(np.abs(points.view(np.float32)) - 0.5 ** 0.5).max() < 0.05


@pytest.mark.parametrize("carrier, first, second, cell", [
    (NR, dict(format="1", initial_cyclic_shift=2), dict(initial_cyclic_shift=9, occ_index=5), (5,
                                                                                               9)),
    (NR, dict(format="4", occ_length=4, occ_index=1), dict(occ_index=2), (0, 3)),
    (LTE, dict(format="1a", delta_shift=2), dict(n_pucch=7), (1, 3)),
    (LTE, dict(format="2", n_rb_cqi=1, n_pucch=1), dict(n_pucch=4), (0, 4))], ids=str)
def test_the_code_view_puts_each_users_power_on_its_code(carrier, first, second, cell, qt):
    resource = Resource(**first)
    uci = dict(csi_part1=4) if first["format"] in "24" else dict(harq_ack=1)
    users = [User("<b>", resource, uci), User("b", resource.replace(**second), uci, power_db=-6)]
    view = views.code_view(carrier, users, phase=True)
    feed(view, carrier, transmit(carrier, users, 10)).run()
    view.refresh()
    expected = np.zeros_like(view.powers)
    expected[codes.code_of(carrier, resource)[::-1]], expected[cell] = 1, 10 ** -0.6
    assert np.abs(view.powers - expected).max() < 1e-4


def test_the_grid_view_draws_a_slot_in_which_its_user_sends(qt):
    users = [User("u", Resource(format="3", start_prb=2, period_slots=5, offset_slots=3),
                  dict(harq_ack=4))]
    view = views.grid_view(NR, users)
    feed(view, NR, transmit(NR, users, 10)).run()
    view.refresh()
    assert list(np.flatnonzero(view.map.image.image.max(axis=1) > -30)) == list(range(24, 36))


def test_the_table_counts_bits_and_occasions(qt):
    view = views.user_table()
    for slot, bits in enumerate([[1, 0], [1, 1], [0, 1]]):
        post(view.counter, "sent", pdu(bits, user="x", slot_count=slot))
    for slot, bits in enumerate([[1, 0], [1, 1], [], [], [1, 1]]):
        post(view.counter, "results", pdu(bits, user="x", slot_count=slot, detected=bool(bits),
                                          harq_ack=bits, snr_db=3.0))
    view.counter.give_up()
    view.refresh()
    assert [view.table.item(0, column).text() for column in range(8)] == [
        "5", "1", "2", "3.0", "33.33", "0.00", "33.33", "50.00"]


@pytest.mark.parametrize("chosen", [None, (300, 200)])
def test_a_window_grows_to_its_views_unless_it_was_given_a_size(chosen, qt):
    from PyQt5 import QtWidgets
    window, area, view = QtWidgets.QWidget(), QtWidgets.QScrollArea(), views.grid_view(NR, [])
    QtWidgets.QVBoxLayout(window).addWidget(area)
    area.setWidget(view.widget)
    area.setWidgetResizable(True)
    view.widget.setMinimumSize(650, 480)
    if chosen:
        window.resize(*chosen)
    window.show()
    for _ in range(3):
        qt.processEvents()
    assert area.verticalScrollBar().isVisible() == bool(chosen)
