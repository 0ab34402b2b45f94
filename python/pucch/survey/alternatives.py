# SPDX-License-Identifier: GPL-3.0-or-later
"""What else might be true of the input, each with its cause in words and the way to state it."""

from __future__ import annotations

from typing import Iterator, NamedTuple

import numpy as np

from ..chains import LEAST_GUARD, carrier_width_hz
from ..pucch_python import OfdmTiming, minimum_prb
from .assumptions import Assumptions
from .trial import Judge, Slots
from .tuning import megahertz

_USUAL_RATES = tuple(1.92e6 * n for n in (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64))
_FREQUENCY_KEYS = frozenset({"--frequency", "center_frequency_hz"})
# Compensation repeats every 128 subcarrier spacings. At 15 kHz these steps are the 5 kHz raster.
_COMPENSATION_STEPS = 384


class Change(NamedTuple):
    assumed: Assumptions
    cause: str
    #: What to give, as a flag or a key.
    remedy: str
    #: The flags and keys that it would overrule.
    overrules: frozenset[str]
    #: False if it only shows that something is wrong, and would not give the right bits either.
    is_cure: bool = True


def compensations(assumed: Assumptions) -> Iterator[Change]:
    present = assumed.carrier.center_frequency_hz
    others = {0.0, assumed.center_hz or 0.0, assumed.tuning_hz or 0.0} - {present}
    for hz in sorted(others) if assumed.carrier.standard == "nr" else ():
        yield Change(assumed.with_carrier(center_frequency_hz=hz),
                     f"the signal has NR's phase compensation for {megahertz(hz)}" if hz else
                     f"the signal lacks NR's phase compensation for {megahertz(present)}",
                     f"center_frequency_hz: {hz:.0f}", _FREQUENCY_KEYS)


def fewest_prbs(assumed: Assumptions) -> Iterator[Change]:
    users, causes, remedies = [], [], []
    for user in assumed.scenario.users:
        resource = user.resource
        if assumed.carrier.standard == "nr" and resource and resource.format in ("2", "3") and \
                resource.max_code_rate and not user.unlisted and \
                (n_prb := minimum_prb(resource, user.size)) < resource.n_prb:
            user = user.replace(resource=resource.replace(n_prb=n_prb))
            causes.append(f"'{user.name}' sends on {n_prb} of its {resource.n_prb} PRBs")
            remedies.append(f"n_prb: {n_prb} for '{user.name}'")
        users.append(user)
    if causes:
        yield Change(assumed.replace(scenario=assumed.scenario.replace(users=users)),
                     f"{', '.join(causes)}, the fewest that max_code_rate allows, as a phone does "
                     "(TS 38.213 9.2.3)", ", ".join(remedies), frozenset())


def spectra(assumed: Assumptions) -> Iterator[Change]:
    """Those under which the signal lies elsewhere, so that a search has to start again."""
    carrier = assumed.carrier
    yield Change(assumed.replace(swap_iq=not assumed.swap_iq),
                 "I and Q are not swapped" if assumed.swap_iq else
                 "I and Q are swapped, which mirrors the spectrum",
                 "no --swap-iq" if assumed.swap_iq else "--swap-iq", frozenset({"--swap-iq"}))
    has_shift = not carrier.half_subcarrier_shift
    yield Change(assumed.with_carrier(half_subcarrier_shift=has_shift),
                 f"the signal {'has' if has_shift else 'lacks'} the half-subcarrier shift of "
                 f"{carrier.scs_khz / 2:g} kHz",
                 f"half_subcarrier_shift: {str(has_shift).lower()}",
                 frozenset({"half_subcarrier_shift"}))
    if assumed.carrier_offset_hz:
        yield Change(assumed.replace(carrier_offset_hz=0.0),
                     "the carrier lies in the middle of the samples", "--carrier-offset 0",
                     frozenset({"--carrier-offset", "--frequency"}))


def half_subcarrier_offsets(assumed: Assumptions) -> Iterator[Change]:
    """A mixer has added or removed the shift, which unlike the standard does not start its phase
    anew in each symbol."""
    for sign, way in ((1, "high"), (-1, "low")):
        offset_hz = assumed.carrier_offset_hz + sign * 500 * assumed.carrier.scs_khz
        yield Change(assumed.replace(carrier_offset_hz=offset_hz),
                     f"the signal lies {assumed.carrier.scs_khz / 2:g} kHz too {way}, which is a "
                     "half-subcarrier shift", f"--carrier-offset {offset_hz:.10g}",
                     frozenset({"--carrier-offset"}))


def sample_rates(assumed: Assumptions) -> Iterator[Change]:
    for rate in _USUAL_RATES if "input_rate" not in assumed.stated else ():
        if rate != assumed.input_rate and \
                LEAST_GUARD < rate / carrier_width_hz(assumed.carrier) < 8:
            yield Change(assumed.replace(input_rate=rate),
                         f"the sample rate is {rate / 1e6:g} MS/s, not "
                         f"{assumed.input_rate / 1e6:g}", f"--sample-rate {rate / 1e6:g}e6",
                         frozenset({"--sample-rate", "sample_rate"}))


def slot_numbers(assumed: Assumptions, slots: Slots) -> Iterator[Change]:
    """The two that fit best, of all in a frame."""
    judge, per_frame = Judge(assumed), assumed.carrier.slots_per_frame
    scores = {step: judge.fit(slots, step).score for step in range(1, per_frame)}
    for step in sorted(scores, key=lambda step: -scores[step])[:2]:
        within = (assumed.first_slot + step) % per_frame
        first_slot = assumed.first_slot // per_frame * per_frame + within
        yield Change(assumed.replace(first_slot=first_slot),
                     f"the first slot is number {within} of its frame, not "
                     f"{assumed.first_slot % per_frame}", f"--first-slot {first_slot}",
                     frozenset({"--first-slot"}))


def inverting_frequency_hz(timing: OfdmTiming) -> float:
    """Compensation for it inverts every other symbol, and so all of format 1's bits unnoticed."""
    return 0.5 * timing.sample_rate / (timing.start(0, 2) - timing.start(0, 1))


def unknown_compensation(assumed: Assumptions, slots: Slots) -> Change:
    """The frequency that fits best is only one of many that turn the symbols alike."""
    timing, carrier, judge = assumed.timing, assumed.carrier, Judge(assumed)
    bodies_s = np.array([[timing.start(count % carrier.slots_per_frame, symbol)
                          + timing.prefix_length(count, symbol)
                          for symbol in range(carrier.symbols_per_slot)]
                         for count in slots.counts]) / timing.sample_rate

    def score(more_hz: float) -> float:
        turns = np.exp(2j * np.pi * more_hz * bodies_s).astype(np.complex64)
        return judge.fit(Slots(slots.counts, slots.starts_s,
                               slots.grids * turns[:, None, :, None])).score

    steps = np.arange(_COMPENSATION_STEPS) / _COMPENSATION_STEPS
    hz = carrier.center_frequency_hz + max(128e3 * carrier.scs_khz * steps, key=score)
    return Change(assumed.with_carrier(center_frequency_hz=hz),
                  "the signal has NR's phase compensation for "
                  + (f"another frequency than {megahertz(assumed.center_hz)}"
                     if assumed.center_hz else "a frequency that nobody has stated"),
                  "the uplink carrier's centre as --frequency or center_frequency_hz",
                  _FREQUENCY_KEYS, is_cure=False)
