# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks what a receiver assumes about its input, before the bits are trusted.

The start of the input is decoded under the assumptions and under their alternatives, and the
receiver's own metric says which fit. Nothing here changes how a slot is decoded.
"""

from .assumptions import Assumptions, connect_front_end
from .check import Finding, Verdict
from .lookahead import Input, check_ahead, find_first_lock
from .tuning import tune
from .watcher import Watcher

__all__ = ["Assumptions", "Finding", "Input", "Verdict", "Watcher", "check_ahead",
           "connect_front_end", "find_first_lock", "tune"]
