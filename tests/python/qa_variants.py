# SPDX-License-Identifier: GPL-3.0-or-later
"""Every table and rule of the proposals, read off the transmitted grids."""

import csv
import itertools

import numpy as np
import pytest
from gnuradio import blocks, gr, pucch
from gnuradio.pucch import Carrier, Resource, Uci, User

from helpers import VECTORS, gold_byte

NR = Carrier(n_prb=6, cell_id=777)
LTE = Carrier(standard="lte", n_prb=6, cell_id=150)
EXTENDED = LTE.replace(cyclic_prefix="extended")
WALSH = np.array([[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]])
SR, TEN_BITS = Uci(sr=[1]), Uci(harq_ack="1011000111")


def rows(carrier, uci, slot=3, **keys):
    """Each symbol's one PRB, and which that is."""
    grid = pucch.modulate(carrier, Resource(**keys), slot, uci).reshape(-1, carrier.n_prb, 12)
    used = [(symbol, int(np.abs(symbol).sum(axis=1).argmax())) for symbol in grid if symbol.any()]
    return np.array([symbol[prb] for symbol, prb in used]), [prb for _, prb in used]


def shift_and_weight(row, base):
    """None unless the row is the base sequence with a cyclic shift and a weight."""
    spectrum = np.fft.fft(row / base) / len(row)
    shift = int(np.abs(spectrum).argmax())
    return (shift, spectrum[shift]) if np.abs(spectrum[shift]) ** 2 > 0.9999 else None


def bases(standard):
    """From plain transmissions, which the reference vectors vouch for."""
    carrier = NR if standard == "nr" else LTE
    first = [rows(carrier.replace(cell_id=u), SR, 0, format="1")[0][0] for u in range(30)]
    return [row * np.exp(-2j * np.pi * gold_byte(u, 0) * np.arange(12) / 12)
            for u, row in enumerate(first)]


BASES = {standard: bases(standard) for standard in ("nr", "lte")}


def group_of(row, standard):
    return next((u for u, base in enumerate(BASES[standard]) if shift_and_weight(row, base)), None)


def test_the_standards_values_change_nothing():
    variants = dict(group_hopping_rate="per_hop", cyclic_shift_hopping="per_symbol",
                    hop_boundary="floor", dmrs_positions="standard", dmrs_multiplexing="cdm",
                    pre_dft_occ="dft", data_sequences="nr", occ6="dft", walsh_subset=1,
                    cover_allocation="standard", cover_order="acb", slot_remapping="standard",
                    group_hopping_pattern="gold")
    assert Resource(format="4", variants=variants) == Resource(format="4")


@pytest.mark.parametrize("carrier, keys, variants, words", [
    (NR, dict(format="3"), dict(dmrs_threshold=4), "mid_hop"),
    (NR, dict(format="3"), dict(dmrs_positions="mid_hop", dmrs_threshold=6), "4, 5"),
    (NR, dict(format="4", occ_length=4), dict(dmrs_multiplexing="ifdm", pre_dft_occ="walsh"),
     "combs"),
    (NR, dict(format="3", initial_cyclic_shift=1), {}, "initial_cyclic_shift"),
    (LTE, dict(format="1a"), dict(cover_order="BAC"), "ranked"),
    (LTE, dict(format="1a"), dict(cover_allocation="ranked", cover_order="AAB"), "ACB, ABC"),
    (LTE, dict(format="1a"), dict(slot_remapping="permutation"), "36 channels"),
    (EXTENDED, dict(format="1"), dict(slot_remapping="permutation"), "24 channels")])
def test_variants_that_lack_what_they_need_are_refused(carrier, keys, variants, words):
    with pytest.raises(ValueError, match=words):
        pucch.plan(carrier, Resource(**keys, variants=variants), 0)


def test_lte_sequences_go_on_uci_alone():
    sent, _ = rows(NR, SR, format="1", variants=dict(data_sequences="lte"))
    assert {group_of(row, "nr") for row in sent[0::2]} == {777 % 30}
    assert {(group_of(row, "lte"), group_of(row, "nr")) for row in sent[1::2]} == {(777 % 30, None)}


@pytest.mark.parametrize("format_, dmrs", [("1", (0, 8)), ("3", (3, 10)), ("4", (3, 10))])
def test_groups_hop_once_a_slot(format_, dmrs):
    for slot in range(10):
        sent, _ = rows(NR, SR if format_ == "1" else TEN_BITS, slot, format=format_,
                       second_hop_prb=5,
                       group_hopping="enable", variants=dict(group_hopping_rate="per_slot"))
        assert [group_of(sent[i], "nr") for i in dmrs] == [(gold_byte(25, slot) + 777) % 30] * 2


@pytest.mark.parametrize("keys, m0", [(dict(format="3"), 0), *[
    (dict(format="4", occ_length=4, occ_index=i), m0) for i, m0 in enumerate([0, 6, 3, 9])]])
def test_cyclic_shifts_hop_once_a_slot(keys, m0):
    sent, _ = rows(NR, TEN_BITS, 7, **keys, start_symbol=2, n_symbols=12, additional_dmrs=True,
                   initial_cyclic_shift=5, variants=dict(cyclic_shift_hopping="per_slot"))
    shifts = [shift_and_weight(sent[i], BASES["nr"][27])[0] for i in (1, 4, 7, 10)]
    assert shifts == [(5 + m0 + gold_byte(777, 14 * 7)) % 12] * 4


@pytest.mark.parametrize("format_", "134")
@pytest.mark.parametrize("n", range(4, 15))
def test_the_hop_boundary_rounds_up(format_, n):
    _, prbs = rows(NR, SR if format_ == "1" else Uci(harq_ack="101"), format=format_, n_symbols=n,
                   second_hop_prb=5, variants=dict(hop_boundary="ceil"))
    assert prbs == [0] * ((n + 1) // 2) + [5] * (n // 2)


def test_length_6_covers():
    plain, _ = rows(NR, SR, format="1", n_symbols=12)
    for index, phi in enumerate("000000 024024 042042 000333 024351 042315".split()):
        sent, _ = rows(NR, SR, format="1", n_symbols=12, occ_index=index,
                       variants=dict(occ6="walsh_dft3"))
        weights = np.exp(2j * np.pi * np.array([int(digit) for digit in phi]) / 6)
        assert np.allclose(sent / plain, np.repeat(weights, 2)[:, None], atol=1e-5)


def test_cover_capacity():
    assert [pucch.cover_capacity(n) for n in range(4, 15)] == [1] * 4 + [2] * 4 + [3] * 3
    assert [pucch.cover_capacity(n, hopping=False) for n in (4, 13, 14)] == [2, 6, 7]


def dmrs_of(n, threshold=4, hopping=True, **keys):
    sent, _ = rows(NR, Uci(harq_ack="101"), format="3", n_symbols=n,
                   second_hop_prb=hopping and 5 or None,
                   **keys, variants=dict(dmrs_positions="mid_hop", dmrs_threshold=threshold))
    return tuple(i for i, row in enumerate(sent) if shift_and_weight(row, BASES["nr"][27]))


def test_mid_hop_dmrs():
    assert [dmrs_of(n) for n in range(4, 15)] == [
        (1, 3), (1, 3), (1, 4), (1, 5), (2, 6), (2, 6), (2, 7), (2, 8), (3, 9), (3, 9), (3, 10)]
    assert [dmrs_of(n, additional_dmrs=True) for n in (9, 10, 11, 14)] == [
        (2, 6), (1, 3, 6, 8), (1, 3, 6, 9), (1, 5, 8, 12)]
    assert [dmrs_of(n, 5, additional_dmrs=True) for n in (11, 12)] == [(2, 8), (1, 4, 7, 10)]
    assert [dmrs_of(n, x, False) for n, x in [(4, 4), (5, 4), (5, 5), (6, 5)]] == [
        (2,), (1, 3), (2,), (1, 4)]


@pytest.mark.parametrize("length, index", [(2, 0), (2, 1), (4, 0), (4, 1), (4, 2), (4, 3)])
def test_ifdm_dmrs_lies_on_the_comb_of_the_data_at_equal_energy(length, index):
    keys = dict(format="4", occ_length=length, occ_index=index)
    sent, _ = rows(NR, TEN_BITS, **keys, variants=dict(dmrs_multiplexing="ifdm"))
    data = np.delete(sent, [3, 10], axis=0)
    assert np.array_equal(data, np.delete(rows(NR, TEN_BITS, **keys)[0], [3, 10], axis=0))
    comb = np.abs(data).max(axis=0) > 1e-4
    assert comb.sum() == 12 // length and np.allclose(np.abs(sent[[3, 10]]) ** 2, length * comb)
    # TS 38.211 Table 5.2.2.2-1 for u = 27; and a Zadoff-Chu sequence
    base = (np.exp(1j * np.pi / 4 * np.array([1, 1, -1, 3, -1, -1])) if length == 2 else
            np.exp(-2j * np.pi * np.arange(3) * np.arange(1, 4) / 3))
    steps = np.exp(1j * np.diff(np.angle(sent[3][comb] / base)))
    assert np.allclose(steps, steps[0], atol=1e-5) and np.isclose(steps[0] ** 12, 1, atol=1e-4)


@pytest.mark.parametrize("index", range(4))
def test_walsh_covers_weight_the_blocks(index):
    sent, _ = rows(NR, TEN_BITS, format="4", occ_length=4, occ_index=index,
                   variants=dict(pre_dft_occ="walsh"))
    parts = np.fft.ifft(sent[0]).reshape(4, 3)
    assert np.allclose(parts / parts[0], WALSH[index][:, None], atol=1e-5)


def lte_codes(carrier, half, uci=SR, **keys):
    """A slot's cyclic shift without the cell's hopping, and its data and DMRS covers."""
    sent, _ = rows(carrier, uci, **{"format": "1", **keys})
    n = carrier.symbols_per_slot // 2
    found = [shift_and_weight(row, BASES["lte"][0]) for row in sent[half * n:(half + 1) * n]]
    [shift] = {(own - gold_byte(150, n * (6 + half) + i)) % 12 for i, (own, _) in enumerate(found)}
    weights = np.array([weight for _, weight in found])
    data = np.delete(weights, range(2, n - 2))
    return shift, tuple(np.round(data / data[0], 3)), tuple(np.round(weights[2:n - 2], 3))


def dft3(k):
    return tuple(np.round(np.exp(2j * np.pi * k * np.arange(3) / 3).astype(np.complex64), 3))


def same(first, second):
    return all(np.allclose(a, b, atol=2e-3) for a, b in zip(first, second))


RANKED = [dict(zip("ABC", codes)) for codes in [(1, 2, 0), (0, 3, 1), (3, 0, 2), (2, 1, 3)]]


@pytest.mark.parametrize("subset", range(4))
@pytest.mark.parametrize("carrier, delta, offsets", [
    (LTE, 1, (0, 0, 0)), (LTE, 2, (0, 1, 0)), (LTE, 3, (0, 1, 2)),
    (EXTENDED, 1, (0, 0)), (EXTENDED, 2, (0, 1)), (EXTENDED, 3, (0, 1))])
def test_ranked_covers(carrier, delta, offsets, subset):
    letters, dmrs = ("ACB", [dft3(0), dft3(2), dft3(1)]) if carrier == LTE else ("AB",
                                                                                 [(1, 1), (1, -1)])
    for n in range(len(offsets) * 12 // delta):
        column, row = divmod(n, 12 // delta)
        assert same(lte_codes(carrier, 0, n_pucch=n, delta_shift=delta,
                              variants=dict(cover_allocation="ranked", walsh_subset=subset)),
                    (delta * row + offsets[column], WALSH[RANKED[subset][letters[column]]],
                     dmrs[column]))


@pytest.mark.parametrize("order", map("".join, itertools.permutations("ABC")))
def test_cover_order_and_the_shortened_slot(order):
    for column, letter in enumerate(order):
        keys = dict(n_pucch=6 * column, delta_shift=2, shortened=True,
                    variants=dict(cover_allocation="ranked", cover_order=order,
                                  slot_remapping="none"))
        assert same([lte_codes(LTE, half, **keys)[1] for half in (0, 1)],
                    [WALSH[RANKED[1][letter]], dft3("ABC".index(letter))])


def test_a_subset_alone_replaces_the_standards_three_codes():
    for subset, codes in enumerate(itertools.combinations(range(4), 3)):
        assert same([lte_codes(LTE, 0, n_pucch=12 * column, variants=dict(walsh_subset=subset))[1]
                     for column in range(3)], WALSH[list(codes)])


@pytest.mark.parametrize("carrier, delta, pattern", [
    (LTE, 2, "6 8 10 7 11 9 3 0 2 4 1 5 14 16 13 17 15 12"), (LTE, 3, "6 8 10 7 11 9 3 0 2 4 1 5"),
    (EXTENDED, 2, "6 8 10 7 11 9 3 0 2 4 1 5"), (EXTENDED, 3, "0 7 1 4 2 5 3 6")])
def test_slot_remapping(carrier, delta, pattern):
    for j, p in enumerate(map(int, pattern.split())):
        first = lte_codes(carrier, 0, n_pucch=j, delta_shift=delta)
        for n, remapping in ((p, "permutation"), (j, "none")):
            assert same(first, lte_codes(carrier, 1, n_pucch=n, delta_shift=delta,
                                         variants=dict(slot_remapping=remapping)))


@pytest.mark.parametrize("carrier, columns", [(LTE, 3), (EXTENDED, 2)])
def test_a_mixed_block_reverses_its_shifts_and_swaps_its_outer_covers(carrier, columns):
    keys = dict(delta_shift=2, n_cs_an=6, variants=dict(slot_remapping="permutation"))
    first = [lte_codes(carrier, 0, n_pucch=n, **keys) for n in range(3 * columns)]
    for n, (shift, *_) in enumerate(first):
        assert same(lte_codes(carrier, 1, n_pucch=n, **keys),
                    (5 - shift, *first[3 * (columns - 1 - n // 3)][1:]))


def test_cqi_keeps_the_standards_remapping_or_none():
    def shifts(**variants):
        return [lte_codes(LTE, half, Uci(csi_part1="1"), format="2", n_pucch=3, n_rb_cqi=1,
                          variants=variants)[0] for half in (0, 1)]

    assert shifts(slot_remapping="permutation") == shifts() == [3, 8]
    assert shifts(slot_remapping="none") == [3, 3]


def table_groups(cell_id, hopping=True):
    return [group_of(row, "lte") for subframe in range(10) for row in rows(
        LTE.replace(cell_id=cell_id), SR, subframe, format="1", group_hopping=hopping,
        variants=dict(group_hopping_pattern="table"))[0][::7]]


def test_the_root_hopping_table_follows_its_formula_in_16_columns():
    differing = 0
    for r in range(17):
        n_id1, n_id2 = 10 * r + r % 8, r % 3
        s = 3 * (n_id1 % 10) + n_id2
        formula = [((3**n + r * 9**n) % 31 + s) % 30 for n in range(20)]
        groups = table_groups(3 * n_id1 + n_id2)
        assert groups[:16] == formula[:16] and table_groups(3 * n_id1 + n_id2, False) == [s] * 20
        differing += sum(a != b for a, b in zip(groups, formula))
    assert differing == 55


def test_the_root_hopping_table_is_as_printed():
    path = VECTORS.parent / "reference" / "lte_root_hopping_patterns.csv"
    if not path.exists():
        pytest.skip(f"the printed table is not at {path}")
    printed = [[int(x) for x in row] for row in csv.reader(path.open()) if row[0][0] != "#"]
    assert [table_groups(30 * r) for r in range(17)] == printed


def test_pusch_sequence_shifts():
    assert pucch.pusch_sequence_shift(17, "standard", 20) == 7
    assert [pucch.pusch_sequence_shift(17, "one_bit", bit) for bit in (0, 1)] == [17, 12]
    assert [pucch.pusch_sequence_shift(17, "two_bits", bits) for bits in range(4)] == [17, 12, 17,
                                                                                       15]
    with pytest.raises(ValueError, match="signalled = 2"):
        pucch.pusch_sequence_shift(17, "one_bit", 2)


def test_strong_interferers_of_the_standards_block():
    found = pucch.strong_interferers(LTE, Resource(format="1a", n_pucch=20, delta_shift=2))
    # Channel 25 has W1 on shift 3: its neighbours there, and W3 on shifts 2 and 4.
    assert {sum(pair) - 25 for pair in found.first_slot if 25 in pair} == {24, 26, 31, 32}
    assert len(found.first_slot) == len(found.second_slot) == 3 * 6 + 12


def nr_users(format_, count, keys, variants):
    size = dict(harq_ack=2 if format_ == "1" else 10)
    return NR, [User(f"ue{i}", Resource(format=format_, rnti=i, **{"occ_index": i, **keys(i)},
                                        variants=variants), size) for i in range(count)]


def lte_users(carrier, count, variants, cqis=0, **keys):
    keys = dict(delta_shift=2, group_hopping=True, **keys)
    of_cqi = {k: v for k, v in variants.items() if k in ("slot_remapping", "group_hopping_pattern")}
    return carrier, [
        *(User(f"ack{n}", Resource(format="1b", n_pucch=n, **keys, variants=variants),
               dict(harq_ack=2))
          for n in range(count)),
        *(User(f"cqi{n}", Resource(format="2", n_pucch=n, **keys, variants=of_cqi),
               dict(csi_part1=5))
          for n in range(cqis))]


def hopping(**keys):
    return lambda i: dict(second_hop_prb=5, group_hopping="enable", **keys)


ROUND_TRIPS = [
    *[nr_users("1", 3, hopping(n_symbols=13), variants) for variants in (
        dict(data_sequences="lte"), dict(group_hopping_rate="per_slot"),
        dict(hop_boundary="ceil"))],
    nr_users("1", 6, lambda i: dict(n_symbols=12), dict(occ6="walsh_dft3")),
    *[nr_users(format_, count, hopping(n_symbols=11, additional_dmrs=True, occ_length=length),
               variants)
      for format_, count, length in (("3", 1, None), ("4", 4, 4)) for variants in (
          dict(group_hopping_rate="per_slot"), dict(cyclic_shift_hopping="per_slot"),
          dict(hop_boundary="ceil"), dict(dmrs_positions="mid_hop"),
          dict(dmrs_positions="mid_hop", dmrs_threshold=5))],
    *[nr_users("4", length, hopping(occ_length=length), variants) for length in (2, 4)
      for variants in (dict(dmrs_multiplexing="ifdm"), dict(pre_dft_occ="walsh"))],
    *[lte_users(carrier, count, variants) for carrier, count in ((LTE, 18), (EXTENDED, 12))
      for variants in (dict(walsh_subset=0), dict(slot_remapping="none"),
                       dict(slot_remapping="permutation"), dict(group_hopping_pattern="table"),
                       dict(cover_allocation="ranked", cover_order="BCA", walsh_subset=3))],
    lte_users(LTE, 18, dict(cover_allocation="ranked"), shortened=True),
    lte_users(LTE, 9, dict(slot_remapping="permutation"), cqis=4, n_cs_an=6),
]


@pytest.mark.parametrize("carrier, users", ROUND_TRIPS,
                         ids=[str(users[0].resource.variants) for _, users in ROUND_TRIPS])
def test_variants_round_trip_through_a_flowgraph(carrier, users):
    graph, counter = gr.top_block(), pucch.error_counter()
    sender = pucch.transmitter(carrier, users, beacon=False, amplitude=None)
    receiver = pucch.receiver_chain(carrier, users, sync="none")
    graph.connect(pucch.uci_source(carrier, users, 30), sender, blocks.multiply_const_cc(1j),
                  pucch.fading_channel(pucch.Channel(snr_db=12), 1.92e6), receiver)
    graph.msg_connect(sender, "sent", counter, "sent")
    graph.msg_connect(receiver, "results", counter, "results")
    graph.run()
    assert [count.received for count in counter.counts()] == [30] * len(users)
