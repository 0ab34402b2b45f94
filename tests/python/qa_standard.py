# SPDX-License-Identifier: GPL-3.0-or-later
"""Rules of the standards that the reference vectors do not cover, worked out here anew."""

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Carrier, Resource, Uci, UciSize

from helpers import LTE, NR, gold, gold_byte, noise, shape_of

NUMEROLOGIES = [Carrier(scs_khz=scs, n_prb=6, cell_id=333) for scs in (15, 30, 60, 120)]
NUMEROLOGIES.append(Carrier(scs_khz=60, n_prb=6, cell_id=333, cyclic_prefix="extended"))


@pytest.mark.parametrize("carrier", NUMEROLOGIES, ids=repr)
def test_nr_hopping_follows_ts_38_211_in_every_slot(carrier):
    n = carrier.symbols_per_slot
    resource = Resource(format="1", start_symbol=1, n_symbols=n - 1, second_hop_prb=5,
                        initial_cyclic_shift=7, group_hopping="enable")
    for slot in range(carrier.slots_per_frame):
        symbols = pucch.plan(carrier, resource, slot + carrier.slots_per_frame).symbols
        hops = [int(index >= (n - 1) // 2) for index in range(n - 1)]
        assert [s.start_prb for s in symbols] == [5 * hop for hop in hops]
        assert [s.group for s in symbols] == [
            (gold_byte(333 // 30, 2 * slot + hop) + 333) % 30 for hop in hops]
        assert [s.cyclic_shift for s in symbols] == [
            (7 + gold_byte(333, n * slot + index)) % 12 for index in range(1, n)]


def test_format2_dmrs_counts_twelve_symbols_with_the_extended_prefix():
    resource = Resource(format="2", start_symbol=11, start_prb=2, dmrs_scrambling_id=50000)
    grid = pucch.modulate(NUMEROLOGIES[-1], resource, 39, Uci(harq_ack="101"))
    c = np.array(gold((2**17 * (12 * 39 + 12) * 100001 + 100000) % 2**31)[16:24])
    assert np.allclose(grid[11, 25:36:3], ((1 - 2 * c[::2]) + 1j * (1 - 2 * c[1::2])) / 2**0.5)


@pytest.mark.parametrize("carrier", NUMEROLOGIES + [LTE, LTE.replace(cyclic_prefix="extended")],
                         ids=repr)
@pytest.mark.parametrize("fft_size", [128, 384])
def test_ofdm_equals_the_formula(carrier, fft_size):
    carrier = carrier.replace(center_frequency_hz=3500.025e6)
    rng = np.random.default_rng(0)
    scs, lte = 1e3 * carrier.scs_khz, carrier.standard == "lte"
    rate, per_subframe = fft_size * scs, carrier.scs_khz // 15
    frequencies = scs * (np.arange(72) - 36 + 0.5 * lte)
    start = 0.0
    for slot in range(per_subframe):
        grid, expected = noise(rng, *shape_of(carrier)), []
        for index, row in enumerate(grid, slot * len(grid)):
            prefix = 144 / 2048 / scs + (index % (7 * per_subframe) == 0) * 16 / 30.72e6
            if carrier.cyclic_prefix == "extended":
                prefix = 0.25 / scs
            time = np.arange(-round(prefix * rate), fft_size) / rate
            turn = 1 if lte else np.exp(-2j * np.pi * 3500.025e6 * (start + prefix))
            expected.extend(turn * np.exp(2j * np.pi * time[:, None] * frequencies) @ row)
            start += prefix + 1 / scs
        iq = pucch.ofdm_modulate(carrier, grid, slot + 3 * per_subframe, rate)
        assert np.abs(iq - np.array(expected) / fft_size**0.5).max() < 1e-5
        assert np.abs(pucch.ofdm_demodulate(carrier, iq, slot, rate) - grid).max() < 1e-5
    assert start == pytest.approx(1e-3)


@pytest.mark.parametrize("standard, n_prb, rate", [
    ("nr", 25, 7.68e6), ("nr", 52, 15.36e6), ("nr", 106, 30.72e6), ("lte", 6, 1.92e6),
    ("lte", 15, 3.84e6), ("lte", 100, 30.72e6)])
def test_default_sample_rates(standard, n_prb, rate):
    assert pucch.OfdmTiming(Carrier(standard=standard, n_prb=n_prb)).sample_rate == rate


@pytest.mark.parametrize("carrier, harq, sr", [
    (NR, Resource(format="1", start_prb=1), Resource(format="1", n_symbols=8, occ_index=2)),
    (LTE, Resource(format="1b", n_pucch=3), Resource(format="1b", n_pucch=50))])
def test_a_positive_sr_moves_harq_ack_to_the_sr_resource(carrier, harq, sr):
    both = harq.replace(sr_resource=sr.replace(format="1", period_slots=2))
    receiver = pucch.Receiver(carrier, [(both, UciSize(harq_ack=2, sr=1))])
    for slot, request, used, reported in [(4, 0, harq, 0), (4, 1, sr, 1), (5, 1, harq, 0)]:
        grid = pucch.modulate(carrier, both, slot, Uci(harq_ack=[1, 0], sr=[request]))
        assert np.array_equal(grid, pucch.modulate(carrier, used, slot, Uci(harq_ack=[1, 0])))
        assert receiver.detect(grid, slot)[0].uci == Uci(harq_ack=[1, 0], sr=[reported])


@pytest.mark.parametrize("format_", "134")
def test_repetitions_alternate_prbs_from_the_first_slot_of_the_occasion(format_):
    uci = Uci(harq_ack="10" if format_ == "1" else "10110")
    resource = Resource(format=format_, start_prb=1, second_hop_prb=4, n_slots=4,
                        inter_slot_hopping=True, period_slots=10, offset_slots=7)
    for slot, prb in zip(range(6, 13), [None, 1, 4, 1, 4, None, None]):
        single = prb and pucch.modulate(NR, Resource(format=format_, start_prb=prb), slot, uci)
        assert np.all(pucch.modulate(NR, resource, slot, uci) == (single if prb else 0))


@pytest.mark.parametrize("row, r_pucch, expected", [
    (0, 0, ("0", 12, 2, 0, 51, 0)), (0, 7, ("0", 12, 2, 3, 48, 3)), (2, 5, ("0", 12, 2, 4, 47, 8)),
    (3, 9, ("1", 10, 4, 51, 0, 6)), (10, 15, ("1", 4, 10, 46, 5, 9)),
    (1, 11, ("0", 12, 2, 50, 1, 0)), (15, 6, ("1", 0, 14, 14, 37, 6))])
def test_common_resources(row, r_pucch, expected):
    r = pucch.common_resource(Carrier(n_prb=52), row, r_pucch)
    assert (r.format, r.start_symbol, r.n_symbols, r.start_prb, r.second_hop_prb,
            r.initial_cyclic_shift) == expected


@pytest.mark.parametrize("format_, n_symbols, bits, n_prb", [
    ("2", 2, 8, 1), ("2", 2, 9, 2), ("2", 2, 12, 3), ("2", 2, 45, 7), ("2", 2, 500, 16),
    ("3", 14, 61, 1), ("3", 14, 62, 2), ("3", 14, 421, 6), ("3", 14, 422, 8)])
def test_minimum_prb(format_, n_symbols, bits, n_prb):
    resource = Resource(format=format_, n_symbols=n_symbols, n_prb=16, max_code_rate=0.25)
    assert pucch.minimum_prb(resource, UciSize(csi_part1=bits)) == n_prb


def test_a_short_csi_part2_is_padded_with_zeros():
    resource = Resource(format="3", max_code_rate=0.25)
    short, padded = (pucch.modulate(NR, resource, 2, Uci(csi_part1="1101", csi_part2=bits))
                     for bits in ("1", "100"))
    assert np.array_equal(short, padded)


def test_lte_dual_reed_muller_interleaves_two_single_codes():
    """TS 36.212 5.2.3.1, from the coded bits of the single code that the vectors confirm."""
    def coded(bits):
        grids = [pucch.modulate(LTE, Resource(format="3"), 0, Uci(harq_ack=b))
                 for b in (bits, "0" * len(bits))]
        words = []
        for symbol, prb in ((0, 0), (7, 5)):
            sent, zeros = (np.fft.ifft(grid[symbol, 12 * prb:12 * prb + 12]) for grid in grids)
            n_cs = gold_byte(LTE.cell_id, symbol)
            sent, zeros = (np.roll(x, n_cs % 12) / 1j ** (n_cs // 64) for x in (sent, zeros))
            words += np.stack([sent.real * zeros.real < 0, sent.imag * zeros.imag < 0], 1).tolist()
        return words

    bits = "101100111000101101011"
    assert coded(bits)[0::2] == coded(bits[0::2])[:12]
    assert coded(bits)[1::2] == coded(bits[1::2])[:12]
