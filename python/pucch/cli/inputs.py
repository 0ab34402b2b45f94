# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of `rx` and `analyze`, and from them an open file or radio."""

from __future__ import annotations

import argparse
import os
from typing import Any, NamedTuple

from .. import recordings, survey
from ..chains import same_rate
from ..recordings.output import check_output
from ..scenario import Scenario
from . import common, flags, usrp


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", nargs="?",
                        help="a YAML file (default: the one in the SigMF metadata)")
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--input", metavar="FILE",
                       help="SigMF, .npy, .mat, .wav, File Meta or raw samples, also compressed; "
                       "- is standard input")
    where.add_argument("--usrp", metavar="ARGS", help="UHD's device arguments, such as type=b200")
    parser.add_argument("--sync", choices=("none", "timed", "beacon", "dmrs"),
                        help="default: beacon with --usrp; for a file, what --record kept, else "
                        "none if the file starts on a slot boundary, else a search")
    parser.add_argument("--first-slot", type=common.whole_number(0), metavar="N",
                        help="the number of a file's first slot (default: what --record kept, or "
                        "what fits)")
    usrp.add_latency(parser)
    parser.add_argument("--slots", type=common.whole_number(1), metavar="N",
                        help="stop after listening for this many slots")
    parser.add_argument("--record", metavar="FILE",
                        help="keep the samples; SigMF also gets the detections")
    common.add_force(parser)
    common.add_frequency(parser, "default: the scenario's center_frequency_hz, else the "
                         "recording's")
    raw = parser.add_argument_group("what a file may not say of itself")
    raw.add_argument("--datatype", type=common.datatype, metavar="TYPE",
                     help="such as cf32, ci16, sc16 or cu8 (default: by the file's name, else "
                     "cf32). With --usrp: of --record")
    raw.add_argument("--sample-rate", type=common.positive, metavar="HZ",
                     help="default: the scenario's")
    raw.add_argument("--antennas", type=common.whole_number(1, 8), metavar="N",
                     help="channels, interleaved (default: 1)")
    raw.add_argument("--swap-iq", action="store_true",
                     help="I and Q are swapped, so that the spectrum is mirrored")
    raw.add_argument("--carrier-offset", type=common.real, metavar="HZ",
                     help="how far the carrier's centre lies above the middle of the samples")
    common.add_receiver_options(parser)
    usrp.add_arguments(parser, ("rx",))


class Opened(NamedTuple):
    """Has either a file or a radio."""

    assumed: survey.Assumptions
    n_rx: int
    file: survey.Input | None
    radio: Any
    #: After which --slots stops.
    n_samples: int | None


def describe_file(args: argparse.Namespace) -> recordings.Recording:
    recording = recordings.describe(args.input, args.datatype, args.antennas, args.sample_rate)
    if args.record and os.path.realpath(recordings.paths_of(args.record)[0]) == \
            os.path.realpath(recording.path):
        raise ValueError(f"{args.record} is the input: record to another file")
    for note in recording.notes:
        common.say(note)
    return recording


def _scenario(args: argparse.Namespace, recording: recordings.Recording | None) -> Scenario:
    if args.scenario is not None:
        return common.scenario_of(args)
    if recording is None or recording.scenario is None:
        raise ValueError("give a SCENARIO: the input has none of its own")
    try:
        return common.with_options(Scenario.from_dict(recording.scenario), args)
    except ValueError as error:
        raise ValueError(f"{args.input}: its scenario: {error}") from None


def _assumptions(args: argparse.Namespace, scenario: Scenario, rate: float,
                 sync: str) -> survey.Assumptions:
    offset_hz = args.carrier_offset or 0.0
    if abs(offset_hz) > rate / 2:
        raise ValueError(f"--carrier-offset {offset_hz:g} lies outside samples at "
                         f"{rate / 1e6:g} MS/s")
    latency_s = usrp.latency_s(args, sync)
    return survey.Assumptions(
        scenario, rate, sync, latency_s=latency_s if sync == "timed" else 0.0,
        swap_iq=args.swap_iq, carrier_offset_hz=offset_hz,
        stated=args.given | (scenario.stated if args.scenario is not None else set()))


def _n_samples(args: argparse.Namespace, assumed: survey.Assumptions) -> int | None:
    slots = args.slots
    return round(slots * assumed.carrier.slot_duration_s * assumed.input_rate) if slots else None


def open_file(args: argparse.Namespace, recording: recordings.Recording) -> Opened:
    scenario = _scenario(args, recording)
    rate = recording.sample_rate or scenario.sample_rate
    sync = args.sync or ("timed" if args.latency_us is not None else recording.sync or "none")
    assumed = _assumptions(args, scenario, rate, sync)
    if args.record:
        check_output(args.record, rate, args.force)
    file = survey.Input(recording, rate)
    file.limit = _n_samples(args, assumed)

    first_slot = recording.first_slot if args.first_slot is None else args.first_slot
    follows_device_time = sync == "timed" and args.first_slot is None and not first_slot
    known = {"input_rate": recording.sample_rate and not args.sample_rate,
             "compensation": recording.is_ours,
             "frame": first_slot >= scenario.carrier.slots_per_frame}
    untuned = assumed.replace(first_slot=first_slot,
                              start_time_s=0.0 if follows_device_time else file.start_time_s,
                              stated=assumed.stated | {key for key in known if known[key]})
    assumed, remarks = survey.tune(untuned, recording, args.frequency)
    assumed.require_carrier_fits()
    if recording.sample_rate and not args.sample_rate and \
            not same_rate(rate, scenario.sample_rate):
        common.say(f"using the recording's sample rate of {rate / 1e6:.6g} MS/s, not the "
                   f"scenario's {scenario.sample_rate / 1e6:g}")
    for remark in remarks:
        common.say(remark)

    flags.warn_of_unused(args, usrp.FLAGS, "without --usrp", {
        "--lo-offset": "for a carrier off the middle of a file, give --frequency or "
                       "--carrier-offset"})
    if sync == "beacon":
        flags.warn_of_unused(args, ["--first-slot"], "with a beacon, which numbers the slots")
    if not (args.record or assumed.carrier_offset_hz or recording.frequency_hz) and (
            assumed.carrier.standard == "lte"
            or assumed.carrier.center_frequency_hz != args.frequency):
        flags.warn_of_unused(args, ["--frequency"], "here: it is not used for phase "
                             "compensation, and the file states no tuning to compare it with")
    return Opened(assumed, recording.n_channels, file, None, file.limit)


def warn_of_file_flags(args: argparse.Namespace) -> None:
    flags.warn_of_unused(args, ["--sample-rate", "--antennas", "--first-slot"], "with --usrp")
    if not args.record:
        flags.warn_of_unused(args, ["--datatype"], "with --usrp and no --record")


def open_radio(args: argparse.Namespace) -> Opened:
    sync = args.sync or "beacon"
    if sync == "none":
        raise ValueError("--sync none needs an aligned stream, which a radio does not give")
    scenario = _scenario(args, None)
    args.frequency = args.frequency or scenario.frequency_hz or None
    radio = usrp.open_radio(args, "rx", scenario)
    assumed = _assumptions(args, scenario.on_air(args.frequency), radio.get_samp_rate(), sync)
    assumed = assumed.replace(center_hz=args.frequency, stated=assumed.stated | {"input_rate"})
    usrp.take_time_from_pps(args, radio)
    warn_of_file_flags(args)
    return Opened(assumed, len(args.rx_channels), None, radio, _n_samples(args, assumed))
