# SPDX-License-Identifier: GPL-3.0-or-later
"""Transmit the scenario's users into a file or through a USRP."""

from __future__ import annotations

import argparse
import time
from typing import Any

from gnuradio import gr

from ..chains import connect_ports, transmitter
from ..pucch_python import uci_source
from ..recordings import RecordingSink
from ..scenario import Scenario
from . import common, flags, graph, usrp

_FILE_SLOTS = 100
_LONGEST_DRAIN_S = 2.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--output", metavar="FILE",
                       help="SigMF, .npy, .mat, .wav or raw samples, by its name; from slot 0")
    where.add_argument("--usrp", metavar="ARGS", help="UHD's device arguments, such as type=b200")
    parser.add_argument("--slots", type=common.whole_number(1), metavar="N",
                        help=f"default: {_FILE_SLOTS} for a file, and until Ctrl-C for a radio")
    parser.add_argument("--sync", choices=("none", "beacon", "timed"),
                        help="beacon adds one (the default with --usrp); timed also numbers the "
                        "slots by the device's time")
    parser.add_argument("--datatype", type=common.datatype, metavar="TYPE",
                        help="of the file, such as ci16 (default: by its name, else cf32)")
    common.add_frequency(parser, "required with --usrp")
    usrp.add_amplitude(parser)
    common.add_seed(parser)
    common.add_force(parser)
    usrp.add_arguments(parser, ("tx",))


def _to_file(args: argparse.Namespace, scenario: Scenario) -> tuple[dict[str, Any], str]:
    carrier, rate = scenario.carrier, scenario.sample_rate
    chain = transmitter(carrier, scenario.users, rate, args.sync not in (None, "none"),
                        args.amplitude)
    sink = RecordingSink(args.output, scenario, rate, chain.n_ports, args.datatype,
                         args.frequency or scenario.frequency_hz or None, args.force)
    flags.warn_of_unused(args, usrp.FLAGS, "without --usrp")
    if not scenario.is_compensated and not sink.keeps_frequency:
        flags.warn_of_unused(args, ["--frequency"], "here: there is no phase compensation, and "
                             "this kind of file does not keep it")
    flow = gr.top_block("pucch")
    flow.connect(uci_source(carrier, scenario.users, args.slots or _FILE_SLOTS, args.seed), chain)
    connect_ports(flow, chain, sink, chain.n_ports)
    graph.run(flow)
    sink.close()
    return ({"output": sink.recording.path, "samples": sink.n_samples, "sample_rate": rate,
             "gain": chain.gain}, f"{sink.n_samples} samples in {sink.recording.path}")


def _to_radio(args: argparse.Namespace, scenario: Scenario) -> tuple[dict[str, Any], str]:
    sender = usrp.Sender(args, scenario, args.sync != "none")
    flags.warn_of_unused(args, ["--datatype", "--force"], "without --output")
    from .. import radio
    usrp.take_time_from_pps(args, sender.usrp)
    flow, slot_s = gr.top_block("pucch"), scenario.carrier.slot_duration_s
    if args.sync == "timed":  # If the start takes longer, the first frames are left out
        start_s = radio.next_frame_time(sender.usrp, usrp.LEAD_S)
        sender.add_to(flow, start_s, args.slots or 0, round(start_s / slot_s))
    else:
        sender.add_to(flow, None, args.slots or 0)

    def slots() -> int:
        return min(max(int(sender.elapsed_s() / slot_s), 0), args.slots or 1 << 62)

    ended = graph.run(flow, status=graph.StatusLine(
        lambda: f"sending: {slots()} slots, {sender.status()}"), radios=[sender.progress()])
    deadline = time.monotonic() + _LONGEST_DRAIN_S
    while ended and slots() < (args.slots or 0) and time.monotonic() < deadline:
        time.sleep(0.01)  # The last samples are still in the device
    return ({"slots": slots(), "sample_rate": sender.usrp.get_samp_rate(),
             **sender.totals()},
            f"{slots()} slots at {args.frequency / 1e6:g} MHz, {sender.status()}")


def run(args: argparse.Namespace) -> int:
    scenario = common.scenario_of(args).on_air(args.frequency)
    report, text = (_to_file if args.usrp is None else _to_radio)(args, scenario)
    if args.json:
        common.print_json(report)
    else:
        print(f"{text}: {common.describe(scenario)}")
    return common.DONE
