# SPDX-License-Identifier: GPL-3.0-or-later
"""Phones for the tests: a small fixed one for each standard, and random ones."""

import numpy as np
from gnuradio import pucch

from helpers import noise, random_phases, shape_of

NR_CELL = pucch.Carrier(scs_khz=30, n_prb=24, cell_id=77)
DDDSU = dict(period_ms=2.5, dl_slots=3, dl_symbols=10, ul_slots=1, ul_symbols=2)
NR_KEYS = dict(
    rnti=0x4601,
    resources={0: dict(format=1, start_prb=0), 1: dict(format=1, initial_cyclic_shift=6),
               2: dict(format=1, start_prb=23),
               8: dict(format=2, start_prb=2, n_prb=4, start_symbol=12, n_symbols=2,
                       max_code_rate=0.35),
               9: dict(format=2, start_prb=8, n_prb=2, start_symbol=12, n_symbols=2,
                       max_code_rate=0.35)},
    resource_sets=[dict(resources=[0, 1]), dict(resources=[8], max_payload=40)],
    sr=[dict(resource=2, period_slots=10, offset_slots=4)],
    csi=[dict(resource=9, period_slots=80, offset_slots=9, csi_part1=4, quantity="cqi")],
    simultaneous_harq_ack_csi=True, common=dict(pucch_resource_common=11))
LTE_CELL = pucch.Carrier(standard="lte", n_prb=15, cell_id=31)
LTE_KEYS = dict(
    rnti=70, common=dict(n1_pucch_an=12, delta_shift=2, n_rb_cqi=1),
    sr=[dict(resource=1, period_slots=10, offset_slots=2)],
    csi=[dict(resource=3, period_slots=40, offset_slots=13, csi_part1=4, quantity="cqi")],
    simultaneous_harq_ack_csi=True)


def phone(keys, name="ue", activity=1.0, **changes):
    return pucch.User(name, config=pucch.PucchConfig(**{**keys, **changes}), activity=activity)


def _pick(rng, *values):
    return values[rng.integers(len(values))]


def _number(rng, low, high):
    return int(rng.integers(low, high + 1))


def _random_resource(rng, format_, n_prb, shared):
    length = _number(rng, 1, 2) if format_ in (0, 2) else _number(rng, 4, 14)
    width = {2: _number(rng, 2, 5), 3: _pick(rng, 1, 2, 3, 4)}.get(format_, 1)
    keys = dict(format=format_, n_symbols=length, start_symbol=_number(rng, 0, 14 - length),
                start_prb=_number(rng, 0, n_prb - width), **shared.get(format_, {}))
    if length > 1 and rng.random() < 0.5:
        keys["second_hop_prb"] = n_prb - width - keys["start_prb"]
    if format_ < 2:
        keys["initial_cyclic_shift"] = _number(rng, 0, 11)
    if format_ == 1:
        shortest = length // 4 if "second_hop_prb" in keys else length // 2
        keys["occ_index"] = _number(rng, 0, shortest - 1)
    if format_ in (2, 3):
        keys["n_prb"] = width
    if format_ == 4:
        keys.update(occ_length=2, occ_index=_number(rng, 0, 1), n_symbols=14, start_symbol=0)
    return keys


def _random_period(rng, resource, *periods):
    period = _pick(rng, *periods)
    return dict(resource=resource, period_slots=period, offset_slots=_number(rng, 0, period - 1))


def random_nr_cell(rng, n_slots=1):
    """Its resources overlap as they happen to. The long ones take `n_slots` slots."""
    tdd = _pick(rng, None, DDDSU, dict(period_ms=2, dl_slots=1, dl_symbols=6, ul_slots=2))
    n_prb = _number(rng, 8, 20)
    carrier = pucch.Carrier(scs_khz=30, n_prb=24, cell_id=_number(rng, 0, 1007), tdd=tdd,
                            offset_to_carrier=_pick(rng, 0, 13), bwp_n_prb=n_prb,
                            bwp_start_prb=_number(rng, 0, 24 - n_prb))
    shared = {format_: dict(max_code_rate=_pick(rng, 0.15, 0.25, 0.35)) for format_ in (2, 3, 4)}
    shared[1] = {}
    shared[3].update(pi2bpsk=_pick(rng, False, True), additional_dmrs=_pick(rng, False, True))
    for format_ in (1, 3, 4):
        shared[format_]["n_slots"] = n_slots
    formats = [_pick(rng, 0, 1) for _ in range(4)] + [_pick(rng, 2, 3, 4) for _ in range(5)]
    config = pucch.PucchConfig(
        rnti=_number(rng, 1, 65519),
        resources={number: _random_resource(rng, format_, n_prb, shared)
                   for number, format_ in enumerate(formats)},
        resource_sets=[dict(resources=[0, 1, 2]), dict(resources=[4, 5], max_payload=12),
                       dict(resources=[6, 7], max_payload=24)],
        sr=[_random_period(rng, 3, 2, 4, 5)],
        csi=[dict(_random_period(rng, 8, 4, 5, 10), csi_part1=_pick(rng, 4, 7, 11))],
        simultaneous_harq_ack_csi=_pick(rng, False, True),
        traffic=dict(harq_ack=[1, 1, 2, 2, 3, 5, 9, 14]))
    return carrier, [pucch.User("ue", config=config, activity=0.7)]


def random_lte_cell(rng):
    """Two phones, who share the resources for HARQ-ACK."""
    carrier = pucch.Carrier(
        standard="lte", n_prb=_pick(rng, 6, 15, 25), cell_id=_number(rng, 0, 503),
        cyclic_prefix=_pick(rng, "normal", "normal", "extended"),
        tdd=_pick(rng, None, dict(subframe_assignment=_number(rng, 0, 6))))
    common = dict(n1_pucch_an=6, delta_shift=_pick(rng, 1, 2, 3), n_rb_cqi=1,
                  group_hopping=_pick(rng, False, True), srs_subframe_config=_pick(rng, None, 3))
    return carrier, [
        pucch.User(f"ue{index}", activity=0.6, config=pucch.PucchConfig(
            rnti=_number(rng, 61, 65519), common=common, sr=[_random_period(rng, index, 1, 5)],
            csi=[dict(_random_period(rng, 6 * index, 1, 2, 5), csi_part1=_pick(rng, 4, 8, 11))],
            simultaneous_harq_ack_csi=_pick(rng, False, True))) for index in range(2)]


def phone_traffic(rng, carrier, users, n_slots, snr_db, first_slot=0, n_rx=1):
    """For each slot, the (user, Pending, Pucch) that are sent, and the noisy grids."""
    batch, sent, seed = noise(rng, n_slots, n_rx, *shape_of(carrier)), [], _number(rng, 0, 999)
    for slot, grids in enumerate(batch, first_slot):
        sent.append([(index, pending, own) for index, (user, pending)
                     in enumerate(zip(users, pucch.test_traffic(carrier, users, slot, seed)))
                     for own in pucch.select_pucchs(carrier, user.config, slot, pending)])
        for _, _, own in sent[-1]:
            grids += np.float32(10 ** (snr_db / 20)) * random_phases(rng, 1, n_rx)[0] * \
                pucch.modulate_pucchs(carrier, [own], slot)
    return sent, batch


def mishearings(carrier, sent, rows):
    """(slot, what was sent, what was reported) wherever the signals or their senders differ."""
    found = []
    for slot, (own, results) in enumerate(zip(sent, rows)):
        senders = {pucch.signal_id(carrier, one): index for index, _, one in own}
        heard = [(pucch.signal_id(carrier, result.pucch), result.user) for result in results]
        if sorted(senders) != sorted(signal for signal, _ in heard) or \
                any(user not in (None, senders[signal]) for signal, user in heard):
            found.append((slot, own, [result.pucch for result in results]))
    return found
