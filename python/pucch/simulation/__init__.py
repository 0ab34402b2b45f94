# SPDX-License-Identifier: GPL-3.0-or-later
"""Monte-Carlo error rates: sweeps over SNR, and searches for the SNR at a target rate."""

from .link import Link, Point
from .pool import Pool
from .search import search
from .snr_range import find_range
from .statistics import METRICS, Interval, Tally, crossing
from .sweep import Sweep

__all__ = ["METRICS", "Interval", "Link", "Point", "Pool", "Sweep", "Tally", "crossing",
           "find_range", "search"]
