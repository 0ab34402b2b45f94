# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode the scenario's users from a file."""

from __future__ import annotations

import argparse
import os

from gnuradio import blocks, gr

from ..flowgraphs import Flowgraph
from . import common
from .results import ResultPrinter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    parser.add_argument("--input", required=True, metavar="FILE",
                        help="raw cf32 samples that start on a slot boundary")
    parser.add_argument("--first-slot", type=common.whole_number(0), default=0, metavar="N",
                        help="the number of the file's first slot (default: 0)")
    common.add_receiver_options(parser)


def run(args: argparse.Namespace) -> int:
    scenario = common.scenario_of(args)
    with open(args.input, "rb") as file:
        if os.fstat(file.fileno()).st_size < gr.sizeof_gr_complex:
            raise ValueError(f"{args.input} is empty")
    graph = Flowgraph(scenario)
    graph.add_receiver(blocks.file_source(gr.sizeof_gr_complex, args.input), 1, args.first_slot)
    printer = ResultPrinter(scenario, args.json)
    graph.detector.set_listener(printer)
    graph.run_to_end(lambda: printer.error is None)
    if printer.error:
        raise printer.error
    if not printer.n_detected:
        common.say(f"nothing detected in {graph.detector.slots_processed()} slots: check the "
                   "sample rate, --first-slot, and the scenario's cell_id and resources")
    return common.DONE if printer.n_detected else common.FAILED
