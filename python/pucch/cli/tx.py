# SPDX-License-Identifier: GPL-3.0-or-later
"""Transmit the scenario's users into a file."""

from __future__ import annotations

import argparse

from gnuradio import blocks, gr

from ..files import create
from ..flowgraphs import Flowgraph
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    parser.add_argument("--output", required=True, metavar="FILE",
                        help="raw cf32 samples, from slot 0")
    parser.add_argument("--slots", type=common.whole_number(1), default=100, metavar="N",
                        help="how many to send (default: 100)")
    common.add_seed(parser)
    common.add_force(parser)


def run(args: argparse.Namespace) -> int:
    scenario = common.scenario_of(args)
    graph = Flowgraph(scenario)
    samples = graph.add_transmitter(args.slots, args.seed)
    create(args.output, args.force).close()
    sink = blocks.file_sink(gr.sizeof_gr_complex, args.output)
    graph.connect(samples, sink)
    graph.run_to_end()
    sink.close()
    n_samples = sink.nitems_read(0)
    if args.json:
        common.print_json({"output": args.output, "samples": n_samples,
                           "sample_rate": scenario.sample_rate})
    else:
        print(f"{n_samples} samples in {args.output}: {common.describe(scenario)}")
    return common.DONE
