# SPDX-License-Identifier: GPL-3.0-or-later
"""The analysis in words and cells, for a terminal and for the page."""

from __future__ import annotations

import collections
import textwrap
from typing import Any

from ..tables import printable, text_table
from . import limits
from .analyzer import Analysis

_WIDTH = 100
_NAME_WIDTH = 20  # What the tables' other columns leave

LINK_HEADER = ["user", "format", "detected", "measured", "power, dBFS", "SNR, dB", "timing, us",
               "CFO, Hz"]
QUALITY_HEADER = ["user", "EVM, %", "verdict", "leakage, dBc", "verdict", "emission margin, dB",
                  "at PRB", "verdict"]
_MEASURES = {"evm": "EVM", "carrier_leakage": "leakage", "in_band_emissions": "emissions"}


def _number(value: float | None, digits: int = 1, scale: float = 1, sign: str = "") -> str:
    return "-" if value is None else f"{round(value * scale, digits) + 0.0:{sign}.{digits}f}"


def link_cells(user: dict[str, Any]) -> list[str]:
    return [user["user"], user["format"], str(user["detected"]), str(user["slots_measured"]),
            _number(user["power_dbfs"]), _number(user["snr_db"]),
            _number(user["timing_offset_s"], 2, 1e6, "+"), _number(user["cfo_hz"], sign="+")]


def quality_cells(user: dict[str, Any]) -> list[str]:
    """A figure that does not stand out from the noise is shown as a bound."""
    leakage, emissions = user["carrier_leakage"], user["in_band_emissions"]
    return [user["user"], _number(user["evm_percent"], 2), user["evm"]["verdict"] or "-",
            "< " * bool(leakage["is_noise"]) + _number(user["carrier_leakage_dbc"]),
            leakage["verdict"] or "-",
            "> " * bool(emissions["is_noise"]) + _number(emissions["margin_db"], sign="+"),
            _number(emissions["worst_prb"], 0), emissions["verdict"] or "-"]


def _count(n: int, noun: str) -> str:
    return f"{n} {noun}{'s' * (n != 1)}"


def user_notes(user: dict[str, Any]) -> list[str]:
    """What was left out, and why a figure or a verdict is missing."""
    if user["note"]:
        return [f"Not measured: {user['note']}."] * bool(user["detected"])
    notes = [f"{_count(n, 'slot')} left out: {why}." for why, n in user["slots_left_out"].items()]
    if user["possible_false_alarms"]:
        notes.append(f"{_count(user['possible_false_alarms'], 'possible false alarm')} left out.")
    if user["evm"]["intervals"]:
        notes += [f"{_count(n, 'slot')} without EVM: {why}."
                  for why, n in user["slots_without_evm"].items()]
    reasons = collections.defaultdict(list)
    for key, name in _MEASURES.items():
        if user[key]["note"]:
            lack = "No verdict on" if user[key]["intervals"] else "No figure for"
            reasons[lack, user[key]["note"]].append(name)
    return notes + [f"{lack} {' or '.join(', '.join(names).rsplit(', ', 1))}: {why}."
                    for (lack, why), names in reasons.items()]


def summary(report: dict[str, Any]) -> list[str]:
    capture, carrier = report["capture"], report["carrier"]
    centre_hz = capture["frequency_hz"]
    centre = f", centred on {centre_hz / 1e6:.9g} MHz" if centre_hz else ""
    lines = [f"{capture['duration_s']:.6g} s at {capture['sample_rate_hz'] / 1e6:.9g} MS/s from "
             f"{_count(capture['n_rx'], 'antenna')}{centre}."]
    if carrier:
        lines[0] += (f" {carrier['standard'].upper()}, {_count(carrier['n_prb'], 'PRB')} at "
                     f"{carrier['scs_khz']} kHz, cell {carrier['cell_id']}.")
    levels = [f"{name} {capture[key]:.1f} dBFS" for name, key in (
        ("Mean power", "mean_power_dbfs"), ("peak", "peak_power_dbfs"), ("DC", "dc_dbfs"))
        if capture[key] is not None]
    return lines + [", ".join(levels) + "."] * bool(levels) + list(report["notes"])


def limits_line(report: dict[str, Any]) -> str:
    known = report["limits"]
    cfo = f" ({known['cfo_hz']:.0f} Hz)" if known["cfo_hz"] else ""
    return (f"Limits of {known['clause']}: EVM {known['evm_percent']:g} %, carrier leakage "
            f"{known['carrier_leakage_dbc']:g} dBc, and a positive margin for in-band emissions. "
            f"The frequency error (CFO) may be {limits.FREQUENCY_ERROR_PPM:g} ppm{cfo}.")


def _wrap(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(printable(text), _WIDTH, initial_indent=first, subsequent_indent=rest)


def _short(name: str) -> str:
    """Without its middle, since names tend to differ at their ends."""
    name = printable(name)
    kept = _NAME_WIDTH // 2
    return name if len(name) <= _NAME_WIDTH else f"{name[:kept - 1]}~{name[-kept:]}"


def _table(header: list[str], rows: list[list[str]]) -> str:
    return text_table(header, [[_short(name), *cells] for name, *cells in rows])


def text_report(analysis: Analysis) -> str:
    """Tables and sentences of up to 100 columns."""
    report = analysis.to_dict()
    name, users = report["capture"]["name"], report["users"]
    parts = ["\n".join(map(_wrap, [name] * bool(name) + summary(report)))]
    if users:
        parts.append(_table(LINK_HEADER, [link_cells(user) for user in users]))
    measured = [user for user in users if user["slots_measured"]]
    if measured:
        parts.append(_table(QUALITY_HEADER, [quality_cells(user) for user in measured]))
    parts.append("\n".join(_wrap(f"{user['user']}: {' '.join(notes)}", "", "  ")
                           for user in users if (notes := user_notes(user))))
    if measured:
        parts.append("\n".join([_wrap(limits_line(report) + " Departures from its method:"),
                                *(_wrap(line, "- ", "  ") for line in report["departures"])]))
    return "\n\n".join(part for part in parts if part)
