# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole analysis of a capture, with a bound on its work."""

from __future__ import annotations

import collections
import copy
from dataclasses import dataclass, field, replace
from typing import Any, Iterable, Sequence

import numpy as np

from ..places import sender_of
from ..pucch_python import Carrier, OfdmTiming, User
from . import limits
from .capture import Capture, Detection
from .demodulator import Demodulator
from .departures import departures
from .equalizer import FEWEST_AVERAGED_SYMBOLS
from .readings import Reading, measure_slot
from .spectrogram import MOST_COLUMNS, Spectrogram, spectrogram
from .transmissions import (Transmission, by_slot, choose, split_by_trust, spread,
                            transmissions_of)
from .units import finite
from .users import UserAnalysis, analyze_user
from .zoom import Outline, Zoom, outlines_of, zooms

# A slot's measurement costs in proportion to the FFT's size and the antennas. This many bins'
# worth take a few seconds, and the least is 10 ms of five users at 60 kHz.
_MEASURED_BINS = 2 ** 19
_FEWEST_MEASURED, _MOST_MEASURED = 200, 1000
_MOST_OUTLINED = 4000
_KEPT_HEAP_BYTES = 30 << 20  # mallopt(3): the dynamic mmap threshold stops at 32 MiB
_PLAIN_FFT_SIZE = 512  # Without a carrier
_SHOWN_BANDWIDTH = 1.12  # Of the carrier's, so that its edges show
_BURST_FRAMES = 140  # Ten slots, if a frame is a symbol


@dataclass(frozen=True, eq=False)
class Analysis:
    """What `analyze` found. `to_dict()` has the figures, and the other fields are for plots."""
    capture: Capture
    carrier: Carrier | None
    overview: Spectrogram
    burst: Spectrogram | None = None  # Around the strongest column, if there is no zoom
    zooms: list[Zoom] = field(default_factory=list)
    outlines: list[Outline] = field(default_factory=list)
    users: list[UserAnalysis] = field(default_factory=list)
    departures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # On what was not read or not measured

    @property
    def frequency_hz(self) -> float | None:
        """The centre on the air."""
        stated = self.carrier.center_frequency_hz if self.carrier else None
        return finite(self.capture.frequency_hz or stated or None)

    @property
    def cfo_limit_hz(self) -> float | None:
        centre_hz = self.frequency_hz
        return abs(centre_hz) * 1e-6 * limits.FREQUENCY_ERROR_PPM if centre_hz else None

    def _limits(self, carrier: Carrier) -> dict[str, Any]:
        rate = self.capture.sample_rate
        window = limits.window_length(carrier, OfdmTiming(carrier, rate).fft_size)
        return {"clause": limits.clause(carrier), "evm_percent": limits.EVM_PERCENT,
                "evm_window_s": window / rate, "carrier_leakage_dbc": limits.CARRIER_LEAKAGE_DBC,
                "iq_image_db": limits.IQ_IMAGE_DB, "cfo_hz": self.cfo_limit_hz}

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values. A figure that was not measured is None."""
        capture = self.capture
        return copy.deepcopy({
            "capture": {"name": capture.name, "sample_rate_hz": float(capture.sample_rate),
                        "frequency_hz": self.frequency_hz, "duration_s": float(capture.duration_s),
                        "n_rx": capture.n_rx, **self.overview.levels},
            "carrier": self.carrier.to_dict() if self.carrier else None,
            "limits": self._limits(self.carrier) if self.carrier else None,
            "users": [user.figures for user in self.users],
            "departures": self.departures, "notes": self.notes})


def _capture_notes(overview: Spectrogram) -> list[str]:
    levels, notes = overview.levels, []
    if levels["share_read"] < 1:
        notes.append(f"The capture is long, so the spectrogram and the levels come from "
                     f"{100 * levels['share_read']:.2g} % of it: a part of every column.")
    if levels["samples_not_finite"]:
        notes.append(f"{levels['samples_not_finite']} of the samples that were read are not "
                     "finite, or are too large. The spectrogram takes them for zeros.")
    if levels["peak_power_dbfs"] is None:
        notes.append("There is no signal: no sample that was read is other than zero.")
    return notes


def _burst(capture: Capture, overview: Spectrogram, fft_size: int,
           bandwidth_hz: float) -> Spectrogram | None:
    """None if the overview shows as much."""
    length = max(_BURST_FRAMES * fft_size, len(capture.samples) // MOST_COLUMNS + fft_size)
    if len(capture.samples) < 2 * length or not overview.power.any():
        return None
    column = (overview.power.sum(axis=1).argmax() + 0.5) / len(overview.power)
    middle = round(column * overview.span_s[1] * capture.sample_rate)
    first = min(max(middle - length // 2, 0), len(capture.samples) - length)
    return spectrogram(capture, range(first, first + length), fft_size, bandwidth_hz)


def _measure(demodulator: Demodulator, slots: Sequence[Sequence[Transmission]],
             chosen: set[Transmission]) -> dict[str, list[Reading | str]]:
    # Once glibc has freed a large block, it keeps that much heap. Otherwise it returns each slot's
    # arrays to the system, and the page faults take longer than the measurements.
    np.empty(_KEPT_HEAP_BYTES, np.uint8)
    outcomes = collections.defaultdict(list)
    for slot in slots:
        if not chosen.isdisjoint(slot):
            for sent, outcome in measure_slot(demodulator, slot, chosen).items():
                outcomes[sent.detection.user.name].append(outcome)
    return outcomes


def _analyze_carrier(capture: Capture, carrier: Carrier, users: Sequence[User],
                     detections: Sequence[Detection]) -> Analysis:
    demodulator = Demodulator(capture, carrier)
    timing = demodulator.timing
    trusted, untrusted = split_by_trust(detections, capture.duration_s / carrier.slot_duration_s)
    believed, doubted = ([sent for one in some for sent in transmissions_of(carrier, one, timing)]
                         for some in (trusted, untrusted))
    slots = by_slot(believed, timing)
    most = _MEASURED_BINS // (timing.fft_size * capture.n_rx)
    chosen = choose(believed, min(max(most, _FEWEST_MEASURED), _MOST_MEASURED))
    outcomes = _measure(demodulator, slots, chosen)
    n_detected, n_doubted = (collections.Counter(detection.user.name for detection in some)
                             for some in (detections, untrusted))
    formats = collections.defaultdict[str, set[str]](set)
    for user in [*users, *(detection.user for detection in detections)]:
        if not user.unlisted:
            formats[user.name] |= {user.resource.format} if user.resource else set()

    bandwidth_hz = _SHOWN_BANDWIDTH * carrier.n_subcarriers * 1e3 * carrier.scs_khz
    overview = spectrogram(capture, range(len(capture.samples)), timing.fft_size, bandwidth_hz,
                           [slot[0].start for slot in slots])
    notes = _capture_notes(overview)
    if len(chosen) < len(believed):
        notes.append(f"To bound the work, {len(chosen)} of the users' {len(believed)} slots were "
                     "examined, evenly spread over the capture.")
    if max(len(believed), len(doubted)) > _MOST_OUTLINED:
        notes.append("The spectrogram's overview outlines an even selection of the detections.")
    has_short_hops = any(len(hop.power) < FEWEST_AVERAGED_SYMBOLS
                         for own in outcomes.values() for reading in own
                         if isinstance(reading, Reading)
                         for interval in reading.intervals for hop in interval.hops)
    return Analysis(
        capture, carrier, overview,
        burst=None if slots else _burst(capture, overview, timing.fft_size, bandwidth_hz),
        zooms=zooms(demodulator, slots, doubted),
        outlines=(outlines_of(carrier, spread(doubted, _MOST_OUTLINED), False)
                  + outlines_of(carrier, choose(believed, _MOST_OUTLINED), True)),
        users=[analyze_user(demodulator, name, own, outcomes[name], n_detected[name],
                            n_doubted[name]) for name, own in formats.items()],
        departures=departures(carrier, capture.n_rx, has_short_hops), notes=notes)


def analyze(capture: Capture, carrier: Carrier | None = None, users: Sequence[User] = (),
            detections: Iterable[Detection] = ()) -> Analysis:
    """Without a carrier, there are only the spectrogram and the levels."""
    if carrier is not None:
        found = [replace(detection, user=sender_of(detection.user, detection.result))
                 for detection in detections if detection.result.uci is not None]
        return _analyze_carrier(capture, carrier, users, sorted(found, key=lambda d: d.start))
    overview = spectrogram(capture, range(len(capture.samples)), _PLAIN_FFT_SIZE,
                           capture.sample_rate)
    return Analysis(capture, None, overview,
                    _burst(capture, overview, _PLAIN_FFT_SIZE, capture.sample_rate),
                    notes=_capture_notes(overview))
