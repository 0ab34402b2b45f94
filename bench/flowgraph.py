# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole flowgraphs with 64 users: speed against real time, CPU by block, latency, and memory."""

from __future__ import annotations

import collections
import concurrent.futures
import multiprocessing
import pathlib
import re
import time
from typing import Any, Callable, NamedTuple

import numpy as np
import pucch_timing
from gnuradio import blocks, gr, pdu, pucch
from gnuradio.pucch.tables import text_table
import pmt

from cell import cell, recording

WARM_UP_S = 0.3
TIMED_S = 0.6
N_RUNS = 5
BUFFER_S = 0.002
LATENCY_SLOTS = 20_000
#: Subcarrier spacing, PRBs and antennas, with the goal in times real time.
CELLS = {(15, 106, 2): 3, (30, 273, 1): 1.5, (30, 273, 2): 1}
#: How the threads of our receiving blocks are named. Linux keeps 15 letters.
OWN_BLOCKS = ("slot_sync", "ofdm_demod", "detector")


class Figures(NamedTuple):
    times_real_time: float
    #: Seconds of CPU for each second of signal, by the start of the thread's name.
    cores: dict[str, float]
    peak_mb: float


def sources(samples: Any, rate: float) -> list[Any]:
    """With the default buffers they would spend their time in the scheduler."""
    made = [pucch_timing.loop_source(antenna) for antenna in samples]
    for source in made:
        source.set_min_output_buffer(round(BUFFER_S * rate))
    return made


def receive(graph: Any, carrier: Any, users: Any, samples: Any,
            **options: Any) -> Callable[[], float]:
    """Returns what tells the seconds of signal that have gone through."""
    chain = pucch.receiver_chain(carrier, users, n_rx=len(samples), sync="none", **options)
    for antenna, source in enumerate(sources(samples, pucch.OfdmTiming(carrier).sample_rate)):
        graph.connect(source, (chain, antenna))
    graph.msg_connect(chain, "results", pdu.pdu_filter(pmt.intern("user"), pmt.PMT_NIL), "pdus")
    return lambda: float(chain.detector.slots_processed() * carrier.slot_duration_s)


def transmit(graph: Any, carrier: Any, users: Any, _samples: Any) -> Callable[[], float]:
    sink = blocks.null_sink(gr.sizeof_gr_complex)
    graph.connect(pucch.uci_source(carrier, users), pucch.transmitter(carrier, users, beacon=False),
                  sink)
    return lambda: float(sink.nitems_read(0) / pucch.OfdmTiming(carrier).sample_rate)


def _cpu_seconds() -> dict[str, float]:
    seconds: dict[str, float] = collections.defaultdict(float)
    for thread in pathlib.Path("/proc/self/task").iterdir():
        name = (thread / "comm").read_text()
        own = next((block for block in OWN_BLOCKS if name.startswith(block)), "others")
        seconds[own] += 1e-9 * int((thread / "schedstat").read_text().split()[0])
    return seconds


def _measure(build: Callable[..., Any], arguments: Any, options: Any) -> list[Figures]:
    gr.logging().set_default_level(gr.log_levels.warn)
    graph = gr.top_block()
    signal_s = build(graph, *arguments, **options)
    graph.start()
    marks = []
    for wait_s in [WARM_UP_S] + [TIMED_S] * N_RUNS:
        time.sleep(wait_s)
        marks.append((time.perf_counter(), signal_s(), _cpu_seconds()))
    [peak_kb] = re.findall(r"VmHWM:\s*(\d+)", pathlib.Path("/proc/self/status").read_text())
    graph.stop()
    graph.wait()
    return sorted((Figures((signal - first_signal) / (wall - first_wall),
                           {name: (cpu[name] - first_cpu[name]) / (signal - first_signal)
                            for name in cpu}, int(peak_kb) / 1024)
                   for (first_wall, first_signal, first_cpu), (wall, signal, cpu)
                   in zip(marks, marks[1:])), key=lambda run: run.times_real_time)


def measure(build: Callable[..., Any], *arguments: Any, **options: Any) -> list[Figures]:
    """Each run, the slowest first. It is a new process, so that the memory is the flowgraph's."""
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, build, arguments, options).result()


def speed_of(runs: list[Figures]) -> str:
    return "{:.2f} ({:.2f} to {:.2f})".format(*(runs[i].times_real_time
                                                for i in (N_RUNS // 2, 0, -1)))


def _rows(keys: tuple[int, int, int]) -> tuple[list[list[str]], bool]:
    """And whether the first meets its goal."""
    scenario = cell(*keys, "TDLC300")
    timing, carrier = pucch.OfdmTiming(scenario.carrier), scenario.carrier
    ffts = (keys[2] * carrier.symbols_per_slot / carrier.slot_duration_s
            * pucch_timing.fft_seconds(timing.fft_size))
    unequal, equal = recording(scenario, is_unequal=True), recording(scenario)
    found = {"receive, half silent": measure(receive, carrier, scenario.users, unequal),
             "the same, detections only": measure(receive, carrier, scenario.users, unequal,
                                                  detections_only=True),
             "receive, all send": measure(receive, carrier, scenario.users, equal)}
    if keys[2] == 1 or carrier.scs_khz == 15:
        found["transmit, one antenna"] = measure(transmit, carrier, scenario.users, None)
    rows = [[name, f"{timing.sample_rate / 1e6:g}", str(keys[2]), speed_of(runs),
             *(f"{runs[N_RUNS // 2].cores[block]:.3f}" if block in runs[0].cores else "-"
               for block in (*OWN_BLOCKS, "others")), f"{ffts:.3f}", f"{runs[0].peak_mb:.0f}"]
            for name, runs in found.items()]
    return rows, found["receive, half silent"][N_RUNS // 2].times_real_time >= CELLS[keys]


def run() -> bool:
    rows, verdicts = zip(*map(_rows, CELLS))
    print("The columns from sync to FFTs are the cores that real time needs")
    print(text_table(["flowgraph", "MS/s", "antennas", "x real time", "sync", "OFDM", "detector",
                      "others", "bare FFTs", "peak, MB"], [row for own in rows for row in own]))
    scenario = cell(*next(iter(CELLS)), "TDLC300")
    latencies = pucch_timing.latencies_s(scenario.carrier, scenario.users,
                                         recording(scenario, is_unequal=True), LATENCY_SLOTS)
    ms = 1e3 * np.array(latencies[100:])  # The first frames work out their plans
    print("From a slot's last sample to its last PDU at 30.72 MS/s, in ms: median {:.2f}, "
          "99 % {:.2f}, 99.9 % {:.2f}, most {:.2f}".format(*np.percentile(ms, [50, 99, 99.9, 100])))
    return all(verdicts[:2])
