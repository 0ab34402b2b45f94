# SPDX-License-Identifier: GPL-3.0-or-later
"""Users who share a PRB."""

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Carrier, Resource, UciSize

from helpers import (LTE, ROOT, binomial_bounds, count_errors, fading, noise, random_phases,
                     shape_of, share_prb)

NR = Carrier(n_prb=2, cell_id=3)
EXTENDED = LTE.replace(cyclic_prefix="extended")


def format0(shift):
    return Resource(format="0", n_symbols=2, initial_cyclic_shift=shift), UciSize(harq_ack=1)


def format1(shift, cover=0, second_hop_prb=1, **more):
    return (Resource(format="1", initial_cyclic_shift=shift, occ_index=cover,
                     second_hop_prb=second_hop_prb, **more), UciSize(harq_ack=2))


def format4(cover, bits):
    return (Resource(format="4", occ_length=4, occ_index=cover, second_hop_prb=1, rnti=cover),
            UciSize(csi_part1=bits))


def acks(count, delta_shift, **more):
    return [(Resource(format="1b", n_pucch=n, delta_shift=delta_shift, **more), UciSize(harq_ack=2))
            for n in range(count)]


def cqis(count, **more):
    return [(Resource(format="2", n_pucch=n, rnti=n, **more), UciSize(csi_part1=4 + n % 2 * 7))
            for n in range(count)]


FULL = {
    "6 format 0": (NR, [format0(shift) for shift in range(6)]),
    "12 format 1": (NR, [format1(shift) for shift in range(12)]),
    "36 format 1": (NR, [format1(shift, cover) for shift in range(12) for cover in range(3)]),
    "84 format 1": (NR, [format1(shift, cover, None) for shift in range(12) for cover in range(7)]),
    "formats 0 and 1": (NR, [format0(0), format0(1), format1(3, 0, None), format1(9, 2, None)]),
    "2 format 4": (NR, [format4(0, 4), format4(3, 9)]),
    "4 format 4":  (NR, [format4(cover, 8 + 5 * cover) for cover in range(4)]),
    **{f"lte {36 // d} acks": (LTE, acks(36 // d, d)) for d in (1, 2, 3)},
    **{f"lte {24 // d} acks, extended": (EXTENDED, acks(24 // d, d)) for d in (1, 2, 3)},
    "lte 18 acks, shortened": (LTE, acks(18, 2, shortened=True)),
    "lte 12 cqi": (LTE, cqis(12, n_rb_cqi=1)),
    "lte mixed": (LTE, acks(9, 2, n_cs_an=6) + cqis(4, n_cs_an=6, delta_shift=2)),
    "lte 5 format 3": (LTE, [(Resource(format="3", n_pucch=n, rnti=n), UciSize(harq_ack=2 + 5 * n))
                             for n in range(5)]),
}


@pytest.mark.parametrize("n_rx, snr_db", [(1, 15), (2, 10), (1, 100)])
@pytest.mark.parametrize("name", FULL)
def test_a_full_prb_decodes_on_a_flat_channel(name, n_rx, snr_db):
    carrier, users = FULL[name]
    rng = np.random.default_rng(0)
    sent, batch = share_prb(
        rng, carrier, users,
        lambda _: 10 ** ((snr_db + rng.uniform(-5, 5)) / 20) * random_phases(rng, 20, n_rx), 20,
        n_rx)
    assert count_errors(sent, pucch.Receiver(carrier, users).detect_many(batch, range(20))) == 0


@pytest.mark.parametrize("name, profile", [("lte 18 acks", "EVA"), ("4 format 4", "TDLC300")])
def test_a_full_prb_decodes_in_fading(name, profile):
    carrier, users = FULL[name]
    rng = np.random.default_rng(1)
    sent, batch = share_prb(rng, carrier, users,
                            lambda _: 10 * fading(rng, carrier, profile, 70, 100, 2), 100, 2)
    assert count_errors(sent, pucch.Receiver(carrier, users).detect_many(batch, range(100))) == 0


@pytest.mark.parametrize("n_rx", [1, 2])
@pytest.mark.parametrize("strong, empty, profile", [
    (format1(0), format1(1), None), (format1(0), format1(0, 1), None),
    (format1(0), format1(7, 2), None), (format0(0), format0(1), None),
    (format4(0, 8), format4(2, 8), None), (format1(0), format1(2), "TDLC300"),
    (format1(0), format1(10), "TDLC300"), (format0(0), format0(2), "TDLC300")])
def test_an_empty_resource_keeps_its_false_alarm_rate_beside_a_strong_user(
        strong, empty, profile, n_rx):
    rng, n = np.random.default_rng(2), 4000
    gains = fading(rng, NR, profile, 100, n, n_rx) if profile else random_phases(rng, n, n_rx)
    _, batch = share_prb(rng, NR, [strong], lambda _: 10 * gains, n, n_rx)
    results = pucch.Receiver(NR, [strong, empty], false_alarm=0.05).detect_many(batch, range(n))
    assert 0.02 * n < sum(row[1].detected for row in results) <= binomial_bounds(n, 0.05)[1]


@pytest.mark.parametrize("name", ["6 format 0", "12 format 1", "2 format 4"])
def test_empty_resources_keep_their_false_alarm_rate_beside_each_other(name):
    carrier, users = FULL[name]
    n = 24000 // len(users)
    batch = noise(np.random.default_rng(3), n, 1, *shape_of(carrier))
    results = pucch.Receiver(carrier, users, false_alarm=0.05).detect_many(batch, range(n))
    low, high = binomial_bounds(24000, 0.05)
    assert low <= sum(result.detected for row in results for result in row) <= high


@pytest.mark.parametrize("users, amplitude", [
    ([format1(0), format1(2)], 10), ([format4(0, 6), format4(1, 6)], 10),
    ([format4(0, 6), format4(1, 6)], 0.5)])
def test_a_neighbour_costs_a_weak_user_little(users, amplitude):
    n, lost = 3000, []
    for neighbour in (0, amplitude):
        rng = np.random.default_rng(4)
        sent, batch = share_prb(
            rng, NR, users,
            lambda i: (0.4, neighbour)[i] * fading(rng, NR, "TDLC300", 100, n, 2), n, 2)
        results = pucch.Receiver(NR, users).detect_many(batch, range(n))
        lost.append(count_errors([row[:1] for row in sent], results))
    assert 50 < lost[0] and lost[1] < 1.4 * lost[0]


@pytest.mark.parametrize("snr_db", [0, 10, 20, 30])
def test_a_format_4_neighbours_leakage_stays_out_of_the_snr(snr_db):
    rng, n, users = np.random.default_rng(7), 300, FULL["2 format 4"][1]
    gains = [10 ** (snr_db / 20) * fading(rng, NR, "TDLC300", 100, n, 2) for _ in users]
    _, batch = share_prb(rng, NR, users, gains.__getitem__, n, 2)
    results = pucch.Receiver(NR, users).detect_many(batch, range(n))
    hops = np.concatenate([gains[0][..., :7, :12], gains[0][..., 7:, 12:]], axis=-1)
    true_db = 10 * np.log10(np.mean(np.abs(hops) ** 2, axis=(1, 2, 3)))
    assert abs(np.mean([row[0].snr_db for row in results] - true_db)) < 1


def test_users_with_different_repetitions_share_a_prb():
    rng = np.random.default_rng(5)
    users = [format1(0, n_slots=4), format1(1), format1(2, n_slots=2)]
    sent, batch = share_prb(rng, NR, users, lambda i: (0.4, 10, 1)[i] * random_phases(rng, 80, 2),
                            80, 2)
    results = pucch.Receiver(NR, users).detect_many(batch, range(80))
    assert count_errors(sent[3::4], results[3::4]) == 0


def test_dtx_to_ack_in_the_multi_user_test_of_ts_36_104():
    scenario = pucch.load_scenario(ROOT / "examples" / "lte_multiuser.yaml")
    rng, n = np.random.default_rng(6), 6000
    users = [(user.resource, user.size) for user in scenario.users]
    amplitudes = [10 ** ((user.power_db - 4) / 20) for user in scenario.users[1:]]
    _, batch = share_prb(rng, LTE, users[1:],
                         lambda i: amplitudes[i] * fading(rng, LTE, "ETU", 70, n, 2), n, 2)
    results = pucch.Receiver(LTE, users).detect_many(batch, range(n))
    assert 0 < sum(row[0].uci == pucch.Uci(harq_ack=[1]) for row in results) < 0.01 * n
