# SPDX-License-Identifier: GPL-3.0-or-later
"""A flag either takes effect, or gets a warning that it has none."""

from __future__ import annotations

import argparse
from typing import Iterable, Mapping, Sequence

from .remarks import say

_OTHER_NAMES = {"--freq": "--frequency"}
# TS 38.212 6.3.1.2: more bits get a polar code. In LTE they get two Reed-Muller codes.
_MOST_BITS_WITHOUT_LIST = 11


def given_in(words: Sequence[str]) -> frozenset[str]:
    """The flags on a command line that has been parsed, so that none is abbreviated."""
    names = (word.partition("=")[0] for word in words if word.startswith("--"))
    return frozenset(_OTHER_NAMES.get(name, name) for name in names)


def warn_of_unused(args: argparse.Namespace, flags: Iterable[str], when: str,
                   advice: Mapping[str, str] = {}) -> None:
    for flag in flags:
        if flag in args.given:
            say(f"warning: {flag} has no effect {when}"
                + (f": {advice[flag]}" if flag in advice else ""))


def warn_of_unused_force(args: argparse.Namespace, *outputs: str) -> None:
    if not args.given & set(outputs):
        warn_of_unused(args, ["--force"], f"without {' or '.join(outputs)}")


def warn_of_unused_list_size(args: argparse.Namespace, payloads: Iterable[int]) -> None:
    if all(bits <= _MOST_BITS_WITHOUT_LIST for bits in payloads):
        warn_of_unused(args, ["--list-size"],
                       f"on payloads of up to {_MOST_BITS_WITHOUT_LIST} bits")
