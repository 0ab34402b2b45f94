# SPDX-License-Identifier: GPL-3.0-or-later
"""Phones on the resources of the later releases: what they choose, and what a receiver hears."""

import numpy as np
import pytest
from gnuradio import pucch

from helpers import binomial_bounds, noise, shape_of
from phone_helpers import LTE_KEYS, phone

FDD = pucch.Carrier(standard="lte", n_prb=15, cell_id=31)
TDD = FDD.replace(tdd=dict(subframe_assignment=2))
NR = pucch.Carrier(scs_khz=30, n_prb=51, cell_id=77)
SETS = [dict(resources=[0, 1]), dict(resources=[2, 3])]
RB_SET = dict(start_prb=0, n_prb=51, n_symbols=4)
PHONES = {
    "two ports": (FDD, dict(
        LTE_KEYS, harq=dict(two_ports=True), common=dict(LTE_KEYS["common"], n_id_pucch=400),
        sr=[dict(LTE_KEYS["sr"][0], resource_port1=2)],
        csi=[dict(LTE_KEYS["csi"][0], resource_port1=6)])),
    "repetition": (FDD, dict(LTE_KEYS, sr=[], csi=[], harq=dict(n_slots=2, n_pucch_repeated=4))),
    "multiplexing": (TDD, dict(LTE_KEYS, harq=dict(multiplexing="tdd"))),
    "two cells": (FDD, dict(LTE_KEYS, resource_sets=SETS[:1], resources={
        0: dict(format="1b", n_pucch=[4, 5]), 1: dict(format="1b", n_pucch=[6, 7])})),
    "formats 3 and 4": (FDD, dict(
        LTE_KEYS, resource_sets=SETS, harq=dict(with_csi=True), max_harq_ack=26,
        traffic=dict(harq_ack=[1, 2, 5, 10, 16, 25]),
        resources={0: dict(format=3, n_pucch=25), 1: dict(format=3, n_pucch=26),
                   2: dict(format=4, n_pucch=3), 3: dict(format=4, n_pucch=4, n_prb=2)})),
    "interlaces": (NR, dict(
        rnti=9, resource_sets=SETS, max_harq_ack=6,
        resources={0: dict(RB_SET, format=1, interlace0=0), 1: dict(RB_SET, format=1, interlace0=1),
                   2: dict(RB_SET, format=3, interlace0=2, occ_length=2),
                   3: dict(RB_SET, format=2, n_symbols=1, interlace0=3, interlace1=4)})),
    "sub-slots": (NR, dict(
        rnti=9, resource_sets=[dict(resources=[0]), dict(resources=[1])], max_harq_ack=6,
        resources={0: dict(format=0, start_symbol=5, n_symbols=2, sub_slot_symbols=7),
                   1: dict(format=2, start_prb=4, n_prb=2, sub_slot_symbols=7)})),
    "bundling": (NR, dict(
        rnti=9, resource_sets=[dict(resources=[0]), dict(resources=[1])], max_harq_ack=6,
        resources={0: dict(format=1, n_slots=4, dmrs_bundling=True),
                   1: dict(format=3, start_prb=4, n_slots=4, dmrs_bundling=True)})),
}


def chosen(name, slot, harq_ack, sr="", csi=(), changes={}, **dci):
    carrier, keys = PHONES[name]
    [own] = pucch.select_pucchs(carrier, pucch.PucchConfig(**{**keys, **changes}), slot,
                                pucch.Pending(harq_ack, pucch.Dci(**dci), sr, csi))
    return own


def test_a_second_port_takes_the_next_channel_or_its_own():
    for own, channels in ((chosen("two ports", 0, "1", first_cce=3), (15, 16)),
                          (chosen("two ports", 2, "1", "1"), (1, 2)),
                          (chosen("two ports", 13, "1", csi=["1010"]), (3, 6))):
        resource = own.resource
        assert (resource.n_pucch, resource.n_pucch_port1, resource.n_id_pucch) == (*channels, 400)


def test_two_cells_select_among_the_channels_of_the_cce_and_the_ari():
    dci = dict(secondary=True, pri=1, first_cce=2)
    assert chosen("two cells", 0, "1011", **dci).resource.n_pucch == [14, 15, 6, 7]
    dci["changes"] = dict(resource_sets=[dict(SETS[0], max_payload=3)])
    assert chosen("two cells", 0, "101", **dci).resource.n_pucch == [6, 7, 14]
    beside_sr = chosen("two cells", 2, "101", "1", **dci)  # The primary cell's bit comes first
    assert (beside_sr.id, beside_sr.uci.harq_ack) == (1, [1, 0])
    assert chosen("two cells", 0, "10", first_cce=2).resource.n_pucch == 14


def test_multiplexing_takes_a_channel_and_a_bit_from_each_subframe():
    own = chosen("multiplexing", 2, "11101111", n_pdsch=4, first_cces=[0, 1, 2, 3])
    # TS 36.213 10.1.3.1, with N_0 = 0, N_1 = 3 and N_2 = 8 in 15 PRBs
    assert (own.resource.n_pucch, own.uci.harq_ack) == ([12, 16, 20, 39], [1, 0, 1, 1])


def test_the_number_of_bits_chooses_format_3_or_4():
    dci = dict(secondary=True, pri=1)
    assert chosen("formats 3 and 4", 0, "1" * 22, **dci).id == 1
    with_sr = chosen("formats 3 and 4", 2, "1" * 22, "0", **dci)
    assert (with_sr.id, with_sr.uci.sr, with_sr.resource.rnti) == (3, [0], 70)
    assert chosen("formats 3 and 4", 13, "111", csi=["1010"], **dci).uci.csi_part1 == [1, 0, 1, 0]


def test_the_dci_chooses_the_sub_slot_and_each_has_its_own_harq_ack():
    both = [chosen("sub-slots", 0, bits, sub_slot=index) for index, bits in enumerate(["1", "01"])]
    assert [own.resource.start_symbol for own in both] == [5, 12]
    grid = 10 * pucch.modulate_pucchs(NR, both, 0) + noise(np.random.default_rng(0), *shape_of(NR))
    heard = pucch.Receiver(NR, [phone(PHONES["sub-slots"][1])], false_alarm=1e-6).detect(grid, 0)
    assert [(result.user, result.uci.harq_ack) for result in heard] == [(0, [1]), (0, [0, 1])]


@pytest.mark.parametrize("name", PHONES)
def test_their_traffic_is_heard_blind(name):
    carrier, keys = PHONES[name]
    [counts] = pucch.Simulator(carrier, [phone(keys, activity=0.7)], [pucch.Channel()],
                               false_alarm=1e-6).run(15, 0, 0, 300)
    trials, errors, _ = counts["bler"]
    assert trials > 30 and errors == 0


@pytest.mark.parametrize("name", PHONES)
def test_false_alarm_holds_over_all_options_together(name):
    carrier, keys = PHONES[name]
    slots = [slot for slot in range(5000) if carrier.uplink_symbols(slot)][:1000]
    rows = pucch.Receiver(carrier, [phone(keys)], false_alarm=0.05).detect_many(
        noise(np.random.default_rng(0), len(slots), *shape_of(carrier)), slots)
    assert 0 < sum(map(len, rows)) <= binomial_bounds(len(slots), 0.05)[1]


@pytest.mark.parametrize("name, changes, cause", [
    ("repetition", dict(harq=dict(n_slots=2)), "n_pucch_repeated"),
    ("two ports", dict(harq=dict(multiplexing="tdd")), "TDD carrier"),
    ("formats 3 and 4", dict(resource_sets=SETS[1:]), "format 3"),
    ("sub-slots", dict(harq=dict(two_ports=True)), "harq is not allowed")])
def test_what_does_not_go_together_is_refused(name, changes, cause):
    carrier, keys = PHONES[name]
    with pytest.raises(ValueError, match=cause):
        pucch.check_users(carrier, [phone(keys, **changes)])
