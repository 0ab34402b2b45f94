# SPDX-License-Identifier: GPL-3.0-or-later
"""What a command says beside its results."""

from __future__ import annotations

import contextlib
import sys
from typing import Iterator

from ..tables import printable

_remarks: list[list[str]] = []


@contextlib.contextmanager
def remembering_remarks() -> Iterator[list[str]]:
    """A list that gets all that is said meanwhile, for a report."""
    _remarks.append([])
    try:
        yield _remarks[-1]
    finally:
        _remarks.pop()


def say(message: str) -> None:
    for remarks in _remarks:
        remarks.append(message)
    print(f"pucch: {printable(message)}", file=sys.stderr)
