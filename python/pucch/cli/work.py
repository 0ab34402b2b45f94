# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands that simulate share."""

from __future__ import annotations

import argparse
import contextlib
import signal
import sys
from typing import Any, Iterator

from ..simulation import Pool
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_argument_group("where it runs (the counts are the same)")
    choice = where.add_mutually_exclusive_group()
    choice.add_argument("--threads", type=common.whole_number(1, 1024), metavar="N",
                        help="default: one for each core")
    choice.add_argument("--scheduler", metavar="ADDRESS",
                        help="of a Dask cluster whose workers have gr-pucch")


def pool_of(args: argparse.Namespace) -> Pool:
    return Pool(args.threads, args.scheduler)


def bar(total: int, units: str) -> Any:
    """On a terminal only."""
    import tqdm
    return tqdm.tqdm(total=total, disable=not sys.stderr.isatty(), leave=False,
                     bar_format="{l_bar}{bar}| {n:.0f}/{total} " + units + ", {elapsed}")


@contextlib.contextmanager
def interruptible() -> Iterator[None]:
    """Ctrl-C or SIGTERM ends the block early, so that what has been measured can be saved."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with contextlib.suppress(KeyboardInterrupt):
            yield
    finally:
        signal.signal(signal.SIGTERM, previous)
