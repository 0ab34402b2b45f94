# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests share. The channel here is NumPy's own, independent of the product's."""

import functools
import inspect
import json
import os
import pathlib
import re
import shutil
import subprocess
import sys
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pucch
from scipy import signal, special, stats

ROOT = pathlib.Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
VECTORS = pathlib.Path(os.environ.get("PUCCH_VECTORS", SHARED / "vectors"))
COMMAND = [sys.executable, str(pathlib.Path(pucch.pucch_python.__file__).parents[3] / "bin/pucch")]

NR = pucch.Carrier(standard="nr", scs_khz=15, n_prb=6, cell_id=17)
LTE = pucch.Carrier(standard="lte", n_prb=6, cell_id=150)


def vector_cases(name):
    """Yields each case of a set or of a "set/feature", with its objects and its dense grid.
    `ports` has the grids of all its ports and slots."""
    name, _, feature = name.partition("/")
    if not (VECTORS / f"{name}.jsonl").exists():
        pytest.skip(f"the reference vectors are not in {VECTORS}")
    arrays = np.load(VECTORS / f"{name}.npz")
    for line in (VECTORS / f"{name}.jsonl").read_text().splitlines():
        case = json.loads(line)
        if feature not in ("", case.get("feature")):
            continue
        carrier = pucch.Carrier(**case["carrier"])
        ports = np.zeros((1 + (case["id"] + ".index1" in arrays), case.get("grid_slots", 1),
                          *shape_of(carrier)), np.complex64)
        for grids, port in zip(ports, ("", "1")):
            grids.flat[arrays[f"{case['id']}.index{port}"]] = arrays[f"{case['id']}.value{port}"]
        case.update(carrier=carrier, resource=pucch.Resource(**case["resource"]),
                    uci=pucch.Uci(**case["payload"]), grid=ports[0, 0], ports=ports)
        if "sample_rate" in case:
            case["iq"] = arrays[case["id"] + ".iq"]
        yield case


@functools.lru_cache
def gold(c_init, length=9000):
    x1, x2 = [1] + [0] * 30, [(c_init >> i) & 1 for i in range(31)]
    for n in range(1600 + length):
        x1.append(x1[n + 3] ^ x1[n])
        x2.append(x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n])
    return [a ^ b for a, b in zip(x1, x2)][1600:]


def gold_byte(c_init, index):
    return sum(bit << m for m, bit in enumerate(gold(c_init)[8 * index:8 * index + 8]))


def shape_of(carrier):
    return carrier.symbols_per_slot, carrier.n_subcarriers


def noise(rng, *shape):
    pairs = rng.standard_normal(shape + (2,), np.float32) * np.float32(0.5 ** 0.5)
    return pairs.view(np.complex64)[..., 0]


def random_uci(rng, size):
    """Never a negative SR alone, which is silence."""
    if size == pucch.UciSize(sr=1):
        return pucch.Uci(sr=[1])
    return pucch.Uci(**{key: rng.integers(0, 2, n) for key, n in size.to_dict().items()})


def fading(rng, carrier, profile, doppler_hz, n, n_rx, **more):
    """New Rayleigh taps for each of n slots: (n, n_rx, symbols, subcarriers)."""
    delays, powers = np.array(pucch.Channel(profile=profile, **more).taps).T
    times = np.arange(carrier.symbols_per_slot) * carrier.slot_duration_s / carrier.symbols_per_slot
    values, vectors = np.linalg.eigh(special.j0(2 * np.pi * doppler_hz * (times[:, None] - times)))
    root = (vectors * np.sqrt(np.maximum(values, 0))).astype(np.complex64)
    taps = root @ noise(rng, n, n_rx, len(times), len(delays))
    frequencies = 1e3 * carrier.scs_khz * np.arange(carrier.n_subcarriers)
    steering = np.sqrt(powers)[:, None] * np.exp(-2j * np.pi * delays[:, None] * frequencies)
    return taps @ steering.astype(np.complex64)


def random_phases(rng, n, n_rx):
    return np.exp(2j * np.pi * rng.random((n, n_rx, 1, 1))).astype(np.complex64)


def traffic(rng, carrier, resource, size, n):
    """The UCI and the grids (n, 1, symbols, subcarriers) of slots 0 to n - 1."""
    ucis = [random_uci(rng, size) for _ in range(n)]
    ucis = [ucis[slot - slot % resource.slot_count] for slot in range(n)]
    grids = [pucch.modulate(carrier, resource, slot, uci) for slot, uci in enumerate(ucis)]
    return ucis, np.array(grids)[:, None]


def looped_traffic(rng, carrier, resource, size, n):
    """The same, but quicker: it repeats after 200 slots."""
    ucis, grids = traffic(rng, carrier, resource, size, 200)
    return [ucis[slot % 200] for slot in range(n)], grids[np.arange(n) % 200]


def share_prb(rng, carrier, users, gains, n, n_rx):
    """Each user through its own gains(index), over unit noise. Returns UCI[slot][user], grids."""
    batch = noise(rng, n, n_rx, *shape_of(carrier))
    sent = []
    for index, (resource, size) in enumerate(users):
        ucis, grids = traffic(rng, carrier, resource, size, n)
        batch += gains(index) * grids
        sent.append(ucis)
    return list(zip(*sent)), batch


def count_errors(sent, results):
    return sum(result.uci != uci for ucis, row in zip(sent, results)
               for uci, result in zip(ucis, row))


def binomial_bounds(n, p, confidence=0.9999):
    return stats.binom.interval(confidence, n, p)


@functools.lru_cache
def offline():
    """A prefix that takes the network away from a command, where that is permitted."""
    prefix = ["unshare", "-n"]
    permitted = shutil.which("unshare") and not subprocess.run(
        prefix + ["true"], capture_output=True).returncode
    return prefix if permitted else []


def pucch_command(*args):
    return offline() + COMMAND + [str(arg) for arg in args]


def run_pucch(*args, status=0):
    done = subprocess.run(pucch_command(*args), capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def json_lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def parameters_of(function):
    """Their names. pybind11 gives a signature only as text."""
    if inspect.isfunction(function):
        return list(inspect.signature(function).parameters)
    return re.findall(r"(?:\(|, )(?:\*\*)?(\w+)(?=: |\) ->)", function.__doc__.splitlines()[0])


def pdu(bits=(), **meta):
    return pmt.cons(pmt.to_pmt(meta), pmt.init_u8vector(len(bits), list(bits)))


def post(block, port, message):
    block.to_basic_block()._post(pmt.intern(port), message)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def slot_tag(offset, slot):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern("slot"),
                             "value": pmt.from_long(slot), "srcid": pmt.PMT_F})


def transmit(carrier, users, n_slots, seed=0, first_slot=0, chunk=None, port=0):
    """The grids (n_slots, symbols, subcarriers) that the transmitter's blocks make."""
    graph = gr.top_block()
    sink = blocks.vector_sink_c(carrier.n_subcarriers)
    graph.connect(pucch.uci_source(carrier, users, n_slots, seed, first_slot),
                  pucch.hopping_controller(carrier, users), pucch.modulator(carrier, port),
                  pucch.dmrs_mapper(carrier, port), sink)
    graph.run(chunk or 10**7)
    return np.array(sink.data(), np.complex64).reshape(-1, *shape_of(carrier))


def listen(detector):
    """A list that fills with (user, slot count, result)."""
    heard = []
    detector.set_listener(lambda *event: heard.append(event))
    return heard


def receive(carrier, users, grids, tags=(), **options):
    """What the detector block makes of one antenna's grids."""
    graph = gr.top_block()
    detector = pucch.detector(carrier, users, **options)
    heard = listen(detector)
    graph.connect(blocks.vector_source_c(np.ravel(grids), False, carrier.n_subcarriers, list(tags)),
                  detector)
    graph.run()
    return heard


def through(block, items, in_length=1, out_length=1, n_out=1, tags=(), chunk=None):
    """The outputs of one block."""
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(np.ravel(items), False, in_length, list(tags)), block)
    sinks = [blocks.vector_sink_c(out_length) for _ in range(n_out)]
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    graph.run(chunk or 10**7)
    return np.array([sink.data() for sink in sinks], np.complex64)


def cell_traffic(rng, carrier, users, frames, per_frame, pause=(), first_slot=0):
    """A few PUCCHs a frame, and stronger PUSCH over the whole carrier in a fifth of the other
    slots. Returns {(slot, name, bits)} and the grids."""
    grids = np.zeros((frames * carrier.slots_per_frame, *shape_of(carrier)), np.complex64)
    sent = set()
    for index in range(1, len(grids) - 1):
        slot, user = first_slot + index, users[rng.integers(len(users))]
        if rng.random() < per_frame / carrier.slots_per_frame and slot not in pause:
            uci = random_uci(rng, user.size)
            grids[index] = random_phases(rng, 1, 1) * pucch.modulate(carrier, user.resource, slot,
                                                                     uci)
            sent |= {(slot, user.name, tuple(uci.bits))} if grids[index].any() else set()
        elif rng.random() < 0.2:
            grids[index] = 3 * 1j ** (rng.integers(4, size=shape_of(carrier)) + 0.5)
    return sent, grids


def waveform_of(rng, carrier, grids, snr_db, cfo_hz=0, ppm=0, first_slot=0, rate=None):
    samples = np.concatenate([pucch.ofdm_modulate(carrier, grid, first_slot + index, rate)
                              for index, grid in enumerate(grids)])
    return offset(rng, samples, pucch.OfdmTiming(carrier, rate).sample_rate, snr_db, cfo_hz, ppm)


def offset(rng, samples, rate, snr_db, cfo_hz=0, ppm=0):
    if ppm:  # Oversampled eight times, linear interpolation is exact enough
        fine = signal.resample_poly(samples, 8, 1, window=("kaiser", 7))
        samples = np.interp(np.arange(len(samples)) * 8 / (1 + 1e-6 * ppm), np.arange(len(fine)),
                            fine)
    turned = samples * np.exp(2j * np.pi * cfo_hz / rate * np.arange(len(samples)))
    return (turned + 10 ** (-snr_db / 20) * noise(rng, len(samples))).astype(np.complex64)
