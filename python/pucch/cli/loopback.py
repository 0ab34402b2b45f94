# SPDX-License-Identifier: GPL-3.0-or-later
"""Run the whole flowgraph through the channel model, and count errors."""

from __future__ import annotations

import argparse

from ..flowgraphs import Flowgraph
from ..pucch_python import Channel, fading_channel
from . import common

_COUNTS = ("user", "sent", "received", "missed", "wrong", "empty", "false_alarms", "snr_db")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser, optional=True)
    parser.add_argument("--slots", type=common.whole_number(1), default=1000, metavar="N",
                        help="how many to send (default: 1000)")
    parser.add_argument("--snr-db", type=float, metavar="X",
                        help="per element and antenna, instead of the scenario's")
    common.add_seed(parser)
    common.add_receiver_options(parser)


def _describe(channel: Channel) -> str:
    fading = "" if channel.profile == "AWGN" else f" at {channel.doppler_hz:g} Hz"
    noise = "no noise" if channel.snr_db is None else f"SNR {channel.snr_db:g} dB"
    return f"{channel.profile}{fading}, {noise}, {channel.n_rx} Rx"


def run(args: argparse.Namespace) -> int:
    scenario = common.scenario_of(args)
    channel = scenario.channel
    if args.snr_db is not None:
        channel = channel.replace(snr_db=args.snr_db)
    graph = Flowgraph(scenario)
    air = fading_channel(channel, scenario.sample_rate, args.seed)
    graph.connect(graph.add_transmitter(args.slots, args.seed), air)
    graph.add_receiver(air, channel.n_rx)
    graph.add_counter()
    graph.run_to_end()

    slots, counts = graph.detector.slots_processed(), graph.counter.counts()
    if args.json:
        common.print_json({"slots": slots, "channel": channel.to_dict(),
                           "users": [{key: getattr(row, key) for key in _COUNTS}
                                     for row in counts]})
    else:
        print(f"{slots} slots: {common.describe(scenario)}; {_describe(channel)}")
        print(graph.counter.table())
    lost = [row.user for row in counts if row.sent and not row.received]
    if lost:
        common.say(f"nothing arrived from {', '.join(lost)}: raise the SNR, or look for "
                   "collisions with 'pucch plan'")
    return common.FAILED if lost else common.DONE
