# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver's promises, for a user on its own."""

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Carrier, Resource, Uci, UciSize

from helpers import (LTE, NR, binomial_bounds, count_errors, fading, noise, random_phases,
                     shape_of, share_prb, traffic)

TWO_PRBS = Carrier(n_prb=2, cell_id=9)
HOP = dict(second_hop_prb=1)
WITHOUT_CRC = {
    "0 sr": (TWO_PRBS, Resource(format="0"), UciSize(sr=1)),
    "0": (TWO_PRBS, Resource(format="0", n_symbols=2, **HOP), UciSize(harq_ack=2, sr=1)),
    "1": (TWO_PRBS, Resource(format="1", **HOP), UciSize(harq_ack=2)),
    "1 sr": (TWO_PRBS, Resource(format="1", n_symbols=4, sr_resource=dict(format="1", start_prb=1)),
             UciSize(harq_ack=1, sr=1)),
    "1 repeated": (TWO_PRBS, Resource(format="1", n_symbols=5, n_slots=2), UciSize(harq_ack=1)),
    "2": (TWO_PRBS, Resource(format="2", n_prb=2), UciSize(harq_ack=11)),
    "3": (TWO_PRBS, Resource(format="3", n_symbols=8, **HOP), UciSize(harq_ack=6)),
    "4": (TWO_PRBS, Resource(format="4", occ_length=4, occ_index=1), UciSize(harq_ack=4)),
    "lte 1a": (LTE, Resource(format="1a"), UciSize(harq_ack=1)),
    "lte 2b": (LTE, Resource(format="2b", n_rb_cqi=1), UciSize(harq_ack=2, csi_part1=4)),
    "lte 3": (LTE, Resource(format="3"), UciSize(harq_ack=5)),
}
LARGE = {
    "crc6": (TWO_PRBS, Resource(format="3", **HOP), UciSize(harq_ack=12)),
    "crc11": (TWO_PRBS, Resource(format="2", n_prb=2, n_symbols=2), UciSize(csi_part1=20)),
    "two parts": (TWO_PRBS, Resource(format="3", max_code_rate=0.15),
                  UciSize(csi_part1=4, csi_part2=14)),
    "two short parts": (TWO_PRBS, Resource(format="3", max_code_rate=0.15),
                        UciSize(csi_part1=4, csi_part2=2)),
    "lte dual": (LTE, Resource(format="3"), UciSize(harq_ack=20)),
}
ALL = {**WITHOUT_CRC, **LARGE}


def false_alarms(case, n_rx, false_alarm, n, seed=0):
    """With the input level anywhere from 1e-6 to 1e3, and new for each occasion."""
    carrier, resource, size = case
    rng = np.random.default_rng(seed)
    receiver = pucch.Receiver(carrier, [(resource, size)], false_alarm=false_alarm)
    count, slots = 0, range(1000 * resource.n_slots)
    for _ in range(n // 1000):
        levels = np.repeat(10 ** rng.uniform(-6, 3, 1000), resource.n_slots).astype(np.float32)
        batch = noise(rng, len(slots), n_rx, *shape_of(carrier)) * levels[:, None, None, None]
        count += sum(result.detected for [result] in receiver.detect_many(batch, slots))
    return count


@pytest.mark.parametrize("n_rx", [1, 2, 4])
@pytest.mark.parametrize("name", WITHOUT_CRC)
def test_false_alarms_match_the_setting(name, n_rx):
    low, high = binomial_bounds(10000, 0.05)
    assert low <= false_alarms(WITHOUT_CRC[name], n_rx, 0.05, 10000) <= high


@pytest.mark.parametrize("false_alarm, n", [(0.4, 5000), (0.01, 50000), (0.001, 100000)])
@pytest.mark.parametrize("name", ["0", "1"])
def test_false_alarms_match_other_settings(name, false_alarm, n):
    low, high = binomial_bounds(n, false_alarm)
    assert low <= false_alarms(WITHOUT_CRC[name], 1, false_alarm, n) <= high


@pytest.mark.parametrize("name", LARGE)
def test_false_alarms_stay_under_the_setting_for_large_payloads(name):
    assert false_alarms(LARGE[name], 2, 0.01, 5000) <= binomial_bounds(5000, 0.01)[1]


def test_a_crc_alone_is_no_test_for_dtx():
    assert false_alarms(WITHOUT_CRC["1"], 1, 1, 1000) == 1000
    assert false_alarms(LARGE["crc6"], 1, 1, 1000) > 100


def weak_signal(case, n=100):
    carrier, resource, size = case
    rng = np.random.default_rng(1)
    _, batch = share_prb(rng, carrier, [(resource, size)],
                         lambda _: 0.6 * fading(rng, carrier, "EVA", 70, n, 2), n, 2)
    return batch


def decisions(case, batch):
    receiver = pucch.Receiver(case[0], [case[1:]])
    return [result.uci for [result] in receiver.detect_many(batch, range(len(batch)))]


@pytest.mark.parametrize("name", ALL)
def test_decisions_ignore_scale_and_other_elements(name):
    carrier, resource, size = case = ALL[name]
    batch = weak_signal(case)
    plain = decisions(case, batch)
    assert any(plain)
    for scale in (2.0 ** -40, 2.0 ** 30):
        assert decisions(case, batch * np.float32(scale)) == plain
    own = np.zeros(shape_of(carrier), bool)
    for used in filter(None, (resource, resource.sr_resource)):
        for symbol in pucch.plan(carrier, used, 0).symbols:
            own[symbol.symbol, 12 * symbol.start_prb:12 * (symbol.start_prb + symbol.n_prb)] = True
    assert decisions(case, np.where(own, batch, np.nan)) == plain


@pytest.mark.parametrize("name", ALL)
def test_void_input_is_not_detected_and_leaves_no_trace(name):
    carrier, resource, size = ALL[name]
    receiver = pucch.Receiver(carrier, [(resource, size)], false_alarm=1)
    ucis, grids = traffic(np.random.default_rng(0), carrier, resource, size, 8)
    void = np.broadcast_to(np.repeat([0, np.nan, np.inf], 2)[:, None, None, None], grids[:6].shape)
    results = [row[0] for row in receiver.detect_many(np.concatenate([void, grids[6:]]), range(8))]
    assert not any(result.detected for result in results[:6]) and results[7].uci == ucis[7]
    assert np.isfinite([[r.snr_db, r.metric, r.cfo_hz, r.timing_offset_s] for r in results]).all()


def test_the_metric_crosses_one_at_the_threshold():
    case = WITHOUT_CRC["0"]
    results = pucch.Receiver(case[0], [case[1:]]).detect_many(weak_signal(case, 300), range(300))
    assert {(r.detected, r.metric >= 1) for [r] in results} == {(True, True), (False, False)}


@pytest.mark.parametrize("keys, size", [
    (dict(format="1"), UciSize(harq_ack=2)), (dict(format="3"), UciSize(harq_ack=8)),
    (dict(format="4"), UciSize(csi_part1=24))], ids=str)
@pytest.mark.parametrize("inter_slot_hopping", [False, True])
def test_repetitions_are_combined(keys, size, inter_slot_hopping):
    rng = np.random.default_rng(2)
    gain = {"1": 0.16, "3": 0.22, "4": 0.35}[keys["format"]]
    lost = []
    for more in (dict(), dict(n_slots=8, inter_slot_hopping=inter_slot_hopping)):
        users = [(Resource(**keys, **HOP, **more), size)]
        sent, batch = share_prb(rng, TWO_PRBS, users, lambda _: gain * random_phases(rng, 400, 2),
                                400, 2)
        results = pucch.Receiver(TWO_PRBS, users).detect_many(batch, range(400))
        lost.append(count_errors(sent[7::8], results[7::8]))
    assert lost[0] > 10 and lost[1] == 0


def test_repetitions_of_different_occasions_are_not_mixed():
    resource = Resource(format="1", n_slots=4)
    receiver = pucch.Receiver(NR, [(resource, UciSize(harq_ack=1))])
    for slot in (0, 1, 2):
        receiver.detect(9 * pucch.modulate(NR, resource, slot, Uci(harq_ack=[1])), slot)
    [result] = receiver.detect(pucch.modulate(NR, resource, 7, Uci(harq_ack=[0])), 7)
    assert result.uci == Uci(harq_ack=[0])


@pytest.mark.parametrize("timing_s, cfo_hz", [(0, 0), (1.2e-6, -200), (-1.2e-6, 400)])
@pytest.mark.parametrize("keys, bits", [
    (dict(format="1", **HOP), 2), (dict(format="3", n_prb=6), 300)], ids=str)
def test_offsets_are_tolerated_from_the_first_slot_and_reported(keys, bits, timing_s, cfo_hz):
    rng = np.random.default_rng(4)
    users = [(Resource(**keys), UciSize(harq_ack=bits))]
    turn = np.exp(2j * np.pi * (cfo_hz * np.arange(14)[:, None] / 14e3
                                - timing_s * 15e3 * np.arange(72))).astype(np.complex64)
    sent, batch = share_prb(rng, NR, users, lambda _: 10 ** 0.5 * turn, 100, 2)
    results = pucch.Receiver(NR, users).detect_many(batch, range(100))
    assert count_errors(sent, results) == 0
    assert np.mean([r.timing_offset_s for [r] in results]) == pytest.approx(timing_s, abs=3e-8)
    assert np.mean([r.cfo_hz for [r] in results]) == pytest.approx(cfo_hz, abs=10)
    assert np.mean([r.snr_db for [r] in results]) == pytest.approx(10, abs=0.3)
