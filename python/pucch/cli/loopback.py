# SPDX-License-Identifier: GPL-3.0-or-later
"""Run the whole flowgraph through the channel model or one USRP, and count errors."""

from __future__ import annotations

import argparse
import math
from typing import Any

from gnuradio import blocks, gr

from .. import pucch_python as pucch
from ..chains import connect_ports, receiver_chain, transmitter
from ..scenario import Scenario
from . import common, flags, graph, usrp

_COUNTS = ("user", "sent", "received", "missed", "wrong", "empty", "false_alarms", "snr_db")
# After the last slot the receiver listens this long, so that sync can confirm that slot.
_LINGER_S = 0.15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser, optional=True)
    parser.add_argument("--slots", type=common.whole_number(1), default=1000, metavar="N",
                        help="how many to send (default: 1000)")
    parser.add_argument("--snr-db", type=common.real, metavar="X",
                        help="per element and antenna, instead of the scenario's")
    parser.add_argument("--usrp", metavar="ARGS",
                        help="send and receive on this full-duplex radio, such as type=virtual")
    parser.add_argument("--sync", choices=("none", "timed", "beacon", "dmrs"),
                        help="default: beacon with --usrp, else none")
    common.add_frequency(parser, "required with --usrp")
    common.add_seed(parser)
    usrp.add_latency(parser)
    usrp.add_amplitude(parser)
    common.add_receiver_options(parser)
    usrp.add_arguments(parser, ("tx", "rx"))


class _Loop(gr.top_block):  # type: ignore[misc]
    def __init__(self, args: argparse.Namespace, scenario: Scenario) -> None:
        super().__init__("pucch")
        self.args, self.scenario = args, scenario
        self.sync = args.sync or ("none" if args.usrp is None else "beacon")
        self.latency_s = usrp.latency_s(args, self.sync)
        self.has_beacon = self.sync == "beacon" or (self.sync == "timed" and self.latency_s is None)
        self.counter = pucch.error_counter()

    def add_receiver(self, senders: list[Any], sources: list[Any], **options: Any) -> None:
        scenario = self.scenario
        self.receiver = receiver_chain(
            scenario.carrier, scenario.users, scenario.sample_rate, len(sources), self.sync,
            latency_s=self.latency_s, **options, **scenario.receiver)
        self.receiver.set_users([], self.args.slots)
        for antenna, source in enumerate(sources):
            self.connect(source, (self.receiver, antenna))
        for sender in senders:
            self.msg_connect(sender, "sent", self.counter, "sent")
        self.msg_connect(self.receiver, "results", self.counter, "results")

    def sync_report(self) -> tuple[dict[str, Any], list[str]]:
        status = self.receiver.sync.status()
        if self.sync == "none":
            return {}, []
        return ({"sync": usrp.sync_report(status)},
                [f"{self.sync} sync: {usrp.sync_text(status, self.sync)}"])


# These act on the sum of all paths.
_FRONT_END_KEYS = ("antenna_gain_db", "image_db", "phase_noise_hz")


def _front_end(loop: _Loop, keys: dict[str, Any], antenna: int, source: Any) -> Any:
    """One antenna's. All get the same seed, and so the same phase noise."""
    if "antenna_gain_db" in keys:
        keys = {**keys, "antenna_gain_db": keys["antenna_gain_db"][antenna]}
    block = pucch.fading_channel(pucch.Channel(**keys), loop.scenario.sample_rate, loop.args.seed)
    loop.connect(source, block)
    return block


def _through_model(loop: _Loop) -> tuple[bool, dict[str, Any], list[str]]:
    args, scenario = loop.args, loop.scenario
    flags.warn_of_unused(args, [*usrp.FLAGS, "--amplitude"], "without --usrp")
    if not scenario.is_compensated:
        flags.warn_of_unused(args, ["--frequency"], "without --usrp or phase compensation")
    channel = scenario.channel
    if args.snr_db is not None:
        channel = channel.replace(snr_db=args.snr_db)
    # A user with a channel of its own gets a path of its own. The first has the noise, the
    # interference and the beacon.
    after_sum = {key: value for key, value in channel.impairments.items()
                 if key in _FRONT_END_KEYS and scenario.user_channels}
    paths = [(channel.replace(**dict.fromkeys(after_sum)),
              lambda user: user.name not in scenario.user_channels)] + [
        (own.replace(snr_db=None, **dict.fromkeys(own.impairments)),
         lambda user, name=name: user.name == name)
        for name, own in scenario.user_channels.items()]
    senders, sums = [], [blocks.add_cc() for _ in range(channel.n_rx)]
    for path, (model, takes) in enumerate(paths):
        users = [user if takes(user) else user.replace(activity=0) for user in scenario.users]
        senders.append(transmitter(scenario.carrier, users, scenario.sample_rate,
                                   loop.has_beacon and path == 0, amplitude=None))
        air = pucch.fading_channel(model, scenario.sample_rate, args.seed + path,
                                   scenario.carrier, scenario.users, n_ports=senders[-1].n_ports)
        loop.connect(pucch.uci_source(scenario.carrier, users, args.slots, args.seed), senders[-1])
        connect_ports(loop, senders[-1], air, senders[-1].n_ports)
        for antenna, total in enumerate(sums):
            loop.connect((air, antenna), (total, path))
    loop.add_receiver(senders, [_front_end(loop, after_sum, antenna, total) if after_sum else total
                                for antenna, total in enumerate(sums)])
    ended = graph.run(loop)
    report, lines = loop.sync_report()
    return ended, {"channel": channel.to_dict(), **report}, [common.describe_channel(channel),
                                                             *lines]


def _virtual_args(loop: _Loop) -> str:
    """A virtual USRP gets an air to itself, and the noise that --snr-db asks for."""
    from ..radio import device_keys
    args, scenario = loop.args, loop.scenario
    keys = device_keys(args.usrp)
    if keys.get("type") != "virtual":
        if args.snr_db is not None:
            raise ValueError("--snr-db cannot set the noise of a real radio")
        return str(args.usrp)
    keys.setdefault("air", "private")
    if args.snr_db is not None:
        timing = pucch.OfdmTiming(scenario.carrier, scenario.sample_rate)
        gain = args.amplitude / pucch.peak_amplitude(timing, scenario.users, loop.has_beacon)
        keys["noise_db"] = f"{20 * math.log10(gain) + args.tx_gain - args.snr_db:.3f}"
    return ",".join(f"{key}={value}" for key, value in keys.items())


def _through_radio(loop: _Loop) -> tuple[bool, dict[str, Any], list[str]]:
    from gnuradio import uhd  # Slow to load, and needed only here

    from .. import radio
    args, scenario = loop.args, loop.scenario
    if loop.sync == "none":
        raise ValueError("--sync none needs an aligned stream, which a radio does not give")
    args.usrp = _virtual_args(loop)
    sender = usrp.Sender(args, scenario, loop.has_beacon)
    if len(args.rx_channels) < sender.chain.n_ports and radio.is_b2xx(sender.usrp):
        raise ValueError("a B210 cannot send on two channels while it receives on one: give "
                         "--rx-channels 0,1, or use two radios")
    if len(args.rx_channels) > sender.chain.n_ports and radio.is_b2xx(sender.usrp):
        raise ValueError("a B210 cannot receive on two channels while it sends on one: give one of "
                         "--rx-channels, or use two radios")
    source = usrp.open_radio(args, "rx", scenario, issue_stream_cmd_on_start=False)
    rate, early_s = source.get_samp_rate(), 0.002
    duration_s = early_s + args.slots * scenario.carrier.slot_duration_s + _LINGER_S
    heads = [blocks.head(gr.sizeof_gr_complex, round(duration_s * rate)) for _ in args.rx_channels]
    for antenna, head in enumerate(heads):
        loop.connect((source, antenna), head)
    loop.add_receiver([sender.chain], heads, start_time_s=usrp.LEAD_S, device_rate=rate)
    sender.add_to(loop, None, args.slots)
    sender.tagger.hold()

    def start_both_ends() -> None:
        source.set_time_now(uhd.time_spec(0.0), 0)
        radio.start_receiving(source, usrp.LEAD_S - early_s)
        sender.tagger.set_start_time(usrp.LEAD_S)

    status = graph.StatusLine(
        lambda: f"{usrp.live_text(loop.receiver.sync.status(), loop.sync)}, {sender.status()}")
    ended = graph.run(loop, status=status, on_start=start_both_ends,
                      radios=[usrp.receiving(source)])
    report, [line] = loop.sync_report()
    return (ended, {**report, "radio": {"sample_rate": rate, **sender.totals()}},
            [f"USRP at {args.frequency / 1e6:g} MHz", f"{line}, {sender.status()}"])


def run(args: argparse.Namespace) -> int:
    loop = _Loop(args, common.scenario_of(args).on_air(args.frequency))
    ended, report, lines = (_through_model if args.usrp is None else _through_radio)(loop)
    if ended:
        loop.counter.give_up()

    slots = args.slots if ended else loop.receiver.detector.slots_processed()
    counts = loop.counter.counts(loop.scenario.users)
    if args.json:
        common.print_json({"slots": slots, **report,
                           "users": [{key: getattr(row, key) for key in _COUNTS}
                                     for row in counts]})
    else:
        print(f"{slots} slots: {common.describe(loop.scenario)}; " + "\n".join(lines))
        print(loop.counter.table(loop.scenario.users))
    if ended and (idle := [row.user for row in counts if not row.sent and not row.empty]):
        common.say(f"warning: no occasion of {', '.join(idle)} in {slots} slots: raise --slots")
    lost = [row.user for row in counts if row.sent and not row.received]
    if lost:
        common.say(f"nothing arrived from {', '.join(lost)}: raise the SNR or the gains, or look "
                   "for collisions with 'pucch plan'")
    return common.FAILED if lost else common.DONE
