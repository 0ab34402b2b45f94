# SPDX-License-Identifier: GPL-3.0-or-later
"""The options and flowgraph parts of the commands that use a radio."""

from __future__ import annotations

import argparse
from typing import Any, Callable

from ..chains import DEFAULT_AMPLITUDE, carrier_width_hz, same_rate, transmitter
from ..pucch_python import SyncStatus, n_ports, uci_source
from ..radio_blocks import connect_sink, resampling_remark
from ..scenario import Scenario
from . import common
from .graph import Progress

#: From reading the device's time to the first sample: enough for a flowgraph to start.
LEAD_S = 0.3
#: Those of add_arguments().
FLAGS = (*(f"--{way}{name}" for way in ("", "tx-", "rx-")
           for name in ("gain", "antenna", "channels")),
         "--clock-source", "--time-source", "--lo-offset", "--continuous")


def _channels(text: str) -> tuple[int, ...]:
    channels = tuple(common.whole_number(0, 63)(part.strip()) for part in text.split(","))
    if len(set(channels)) < len(channels):
        raise argparse.ArgumentTypeError(f"{text} names a channel twice")
    return channels


def add_arguments(parser: argparse.ArgumentParser, ways: tuple[str, ...]) -> None:
    """`ways` has "tx", "rx" or both. With both, each has its own gain, antenna and channels."""
    group = parser.add_argument_group("radio (with --usrp)")
    for way in ways:
        prefix = f"--{way}-" if len(ways) > 1 else "--"
        group.add_argument(f"{prefix}gain", dest=f"{way}_gain", type=common.real, default=0.0,
                           metavar="DB", help="default: 0")
        group.add_argument(f"{prefix}antenna", dest=f"{way}_antenna", metavar="NAME",
                           help="such as TX/RX or RX2")
        group.add_argument(f"{prefix}channels", dest=f"{way}_channels", type=_channels,
                           default=None if way == "tx" else (0,), metavar="LIST",
                           help="one for each antenna port (default: 0, or 0,1)" if way == "tx" else
                           "one for each antenna, such as 0,1 (default: 0)")
    for name in ("clock", "time"):
        group.add_argument(f"--{name}-source", metavar="NAME",
                           help="internal (the default), external or gpsdo")
    group.add_argument("--lo-offset", type=common.real, metavar="HZ",
                       help="default: just outside the carrier, so that LO leakage is too, if "
                       "the radio's passband allows it")
    if "tx" in ways:
        group.add_argument("--continuous", action="store_true",
                           help="send one stream, even through silent subframes")


def add_amplitude(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--amplitude", type=common.real, default=DEFAULT_AMPLITUDE, metavar="A",
                        help=f"the bound on the samples (default: {DEFAULT_AMPLITUDE})")


def add_latency(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--latency-us", type=common.real, metavar="X",
                        help="for --sync timed: how much later the slots arrive, negative if "
                        "earlier (default: measure it from the signal)")


def latency_s(args: argparse.Namespace, sync: str) -> float | None:
    if args.latency_us is not None and sync != "timed":
        raise ValueError("--latency-us goes with --sync timed")
    return None if args.latency_us is None else 1e-6 * args.latency_us


def open_radio(args: argparse.Namespace, way: str, scenario: Scenario, **keywords: Any) -> Any:
    if way == "tx":
        needed = n_ports(scenario.carrier, scenario.users)
        args.tx_channels = args.tx_channels or tuple(range(needed))
        if len(args.tx_channels) != needed:
            raise ValueError("these users are sent on one channel" if needed == 1 else
                             "users with two antenna ports are sent on two channels")
    width_hz = carrier_width_hz(scenario.carrier)
    usrp = open_radio_at(args, way, scenario.sample_rate, width_hz, **keywords)
    if not same_rate(usrp.get_samp_rate(), scenario.sample_rate):
        common.say(resampling_remark(way, usrp.get_samp_rate(), scenario.sample_rate))
    return usrp


def open_radio_at(args: argparse.Namespace, way: str, rate: float, width_hz: float,
                  **keywords: Any) -> Any:
    if args.frequency is None:
        raise ValueError("--usrp needs --frequency: there is no default to tune to")
    from gnuradio import uhd  # Slow to load, and needed only here

    from .. import radio
    channels = getattr(args, f"{way}_channels")
    settings = radio.RadioSettings(
        args.usrp, args.frequency, getattr(args, f"{way}_gain"), getattr(args, f"{way}_antenna"),
        channels, args.clock_source, args.time_source, args.lo_offset, width_hz, way == "tx")
    return radio.open_usrp(uhd.usrp_sink if way == "tx" else uhd.usrp_source, settings, rate,
                           common.say, **keywords)


def receiving(source: Any, is_held_up: Callable[[], bool] = lambda: False) -> Progress:
    return Progress(lambda: source.nitems_written(0), "the USRP has sent no samples", is_held_up)


def take_time_from_pps(args: argparse.Namespace, usrp: Any) -> None:
    if args.time_source not in (None, "internal"):
        from .. import radio
        radio.set_time_at_pps(usrp)


class Sender:
    """The scenario's test traffic, into a USRP."""

    def __init__(self, args: argparse.Namespace, scenario: Scenario, beacon: bool) -> None:
        self.usrp = open_radio(args, "tx", scenario)
        from .. import radio
        self._args, self._scenario = args, scenario
        self.chain = transmitter(scenario.carrier, scenario.users, scenario.sample_rate, beacon,
                                 args.amplitude, self.usrp.get_samp_rate())
        self.events = radio.TxEvents()

    def add_to(self, graph: Any, start_time_s: float | None, n_slots: int,
               first_slot: int = 0) -> None:
        """Without a start time, it is chosen once the flowgraph runs."""
        scenario = self._scenario
        self.source = uci_source(scenario.carrier, scenario.users, n_slots, self._args.seed,
                                 first_slot)
        graph.connect(self.source, self.chain)
        self.tagger = connect_sink(graph, [(self.chain, port) for port in
                                           range(self.chain.n_ports)],
                                   self.usrp, start_time_s, not self._args.continuous)
        graph.msg_connect(self.usrp, "async_msgs", self.events, "in")

    def progress(self) -> Progress:
        return Progress(lambda: self.tagger.nitems_read(0), "the USRP has taken no samples")

    def elapsed_s(self) -> float:
        start_s = self.tagger.start_time()
        return 0.0 if start_s is None else self.usrp.get_time_now().get_real_secs() - start_s

    def totals(self) -> dict[str, int]:
        return {**self.events.totals(), "frames_dropped": self.tagger.frames_dropped()}

    def status(self) -> str:
        return ("underflows {underflows}, late bursts {late_bursts}, frames dropped "
                "{frames_dropped}").format(**self.totals())


def sync_report(status: SyncStatus) -> dict[str, Any]:
    return {"locks": status.locks, "timing_offset_s": status.timing_offset_s,
            "cfo_hz": status.cfo_hz, "clock_ppm": status.clock_ppm, "overflows": status.gaps,
            "slots_dropped": status.slots_dropped}


def sync_text(status: SyncStatus, mode: str) -> str:
    """The offsets are those of the last lock."""
    offsets = {"none": "", "timed": f", latency {status.timing_offset_s * 1e6:.2f} us"}.get(
        mode, f", offset {status.cfo_hz:+.0f} Hz, clock {status.clock_ppm:+.1f} ppm")
    return (f"{status.slots} slots{offsets if status.locks else ''}, overflows {status.gaps}"
            + f", slots dropped {status.slots_dropped}" * bool(status.slots_dropped))


def live_text(status: SyncStatus, mode: str) -> str:
    return f"{'locked' if status.locked else 'searching'}: {sync_text(status, mode)}"
