# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode the scenario's users from a file or a USRP."""

from __future__ import annotations

import argparse
from typing import Any

from ..pucch_python import Result
from . import common, flags, inputs
from .listener import Listener
from .results import RowPrinter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser)
    parser.add_argument("--all", action="store_true",
                        help="print a row for each occasion, not only for detections")


def run(args: argparse.Namespace) -> int:
    opened = (inputs.open_radio(args) if args.usrp is not None
              else inputs.open_file(args, inputs.describe_file(args)))
    flags.warn_of_unused_force(args, "--record")
    if args.json:
        flags.warn_of_unused(args, ["--all"], "with --json, which has a line for each occasion")
    rows = RowPrinter(opened.assumed.scenario)

    def show(line: dict[str, Any], result: Result) -> None:
        if args.json:
            common.print_json(line)
        elif result.detected or args.all:
            rows.print(line, result, result.detected and not listener.tally.is_clear(result))

    listener = Listener(args, opened, show)
    listener.listen()
    if not args.json and listener.tally.has_heard_users():
        assumed = listener.assumed
        print(f"\n{listener.chain.sync.status().slots} slots: "
              f"{common.describe(assumed.scenario, assumed.input_rate)}")
        print(listener.tally.summary(), flush=True)
    return listener.conclude()
