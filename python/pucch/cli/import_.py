# SPDX-License-Identifier: GPL-3.0-or-later
"""Make a scenario from a cell's RRC messages, in a log, a dump or a capture."""

from __future__ import annotations

import argparse
import os
import re
import sys
import tempfile

from .. import files
from ..rrc import encoded, import_rrc
from . import common, flags
from .remarks import say


def _rnti(text: str) -> int:
    if re.fullmatch("0[xX][0-9a-fA-F]{1,4}", text):
        return int(text, 16)
    return common.whole_number(0, 65535)(text)


def _message_type(text: str) -> str:
    return next((name for name in encoded.TYPES if name.lower() == text.lower()), text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+",
                        help="in any form that the manual lists; later ones amend earlier ones")
    parser.add_argument("--output", metavar="SCENARIO", help="the YAML file (default: print it)")
    parser.add_argument("--standard", type=str.lower, choices=["nr", "lte"],
                        help="which to import if there are both (default: nr)")
    parser.add_argument("--name", action="append", metavar="NAME",
                        help="of the user; repeat it for several (default: ue1, ue2, ...)")
    common.add_force(parser)
    group = parser.add_argument_group("what the input may lack (these override it)")
    group.add_argument("--cell-id", type=common.whole_number(0, 1007), metavar="N",
                       help="the physical cell identity; of several cells, it picks one")
    group.add_argument("--rnti", type=_rnti, action="append", metavar="N",
                       help="the C-RNTI, such as 0x4601; repeat it for several phones")
    group.add_argument("--n-prb", type=common.whole_number(1, 275), metavar="N",
                       help="the uplink carrier's width")
    group.add_argument("--scs-khz", type=int, choices=[15, 30, 60, 120],
                       help="NR's subcarrier spacing")
    group.add_argument("--subframe-assignment", type=common.whole_number(0, 6), metavar="N",
                       help="LTE's uplink-downlink configuration, for TDD")
    group.add_argument("--special-subframe", type=common.whole_number(0, 9), metavar="N",
                       help="LTE's special subframe configuration, for TDD")
    group.add_argument("--message", type=_message_type, choices=list(encoded.TYPES),
                       metavar="TYPE", help="of bare hex or binary messages: "
                       f"{', '.join(encoded.TYPES)} (default: try each)")


def _write(path: str, text: str, force: bool) -> None:
    """The file appears whole or not at all. A device or a pipe is written as it is."""
    if os.path.exists(path) and not os.path.isfile(path):
        files.write_text(path, text, force)
        return
    target = os.path.realpath(path)
    try:
        with tempfile.TemporaryDirectory(dir=os.path.dirname(target), prefix=".pucch") as folder:
            files.write_text(draft := os.path.join(folder, "scenario"), text, force)
            files.check_free(path, force)
            os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def run(args: argparse.Namespace) -> int:
    flags.warn_of_unused_force(args, "--output")
    if args.output is not None:
        if os.path.isfile(args.output) and any(os.path.samefile(args.output, path)
                                               for path in args.files):
            raise ValueError(f"{args.output} is an input: give --output another name")
        files.check_free(args.output, args.force)
    imported = import_rrc(args.files, **{key: getattr(args, key) for key in (
        "standard", "cell_id", "rnti", "n_prb", "name", "scs_khz", "subframe_assignment",
        "special_subframe", "message")})
    for warning in imported.warnings:
        say(f"warning: {warning}")
    if args.output is not None:
        _write(args.output, imported.text, args.force)
        carrier, count = imported.keys["carrier"], len(imported.keys["users"])
        say(f"wrote {args.output}: {carrier['standard'].upper()} cell {carrier['cell_id']}, "
            f"{carrier['n_prb']} PRB, {count} user{'s' * (count > 1)}")
    if args.json:
        common.print_json({"output": args.output, "scenario": imported.keys,
                           "warnings": imported.warnings})
    elif args.output is None:
        sys.stdout.write(imported.text)
    return common.DONE
