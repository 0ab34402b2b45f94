# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the carrier lies in a recording, and what frequency its phase is compensated for."""

from __future__ import annotations

from ..chains import carrier_width_hz
from ..pucch_python import to_real
from ..recordings import Recording
from .assumptions import Assumptions


def megahertz(hz: float) -> str:
    return f"{hz / 1e6:.10g} MHz"


def _own_compensation_hz(recording: Recording) -> float | None:
    """Our recordings have the carrier in the middle, and their scenario has the compensation that
    was used. Release 1.0 did not let it follow `core:frequency`."""
    stored = recording.scenario if recording.is_ours else None
    if not isinstance(stored, dict) or not isinstance(stored.get("carrier"), dict):
        return None
    key = "center_frequency_hz"
    return float(to_real(key, stored["carrier"].get(key) or 0))


def tune(assumed: Assumptions, recording: Recording,
         frequency_hz: float | None) -> tuple[Assumptions, list[str]]:
    """`frequency_hz` is the carrier's centre, if the user gave it. Also returns remarks."""
    scenario, tuning_hz = assumed.scenario, recording.frequency_hz
    assumed = assumed.replace(tuning_hz=tuning_hz)
    key_hz, own_hz = scenario.frequency_hz, _own_compensation_hz(recording)
    if own_hz is not None and key_hz in (None, 0, own_hz) and (
            tuning_hz is None or frequency_hz in (None, tuning_hz)):
        return (assumed.replace(center_hz=tuning_hz or frequency_hz or own_hz or None)
                .with_carrier(center_frequency_hz=own_hz if key_hz is None else key_hz), [])

    center_hz = frequency_hz or key_hz or tuning_hz
    assumed = assumed.replace(scenario=scenario.on_air(center_hz), center_hz=center_hz)
    if not (center_hz and tuning_hz) or center_hz == tuning_hz or \
            "--carrier-offset" in assumed.stated:
        return assumed, []
    offset_hz = center_hz - tuning_hz
    where = (f"the carrier at {megahertz(center_hz)} lies {megahertz(abs(offset_hz))} "
             f"{'above' if offset_hz > 0 else 'below'} the recording's {megahertz(tuning_hz)}")
    if abs(offset_hz) > assumed.input_rate / 2:
        return assumed, [f"warning: {where}, where its samples cannot hold it: it is taken to be "
                         "in their middle all the same"]
    half_width_hz = carrier_width_hz(scenario.carrier) / 2
    is_cut = abs(offset_hz) + half_width_hz > assumed.input_rate / 2
    return assumed.replace(carrier_offset_hz=offset_hz), [
        f"{where}, and is shifted to the middle",
        *["warning: an edge of the carrier lies outside the recording"] * is_cut]
