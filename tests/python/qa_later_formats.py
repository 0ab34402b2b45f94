# SPDX-License-Identifier: GPL-3.0-or-later
"""What LTE adds from Release 10 on, and NR from Release 16 on. qa_vectors.py has their grids."""

import json

import numpy as np
import pytest
from gnuradio import pucch

from helpers import (
    binomial_bounds, count_errors, json_lines, noise, random_phases, run_pucch, shape_of,
)

NR = pucch.Carrier(scs_khz=30, n_prb=51, cell_id=17)
FR2 = pucch.Carrier(scs_khz=480, n_prb=8, cell_id=17)
LTE = pucch.Carrier(standard="lte", n_prb=6, cell_id=150)
INTERLACE = dict(interlace0=0, n_prb=51)
TYPE2 = dict(pi2bpsk=True, dmrs_transform_precoding=True)
FORMATS = {
    "interlaced 0": (NR, dict(format=0, **INTERLACE), 1),
    "interlaced 1": (NR, dict(format=1, n_symbols=4, **INTERLACE), 2),
    "interlaced 2": (NR, dict(format=2, occ_length=2, occ_index=1, **INTERLACE), 4),
    "interlaced 3": (NR, dict(format=3, n_symbols=4, occ_length=2, **INTERLACE), 4),
    "wide 0": (FR2, dict(format=0, n_prb=4), 2),
    "wide 1": (FR2, dict(format=1, n_prb=3), 1),
    "wide 4": (FR2, dict(format=4, n_prb=2), 5),
    "type 2": (FR2, dict(format=3, **TYPE2), 5),
    "type 2 on combs": (FR2, dict(format=4, **TYPE2), 4),
    "repeated 0": (FR2, dict(format=0, n_slots=2), 1),
    "repeated 2": (FR2, dict(format=2, n_prb=2, n_slots=2), 4),
    "sub-slots": (FR2, dict(format=1, n_symbols=4, start_symbol=8, sub_slot_symbols=7, n_slots=2),
                  2),
    "bundled 1": (FR2, dict(format=1, n_slots=2, dmrs_bundling=True), 2),
    "bundled 3": (FR2, dict(format=3, n_slots=2, dmrs_bundling=True), 4),
    "selection": (LTE, dict(format="1b", n_pucch=[0, 2, 4, 40]), 4),
    "two ports 1a": (LTE, dict(format="1a", n_pucch=1, n_pucch_port1=2, delta_shift=2), 1),
    "two ports 3": (LTE, dict(format=3, n_pucch_port1=1), 4),
    "repeated 1b": (LTE, dict(format="1b", n_slots=2, n_pucch_repeated=50), 2),
    "lte 4": (LTE, dict(format=4, n_prb=2), 30),
    "lte 5": (LTE, dict(format=5, cdm_index=1), 24),
}


def user_of(name, **changes):
    carrier, keys, n_bits = FORMATS[name]
    return carrier, pucch.User("ue", pucch.Resource(**{**keys, **changes}), {"harq_ack": n_bits})


def error_rate(carrier, users, channel, snr_db, n_slots):
    counts = pucch.Simulator(carrier, users, [channel] * len(users)).run(snr_db, 0, 0, n_slots)
    trials, errors, _ = counts[0]["bler"]
    return errors / trials


@pytest.mark.parametrize("name", FORMATS)
def test_false_alarms_stay_under_the_setting(name):
    carrier, user = user_of(name)
    n_slots = 3000 * user.resource.slot_count
    receiver = pucch.Receiver(carrier, [user], false_alarm=0.05)
    rng = np.random.default_rng(0)
    found = sum(result.detected for first in range(0, n_slots, 500) for [result] in
                receiver.detect_many(noise(rng, 500, 2, *shape_of(carrier)),
                                     range(first, first + 500)))
    assert (0 if name.startswith("lte") else 20) <= found <= binomial_bounds(3000, 0.05)[1]


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("snr_db", [15, 50])
def test_each_is_heard_through_fading(name, snr_db):
    carrier, user = user_of(name)
    channel = pucch.Channel(profile="TDL-A", delay_spread_ns=10, doppler_hz=100, n_rx=2)
    assert error_rate(carrier, [user], channel, snr_db, 200) <= 0.01


@pytest.mark.parametrize("name, other", [
    ("interlaced 0", dict(initial_cyclic_shift=3)), ("interlaced 1", dict(occ_index=1)),
    ("interlaced 2", dict(occ_index=0)), ("interlaced 3", dict(occ_index=1)),
    ("wide 1", dict(initial_cyclic_shift=6)), ("wide 4", dict(occ_index=1)),
    ("bundled 1", dict(occ_index=2)), ("lte 5", dict(cdm_index=0)),
    ("two ports 1a", dict(n_pucch=3, n_pucch_port1=4))])
def test_two_users_share_the_prbs(name, other):
    carrier, user = user_of(name)
    users = [user, user_of(name, **other)[1].replace(name="other", power_db=3)]
    assert not pucch.collisions(carrier, users)
    assert error_rate(carrier, users, pucch.Channel(n_rx=2), 10, 200) <= 0.01


def test_bundling_gains_in_a_slow_channel_and_survives_a_fast_one():
    carrier = pucch.Carrier(n_prb=6)
    plain, bundled = ([pucch.User("ue", pucch.Resource(format=3, n_slots=8, dmrs_bundling=on),
                                  {"harq_ack": 16})] for on in (False, True))
    slow, fast = (pucch.Channel(profile="TDLA30", doppler_hz=hz, n_rx=2) for hz in (10, 300))
    assert error_rate(carrier, bundled, slow, -12, 6000) < 0.7 * error_rate(carrier, plain, slow,
                                                                            -12, 6000)
    assert error_rate(carrier, bundled, fast, -7, 2000) < 0.01


# TS 36.213 Tables 10.1.3-2 to -7: some rows, as the channel and the two bits on it.
@pytest.mark.parametrize("table, bits, channel, sent", [
    ("tdd", "11", 1, "11"), ("tdd", "10", 0, "01"), ("tdd", "01", 1, "00"),
    ("tdd", "111", 2, "11"), ("tdd", "1111", 1, "11"), ("tdd", "1110", 1, "10"),
    ("tdd_rel10", "11", 1, "10"), ("tdd_rel10", "10", 0, "11"), ("tdd_rel10", "1110", 2, "11")])
def test_multiplexing_in_tdd_follows_the_tables(table, bits, channel, sent):
    resource = pucch.Resource(format="1b", n_pucch=[5, 9, 13, 17][:len(bits)],
                              selection_table=table)
    single = pucch.Resource(format="1b", n_pucch=resource.n_pucch[channel])
    assert np.allclose(pucch.modulate(LTE, resource, 2, pucch.Uci(harq_ack=bits)),
                       pucch.modulate(LTE, single, 2, pucch.Uci(harq_ack=sent)))


@pytest.mark.parametrize("table, n_exact", [("tdd", 12), ("tdd_rel10", 16)])
def test_patterns_that_are_sent_alike_never_give_a_false_ack(table, n_exact):
    resource = pucch.Resource(format="1b", n_pucch=[5, 9, 13, 17], selection_table=table)
    receiver = pucch.Receiver(LTE, [(resource, pucch.UciSize(harq_ack=4))])
    exact = 0
    for pattern in range(16):
        uci = pucch.Uci(harq_ack=f"{pattern:04b}")
        [result] = receiver.detect(pucch.modulate(LTE, resource, 0, uci), 0)
        assert np.all(np.less_equal(result.uci.harq_ack, uci.harq_ack))
        exact += result.uci == uci
    assert exact == n_exact


def test_a_repeated_ack_moves_to_its_own_channel():
    resource, uci = user_of("repeated 1b")[1].resource, pucch.Uci(harq_ack="01")
    for slot, n_pucch in ((4, 0), (5, 50)):
        single = pucch.Resource(format="1b", n_pucch=n_pucch)
        assert np.allclose(pucch.modulate(LTE, resource, slot, uci),
                           pucch.modulate(LTE, single, slot, uci))


def test_two_ports_report_the_snr_of_both():
    carrier, user = user_of("two ports 1a")
    rng, uci = np.random.default_rng(0), pucch.Uci(harq_ack=[1])
    ports = np.array([[pucch.modulate(carrier, user.resource, slot, uci, port)
                       for slot in range(100)] for port in (0, 1)])[:, :, None]
    batch = noise(rng, 100, 1, *shape_of(carrier)) + sum(
        10 * random_phases(rng, 100, 1) * grids for grids in ports)
    rows = pucch.Receiver(carrier, [user]).detect_many(batch, range(100))
    assert count_errors([[uci]] * 100, rows) == 0
    assert np.median([result.snr_db for [result] in rows]) == pytest.approx(20, abs=1)


def scenario_of(name, folder):
    carrier, user = user_of(name)
    path = folder / "scenario.json"
    path.write_text(json.dumps({"carrier": carrier.to_dict(), "users": [
        {"resource": user.resource.to_dict(), "uci": user.size.to_dict()}]}))
    return path


@pytest.mark.parametrize("radio", [[], ["--usrp", "type=virtual", "--frequency", "2e9"]])
def test_two_ports_go_through_the_flowgraph_and_a_radio(radio, tmp_path):
    [report] = json_lines(run_pucch("loopback", scenario_of("two ports 1a", tmp_path), "--slots",
                                    100, "--snr-db", 15, "--json", *radio))
    [counts] = report["users"]
    assert counts["received"] >= 95 and counts["wrong"] == 0
    assert counts["snr_db"] == pytest.approx(15, abs=1.5)


@pytest.mark.parametrize("name", ["interlaced 3", "wide 1", "sub-slots", "two ports 3", "selection",
                                  "lte 4"])
def test_the_commands_take_each_kind(name, tmp_path):
    scenario, recording = scenario_of(name, tmp_path), tmp_path / "out.sigmf-data"
    run_pucch("plan", scenario)
    run_pucch("tx", scenario, "--output", recording, "--slots", 20)
    lines = json_lines(run_pucch("rx", scenario, "--input", recording, "--json"))
    assert sum(line["detected"] for line in lines) == 20 // user_of(name)[1].resource.slot_count
    run_pucch("analyze", "--input", recording, "--json")


def test_a_transmitter_with_one_port_refuses_a_user_with_two():
    chain = pucch.transmitter(LTE, [user_of("lte 4")[1]], beacon=False)
    with pytest.raises(ValueError, match="n_ports = 2"):
        chain.set_users([user_of("two ports 3")[1]])


@pytest.mark.parametrize("name, changes, cause", [
    ("interlaced 1", dict(n_prb=30), "10 or 11 PRBs"),
    ("interlaced 1", dict(interlace0=5), "interlace0"),
    ("interlaced 2", dict(interlace1=1), "interlace1"),
    ("wide 4", dict(n_prb=7), "n_prb"), ("wide 4", dict(pi2bpsk=True), "pi2bpsk"),
    ("sub-slots", dict(start_symbol=5), "sub-slot"),
    ("bundled 1", dict(n_slots=1), "dmrs_bundling"),
    ("selection", dict(n_pucch=[1, 1]), "twice"), ("selection", dict(n_pucch=[1, 2]), "harq_ack"),
    ("two ports 1a", dict(n_pucch_port1=[2, 3]), "n_pucch_port1"),
    ("lte 4", dict(n_prb=7), "n_prb"), ("repeated 1b", dict(n_slots=8), "n_slots")])
def test_what_the_standard_forbids_is_refused(name, changes, cause):
    with pytest.raises(ValueError, match=cause):
        carrier, user = user_of(name, **changes)
        pucch.check_users(carrier, [user])
