# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole flowgraphs with 64 users: speed against real time and bare FFTs, latency, and memory."""

from __future__ import annotations

import concurrent.futures
import multiprocessing
import pathlib
import re
import time
from typing import Any, Callable

import numpy as np
import pucch_timing
from gnuradio import blocks, fft, gr, pdu, pucch
from gnuradio.pucch.tables import text_table
import pmt

from cell import cell, recording

SIGNAL_S = 3
BUFFER_S = 0.002
LATENCY_SLOTS = 20_000
#: Subcarrier spacing, PRBs, antennas and channel.
CELLS = [(*keys, profile) for keys in ((15, 106, 2), (30, 273, 1))
         for profile in ("AWGN", "TDLC300")]


def _widened(block: Any, items_per_s: float) -> Any:
    """With the default buffers, the stock blocks would spend their time in the scheduler."""
    block.set_min_output_buffer(round(BUFFER_S * items_per_s))
    return block


def sources(graph: Any, samples: Any, rate: float, seconds: float) -> list[Any]:
    heads = [blocks.head(gr.sizeof_gr_complex, round(rate * seconds)) for _ in samples]
    for antenna, head in zip(samples, heads):
        source = blocks.vector_source_c(antenna, True)
        graph.connect(_widened(source, rate), _widened(head, rate))
    return heads


def _receive(graph: Any, scenario: Any, samples: Any, seconds: float) -> None:
    chain = pucch.receiver_chain(scenario.carrier, scenario.users, n_rx=len(samples), sync="none")
    rate = pucch.OfdmTiming(scenario.carrier).sample_rate
    for antenna, source in enumerate(sources(graph, samples, rate, seconds)):
        graph.connect(source, (chain, antenna))
    graph.msg_connect(chain, "results", pdu.pdu_filter(pmt.intern("user"), pmt.PMT_NIL), "pdus")


def _transmit(graph: Any, scenario: Any, _samples: Any, seconds: float) -> None:
    n_slots = round(100 * seconds * scenario.carrier.slots_per_frame)
    graph.connect(pucch.uci_source(scenario.carrier, scenario.users, n_slots),
                  pucch.transmitter(scenario.carrier, scenario.users, beacon=False),
                  blocks.null_sink(gr.sizeof_gr_complex))


def _stock_ffts(graph: Any, scenario: Any, samples: Any, seconds: float) -> None:
    timing = pucch.OfdmTiming(scenario.carrier)
    size = timing.fft_size
    for source in sources(graph, samples, timing.sample_rate, seconds):
        steps = blocks.stream_to_vector(gr.sizeof_gr_complex, size), fft.fft_vcc(size, True, [])
        graph.connect(source, *(_widened(step, timing.sample_rate / size) for step in steps),
                      blocks.null_sink(gr.sizeof_gr_complex * size))


def _measure(build: Callable[..., None], keys: tuple[Any, ...], samples: Any,
             seconds: float) -> tuple[float, float, float]:
    """The real-time factor, the CPU time for a second of signal, and the peak memory in MB."""
    gr.logging().set_default_level(gr.log_levels.warn)
    graph = gr.top_block()
    build(graph, cell(*keys), samples, seconds)
    wall, cpu = time.perf_counter(), time.process_time()
    graph.run()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    [peak_kb] = re.findall(r"VmHWM:\s*(\d+)", pathlib.Path("/proc/self/status").read_text())
    return seconds / wall, cpu / seconds, int(peak_kb) / 1024


def _alone(*arguments: Any) -> tuple[float, float, float]:
    """In a new process, so that the memory is the flowgraph's."""
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, *arguments).result()


def _rows(keys: tuple[int, int, int, str]) -> list[list[str]]:
    scenario = cell(*keys)
    samples = recording(scenario)
    rate = f"{pucch.OfdmTiming(scenario.carrier).sample_rate / 1e6:g} MS/s"
    stock_cpu = _alone(_stock_ffts, keys, samples, SIGNAL_S)[1]
    runs: list[tuple[str, Any, int, int]] = [(f"receive, {keys[3]}", _receive, keys[2], SIGNAL_S)]
    if keys[3] == "AWGN":
        runs = [("transmit", _transmit, 1, SIGNAL_S), *runs, (*runs[0][:3], 10 * SIGNAL_S)]
    rows = []
    for name, build, n_antennas, seconds in runs:
        factor, cpu, peak_mb = _alone(build, keys, samples, seconds)
        rows.append([name, rate, str(n_antennas), str(seconds), f"{factor:.1f}", f"{cpu:.2f}",
                     f"{cpu / (stock_cpu * n_antennas / keys[2]):.1f}", f"{peak_mb:.0f}"])
    return rows


def run() -> bool:
    print(text_table(["flowgraph", "rate", "antennas", "signal, s", "x real time", "cores",
                      "x bare FFTs", "peak, MB"], [row for keys in CELLS for row in _rows(keys)]))
    scenario = cell(*CELLS[0])
    latencies = pucch_timing.latencies_s(scenario.carrier, scenario.users, recording(scenario),
                                         LATENCY_SLOTS)
    ms = 1e3 * np.array(latencies[100:])  # The first frames work out their plans
    print("From a slot's last sample to its last PDU at 30.72 MS/s, in ms: median {:.2f}, "
          "99 % {:.2f}, 99.9 % {:.2f}, most {:.2f}".format(*np.percentile(ms, [50, 99, 99.9, 100])))
    return bool(ms.min() > 0)
