# SPDX-License-Identifier: GPL-3.0-or-later
"""What configuration is refused, and how."""

import pickle

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Carrier, Channel, Resource, Uci, UciSize

from helpers import LTE, NR, shape_of


@pytest.mark.parametrize("make, keys, words", [
    (Carrier, dict(scs_khz=45), "scs_khz = 45 .* 15, 30, 60, 120"),
    (Carrier, dict(cyclic_prefix="extended"), "cyclic_prefix = extended .* 60"),
    (Carrier, dict(standard="lte", cell_id=504), "cell_id = 504 .* 0 to 503"),
    (Carrier, dict(standard="umts"), "standard = umts .* nr, lte"),
    (Carrier, dict(n_prb=2.5), "n_prb = 2.5 .* whole number"),
    (Carrier, dict(n_prb=True), "n_prb = True .* whole number"),
    (Carrier, dict(center_frequency_hz=float("nan")), "center_frequency_hz = nan"),
    (Carrier, dict(cellid=1), "'cellid' .did you mean 'cell_id'"),
    (Resource, dict(), "needs a format"),
    (Resource, dict(format="6"), "format = 6"),
    (Resource, dict(format="0", n_symbols=3), "n_symbols = 3 .* 1 to 2"),
    (Resource, dict(format="1", n_symbols=3), "n_symbols = 3 .* 4 to 14"),
    (Resource, dict(format="1", n_symbols=10, start_symbol=5), "start_symbol = 5 .* 0 to 4"),
    (Resource, dict(format="1", occ_index=3, second_hop_prb=1), "occ_index = 3 .* 0 to 2"),
    (Resource, dict(format="0", occ_index=1), "occ_index = 1 .* format 1, 4"),
    (Resource, dict(format="0", second_hop_prb=1), "one symbol cannot hop"),
    (Resource, dict(format="1", hopping_id=1024), "hopping_id = 1024"),
    (Resource, dict(format="1", group_hopping="both"), "group_hopping = both .* neither"),
    (Resource, dict(format="3", n_prb=7), "n_prb = 7 .* 6, 8"),
    (Resource, dict(format="4", occ_length=3), "occ_length = 3"),
    (Resource, dict(format="4", occ_index=2), "occ_index = 2 .* 0 to 1"),
    (Resource, dict(format="3", max_code_rate=0.5), "max_code_rate = 0.5 .* 0.45"),
    (Resource, dict(format="2", n_slots=3), "n_slots = 3"),
    (Resource, dict(format="1", n_slots=3), "n_slots = 3"),
    (Resource, dict(format="1", n_slots=2, inter_slot_hopping=True), "second_hop_prb"),
    (Resource, dict(format="1", n_slots=4, period_slots=2), "period_slots = 2"),
    (Resource, dict(format="1", period_slots=5, offset_slots=5), "offset_slots = 5"),
    (Resource, dict(format="1", n_pucch=1, start_prb=1), "start_prb = 1 is for NR"),
    (Resource, dict(format="1a", delta_shift=2, n_cs_an=3), "multiple of delta_shift"),
    (Resource, dict(format="2a", shortened=True), "shortened = true"),
    (Resource, dict(format="0", sr_resource=dict(format="1")), "format = 0 .* sr_resource"),
    (Resource, dict(format="1", sr_resource=dict(format="2")), "sr_resource: format = 2"),
    (Resource, dict(format="1", sr_resource=dict(format="1")), "sr_resource: .* own resource"),
    (Resource, dict(format="1", variants=dict(nonsense=1)), "nonsense"),
    (Uci, dict(harq_ack=[2]), "harq_ack = .2. .* 0 or 1"),
    (Uci, dict(harq_ack=2), "harq_ack = 2 .* list of bits"),
    (Uci, dict(ack=[1]), "unknown uci key 'ack'"),
    (UciSize, dict(csi_part1=-1), "csi_part1 = -1"),
    (Channel, dict(profile="TDLD"), "profile = TDLD .* TDLC300"),
    (Channel, dict(profile="TDL-C"), "needs a delay_spread_ns"),
    (Channel, dict(n_rx=9), "n_rx = 9 .* 1 to 8"),
])
def test_refused_when_made(make, keys, words):
    with pytest.raises(ValueError, match=words):
        make(**keys)


@pytest.mark.parametrize("carrier, keys, size, words", [
    (NR, dict(format="1", start_prb=6), dict(harq_ack=1), "start_prb = 6 .* 0 to 5"),
    (NR, dict(format="2", n_prb=2, n_symbols=2, second_hop_prb=5), dict(sr=3), "second_hop_prb"),
    (NR, dict(format="1a"), dict(harq_ack=1), "format = 1a .* NR carrier"),
    (NR, dict(format="1", group_hopping=False), dict(sr=1), "group_hopping = false .* LTE"),
    (NR, dict(format="0"), dict(harq_ack=3), "harq_ack = 3 .* 0 to 2"),
    (NR, dict(format="1"), dict(csi_part1=1), "csi_part1 = 1"),
    (NR, dict(format="1"), dict(harq_ack=1, sr=1), "needs an sr_resource"),
    (NR, dict(format="2"), dict(harq_ack=2), "= 2 .* 3 to 1706"),
    (NR, dict(format="2"), dict(harq_ack=30), "30 bits .* capacity is 16 .*code rate 2.56"),
    (NR, dict(format="2", n_prb=4), dict(csi_part1=4, csi_part2=4), "csi_part2 = 4"),
    (NR, dict(format="3"), dict(csi_part1=4, csi_part2=4), "needs a max_code_rate"),
    (NR, dict(format="4", max_code_rate=0.08), dict(csi_part1=11, csi_part2=30), "csi_part2 of 30"),
    (NR.replace(scs_khz=60, cyclic_prefix="extended"), dict(format="1", n_symbols=14), dict(sr=1),
     "4 to 12"),
    (LTE, dict(format="1", start_prb=1), dict(sr=1), "start_prb = 1 .* LTE carrier"),
    (LTE, dict(format="1a", n_pucch=216), dict(harq_ack=1), "n_pucch = 216 .* block 6"),
    (LTE, dict(format="1a"), dict(harq_ack=2), "harq_ack = 2"),
    (LTE, dict(format="2", n_pucch=12, n_rb_cqi=1), dict(csi_part1=4), "less than 12"),
    (LTE, dict(format="2", n_rb_cqi=1), dict(csi_part1=4, harq_ack=1), "harq_ack = 1"),
    (LTE, dict(format="3"), dict(harq_ack=22, sr=1), "= 23 .* 1 to 22"),
    (LTE.replace(cyclic_prefix="extended"), dict(format="2a", n_rb_cqi=1),
     dict(csi_part1=4, harq_ack=1), "extended prefix"),
])
def test_refused_by_both_ends(carrier, keys, size, words):
    resource = Resource(**keys)
    with pytest.raises(ValueError, match=words):
        pucch.modulate(carrier, resource, 0, Uci(**{key: [1] * n for key, n in size.items()}))
    with pytest.raises(ValueError, match=words):
        pucch.Receiver(carrier, [(resource, UciSize(**size))])


def test_a_code_with_equal_codewords_gets_a_warning():
    resource = Resource(format="2")
    grids = {pucch.modulate(NR, resource, 0, Uci(harq_ack=f"{m:011b}")).tobytes()
             for m in range(2048)}
    assert len(grids) == 1024
    with pytest.warns(UserWarning, match="same codeword"):
        pucch.Receiver(NR, [(resource, UciSize(harq_ack=11))])


def test_arrays_and_options_are_checked():
    users = [(Resource(format="1"), UciSize(sr=1))]
    receiver = pucch.Receiver(NR, users)
    grid = np.zeros(shape_of(NR))
    for call, words in [
        (lambda: receiver.detect(grid.T, 0), r"shape \(72, 14\)"),
        (lambda: receiver.detect([grid] * 9, 0), "n_rx = 9"),
        (lambda: receiver.detect(grid, -1), "slot = -1"),
        (lambda: receiver.detect_many([[grid]], [0, 1]), "one for each slot"),
        (lambda: pucch.Receiver(NR, users, false_alarm=0), "false_alarm = 0"),
        (lambda: pucch.Receiver(NR, users, list_size=0), "list_size = 0"),
        (lambda: pucch.ofdm_modulate(NR, grid, 0, sample_rate=2e6), "sample_rate = 2000000"),
        (lambda: pucch.ofdm_demodulate(NR, np.zeros(3840), 0), "1920 samples"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()


@pytest.mark.parametrize("value", [
    NR, Channel(profile="eva", snr_db=3), Uci(harq_ack=np.array([1, 0]), sr="1"), UciSize(sr=1),
    Resource(format=1, group_hopping="enable", sr_resource=Resource(format="1", start_prb=3)),
    Resource(format="1B", group_hopping=True),
])
def test_values_survive_their_dict_repr_and_pickle(value):
    copies = [type(value)(**value.to_dict()), eval(repr(value), vars(pucch)),
              pickle.loads(pickle.dumps(value))]
    assert copies == [value] * 3 and len({value, *copies}) == 1


def test_ids_default_to_the_cell_id():
    uci = Uci(harq_ack=[1, 0, 1])
    for format_, key in [("2", "scrambling_id"), ("2", "dmrs_scrambling_id"), ("3", "hopping_id")]:
        plain, same, other = (pucch.modulate(NR, Resource(format=format_, **{key: value}), 1, uci)
                              for value in (None, NR.cell_id, NR.cell_id + 1))
        assert np.array_equal(plain, same) and not np.array_equal(plain, other)


def test_a_receiver_takes_users_and_a_detector_names_the_one_that_it_refuses():
    user = pucch.User("ue", Resource(format="2"), dict(csi_part1=4))
    uci = Uci(csi_part1="1011")
    [result] = pucch.Receiver(NR, [user]).detect(pucch.modulate(NR, user.resource, 0, uci), 0)
    assert result.uci == uci
    with pytest.raises(ValueError, match="user 'ue': a payload of 30 bits"):
        pucch.detector(NR, [pucch.User("ue", user.resource, dict(csi_part1=30))])


@pytest.mark.parametrize("n_pucch", [0, 11, 12, 30])
def test_lte_format_2_takes_the_blocks_that_it_needs_by_default(n_pucch):
    resource, uci = pucch.Resource(format="2", n_pucch=n_pucch), pucch.Uci(csi_part1="1011")
    stated = resource.replace(n_rb_cqi=3)
    assert (pucch.modulate(LTE, resource, 3, uci) == pucch.modulate(LTE, stated, 3, uci)).all()


def test_a_cell_with_cqi_reports_has_to_reserve_their_blocks():
    config = pucch.PucchConfig(common=dict(n1_pucch_an=4),
                               csi=[dict(resource=0, period_slots=10, csi_part1=4)])
    with pytest.raises(ValueError, match="n_rb_cqi = 0 .* at least 1"):
        pucch.check_users(LTE, [pucch.User("u", config=config)])


@pytest.mark.parametrize("keys, message", [
    (dict(start_symbol=4), "n_symbols = 14, the default, .* 4 to 10 with start_symbol = 4"),
    (dict(start_symbol=12), "start_symbol = 12"),
    (dict(start_pbr=4), r"did you mean 'start_prb'\?\)\. The manual"),
    (dict(frequency=4), r"The nearest are (\w+, ){4}\w+\. The manual")])
def test_a_refusal_is_short_and_names_the_cure(keys, message):
    with pytest.raises(ValueError, match=message) as refusal:
        pucch.Resource(format="1", **keys)
    assert len(str(refusal.value)) < 180
