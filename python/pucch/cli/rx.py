# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode the scenario's users from a file or a USRP."""

from __future__ import annotations

import argparse
import os
import sys
from typing import Any

from gnuradio import blocks, gr

from .. import recordings
from ..chains import receiver_chain
from ..pucch_python import OfdmTiming
from ..scenario import Scenario
from . import common, graph, usrp
from .results import ResultPrinter

_ADVICE = {
    "none": "the sample rate, --datatype and --antennas, that the file starts on a slot boundary "
            "(or else --sync), --first-slot, and the scenario's cell_id and resources",
    "timed": "that both ends share their time, --latency-us, and the scenario",
    "beacon": "that the transmitter sends a beacon and has the same scenario, the frequency, the "
              "sample rate and the gains",
    "dmrs": "the scenario, the sample rate, and that the frequency is within a quarter of a "
            "subcarrier",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", nargs="?",
                        help="a YAML file (default: the one in the SigMF metadata)")
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--input", metavar="FILE", help="SigMF, or raw samples")
    where.add_argument("--usrp", metavar="ARGS", help="UHD's device arguments, such as type=b200")
    parser.add_argument("--sync", choices=list(_ADVICE),
                        help="default: beacon with --usrp; none for a file, which then has to "
                        "start on a slot boundary, unless --record made it")
    parser.add_argument("--first-slot", type=common.whole_number(0), metavar="N",
                        help="for --sync none: the number of the first slot (default: 0, or what "
                        "--record kept)")
    usrp.add_latency(parser)
    parser.add_argument("--slots", type=common.whole_number(1), metavar="N",
                        help="stop after listening for this many slots")
    parser.add_argument("--record", metavar="FILE",
                        help="keep the samples; SigMF also gets the detections")
    common.add_force(parser)
    raw = parser.add_argument_group("raw input")
    raw.add_argument("--datatype", choices=list(recordings.DATATYPES),
                     help="default: ci16 for NAME.ci16, else cf32. With --usrp: of --record")
    raw.add_argument("--sample-rate", type=common.real, metavar="HZ",
                     help="default: the scenario's")
    raw.add_argument("--antennas", type=common.whole_number(1, 8), metavar="N",
                     help="channels, interleaved (default: 1)")
    common.add_receiver_options(parser)
    usrp.add_arguments(parser, ("rx",))


def _scenario(args: argparse.Namespace, recording: recordings.Recording | None) -> Scenario:
    if args.scenario is not None:
        return common.scenario_of(args)
    if recording is None or recording.scenario is None:
        raise ValueError("give a SCENARIO: the input has none of its own")
    try:
        return common.with_options(Scenario.from_dict(recording.scenario), args)
    except ValueError as error:
        raise ValueError(f"{args.input}: its scenario: {error}") from None


def _working_rate(scenario: Scenario, input_rate: float) -> float:
    """The input's own if it gives whole prefixes, so that nothing needs resampling."""
    try:
        return float(OfdmTiming(scenario.carrier, input_rate).sample_rate)
    except ValueError:
        return scenario.sample_rate


class _Listener(gr.top_block):  # type: ignore[misc]
    chain: receiver_chain

    def __init__(self, args: argparse.Namespace) -> None:
        super().__init__("pucch")
        self.args = args
        self.sync = args.sync or "beacon"
        self.first_slot = args.first_slot or 0
        self.file: Any = None
        self.recorder: recordings.RecordingSink | None = None
        source, n_rx = self._open_file() if args.usrp is None else self._open_radio()

        self.outputs: list[Any] = [(source, antenna) for antenna in range(n_rx)]
        if args.slots:
            count = round(args.slots * self.scenario.carrier.slot_duration_s * self.rate)
            heads = [blocks.head(gr.sizeof_gr_complex, count) for _ in self.outputs]
            for output, head in zip(self.outputs, heads):
                self.connect(output, head)
            self.outputs = heads
        if args.record:
            self._add_recorder()
        for antenna, output in enumerate(self.outputs):
            self.connect(output, (self.chain, antenna))
        self.printer = ResultPrinter(self.scenario, args.json, self.chain, self.rate, self.recorder)
        self.chain.set_listener(self.printer)

    def _make_chain(self, n_rx: int) -> None:
        scenario, args = self.scenario, self.args
        self.timing = OfdmTiming(scenario.carrier, _working_rate(scenario, self.rate))
        self.chain = receiver_chain(
            scenario.carrier, scenario.users, self.timing.sample_rate, n_rx, self.sync,
            self.first_slot, latency_s=usrp.latency_s(args, self.sync), device_rate=self.rate,
            **scenario.receiver)

    def _open_file(self) -> tuple[Any, int]:
        args = self.args
        recording = recordings.describe(args.input, args.datatype, args.antennas, args.sample_rate)
        if args.record and os.path.realpath(recordings.paths_of(args.record)[0]) == \
                os.path.realpath(recording.path):
            raise ValueError(f"{args.record} is the input: record to another file")
        self.scenario = _scenario(args, recording)
        self.sync = args.sync or recording.sync or "none"
        if args.first_slot is None:
            self.first_slot = recording.first_slot
        self.rate = recording.sample_rate or self.scenario.sample_rate
        self._make_chain(recording.n_channels)
        self.file = recordings.RecordingSource(recording, self.rate)
        if recording.sample_rate and self.rate != self.scenario.sample_rate:
            common.say(f"using the recording's sample rate of {self.rate / 1e6:.6g} MS/s, not "
                       f"the scenario's {self.scenario.sample_rate / 1e6:g}")
        return self.file, recording.n_channels

    def _open_radio(self) -> tuple[Any, int]:
        if self.sync == "none":
            raise ValueError("--sync none needs an aligned stream, which a radio does not give")
        self.scenario = _scenario(self.args, None)
        source = usrp.open_radio(self.args, "rx", self.scenario)
        self.rate = source.get_samp_rate()
        self._make_chain(len(self.args.rx_channels))
        usrp.take_time_from_pps(self.args, source)
        return source, len(self.args.rx_channels)

    def _add_recorder(self) -> None:
        args = self.args
        self.recorder = recordings.RecordingSink(
            args.record, self.scenario, self.rate, len(self.outputs),
            None if self.file else args.datatype, args.frequency, args.force, self.sync,
            self.first_slot)
        for antenna, output in enumerate(self.outputs):
            self.connect(output, (self.recorder, antenna))

    def errors(self) -> list[OSError]:
        return [part.error for part in (self.printer, self.file, self.recorder)
                if part is not None and part.error]

    def warnings(self) -> list[str]:
        found = []
        if self.file and self.file.stray_bytes:
            found.append(f"the last sample is cut short: {self.file.stray_bytes} bytes ignored")
        if self.file and self.sync == "none" and not self.args.slots:
            first, slots = self.first_slot, self.chain.sync.status().slots
            used = self.timing.start(first + slots) - self.timing.start(first)
            left = self.file.n_samples - round(used * self.rate / self.timing.sample_rate)
            if left > 1:
                found.append(f"the last slot is cut short: {left} samples ignored")
        if self.recorder and self.recorder.n_clipped:
            found.append(f"{self.recorder.n_clipped} values were clipped in {self.args.record}")
        return found


def run(args: argparse.Namespace) -> int:
    flow = _Listener(args)
    printer = flow.printer
    status = graph.StatusLine(
        lambda: f"{usrp.live_text(flow.chain.sync.status(), flow.sync)}, "
        f"{printer.n_detected} detected", in_place=not sys.stdout.isatty())
    ended = graph.run(flow, lambda: not flow.errors(), None if flow.file else status)
    if flow.recorder:
        flow.recorder.close()
    for error in flow.errors():
        raise error
    for warning in flow.warnings() if ended else []:
        common.say(f"warning: {warning}")

    sync = flow.chain.sync.status()
    if flow.sync != "none":
        common.say(f"{flow.sync} sync: {usrp.sync_text(sync, flow.sync)}; "
                   f"{printer.n_detected} detected")
    if printer.has_heard_users():
        if 2 * printer.n_detected < printer.n_expected:
            common.say(f"warning: only {printer.n_detected} of {printer.n_results} occasions "
                       f"were detected; if more were sent, check {_ADVICE[flow.sync]}")
        return common.DONE
    found = f"nothing detected in {sync.slots} slots" if sync.locks else "no lock"
    if printer.n_detected:
        found += f" but the {printer.n_detected} false alarms that noise gives"
    common.say(f"{found}: check {_ADVICE[flow.sync]}")
    return common.FAILED
