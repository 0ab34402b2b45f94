# SPDX-License-Identifier: GPL-3.0-or-later
"""Slot sync, on signals that NumPy impairs."""

import functools

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pucch
from gnuradio.pucch import Carrier, Resource, User
from scipy import signal

from helpers import listen, noise, through, transmit

NR = Carrier(n_prb=15, cell_id=21, center_frequency_hz=3.5e9)
LTE = Carrier(standard="lte", n_prb=6, cell_id=77)


def alone(carrier, bits, **keys):
    return carrier, [User("ue", Resource(**keys), dict(harq_ack=bits))]


CELLS = {
    "nr 1": alone(NR, 2, format="1", second_hop_prb=14),
    "nr 3": alone(NR, 20, format="3", n_prb=3, second_hop_prb=12),
    "nr 4": alone(NR, 8, format="4", n_symbols=9, second_hop_prb=14),
    "nr 120 kHz": alone(Carrier(scs_khz=120, n_prb=8), 2, format="1", start_prb=7),
    "nr extended": alone(Carrier(scs_khz=60, n_prb=8, cyclic_prefix="extended"), 6, format="3",
                         n_symbols=12),
    "nr shared": (NR, [User(f"ue{n}", Resource(format="1", initial_cyclic_shift=2 * n,
                                               second_hop_prb=14), dict(harq_ack=2))
                       for n in range(6)]),
    "lte 1b": alone(LTE, 2, format="1b", n_pucch=5, group_hopping=True),
    "lte 3": alone(LTE.replace(cyclic_prefix="extended"), 9, format="3"),
}


@functools.lru_cache
def waveform(name, frames, beacon):
    carrier, users = CELLS[name]
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(pucch.uci_source(carrier, users, frames * carrier.slots_per_frame),
                  pucch.transmitter(carrier, users, beacon=beacon, amplitude=None), sink)
    graph.run()
    return np.array(sink.data(), np.complex64)


def impair(name, samples, rng, snr_db, cfo_hz=0, ppm=0, dc=0, n_rx=1):
    rate = pucch.OfdmTiming(CELLS[name][0]).sample_rate
    if ppm:  # Oversampled eight times, linear interpolation is exact enough
        fine = signal.resample_poly(samples, 8, 1, window=("kaiser", 7))
        samples = np.interp(np.arange(len(samples)) * 8 / (1 + 1e-6 * ppm), np.arange(len(fine)),
                            fine)
    turned = samples * np.exp(2j * np.pi * cfo_hz / rate * np.arange(len(samples)))
    phases = np.exp(2j * np.pi * rng.random((n_rx, 1)))
    return phases * turned + dc + 10 ** (-snr_db / 20) * noise(rng, n_rx, len(samples))


def receive(name, antennas, sync, tags=(), chunk=10**7, users=None, **options):
    carrier, all_users = CELLS[name]
    graph = gr.top_block()
    chain = pucch.receiver_chain(carrier, users or all_users, None, len(antennas), sync, **options)
    heard = listen(chain.detector)
    for port, samples in enumerate(antennas):
        graph.connect(blocks.vector_source_c(samples.astype(np.complex64), False, 1, list(tags)),
                      (chain, port))
    graph.run(chunk)
    return heard, chain.sync.status()


def right(name, heard, shift=0):
    """The slots that were reported, and those in which all users' bits were right."""
    users = {user.name: (user, index) for index, user in enumerate(CELLS[name][1])}
    slots = {slot + shift for _, slot, _ in heard}
    return slots, slots - {slot + shift for user, slot, result in heard
                           if result.uci != pucch.test_uci(*users[user], slot + shift)}


def time_tag(offset, index, rate):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern("rx_time"), "srcid": pmt.PMT_F,
                             "value": pmt.to_pmt((int(index // rate), index % rate / rate))})


@pytest.mark.parametrize("mode, snr_db", [("beacon", 0), ("dmrs", 5)])
@pytest.mark.parametrize("sign, n_rx", [(1, 1), (-1, 2)])
@pytest.mark.parametrize("name", CELLS)
def test_acquires_within_five_frames_and_tracks(name, mode, snr_db, sign, n_rx):
    carrier = CELLS[name][0]
    rng = np.random.default_rng(n_rx)
    timing, per_frame = pucch.OfdmTiming(carrier), carrier.slots_per_frame
    cfo_hz = sign * (30e3 if mode == "beacon" else 250 * carrier.scs_khz)
    cut = rng.integers(timing.start(per_frame))
    samples = waveform(name, 12, mode == "beacon")
    heard, status = receive(
        name, impair(name, samples, rng, snr_db, cfo_hz, 20 * sign, 0.3, n_rx)[:, cut:], mode)
    slots, good = max((right(name, heard, frames * per_frame) for frames in range(6)),
                      key=lambda found: len(found[1]))
    wanted = set(range(5 * per_frame, 12 * per_frame - 1))
    assert wanted <= slots and len(good) >= 0.99 * len(slots)
    assert mode == "dmrs" or good == right(name, heard)[1]  # A beacon also numbers the frames
    assert (status.locked, status.locks) == (True, 1)
    assert status.cfo_hz == pytest.approx(cfo_hz,
                                          abs=(3 if mode == "beacon" else 12) * carrier.scs_khz)
    assert status.clock_ppm == pytest.approx(20 * sign, abs=3)


@pytest.mark.parametrize("cfo_hz", [5000, -7000, 9000, 14000, -21000, 29000])
@pytest.mark.parametrize("name", ["nr 1", "nr 3", "nr 4", "lte 1b", "lte 3"])
def test_dmrs_sync_beyond_its_range_finds_the_true_offset_or_none(name, cfo_hz):
    samples = impair(name, waveform(name, 12, False), np.random.default_rng(0), 20, cfo_hz)
    heard, status = receive(name, samples[:, 1234:samples.size // 3], "dmrs")
    assert any(slots == good for slots, good in (right(name, heard, 10 * n) for n in range(4)))
    assert not status.locks or status.cfo_hz == pytest.approx(cfo_hz, abs=100)
    assert status.locks or name != "nr 1" or abs(cfo_hz) > 9000


def test_beacon_sync_costs_under_half_a_db():
    """At -11.5 dB about 2 % fail. With sync, no more fail than with perfect timing 0.5 dB down."""
    name, rng, errors = "lte 1b", np.random.default_rng(5), []
    samples = waveform(name, 600, True)
    for sync, received in [("none", impair(name, samples, rng, -12)),
                           ("beacon", impair(name, samples, rng, -11.5, 25e3, 15, 1)[:, 7777:])]:
        errors.append(len(set(range(50, 5990)) - right(name, receive(name, received, sync)[0])[1]))
    assert 60 < errors[1] < errors[0]


@pytest.mark.parametrize("mode", ["beacon", "dmrs"])
@pytest.mark.parametrize("name", ["nr 1", "nr 4", "lte 1b"])
def test_does_not_lock_on_anything_else(name, mode):
    carrier, users = CELLS[name]
    rng, timing = np.random.default_rng(2), pucch.OfdmTiming(carrier)
    n = np.arange(timing.start(60))
    edge_hz = -90e3 * carrier.n_prb  # The subcarrier that no cyclic shift turns
    graph, other_cell = gr.top_block(), blocks.vector_sink_c()
    graph.connect(pucch.uci_source(carrier, users, 60),
                  pucch.transmitter(carrier.replace(cell_id=carrier.cell_id + 1), users),
                  other_cell)
    graph.run()
    tones = [np.exp(2j * np.pi * hz / timing.sample_rate * n) for hz in (0, 31e3, edge_hz)]
    for samples in [0 * n, noise(rng, len(n)) * (n % 19000 < 1500), np.array(other_cell.data()),
                    *tones]:
        for level in (0, 0.03):
            heard, status = receive(name, [samples + level * noise(rng, len(n))], mode)
            assert (heard, status.locks) == ([], 0)


@pytest.mark.parametrize("mode", ["beacon", "dmrs"])
@pytest.mark.parametrize("lost", [16, 274, 3840, 30000, 38400])
def test_recovers_from_samples_lost_without_notice_and_reports_nothing_wrong(mode, lost):
    if (mode, lost) == ("dmrs", 38400):
        lost += 1000  # A whole frame lost leaves no trace in the DMRS
    name, rng = "nr 1", np.random.default_rng(lost)
    samples = np.delete(waveform(name, 14, mode == "beacon"), np.s_[170000:170000 + lost])
    heard, status = receive(name, impair(name, samples, rng, 15, 2000), mode)
    after = [event for event in heard if event[1] >= 50]
    slots, good = max((right(name, after, shift) for shift in (0, 10)), key=lambda x: len(x[1]))
    assert slots == good >= set(range(80, 140)) and status.locks == 2
    slots, good = right(name, [event for event in heard if event[1] < 50])
    assert slots == good >= set(range(40))


@pytest.mark.parametrize("mode", ["beacon", "dmrs"])
def test_recovers_from_a_lost_signal(mode):
    name = "nr 1"
    samples = waveform(name, 30, mode == "beacon").copy()
    samples[50 * 3840:250 * 3840] = 0
    heard, status = receive(name, impair(name, samples, np.random.default_rng(0), 10), mode)
    slots, good = right(name, heard)
    assert good >= {*range(50), *range(260, 300)} and not slots & set(range(60, 240))
    assert status.locks == 2


@pytest.mark.parametrize("mode, latency_s", [
    ("beacon", 0), ("dmrs", 0), ("none", 0), ("timed", 100 / 3.84e6), ("timed", None)])
def test_time_tags_bridge_a_gap(mode, latency_s):
    name, delay = "nr 1", 0 if mode == "none" else 100
    samples = np.concatenate([np.zeros(delay), waveform(name, 10, mode != "dmrs")])
    first = 5 * 3840000
    tags = [time_tag(0, first, 3.84e6), time_tag(9000, first + 9000, 3.84e6),  # No gap here
            time_tag(170000, first + 200000, 3.84e6)]
    received = impair(name, np.delete(samples, np.s_[170000:200000]), np.random.default_rng(1), 10)
    heard, status = receive(name, received, mode, tags, start_time_s=5, latency_s=latency_s)
    slots, good = right(name, heard)
    assert slots == good == {*range(44), *range(53, 100)}
    assert (status.gaps, status.locks) == (1, 1)
    assert mode != "timed" or status.timing_offset_s == pytest.approx(100 / 3.84e6, abs=1e-7)


def test_output_does_not_depend_on_chunking_and_survives_nan():
    carrier, users = CELLS["lte 1b"]
    [samples] = impair("lte 1b", waveform("lte 1b", 8, True), np.random.default_rng(3), 5, 9e3, 10,
                       1)
    samples[[100, 40000, 77000]] = np.nan, np.inf, 1e30
    first, second = (through(pucch.slot_sync(carrier, users), samples, chunk=chunk)
                     for chunk in (None, 777))
    assert np.array_equal(first, second, equal_nan=True)
    assert len(right("lte 1b", receive("lte 1b", [samples], "beacon")[0])[1]) >= 66


def test_dmrs_sync_expects_slow_users_in_every_frame_and_refuses_what_it_cannot_place():
    slow = [User("ue", Resource(format="1", period_slots=40, offset_slots=23), dict(sr=1))]
    [expected] = pucch.in_every_frame(NR, slow)
    assert (expected.resource.period_slots, expected.resource.offset_slots) == (10, 3)
    with pytest.raises(ValueError, match="repetitions"):
        pucch.slot_sync(NR, [User("ue", Resource(format="1", n_slots=4), dict(sr=1))], mode="dmrs")


def test_the_beacon_keeps_off_the_users_elements():
    users = [User("wide", Resource(format="3", start_prb=2, n_prb=10), dict(harq_ack=9)),
             User("rare", Resource(format="2", start_prb=12, period_slots=20, offset_slots=10),
                  dict(harq_ack=4))]
    graph, sink = gr.top_block(), blocks.vector_sink_c(NR.n_subcarriers)
    controller = pucch.hopping_controller(NR, users, beacon=True)
    graph.connect(pucch.uci_source(NR, users, 40), controller, pucch.modulator(NR),
                  pucch.dmrs_mapper(NR), sink)
    graph.run()
    plain = transmit(NR, users, 40)
    beacon = np.reshape(sink.data(), plain.shape) - plain
    assert not (beacon * plain).any()
    assert list(np.flatnonzero(beacon.any(axis=(1, 2)))) == [1, 11, 21, 31]
    with pytest.raises(ValueError, match="lies on the beacon"):
        controller.set_resource("rare", Resource(format="2", start_prb=12))
    with pytest.raises(ValueError, match="no room"):
        pucch.beacon_place(NR, [User("all", Resource(format="3", n_prb=15), dict(sr=3))])


@pytest.mark.parametrize("rate_in, rate_out", [(10e6, 3.84e6), (3.84e6, 100e6 / 26), (3e6, 3.84e6)])
def test_the_resampler_has_no_delay_and_loses_no_sample(rate_in, rate_out):
    def tones(rate, count):
        return sum(np.exp(2j * np.pi * hz / rate * np.arange(count)) for hz in (-1.35e6, 2e5))

    [out] = through(pucch.resampler(NR, rate_in, rate_out), tones(rate_in, 20000), chunk=999)
    assert len(out) == np.ceil(20000 * rate_out / rate_in)
    assert np.abs(out - tones(rate_out, len(out)))[100:-100].max() < 3e-3
