# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver, when it is told what RRC gives a phone and does not see the DCIs."""

import numpy as np
import pytest
from gnuradio import pucch

from helpers import binomial_bounds, noise, shape_of
from phone_helpers import (
    LTE_CELL, LTE_KEYS, NR_CELL, NR_KEYS, mishearings, phone, phone_traffic, random_lte_cell,
    random_nr_cell,
)

CELLS = [(random_nr_cell, seed) for seed in range(16)] + [(random_lte_cell, s) for s in range(8)]


def hear(carrier, users, pendings, slot, listed=None, rng=np.random.default_rng(0)):
    grid = sum(pucch.modulate_pucchs(carrier, pucch.select_pucchs(carrier, user.config, slot, own),
                                     slot) for user, own in zip(users, pendings))
    return pucch.Receiver(carrier, listed or users, false_alarm=1e-6).detect(
        5 * grid + noise(rng, *shape_of(carrier)), slot)


@pytest.mark.parametrize("make, seed", CELLS)
def test_random_traffic_of_a_random_cell_is_heard_blind(make, seed):
    rng = np.random.default_rng(seed)
    carrier, users = make(rng)
    sent, batch = phone_traffic(rng, carrier, users, 100, 15)
    rows = pucch.Receiver(carrier, users, false_alarm=1e-6).detect_many(batch, range(100))
    assert sum(map(len, sent)) >= 8 and mishearings(carrier, sent, rows) == []
    for slot, results in enumerate(rows):  # The report itself makes the signal again
        again = pucch.modulate_pucchs(carrier, [result.pucch for result in results], slot)
        assert np.allclose(again, pucch.modulate_pucchs(carrier, [own for *_, own in sent[slot]],
                                                        slot), atol=1e-5)


@pytest.mark.parametrize("n_slots, seed", [(2, 0), (2, 1), (4, 2), (4, 3)])
def test_so_are_its_repetitions(n_slots, seed):
    carrier, [user] = random_nr_cell(np.random.default_rng(seed), n_slots)
    users = [pucch.User("ue", config=user.config.replace(sr=[], csi=[]), activity=0.7)]
    [counts] = pucch.Simulator(carrier, users, [pucch.Channel()], false_alarm=1e-6).run(
        15, seed, 0, 400)
    trials, errors, _ = counts["bler"]
    assert trials > 30 and errors == 0


@pytest.mark.parametrize("make, seed", CELLS[:4] + CELLS[-2:])
def test_false_alarm_holds_over_all_options_together(make, seed):
    rng = np.random.default_rng(seed)
    carrier, users = make(rng)
    slots = [slot for slot in range(20_000) if carrier.uplink_symbols(slot)][:2000]
    rows = pucch.Receiver(carrier, users[:1], false_alarm=0.05).detect_many(
        noise(rng, len(slots), *shape_of(carrier)), slots)
    assert 15 < sum(map(len, rows)) <= binomial_bounds(len(slots), 0.05)[1]


def test_of_payloads_that_are_the_same_signal_the_shortest_is_reported():
    users = [phone(NR_KEYS)]
    for bits, shortest in (("11", [1]), ("10", [1, 0]), ("101100", [1, 0, 1, 1]),
                           ("1011001110100", [1, 0, 1, 1, 0, 0, 1, 1, 1, 0, 1, 0, 0])):
        [result] = hear(NR_CELL, users, [pucch.Pending(bits)], 0)
        assert (result.user, result.uci.harq_ack) == (0, shortest)


def test_the_common_resource_is_heard_beside_the_dedicated_ones():
    [result] = hear(NR_CELL, [phone(NR_KEYS)], [pucch.Pending("0", pucch.Dci(pri=3, common=True))],
                    0)
    assert (result.pucch.id, result.pucch.r_pucch, result.uci.harq_ack) == (None, 6, [0])


def test_a_shared_resource_is_reported_once_and_names_a_phone_only_where_the_air_does():
    users = [phone(NR_KEYS, "a"), phone(NR_KEYS, "b", rnti=9, sr=[], csi=[])]
    [short] = hear(NR_CELL, users[1:], [pucch.Pending("1")], 0, users)
    [coded] = hear(NR_CELL, users[1:], [pucch.Pending("1011")], 0, users)
    assert (short.user, short.pucch.id, coded.user, coded.pucch.id) == (None, 0, 1, 8)


@pytest.mark.parametrize("carrier, keys", [(NR_CELL, NR_KEYS), (LTE_CELL, LTE_KEYS)])
def test_pusch_is_not_reported(carrier, keys):
    rng = np.random.default_rng(1)
    data = 1j ** (rng.integers(4, size=(1000, *shape_of(carrier))) + 0.5)
    rows = pucch.Receiver(carrier, [phone(keys)]).detect_many(
        10 * data + noise(rng, *data.shape), range(1000))
    assert sum(map(len, rows)) <= binomial_bounds(1000, 0.01)[1]


def test_a_phone_with_another_rnti_is_not_given_wrong_bits():
    rng = np.random.default_rng(2)
    senders = [phone(NR_KEYS, rnti=77, sr=[], csi=[], traffic=dict(harq_ack=[3, 6, 11, 20]))]
    _, batch = phone_traffic(rng, NR_CELL, senders, 300, 15)
    rows = pucch.Receiver(NR_CELL, [phone(NR_KEYS)]).detect_many(batch, range(300))
    assert sum(map(len, rows)) <= binomial_bounds(300, 0.01)[1]


@pytest.mark.parametrize("carrier, keys", [(NR_CELL, NR_KEYS), (LTE_CELL, LTE_KEYS)])
def test_the_reports_tell_the_frame_as_far_as_their_period_can(carrier, keys):
    rng, first = np.random.default_rng(3), 7 * carrier.slots_per_frame
    sent, batch = phone_traffic(rng, carrier, [phone(keys, activity=0.3)], 400, 15, first)
    rows = pucch.Receiver(carrier, [phone(keys, frame_is_known=False)],
                          false_alarm=1e-6).detect_many(batch, range(400))
    assert mishearings(carrier, sent, rows) == []
    for slot in range(200, 400):
        for result, (_, _, own) in zip(rows[slot], sent[slot]):
            assert (result.frame, result.frame_period) == (
                (first + slot) // carrier.slots_per_frame % 4, 4)
            assert result.uci.csi_part1 == own.uci.csi_part1
    assert sum(bool(result.csi) for row in rows[200:] for result in row) >= 2


def test_knowing_the_dci_gives_the_length_and_a_fixed_users_sensitivity():
    rng, n = np.random.default_rng(4), 2000
    users = [phone(NR_KEYS, sr=[], csi=[])]
    [sent] = pucch.select_pucchs(NR_CELL, users[0].config, 0, pucch.Pending("101100"))
    frame = [0.94 * pucch.modulate_pucchs(NR_CELL, [sent], slot) for slot in range(20)]
    batch = noise(rng, n, 1, *shape_of(NR_CELL)) + np.tile(frame, (n // 20, 1, 1))[:, None]
    told = pucch.Receiver(NR_CELL, users)
    for slot in range(n):
        told.expect(0, slot, 6)
    fixed = pucch.Receiver(NR_CELL, [(sent.resource, pucch.UciSize(harq_ack=6))])
    errors = [sum([result.uci for result in results] != [sent.uci]
                  for results in receiver.detect_many(batch, range(n)))
              for receiver in (told, fixed)]
    assert 20 < errors[1] < n / 2 and errors[0] == pytest.approx(errors[1], rel=0.05)


def test_a_dci_that_cannot_be_is_refused():
    receiver = pucch.Receiver(NR_CELL, [phone(NR_KEYS)])
    for arguments, cause in (((1, 0, 1), "the number of a phone"),
                             ((0, 0, 41), "no resource set takes 41 bits"),
                             ((0, 0, 1, pucch.Dci(pri=2)), "pri = 2")):
        with pytest.raises(ValueError, match=cause):
            receiver.expect(*arguments)


def test_fixed_users_and_phones_share_a_receiver():
    rng = np.random.default_rng(5)
    fixed = pucch.User("fixed", pucch.Resource(format=3, start_prb=15), {"harq_ack": "10110"})
    sent, batch = phone_traffic(rng, NR_CELL, [phone(NR_KEYS)], 40, 15)
    uci = pucch.Uci(harq_ack="10110")
    batch[:, 0] += [5 * pucch.modulate(NR_CELL, fixed.resource, slot, uci) for slot in range(40)]
    rows = pucch.Receiver(NR_CELL, [phone(NR_KEYS), fixed], false_alarm=1e-6).detect_many(
        batch, range(40))
    assert all((row[0].user, row[0].uci, row[0].pucch) == (1, uci, None) for row in rows)
    assert mishearings(NR_CELL, sent, [row[1:] for row in rows]) == []


# The fields are those of TS 38.212 Tables 6.3.1.1.2-7 and -8, and TS 36.212 5.2.3.3.
@pytest.mark.parametrize("carrier, keys, report, bits, numbers", [
    (NR_CELL, NR_KEYS, dict(quantity="cqi"), "1101", dict(cqi=13)),
    (NR_CELL, NR_KEYS, dict(quantity="cqi", ranks=[1, 2], pmi_bits=[2, 1]), "0" "10" "0111",
     dict(ri=1, pmi=2, cqi=7)),
    (NR_CELL, NR_KEYS, dict(quantity="cqi", ranks=[1, 2], pmi_bits=[2, 1]), "1" "0" "1" "0111",
     dict(ri=2, pmi=1, cqi=7)),
    (NR_CELL, NR_KEYS, dict(quantity="rsrp", cri_bits=2), "11" "1000001",
     dict(cri=3, rsrp_dbm=-92)),
    (LTE_CELL, LTE_KEYS, dict(quantity="cqi", ranks=[2], pmi_bits=[1]), "1001" "011" "1",
     dict(cqi=9, spatial_cqi=3, pmi=1)),
    (LTE_CELL, LTE_KEYS, dict(quantity="ri"), "1", dict(ri=2))])
def test_csi_comes_as_numbers(carrier, keys, report, bits, numbers):
    entry = {**keys["csi"][0], **report, "csi_part1": len(bits)}
    [result] = hear(carrier, [phone(keys, csi=[entry])], [pucch.Pending(csi=[bits])],
                    entry["offset_slots"])
    assert result.csi == numbers
