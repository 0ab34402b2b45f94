# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF's captures: which samples are played, where they lie, and where time jumps."""

from __future__ import annotations

import datetime
import re
from fractions import Fraction
from typing import NamedTuple

from .format import is_retuned
from .segments import Segment

_TIMESTAMP = re.compile(r"(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d)(?:[.,](\d{1,30}))?"
                        r" ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?Z?)?", re.IGNORECASE)


class Timestamp(NamedTuple):
    time_s: Fraction
    #: The unit of its last digit.
    resolution_s: Fraction


class Capture(NamedTuple):
    #: Counted from the file's first sample.
    start: int
    header_bytes: int = 0
    global_index: int | None = None
    timestamp: Timestamp | None = None
    frequency_hz: float | None = None


class Timeline(NamedTuple):
    segments: list[Segment]
    #: As Recording.runs.
    runs: tuple[tuple[int, int], ...]
    is_rough: bool
    notes: list[str]


def parse_timestamp(text: str) -> Timestamp | None:
    """RFC 3339 with all its digits, of which Python's own parser keeps six."""
    match = _TIMESTAMP.fullmatch(text.strip())
    if not match:
        return None
    year, month, day, hour, minute, second = map(int, match.groups()[:6])
    digits, sign, zone_hours, zone_minutes = match.groups("")[6:]
    try:
        days = datetime.datetime(year, month, day, hour, minute).toordinal()
    except ValueError:
        return None
    zone = (-1 if sign == "-" else 1) * (60 * int(zone_hours or 0) + int(zone_minutes or 0))
    unit = Fraction(1, 10 ** len(digits))
    whole = 60 * (60 * (24 * days + hour) + minute - zone) + second
    return Timestamp(whole + int(digits or 0) * unit, unit)


def tuning_of(captures: list[Capture]) -> float | None:
    """That of the first capture that states one and holds samples."""
    ends: list[int | None] = [capture.start for capture in captures[1:]]
    return next((capture.frequency_hz for capture, end in zip(captures, ends + [None])
                 if capture.frequency_hz is not None and capture.start != end), None)


def _indices(captures: list[Capture], sample_rate: float | None) -> tuple[list[int], int, int]:
    """Each capture's index in time, and how many timestamps jump ahead and back."""
    # Writers drop zeros at the end, so the longest timestamp shows the clock's resolution.
    resolution_s = min((c.timestamp.resolution_s for c in captures if c.timestamp), default=0)
    rate = Fraction(sample_rate or 0)
    counts_samples = any(capture.global_index is not None for capture in captures)
    # The index in time less the index in the file, and the time of index 0.
    lead = Fraction(0 if counts_samples else -captures[0].start)
    epoch_s: Fraction | None = None
    indices, n_ahead, n_back = [], 0, 0
    for start, _, global_index, timestamp, _ in captures:
        if global_index is not None:
            lead = Fraction(global_index - start)
        if timestamp and rate:
            if epoch_s is None or global_index is not None:
                epoch_s = timestamp.time_s - (start + lead) / rate
            late = (timestamp.time_s - epoch_s) * rate - (start + lead)
            # Rounding both of two timestamps moves their difference by less than one unit.
            if abs(late) >= resolution_s * rate and round(late) != 0:
                if late > 0:
                    lead, n_ahead = lead + late, n_ahead + 1
                else:
                    epoch_s, n_back = epoch_s + late / rate, n_back + 1
        indices.append(round(start + lead))
    return indices, n_ahead, n_back


def timeline(captures: list[Capture], sample_bytes: int, sample_rate: float | None) -> Timeline:
    """Without a sample rate, timestamps are left out."""
    indices, n_ahead, n_back = _indices(captures, sample_rate)
    tuning_hz = tuning_of(captures)
    ends: list[int | None] = [capture.start for capture in captures[1:]]
    segments, runs, retuned = [], [], []
    header_bytes = n_played = 0
    expected = None
    for capture, index, end in zip(captures, indices, ends + [None]):
        header_bytes += capture.header_bytes
        count = None if end is None else end - capture.start
        if count == 0:
            continue
        if is_retuned(tuning_hz, capture.frequency_hz):
            retuned.append(capture.frequency_hz or 0.0)
            continue
        if index != expected:
            runs.append((n_played, index))
        segments.append(Segment(header_bytes + capture.start * sample_bytes,
                                count and count * sample_bytes,
                                None if index == expected else index))
        n_played, expected = n_played + (count or 0), index + (count or 0)
    if len(runs) == 1 and all(capture.global_index is None for capture in captures):
        runs, segments[0] = [], segments[0]._replace(time_index=None)

    notes = []
    if retuned:
        notes.append(f"Captures that are not tuned to the first one's {(tuning_hz or 0) / 1e6:.10g}"
                     f" MHz are skipped: {len(retuned)} of {len(captures)}, the first of them at "
                     f"{retuned[0] / 1e6:.10g} MHz.")
    if n_ahead:
        notes.append(f"core:datetime shows a gap before {n_ahead} of {len(captures)} captures. "
                     "A gap's length is only as exact as the timestamps.")
    if n_back:
        notes.append(f"core:datetime is too early in {n_back} of {len(captures)} captures, which "
                     "are taken to follow without a gap.")
    return Timeline(segments, tuple(runs), n_ahead > 0, notes)
