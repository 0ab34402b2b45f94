# SPDX-License-Identifier: GPL-3.0-or-later
"""The pucch command. Each subcommand is a module with add_arguments() and run()."""

from __future__ import annotations

import argparse
import io
import os
import sys
from typing import Sequence

from .. import __version__, doctor
from . import analyze, conformance, flags, import_, loopback, plan, rx, sim, study, tx
from .common import BAD_INPUT, FAILED, say
from .graph import RadioError
from .parser import Parser

COMMANDS = {"loopback": loopback, "tx": tx, "rx": rx, "analyze": analyze, "plan": plan,
            "import": import_, "sim": sim, "conformance": conformance, "study": study,
            "doctor": doctor}


def command_parser(parser: argparse.ArgumentParser, name: str) -> argparse.ArgumentParser:
    COMMANDS[name].add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    return parser


def make_parser() -> argparse.ArgumentParser:
    parser = Parser(prog="pucch", description="Send and receive the PUCCH of 5G NR and LTE.",
                    epilog="Exit status: 0 done, 1 a check or the link failed, 2 bad input.")
    parser.add_argument("--version", action="version", version=f"pucch {__version__}")
    parser.commands = list(COMMANDS)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in COMMANDS.items():
        command_parser(commands.add_parser(name, help=module.__doc__, description=module.__doc__,
                                           allow_abbrev=False), name)
    return parser


def _run(args: argparse.Namespace) -> int:
    try:
        return int(COMMANDS[args.command].run(args))
    except RuntimeError as error:  # Any of UHD's, as when a cable is pulled
        if getattr(args, "usrp", None) is None or isinstance(error, RadioError):
            raise
        raise RadioError(f"USRP '{args.usrp}': {' '.join(str(error).split())}") from None


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name need not be in the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        words = list(sys.argv[1:] if argv is None else argv)
        args = make_parser().parse_args(words)
        args.given = flags.given_in(words)
        status = _run(args)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # As after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        say("interrupted")
        return FAILED
    except RadioError as error:
        say(str(error))
        return FAILED
    except OSError as error:
        say(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return BAD_INPUT
    except ValueError as error:
        say(str(error))
        return BAD_INPUT
