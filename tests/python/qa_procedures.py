# SPDX-License-Identifier: GPL-3.0-or-later
"""What is sent when, with the values that TS 38.213 and TS 36.213 give."""

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Dci, Pending

from helpers import LTE, NR, receive, transmit
from phone_helpers import DDDSU, LTE_CELL, LTE_KEYS, NR_CELL, NR_KEYS

ALWAYS = dict(period_slots=1)


def select(carrier, keys, slot, pending, **changes):
    return pucch.select_pucchs(carrier, pucch.PucchConfig(**{**keys, **changes}), slot, pending)


def nr(slot, pending, carrier=NR_CELL, **changes):
    return [(own.id, own.resource.n_prb, own.uci.to_dict())
            for own in select(carrier, NR_KEYS, slot, pending, **changes)]


def lte(slot, pending, carrier=LTE_CELL, **changes):
    return [(own.resource.format, own.id, own.uci.harq_ack)
            for own in select(carrier, LTE_KEYS, slot, pending, **changes)]


def with_resources(**more):
    return {**NR_KEYS["resources"], **{int(key[1:]): value for key, value in more.items()}}


def in_use(grid):
    symbols, subcarriers = np.nonzero(grid)
    return sorted(set(symbols)), sorted(set(subcarriers // 12))


def test_nr_takes_the_set_for_the_bits_and_the_fewest_prbs():
    assert nr(0, Pending("10", Dci(pri=1))) == [(1, 1, {"harq_ack": [1, 0]})]
    # A PRB has 32 coded bits, and so 11.2 at this rate. 12 bits get a CRC of 6, and 20 one of 11.
    assert [nr(0, Pending([1] * bits))[0][:2] for bits in (11, 12, 16, 17, 22, 23, 40)] == [
        (8, 1), (8, 2), (8, 2), (8, 3), (8, 3), (8, 4), (8, 4)]


def test_nr_multiplexes_or_drops_sr_and_csi():
    assert nr(4, Pending(sr="0")) == [] and nr(3, Pending(sr="1")) == []
    assert nr(4, Pending("1", sr="1")) == [(2, 1, {"harq_ack": [1], "sr": [1]})]
    assert nr(4, Pending("101", sr="0")) == [(8, 1, {"harq_ack": [1, 0, 1], "sr": [0]})]
    assert nr(9, Pending(csi=["1001"])) == [(9, 2, {"csi_part1": [1, 0, 0, 1]})]
    both = Pending("1", csi=["1001"])
    assert nr(9, both) == [(8, 1, {"harq_ack": [1], "csi_part1": [1, 0, 0, 1]})]
    assert nr(9, both, simultaneous_harq_ack_csi=False) == [(0, 1, {"harq_ack": [1]})]


def test_several_srs_share_their_bits():
    sr = [dict(resource=2, **ALWAYS), dict(resource=1, **ALWAYS), dict(resource=0, **ALWAYS)]
    assert [nr(0, Pending("111", sr=raised), sr=sr)[0][2]["sr"]
            for raised in ("000", "100", "011", "001")] == [[0, 0], [0, 1], [1, 0], [1, 1]]


def test_colliding_reports_share_a_resource_if_there_is_one_for_that():
    csi = [dict(resource=9, csi_part1=4, **ALWAYS), dict(resource=9, csi_part1=7, **ALWAYS)]
    pending = Pending(csi=["1111", "0000000"])
    assert nr(0, pending, csi=csi) == [(9, 2, {"csi_part1": [1] * 4})]
    assert nr(0, pending, csi=csi, multi_csi_resources=[8]) == [
        (8, 4, {"csi_part1": [1] * 4 + [0] * 7})]


def test_a_repeated_pucch_carries_one_type_of_uci():
    resources = with_resources(r0=dict(format=1, n_slots=2))
    assert nr(4, Pending("1", sr="1"), resources=resources) == [(0, 1, {"harq_ack": [1]})]
    assert nr(9, Pending("1", csi=["1001"]), resources=resources) == [(0, 1, {"harq_ack": [1]})]


def test_nothing_is_sent_on_downlink_symbols():
    carrier = NR_CELL.replace(tdd=DDDSU)
    assert [len(carrier.uplink_symbols(slot)) for slot in range(6)] == [0, 0, 0, 4, 14, 0]
    assert [slot for slot in range(10) if nr(slot, Pending("1"), carrier)] == [4, 9]
    assert [slot for slot in range(10) if nr(slot, Pending("111"), carrier)] == [3, 4, 8, 9]
    repeated = pucch.Resource(format=1, n_slots=2, period_slots=10, offset_slots=4)
    grids = transmit(carrier, [pucch.User("ue", repeated, {"harq_ack": 1})], 20)
    assert list(np.nonzero(grids.any(axis=(1, 2)))[0]) == [4, 9, 14, 19]


def test_lte_fdd():
    dci = Dci(first_cce=5)
    assert lte(0, Pending("10", dci)) == [("1b", 17, [1, 0])]
    assert lte(2, Pending("1", dci, sr="1")) == [("1a", 1, [1])]
    assert lte(13, Pending("1", dci, csi=["1001"])) == [("2a", 3, [1])]
    assert lte(13, Pending("1", dci, csi=["1001"]), simultaneous_harq_ack_csi=False) == [
        ("1a", 17, [1])]
    assert lte(13, Pending("1", dci, csi=["1001"]),
               LTE_CELL.replace(cyclic_prefix="extended")) == [("2", 3, [1])]
    common = dict(LTE_KEYS["common"], srs_subframe_config=3)
    assert [slot for slot in range(10) if select(LTE_CELL, LTE_KEYS, slot, Pending("1"),
                                                 common=common)[0].resource.shortened] == [0, 5]


def test_lte_tdd_bundles_and_interleaves():
    carrier = LTE_CELL.replace(tdd=dict(subframe_assignment=2))
    assert [slot for slot in range(10) if lte(slot, Pending("1"), carrier)] == [2, 7]
    # 10.1.3.1 with M = 4 and 15 PRBs: N_1 = 3 and N_2 = 8, so 2 * 3 + 1 * 8 + 5 + 12.
    dci = Dci(first_cce=5, subframe_index=1, n_pdsch=3)
    assert lte(7, Pending("111", dci), carrier) == [("1a", 31, [1])]
    assert lte(7, Pending("111011", dci), carrier) == [("1b", 31, [1, 0])]
    assert [lte(2, Pending(bits, dci, sr="1"), carrier)[0][2]  # Table 7.3-1
            for bits in ("000", "010", "110", "111")] == [[0, 0], [1, 1], [1, 0], [0, 1]]


@pytest.mark.parametrize("carrier, own, other", [
    (NR, dict(format="1"), dict(format="1", start_prb=5)),
    (LTE, dict(format="1a", n_pucch=1), dict(format="1", n_pucch=5))])
def test_an_sr_goes_alone_between_a_fixed_users_occasions(carrier, own, other):
    request = dict(other, period_slots=2, offset_slots=1)
    resource = pucch.Resource(**own, period_slots=2, sr_resource=request)
    users = [pucch.User("ue", resource, {"harq_ack": [1], "sr": [1]})]
    grids = transmit(carrier, users, 4)
    for slot in (1, 3):
        assert np.allclose(grids[slot], pucch.modulate(carrier, pucch.Resource(**other), slot,
                                                       pucch.Uci(sr=[1])))
    assert [result.uci.to_dict() for _, _, result in receive(carrier, users, grids)] == 2 * [
        {"harq_ack": [1], "sr": [0]}, {"sr": [1]}]


def test_an_sr_resource_takes_the_cells_keys():
    uci = pucch.Uci(harq_ack=[1], sr=[1])
    resource = pucch.Resource(format="1a", n_rb_cqi=2, shortened=True,
                              sr_resource=dict(format="1", n_pucch=3))
    assert in_use(pucch.modulate(LTE.replace(n_prb=25), resource, 0, uci)) == (
        list(range(13)), [1, 23])
    cell = dict(format="1", group_hopping="enable", hopping_id=99)
    resource = pucch.Resource(**cell, sr_resource=dict(format="1", start_prb=2))
    assert np.array_equal(pucch.modulate(NR, resource, 3, uci), pucch.modulate(
        NR, pucch.Resource(**cell, start_prb=2), 3, pucch.Uci(harq_ack=[1])))


@pytest.mark.parametrize("request_keys, symbols, heard_sr", [
    (dict(format="1", start_symbol=10, n_symbols=4), [0, 1, 2, 3, 10, 11, 12, 13], [1]),
    (dict(format="0", start_symbol=2, n_symbols=1, start_prb=3), [0, 1, 2, 3], [0])])
def test_an_ack_stays_where_it_cannot_move_to_the_sr(request_keys, symbols, heard_sr):
    resource = pucch.Resource(format="1", n_symbols=4, sr_resource=request_keys)
    uci = pucch.Uci(harq_ack=[1], sr=[1])
    grid = pucch.modulate(NR, resource, 0, uci)
    assert in_use(grid) == (symbols, [0])
    [result] = pucch.Receiver(NR, [(resource, uci.size)]).detect(grid, 0)
    assert result.uci == pucch.Uci(harq_ack=[1], sr=heard_sr)


@pytest.mark.parametrize("keys, uci, cause", [
    (dict(format=1, sr_resource=dict(format=1, hopping_id=17)), dict(harq_ack=1, sr=1),
     "the same channel"),
    (dict(format=3, n_slots=2), dict(harq_ack=2, csi_part1=4), "several types of UCI"),
    (dict(format=1, n_slots=2, sr_resource=dict(format=1, n_slots=2, start_prb=1)),
     dict(harq_ack=1, sr=1), "several types of UCI"),
    (dict(format=2, n_symbols=1), dict(harq_ack=11), "the same codeword")])
def test_what_the_standard_forbids_a_fixed_user_gets_a_warning(keys, uci, cause):
    with pytest.warns(UserWarning, match=cause):
        pucch.Receiver(NR, [(pucch.Resource(**keys), pucch.UciSize(**uci))])


def test_an_unrepeated_sr_gives_way_to_a_repeated_ack():
    resource = pucch.Resource(format=1, n_slots=2, sr_resource=dict(format=1, start_prb=1))
    grid = pucch.modulate(NR, resource, 1, pucch.Uci(harq_ack=[1], sr=[1]))
    assert in_use(grid)[1] == [0]


@pytest.mark.filterwarnings("ignore:user")
def test_eleven_bits_on_sixteen_coded_ones_decode_to_the_same_codeword():
    size = pucch.UciSize(harq_ack=11)
    wide = pucch.Resource(format=2, n_symbols=1, n_prb=4, max_code_rate=0.8)
    resource = wide.replace(n_prb=pucch.minimum_prb(wide, size))
    grid = pucch.modulate(NR, resource, 0, pucch.Uci(harq_ack="10110011101"))
    [result] = pucch.Receiver(NR, [(resource, size)]).detect(grid, 0)
    assert resource.n_prb == 1 and np.allclose(pucch.modulate(NR, resource, 0, result.uci), grid)


def test_a_negative_sr_alone_is_silence_on_lte_format_3():
    resource = pucch.Resource(format=3)
    assert [pucch.modulate(LTE, resource, 0, pucch.Uci(sr=[bit])).any() for bit in (0, 1)] == [
        False, True]


def test_a_long_format_fills_a_slot_with_the_extended_prefix():
    carrier = pucch.Carrier(scs_khz=60, n_prb=6, cyclic_prefix="extended")
    assert len(pucch.plan(carrier, pucch.Resource(format=1), 0)) == 12


def test_a_common_resource_hops_within_the_initial_bandwidth_part():
    carrier = pucch.Carrier(scs_khz=30, n_prb=273, bwp_n_prb=51)
    assert pucch.common_resource(carrier, 11, 0).second_hop_prb == 50


@pytest.mark.parametrize("carrier, keys, changes, cause", [
    (NR_CELL, NR_KEYS, dict(resource_sets=[dict(resources=[5])]), "stands in `resources`"),
    (NR_CELL, NR_KEYS, dict(resource_sets=[dict(resources=[8])]), "format 0 or 1"),
    (NR_CELL, NR_KEYS, dict(sr=[dict(resource=2, period_slots=4, offset_slots=4)]), "offset_slots"),
    (NR_CELL, NR_KEYS, dict(csi=[dict(resource=9)]), "csi_part1"),
    (NR_CELL, NR_KEYS, dict(srs=1), "unknown"),
    (NR_CELL.replace(bwp_n_prb=20), NR_KEYS, {}, "resource 2"),
    (NR_CELL, LTE_KEYS, {}, "not allowed on an NR carrier"),
    (LTE_CELL, LTE_KEYS, dict(common=None), "n1_pucch_an")])
def test_a_wrong_configuration_is_refused(carrier, keys, changes, cause):
    with pytest.raises(ValueError, match=cause):
        select(carrier, keys, 0, Pending(), **changes)
