# SPDX-License-Identifier: GPL-3.0-or-later
"""All that a receiver takes for granted about its input, and the blocks that follow from it."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

from gnuradio import blocks

from ..chains import same_rate
from ..pucch_python import Carrier, OfdmTiming, User, resampler
from ..scenario import Scenario


@dataclasses.dataclass(frozen=True)
class Assumptions:
    #: Its carrier has the frequency of NR's phase compensation.
    scenario: Scenario
    input_rate: float
    sync: str
    #: Unless sync searches for the slots, this slot starts at `start_time_s` plus `latency_s`.
    first_slot: int = 0
    start_time_s: float = 0.0
    latency_s: float | None = 0.0
    swap_iq: bool = False
    #: How far the carrier's centre lies above the middle of the samples.
    carrier_offset_hz: float = 0.0
    #: The carrier's centre on the air, and the middle of the samples, where they are known.
    center_hz: float | None = None
    tuning_hz: float | None = None
    #: The flags and keys that the user gave, which are not overruled. Where the input
    #: itself states them, it also has "input_rate", "compensation" and "frame".
    stated: frozenset[str] = frozenset()

    @property
    def carrier(self) -> Carrier:
        return self.scenario.carrier

    @property
    def users(self) -> list[User]:
        """Unless something numbers the frames, the phones' reports have to."""
        is_numbered = self.sync == "beacon" or "frame" in self.stated
        return (self.scenario if is_numbered else self.scenario.with_unknown_frames()).users

    @property
    def timing(self) -> OfdmTiming:
        """At the input's own rate if that gives whole prefixes, so that nothing is resampled."""
        try:
            return OfdmTiming(self.carrier, self.input_rate)
        except ValueError:
            return OfdmTiming(self.carrier, self.scenario.sample_rate)

    @property
    def is_searching(self) -> bool:
        return self.sync in ("beacon", "dmrs")

    @property
    def slot0_time_s(self) -> float:
        """When slot 0 starts, or would have, without the latency."""
        timing = self.timing
        return self.start_time_s - timing.start(self.first_slot) / timing.sample_rate

    def require_carrier_fits(self) -> None:
        if not same_rate(self.input_rate, self.timing.sample_rate):
            resampler(self.carrier, self.input_rate, self.timing.sample_rate)

    def replace(self, **changes: Any) -> Assumptions:
        return dataclasses.replace(self, **changes)

    def with_carrier(self, **changes: Any) -> Assumptions:
        return self.replace(scenario=self.scenario.replace(carrier=self.carrier.replace(**changes)))


def connect_front_end(graph: Any, inputs: list[Any],
                      assumed: Assumptions) -> tuple[list[Any], list[Any]]:
    """Each antenna with its spectrum upright and the carrier in the middle: at the input's rate,
    and at the rate of `assumed.timing`."""
    def through(ends: list[Any], make: Any, *args: Any) -> list[Any]:
        made = [make(*args) for _ in ends]
        for end, block in zip(ends, made):
            graph.connect(end, block)
        return made

    if assumed.swap_iq:  # Swapping I and Q conjugates a signal, and turns it by a constant
        inputs = through(inputs, blocks.conjugate_cc)
    if assumed.carrier_offset_hz:
        inputs = through(inputs, blocks.rotator_cc,
                         -2 * math.pi * assumed.carrier_offset_hz / assumed.input_rate)
    rate = assumed.timing.sample_rate
    if same_rate(assumed.input_rate, rate):
        return inputs, inputs
    return inputs, through(inputs, resampler, assumed.carrier, assumed.input_rate, rate)
