# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the man page from the command's own help. Usage: manpage.py VERSION OUTPUT"""

from __future__ import annotations

import argparse
import pathlib
import sys
from typing import Iterator

from gnuradio.pucch import cli


def _escaped(text: str | None) -> str:
    return "\\&" + " ".join((text or "").split()).replace("\\", "\\e").replace("-", "\\-")


def _command(name: str) -> Iterator[str]:
    parser = cli.command_parser(argparse.ArgumentParser(prog=f"pucch {name}", add_help=False), name)
    yield f".SS {name}\n{_escaped(cli.COMMANDS[name].__doc__)}\n.PP"
    yield _escaped(parser.format_usage().removeprefix("usage: "))
    formatter = argparse.HelpFormatter(name)
    for action in parser._actions:
        yield f".TP\n.B {_escaped(formatter._format_action_invocation(action))}"
        yield _escaped((action.help or "").replace("%%", "%"))


def page(version: str) -> Iterator[str]:
    parser = cli.make_parser()
    yield f'.TH PUCCH 1 "" "gr-pucch {version}" "User Commands"\n.ad l\n.nh'
    yield ".SH NAME\npucch \\- send and receive the uplink control channel of 5G NR and LTE"
    yield ".SH SYNOPSIS\n.B pucch\n.I COMMAND\n.RI [ OPTIONS ]\n.br\n.B pucch \\-\\-version"
    yield ".SH COMMANDS"
    for name in cli.COMMANDS:
        yield from _command(name)
    yield f".SH EXIT STATUS\n{_escaped(str(parser.epilog).removeprefix('Exit status: '))}"
    yield ".SH SEE ALSO\n.BR gnuradio\\-companion (1),\nand the manual in share/doc/gr\\-pucch."


if __name__ == "__main__":
    pathlib.Path(sys.argv[2]).write_text("\n".join(page(sys.argv[1])) + "\n")
