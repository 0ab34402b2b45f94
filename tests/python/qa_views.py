# SPDX-License-Identifier: GPL-3.0-or-later
"""The live views, and the probes behind them."""

import csv
import types

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pucch
from gnuradio.pucch import Resource, User, codes, views
from gnuradio.pucch.views import panel
from gnuradio.pucch.views.rates import RunningRate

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


def test_idle_prbs_are_folded_unless_the_beacon_is_on_them(qt):
    carrier = pucch.Carrier(n_prb=25)
    users = [User("u", Resource(format="1", second_hop_prb=24), dict(harq_ack=1))]
    for options, n_rows in [({}, 3), (dict(beacon=True), 10), (dict(fold=False), 25)]:
        view = views.grid_view(carrier, users, **options)
        feed(view, carrier, transmit(carrier, users, 10)).run()
        view.refresh()
        assert len(view.map.image.image) == 12 * n_rows
        assert ("beacon" in view.widget.legend.text()) == ("beacon" in options)


@pytest.mark.parametrize("shift", [0, 6, 11])
def test_the_phase_keeps_its_slope_in_noise(shift):
    random, ramp = np.random.default_rng(shift), np.exp(2j * np.pi * shift * np.arange(12) / 12)
    for _ in range(200):  # Four DMRS symbols at -10 dB, and 20 slots
        gains = np.exp(2j * np.pi * random.random((20, 1)))
        turns = codes.phase_turns(gains * ramp + 2.5 ** 0.5 * noise(random, 20, 12))
        assert turns[-1] == pytest.approx(shift * 11 / 12, abs=0.35)
    assert sum(codes.phase_turns(noise(random, 20, 12)) is None for _ in range(200)) >= 198


def count(view, sent, results):
    for slot, bits in enumerate(sent):
        post(view.counter, "sent", pdu(bits, user="=x", slot_count=slot))
    for slot, (bits, metric) in enumerate(results):
        post(view.counter, "results", pdu(bits, user="=x", slot_count=slot, detected=bool(bits),
                                          harq_ack=bits, snr_db=3.0, metric=metric))
    view.counter.give_up()
    view.widget.tick()


SENT = [[1, 0], [1, 1], [0, 1]]
RESULTS = [([1, 0], 2.55), ([1, 1], 99.0), ([], 0.75), ([], 0.25), ([1, 1], 1.05)]


def shown(view):
    return {view.table.horizontalHeaderItem(column).text(): view.table.item(0, column).text()
            for column in range(view.table.columnCount()) if not view.table.isColumnHidden(column)}


def test_the_table_counts_occasions_and_saves_them(qt, tmp_path):
    view = views.user_table()
    count(view, SENT, RESULTS)
    assert shown(view) == {
        "user": "=x", "sent": "3", "missed": "1", "wrong": "0", "errors, %": "33 (6.1 to 79)",
        "empty": "2", "false alarms": "1", "false alarms, %": "50 (9.5 to 91)", "detected": "3",
        "DTX": "2", "ACK bits": "5", "NACK bits": "1", "SNR, dB": "3.0"}
    view.widget.save(str(tmp_path / "t.csv"))
    [row] = csv.DictReader((tmp_path / "t.csv").open())
    assert (row["user"], row["sent"], row["false_alarm_rate"]) == ("'=x", "3", "0.5")


def test_without_a_transmitter_the_table_has_no_errors_and_doubts_its_snr(qt):
    view = views.user_table()
    count(view, [], RESULTS)
    assert shown(view) == {"user": "=x", "detected": "3", "per second": "-", "DTX": "2",
                           "ACK bits": "5", "NACK bits": "1", "SNR, dB": "3.0 ?"}


@pytest.mark.parametrize("activity, snr_db", [(0, 0), (1, -10)])
def test_the_table_is_right_if_nobody_sends_or_few_are_detected(activity, snr_db, qt):
    users = [User("u", Resource(format="0", n_symbols=2), dict(harq_ack=1), activity=activity)]
    view, graph = views.user_table(), gr.top_block()
    transmitter = pucch.transmitter(NR, users, beacon=False, amplitude=None)
    receiver = pucch.receiver_chain(NR, users, sync="none", false_alarm=0.05)
    graph.connect(pucch.uci_source(NR, users, 2000), transmitter,
                  pucch.fading_channel(pucch.Channel(snr_db=snr_db), 1.92e6), receiver)
    graph.msg_connect(transmitter, "sent", view, "sent")
    graph.msg_connect(receiver, "results", view, "results")
    graph.run()
    view.refresh()
    [row] = view.rows
    if activity:
        assert row["error_rate"] > 0.5 and row["snr_db"] == pytest.approx(snr_db, abs=1.5)
    else:
        assert row["empty"] > 1990 and row["false_alarm_rate"] == pytest.approx(0.05, abs=0.02)


@pytest.mark.parametrize("burst", [1, 10])
def test_an_interval_holds_the_rate_also_if_errors_come_in_bursts(burst):
    random, n_held = np.random.default_rng(1), 0
    for _ in range(200):
        rate = RunningRate()
        for batch, errors in enumerate(np.cumsum(burst * random.binomial(200 // burst, 0.05, 40))):
            found = rate.update(int(errors), 200 * (batch + 1))
        n_held += found.low < 0.05 < found.high
    assert 180 <= n_held < 200


def test_the_metric_view_draws_sent_and_empty_occasions_apart(qt):
    view = views.metric_view()
    count(view, SENT, RESULTS)
    assert [list(np.flatnonzero(bars.opts["height"])) for bars in view.bars] == [[7, 25, 79],
                                                                                 [2, 10]]
    assert view.threshold.value() == 1
    view.reset()
    view.refresh()
    assert not any(bars.opts["height"].any() for bars in view.bars)


def test_views_pause_together_say_when_they_are_stale_and_save_a_picture(qt, monkeypatch, tmp_path):
    from PyQt5 import QtGui, QtWidgets
    window, pair = QtWidgets.QWidget(), [views.constellation_view(), views.constellation_view()]
    layout, view, clock = QtWidgets.QHBoxLayout(window), pair[0], [0.0]
    for each in pair:
        layout.addWidget(each.widget)
    window.show()
    monkeypatch.setattr(panel, "time", types.SimpleNamespace(monotonic=lambda: clock[0]))

    def state_after(seconds, *points):
        clock[0] += seconds
        if points:
            view.keep(pmt.cons(pmt.make_dict(), pmt.init_c32vector(len(points), points)))
        view.widget.tick()
        return view.widget.state.text(), len(view.points.data)

    assert [state_after(0), state_after(0, 1j), state_after(1), state_after(4)] == [
        ("no data yet", 0), ("", 1), ("", 1), ("stale for 5 s", 1)]
    pair[1].widget.pause.click()
    assert state_after(1, 1j, -1j) == ("paused", 1)
    view.widget.save(str(tmp_path / "p.png"))
    assert QtGui.QImage(str(tmp_path / "p.png")).size() == 2 * view.widget.size()
    with pytest.raises(ValueError, match="no table"):
        view.widget.save(str(tmp_path / "p.csv"))
    pair[1].widget.pause.click()
    assert state_after(1) == ("", 2)


def test_the_log_has_a_row_for_each_detection(qt):
    view = views.result_log()
    view.keep(pdu([], user="a", slot_count=1, detected=False))
    view.keep(pdu([1, 0, 1], slot_count=2, harq_ack=[1], csi_part1=[0, 1], cqi=7, snr_db=4.04,
                  format="2", resource=8))
    view.refresh()
    assert view.table.rowCount() == 1 and list(shown(view).values()) == [
        "2", "(unknown)", "2", "8", "HARQ-ACK 1, CSI 01, cqi 7", "4.0"]


def test_the_console_joins_a_letter_that_two_occasions_share_and_keeps_text_as_text(qt):
    view = views.text_console()
    for piece in (b"<b>\xc3", b"\xa9\x1b\n\0"):
        view.keep(pdu(piece, packed=True))
        view.refresh()
    assert view.received.toPlainText() == "<b>\xe9\\x1b\n"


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
