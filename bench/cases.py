# SPDX-License-Identifier: GPL-3.0-or-later
"""The reference cases for sensitivity and speed."""

from __future__ import annotations

import dataclasses
from typing import Any

from gnuradio import pucch

#: Keeps DTX to ACK under the standard's 1 %.
FALSE_ALARM = 0.019


@dataclasses.dataclass(frozen=True)
class Case:
    name: str
    resource: dict[str, Any]
    uci: dict[str, Any]
    metric: str
    target_db: float
    #: What OCUDU (NR) or srsRAN 4G (LTE) needs. None if neither has the format.
    peer_db: float | None
    profile: str = "TDLC300"
    doppler_hz: float = 100
    false_alarm: float = FALSE_ALARM
    #: Users on the resource, by cyclic shift and then by cover.
    n_users: int = 1
    scs_khz: int = 15

    @property
    def timing_db(self) -> float:
        return (self.target_db if self.peer_db is None else self.peer_db) + 3

    @property
    def rate(self) -> float:
        return 0.001 if self.metric == "nack_to_ack" else 0.01

    def scenario(self, algorithm: str = "likelihood", **channel: Any) -> Any:
        lte = self.name.startswith("LTE")
        codes = [{"initial_cyclic_shift": i % 12, "occ_index": i // 12} if i else {}
                 for i in range(self.n_users)]
        return pucch.Scenario.from_dict({
            "carrier": {"standard": self.name.split()[0], "n_prb": 50 if lte else 52, "cell_id": 1,
                        "scs_khz": self.scs_khz},
            "users": [{"resource": {**self.resource, **code}, "uci": self.uci} for code in codes],
            "channel": {"profile": self.profile, "doppler_hz": self.doppler_hz,
                        "n_rx": 1 if lte else 2,
                        "delay_spread_ns": 10 if self.profile == "TDL-A" else None, **channel},
            "receiver": {"false_alarm": self.false_alarm, "algorithm": algorithm}})


def _nr(format_: int, n_symbols: int, n_prb: int = 1, **more: Any) -> dict[str, Any]:
    """Hopping between the band edges."""
    return dict(format=format_, n_symbols=n_symbols, n_prb=n_prb, start_symbol=14 - n_symbols,
                second_hop_prb=52 - n_prb if n_symbols > 1 else None, **more)


def _lte(format_: str, **more: Any) -> dict[str, Any]:
    return dict(format=format_, delta_shift=2, **more)


def _acks(count: int) -> dict[str, Any]:
    return {"harq_ack": count}


_ACK = {"harq_ack": [1]}
CASES = [
    Case("NR 0: 1 bit, 1 symbol", _nr(0, 1), _ACK, "ack_miss", 6.6, 7.3),
    Case("NR 0: 1 bit, 2 symbols", _nr(0, 2), _ACK, "ack_miss", 1.2, 1.7),
    Case("NR 1: 2 bits, 14 symbols", _nr(1, 14), _acks(2), "ack_miss", -7.0, -7.1),
    Case("NR 1: the same", _nr(1, 14), _acks(2), "nack_to_ack", -5.2, -5.5),
    Case("NR 2: 4 bits, 4 PRB, 1 symbol", _nr(2, 1, 4), _acks(4), "ack_miss", 1.0, 4.3),
    Case("NR 2: 22 bits, 9 PRB, 2 symbols", _nr(2, 2, 9), _acks(22), "bler", -2.0, 0.9),
    Case("NR 3: 16 bits, 1 PRB, 14 symbols", _nr(3, 14), _acks(16), "bler", -2.3, 1.0),
    Case("NR 3: the same, additional DMRS", _nr(3, 14, additional_dmrs=True), _acks(16), "bler",
         -2.5, 0.4),
    Case("NR 3: 16 bits, 3 PRB, 4 symbols", _nr(3, 4, 3), _acks(16), "bler", -0.8, 2.9),
    Case("NR 4: 22 bits, 14 symbols", _nr(4, 14), _acks(22), "bler", -0.5, 2.5),
    Case("NR 4: the same, additional DMRS", _nr(4, 14, additional_dmrs=True), _acks(22), "bler",
         -0.5, 2.0),
    Case("NR 3: 5 bits, 10 symbols, 444 Hz", _nr(3, 10), _acks(5), "bler", -4.7, -0.7,
         doppler_hz=444),
    Case("NR 3: 20 bits, 10 symbols, 444 Hz", _nr(3, 10), _acks(20), "bler", 0.3, 3.3,
         doppler_hz=444),
    Case("NR 3: 500 bits, 16 PRB, 14 symbols", _nr(3, 14, 16), _acks(500), "bler", 1.9, 3.4),
    Case("LTE 1a: EVA 5 Hz", _lte("1a"), _ACK, "ack_miss", -1.8, 1.6, "EVA", 5),
    Case("LTE 1a: ETU 70 Hz", _lte("1a"), _ACK, "ack_miss", -2.8, 0.1, "ETU", 70),
    Case("LTE 2: 4 bits, ETU 70 Hz, no DTX test", _lte("2", n_rb_cqi=1), {"csi_part1": 4}, "bler",
         -2.6, -0.3, "ETU", 70, false_alarm=1),
    Case("LTE 3: 4 bits, EPA 5 Hz", _lte("3"), _acks(4), "ack_miss", -0.5, 4.9, "EPA", 5),
]


def _later(name: str, resource: dict[str, Any], n_bits: int, target_db: float,
           **channel: Any) -> Case:
    return Case(name, resource, _acks(n_bits), "bler", target_db, None, **channel)


def _interlaced(format_: int, n_symbols: int) -> dict[str, Any]:
    return dict(format=format_, n_symbols=n_symbols, interlace0=0, n_prb=52)


def _repeated(format_: int, **more: Any) -> dict[str, Any]:
    return dict(format=format_, n_slots=8, **more)


_UNLICENSED: dict[str, Any] = dict(profile="TDLA30", doppler_hz=10, scs_khz=30)
_FR2: dict[str, Any] = dict(profile="TDL-A", doppler_hz=200, scs_khz=480)
_SLOW: dict[str, Any] = dict(profile="TDLA30", doppler_hz=10)
_EPA: dict[str, Any] = dict(profile="EPA", doppler_hz=5)
#: The formats of the later releases. They have no outside target, so each gets what it needs
#: today and a few tenths of a dB, which shows a loss.
LATER_CASES = [
    _later("NR 0: interlace, 1 bit, 1 symbol", _interlaced(0, 1), 1, -4.4, **_UNLICENSED),
    _later("NR 1: interlace, 2 bits, 14 symbols", _interlaced(1, 14), 2, -15.3, **_UNLICENSED),
    _later("NR 2: interlace, 22 bits, 1 symbol", _interlaced(2, 1), 22, 1.8, **_UNLICENSED),
    _later("NR 3: interlace, 4 bits, 4 symbols", _interlaced(3, 4), 4, -9.1, **_UNLICENSED),
    _later("NR 0: 480 kHz, 1 bit, 4 PRB, 2 symbols", _nr(0, 2, 4), 1, -4.0, **_FR2),
    _later("NR 1: 480 kHz, 2 bits, 4 PRB", _nr(1, 14, 4), 2, -12.0, **_FR2),
    _later("NR 4: 480 kHz, 22 bits, 4 PRB", _nr(4, 14, 4), 22, -6.3, **_FR2),
    _later("NR 3: type 2 DMRS, 16 bits", _nr(3, 14, pi2bpsk=True, dmrs_transform_precoding=True),
           16, -2.4),
    _later("NR 0: 2 sub-slots, 1 bit", _nr(0, 2, sub_slot_symbols=7, n_slots=2) | {
        "start_symbol": 5}, 1, -1.3),
    _later("NR 2: 2 slots, 4 bits, 4 PRB", _nr(2, 1, 4, n_slots=2), 4, -2.3),
    _later("NR 1: 8 slots, 2 bits", _repeated(1), 2, -11.2, **_SLOW),
    _later("NR 1: the same, bundled", _repeated(1, dmrs_bundling=True), 2, -12.6, **_SLOW),
    _later("NR 3: 8 slots, 16 bits", _repeated(3), 16, -6.2, **_SLOW),
    _later("NR 3: the same, bundled", _repeated(3, dmrs_bundling=True), 16, -8.4, **_SLOW),
    _later("LTE 1a: two ports", _lte("1a", n_pucch_port1=1), 1, -5.0, **_EPA),
    _later("LTE 1a: 4 subframes", _lte("1a", n_slots=4), 1, -6.3, **_EPA),
    _later("LTE 1b: channel selection, 4 bits", _lte("1b", n_pucch=[0, 1, 2, 3]), 4, -0.1,
           **_EPA),
    _later("LTE 4: 64 bits, 2 PRB", _lte("4", n_prb=2), 64, 5.8, **_EPA),
    _later("LTE 5: 24 bits", _lte("5"), 24, 5.6, **_EPA),
]
#: For speed only.
SHARED_CASES = [
    Case(f"NR 1: {n} users in a PRB", {**_nr(1, 14), "second_hop_prb": hop}, _acks(2), "ack_miss",
         -7.0, -7.1, n_users=n)
    for n, hop in ((12, 51), (36, 51), (84, None))]
