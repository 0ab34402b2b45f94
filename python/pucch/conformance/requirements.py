# SPDX-License-Identifier: GPL-3.0-or-later
"""The rows of the standards' tables, and the scenario that each describes.

requirements.csv has the core values of TS 38.104 V19.5.0 (FR1) and TS 36.104 V19.2.0, with no
test tolerance added.
"""

from __future__ import annotations

import csv
import dataclasses
import pathlib
from typing import Any

from ..scenario import Scenario

# TS 38.104 Table 5.3.2-1 and TS 36.104 Table 5.6-1
_N_PRB: dict[tuple[str, int], dict[float, int]] = {
    ("NR", 15): {3: 15, 5: 25, 10: 52, 20: 106},
    ("NR", 30): {10: 24, 20: 51, 40: 106, 100: 273},
    ("LTE", 15): {1.4: 6, 3: 15, 5: 25, 10: 50, 15: 75, 20: 100},
}
# TS 36.104 A.9: the resource index and the power in dB of each, the wanted user first
_MULTIUSER = [(2, 0), (1, 0), (7, -3), (14, 3)]
# TS 36.104 A.10 gives those of two ports, and nothing gives those of channel selection.
_LTE_CHANNELS: dict[str, dict[str, Any]] = {
    "2tx": {"n_pucch": 1, "n_pucch_port1": 2, "delta_shift": 2},
    "chsel": {"n_pucch": [0, 1, 2, 3], "delta_shift": 2}}
_REPETITIONS = {"multislot": 2, "bundled2": 2, "bundled8": 8, "subslot": 2}

#: Half of the false bits are ACKs, so this keeps DTX to ACK a fifth under its limit.
FALSE_ALARM = 0.016
DTX_TO_ACK_LIMIT = 0.01
# The optional CQI test with DTX limits false alarms instead.
CQI_FALSE_ALARM = 0.08
CQI_FALSE_ALARM_LIMIT = 0.1


@dataclasses.dataclass(frozen=True)
class Requirement:
    standard: str
    clause: str
    format: str
    metric: str
    target: float
    scs_khz: int
    bandwidth_mhz: float
    n_rx: int
    profile: str
    doppler_hz: int
    payload_bits: int
    n_prb: int
    n_symbols: int
    start_symbol: int
    hopping: str
    additional_dmrs: int
    occ_length: int
    required_snr_db: float

    @property
    def base_format(self) -> str:
        return self.format.split("-")[0]

    @property
    def suffix(self) -> str:
        return self.format.rpartition("-")[2] if "-" in self.format else ""

    @property
    def is_cqi(self) -> bool:
        return self.standard == "LTE" and self.base_format == "2"

    @property
    def dtx_test(self) -> tuple[str, float] | None:
        """The metric of empty occasions, and its limit."""
        if self.is_cqi:
            return ("false_alarm", CQI_FALSE_ALARM_LIMIT) if "dtx" in self.format else None
        return "dtx_to_ack", DTX_TO_ACK_LIMIT

    def scenario(self, wanted_activity: float = 1) -> Scenario:
        n_prb = _N_PRB[self.standard, self.scs_khz][self.bandwidth_mhz]
        users = self._nr_users(n_prb) if self.standard == "NR" else self._lte_users()
        users[0]["activity"] = wanted_activity
        false_alarm = (CQI_FALSE_ALARM if self.is_cqi else FALSE_ALARM) if self.dtx_test else 1
        return Scenario.from_dict({
            "carrier": {"standard": self.standard, "scs_khz": self.scs_khz, "n_prb": n_prb,
                        "cell_id": 150 if self.standard == "LTE" else 0,
                        "cyclic_prefix": "extended" if self.suffix == "extcp" else "normal"},
            "users": users, "receiver": {"false_alarm": false_alarm},
            "channel": {"profile": self.profile, "doppler_hz": self.doppler_hz, "n_rx": self.n_rx}})

    def _uci(self) -> dict[str, Any]:
        if self.is_cqi:
            return {"csi_part1": self.payload_bits}
        if self.suffix.startswith(("bundled", "interlaced")) and self.base_format == "1":
            return {"harq_ack": [0, 1]}
        if self.format in ("3-interlaced", "1b-chsel"):
            return {"harq_ack": [1] * self.payload_bits}
        return {"harq_ack": [1] if self.payload_bits == 1 else self.payload_bits}

    def _nr_users(self, carrier_prbs: int) -> list[dict[str, Any]]:
        resource: dict[str, Any] = {
            "format": self.base_format, "n_symbols": self.n_symbols, "n_prb": self.n_prb,
            "start_symbol": self.start_symbol, "additional_dmrs": self.additional_dmrs,
            "occ_length": self.occ_length or None, "n_slots": _REPETITIONS.get(self.suffix),
            "inter_slot_hopping": self.hopping == "inter_slot",
            "dmrs_bundling": self.suffix.startswith("bundled"),
            "sub_slot_symbols": 7 if self.suffix == "subslot" else None}
        if self.suffix == "interlaced":  # The carrier is one RB set
            resource.update(interlace0=0, n_prb=carrier_prbs)
        if self.hopping != "none":
            # At 3 MHz, TS 38.104 V19.4.0 starts the second hop at PRB 3.
            resource["second_hop_prb"] = 3 if self.bandwidth_mhz == 3 else carrier_prbs - self.n_prb
        return [{"resource": resource, "uci": self._uci()}]

    def _lte_users(self) -> list[dict[str, Any]]:
        if self.suffix == "multiuser":
            return [{"resource": {"format": "1a", "n_pucch": n_pucch, "delta_shift": 2},
                     "uci": self._uci() if n_pucch == 2 else {"harq_ack": 1}, "power_db": power_db}
                    for n_pucch, power_db in _MULTIUSER]
        resource: dict[str, Any] = {
            "format": self.base_format, "n_rb_cqi": int(self.is_cqi), "n_prb": self.n_prb,
            **_LTE_CHANNELS.get(self.suffix, {})}
        return [{"resource": resource, "uci": self._uci()}]


def requirements() -> list[Requirement]:
    """An empty cell, which does not apply, reads as 0."""
    kinds = {"str": str, "int": int, "float": float}
    readers = {field.name: kinds[str(field.type)] for field in dataclasses.fields(Requirement)}
    with open(pathlib.Path(__file__).with_name("requirements.csv"), newline="") as file:
        return [Requirement(**{key: readers[key](text or "0") for key, text in row.items()})
                for row in csv.DictReader(file)]
