# SPDX-License-Identifier: GPL-3.0-or-later
"""What the subcommands share."""

from __future__ import annotations

import argparse
import json
from typing import Any, Callable

from ..pucch_python import Channel, collisions, departures, to_real
from ..recordings import datatype_name
from ..scenario import DEFAULT_SCENARIO, Scenario, load_scenario
from .flags import warn_of_unused_list_size
from .remarks import say

DONE, FAILED, BAD_INPUT = 0, 1, 2


def print_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False))


def whole_number(low: int, high: int = 10**12) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"{text} is not a whole number from {low} to {high}")
        return int(text)
    return convert


def real(text: str) -> float:
    try:
        return float(to_real("value", text))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text} is not a finite number") from None


def positive(text: str) -> float:
    if real(text) <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not above 0")
    return real(text)


def frequency(text: str) -> float:
    if 0 < real(text) < 1e5:
        raise argparse.ArgumentTypeError(f"{text} is in hertz: write 2.45 GHz as 2.45e9")
    if not 0 <= real(text) <= 1e11:
        raise argparse.ArgumentTypeError(f"{text} is not from 0 to 100 GHz")
    return real(text)


def datatype(text: str) -> str:
    try:
        return datatype_name(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_frequency(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument("--frequency", "--freq", type=frequency, metavar="HZ",
                        help="the carrier's centre on the air, which NR's phase compensation "
                        f"follows; {default}")


def add_scenario(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    if optional:
        parser.add_argument("scenario", metavar="SCENARIO", nargs="?", default=DEFAULT_SCENARIO,
                            help="a YAML file (default: five NR users)")
    else:
        parser.add_argument("scenario", metavar="SCENARIO", help="a YAML file")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=whole_number(0, 2**63), default=0, metavar="N",
                        help="of the random bits, fading and noise (default: 0)")


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace files that exist")


def add_receiver_options(parser: argparse.ArgumentParser, genie: bool = False) -> None:
    group = parser.add_argument_group("receiver (these override the scenario's)")
    group.add_argument("--receiver", dest="algorithm",
                       choices=["default", "likelihood", "conventional"] + ["genie"] * genie,
                       help="the default is likelihood")
    group.add_argument("--false-alarm", type=real, metavar="P",
                       help="the chance that an empty resource is detected (default: 0.01)")
    group.add_argument("--list-size", type=whole_number(1, 64), metavar="N",
                       help="of the polar decoder (default: 8)")


def scenario_of(args: argparse.Namespace) -> Scenario:
    return with_options(load_scenario(args.scenario), args)


def warn_of_collisions(scenario: Scenario) -> None:
    """For the commands that make no blocks. Those warn by themselves."""
    for find in (departures, collisions):
        for warning in find(scenario.carrier, scenario.users):
            say(f"warning: {warning}")


def receiver_options(args: argparse.Namespace) -> dict[str, Any]:
    return {key: getattr(args, key) for key in ("false_alarm", "list_size", "algorithm")
            if getattr(args, key, None) is not None}


def with_options(scenario: Scenario, args: argparse.Namespace) -> Scenario:
    if scenario.carrier.standard == "lte" or not scenario.has_phones:
        warn_of_unused_list_size(args, (user.size.total for user in scenario.listed_users))
    return scenario.replace(receiver={**scenario.receiver, **receiver_options(args)})


def describe(scenario: Scenario, sample_rate: float | None = None) -> str:
    carrier = scenario.carrier
    return (f"{carrier.standard.upper()}, {carrier.scs_khz} kHz, {carrier.n_prb} PRB, "
            f"{(sample_rate or scenario.sample_rate) / 1e6:g} MS/s"
            + f", phase-compensated for {carrier.center_frequency_hz / 1e6:.10g} MHz"
            * scenario.is_compensated)


def describe_channel(channel: Channel, with_noise: bool = True) -> str:
    fading = "" if channel.profile == "AWGN" else f" at {channel.doppler_hz:g} Hz"
    parts = [channel.profile + fading]
    if with_noise:
        parts.append("no noise" if channel.snr_db is None else f"SNR {channel.snr_db:g} dB")
    parts.append(f"{channel.n_rx} Rx")
    for key, value in channel.impairments.items():
        numbers = value if isinstance(value, list) else [value]
        parts.append(f"{key} " + "/".join(f"{number:.10g}" for number in numbers))
    return ", ".join(parts)
