# SPDX-License-Identifier: GPL-3.0-or-later
"""Random valid configurations, every coding boundary, and error floors."""

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Carrier, Resource, UciSize

from helpers import count_errors, fading, noise, random_uci, shape_of, share_prb

WIDE = Carrier(n_prb=32, cell_id=5)


def draw_nr(rng):
    def pick(*values):
        return values[rng.integers(len(values))]

    scs = pick(15, 30, 60, 120)
    carrier = Carrier(scs_khz=scs, n_prb=rng.integers(16, 40), cell_id=rng.integers(1008),
                      cyclic_prefix=pick("normal", "extended") if scs == 60 else None,
                      center_frequency_hz=pick(0, 3.5e9))
    format_ = pick(*"01234")
    length = pick(1, 2) if format_ in "02" else rng.integers(4, carrier.symbols_per_slot + 1)
    n_prb = pick(1, 2, 3, 4, 6, 9, 16) if format_ in "23" else 1
    keys = dict(format=format_, n_symbols=length, n_prb=n_prb, rnti=rng.integers(65536),
                start_symbol=rng.integers(carrier.symbols_per_slot - length + 1),
                start_prb=rng.integers(carrier.n_prb - n_prb + 1),
                second_hop_prb=pick(None, 0) if length > 1 else None,
                group_hopping=pick("neither", "enable", "disable"), hopping_id=rng.integers(1024))
    size = dict(harq_ack=pick(1, 2), sr=pick(0, 1))
    if format_ in "01":
        keys.update(initial_cyclic_shift=rng.integers(12))
    else:
        size.update(csi_part1=int(2 ** rng.uniform(1, 10)))
    if format_ in "134":
        keys.update(n_slots=pick(1, 1, 2, 4, 8), occ_index=rng.integers(3) * (format_ != "3"))
        keys.update(inter_slot_hopping=keys["n_slots"] > 1 and pick(True, False))
    if format_ == "1":
        keys.update(sr_resource={**keys, "initial_cyclic_shift": keys["initial_cyclic_shift"] ^ 1})
    if format_ in "34":
        keys.update(pi2bpsk=pick(True, False), additional_dmrs=pick(True, False),
                    max_code_rate=pick(0.08, 0.25, 0.45),
                    occ_length=pick(2, 4) if format_ == "4" else None)
        size.update(csi_part2=pick(0, int(2 ** rng.uniform(0, 8))))
    return carrier, keys, size


def draw_lte(rng):
    carrier = Carrier(standard="lte", n_prb=rng.choice([6, 15, 25]), cell_id=rng.integers(504),
                      cyclic_prefix=rng.choice(["normal", "extended"]))
    format_, delta = rng.choice(["1", "1a", "1b", "2", "2a", "2b", "3"]), rng.integers(1, 4)
    keys = dict(format=format_, n_pucch=rng.integers(30), delta_shift=delta, n_rb_cqi=2,
                n_cs_an=delta * rng.integers(3), group_hopping=rng.random() < 0.5,
                shortened=format_[0] != "2" and rng.random() < 0.5, rnti=rng.integers(65536))
    size = dict(harq_ack=" ab".index(format_[1:] or " "), sr=int(format_ == "1"))
    if format_[0] == "2":
        size.update(csi_part1=rng.integers(1, 14))
    if format_ == "2" and carrier.cyclic_prefix == "extended":
        size.update(harq_ack=rng.integers(3))
    if format_ == "3":
        size.update(harq_ack=rng.integers(1, 22), sr=rng.integers(2))
    return carrier, keys, size


def assert_round_trip(rng, carrier, resource, size, receiver):
    uci = random_uci(rng, size)
    first = 8 * int(rng.integers(100))
    for slot in range(first, first + resource.n_slots):
        iq = pucch.ofdm_modulate(carrier, pucch.modulate(carrier, resource, slot, uci), slot)
        grid = pucch.ofdm_demodulate(carrier, (0.3 - 2j) * iq + 0.02 * noise(rng, len(iq)), slot)
        [result] = receiver.detect(grid, slot)
        assert result.occasion == (slot == first + resource.n_slots - 1)
    assert result.uci == uci, (carrier, resource, size)


@pytest.mark.parametrize("draw, count", [(draw_nr, 400), (draw_lte, 200)])
def test_random_configurations(draw, count):
    rng = np.random.default_rng(11)
    formats = []
    while len(formats) < count:
        carrier, keys, size = draw(rng)
        try:
            resource, size = Resource(**keys), UciSize(**size)
            receiver = pucch.Receiver(carrier, [(resource, size)], false_alarm=1)
        except ValueError as error:
            assert "not allowed" in str(error) or "does not fit" in str(error)
            continue
        assert_round_trip(rng, carrier, resource, size, receiver)
        formats.append(resource.format)
    assert len(set(formats)) == (5 if draw is draw_nr else 7)


@pytest.mark.parametrize("bits", [3, 11, 12, 19, 20, 359, 360, 361, 1012, 1013, 1014, 1706])
def test_coding_boundaries_at_every_size_of_resource(bits):
    """The sizes take each payload through shortening, puncturing and repetition."""
    rng = np.random.default_rng(bits)
    size, tried = UciSize(csi_part1=bits), 0
    for format_, length in [("2", 1), ("2", 2), ("3", 5), ("3", 9), ("3", 14)]:
        for n_prb in (1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16):
            capacity = n_prb * (16 * length if format_ == "2" else 24 * (length - 2))
            if capacity >= 1.1 * bits + 12:
                resource = Resource(format=format_, n_symbols=length, n_prb=n_prb)
                receiver = pucch.Receiver(WIDE, [(resource, size)])
                assert_round_trip(rng, WIDE, resource, size, receiver)
                tried += 1
    assert tried >= 5


@pytest.mark.parametrize("keys, size", [
    (dict(format="0", n_symbols=2), dict(harq_ack=2, sr=1)),
    (dict(format="1", n_symbols=4), dict(harq_ack=2)),
    (dict(format="2", n_symbols=2), dict(harq_ack=11)),
    (dict(format="2", n_symbols=2, n_prb=6), dict(csi_part1=85)),
    (dict(format="3"), dict(csi_part1=133)),
    (dict(format="3", n_symbols=4, n_prb=6, pi2bpsk=True), dict(csi_part1=61)),
    (dict(format="4", occ_length=4), dict(csi_part1=25)),
    (dict(format="4", occ_length=4, n_symbols=6), dict(csi_part1=11)),
], ids=str)
def test_no_error_floor_at_code_rates_up_to_one_half(keys, size):
    rng = np.random.default_rng(3)
    n_prb = keys.get("n_prb", 1)
    carrier = Carrier(n_prb=n_prb)
    users = [(Resource(**keys, second_hop_prb=0), UciSize(**size))]
    receiver = pucch.Receiver(carrier, users)
    second_hop = pucch.plan(carrier, users[0][0], 0)[len(pucch.plan(carrier, users[0][0], 0)) // 2]

    def gains(_):  # Each hop fades on its own, as at the two edges of a wide carrier
        first, second = (fading(rng, carrier, "TDLC300", 100, 1000, 2) for _ in range(2))
        first[:, :, second_hop.symbol:] = second[:, :, second_hop.symbol:]
        return 10 ** 1.5 * first

    for _ in range(10):
        sent, batch = share_prb(rng, carrier, users, gains, 1000, 2)
        assert count_errors(sent, receiver.detect_many(batch, range(1000))) == 0


@pytest.mark.parametrize("part1", [5, 14, 30])
def test_part1_is_reported_when_part2_fails(part1):
    rng = np.random.default_rng(part1)
    resource = Resource(format="3", n_prb=2, max_code_rate=0.15)
    size = UciSize(harq_ack=1, csi_part1=part1, csi_part2=260)
    receiver = pucch.Receiver(WIDE, [(resource, size)])
    for snr_db, has_part2 in [(-4.4, False), (15, True)]:
        for slot in range(20):
            uci = random_uci(rng, size)
            grids = noise(rng, 2, *shape_of(WIDE))
            grids += 10 ** (snr_db / 20) * pucch.modulate(WIDE, resource, slot, uci)
            [result] = receiver.detect(grids, slot)
            assert (result.uci.harq_ack, result.uci.csi_part1) == (uci.harq_ack, uci.csi_part1)
            assert result.uci.csi_part2 == (uci.csi_part2 if has_part2 else [])
