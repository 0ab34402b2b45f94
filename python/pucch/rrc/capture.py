# SPDX-License-Identifier: GPL-3.0-or-later
"""Packet captures: GSMTAP, F1AP, and the MAC and RLC captures of srsRAN and OpenAirInterface."""

from __future__ import annotations

import struct
from typing import Iterator

from . import tshark, wireshark_text
from .message import Message, Notes

_BYTE_ORDERS = {b"\xd4\xc3\xb2\xa1": "<", b"\x4d\x3c\xb2\xa1": "<",
                b"\xa1\xb2\xc3\xd4": ">", b"\xa1\xb2\x3c\x4d": ">"}
MAGICS = (*_BYTE_ORDERS, b"\x0a\x0d\x0d\x0a")  # The last is pcapng's

# srsRAN's use of the link types that are free for users.
_USER_LINK_TYPES = {147: "mac-lte-framed", 149: "udp", 154: "f1ap"}
_OPTIONS = ["-Y", "nr-rrc || lte_rrc || f1ap"]
for _type, _dissector in _USER_LINK_TYPES.items():
    _OPTIONS += ["-o", f'uat:user_dlts:"User {_type - 147} (DLT={_type})","{_dissector}",'
                 '"0","","0",""']
for _layer in ("mac_nr", "mac_lte", "rlc_nr", "rlc_lte", "pdcp_nr", "pdcp_lte"):
    _OPTIONS += ["--enable-heuristic", f"{_layer}_udp"]


def _packets(data: bytes, order: str) -> Iterator[bytes]:
    place = 24
    while place + 16 <= len(data):
        length = struct.unpack_from(order + "I", data, place + 8)[0]
        yield data[place + 16:place + 16 + length]
        place += 16 + length


def _in_udp(packet: bytes) -> bytes:
    """Wireshark 4.0 has no dissector mac-nr-framed, but finds the same framing in UDP."""
    if not packet.startswith(b"mac-nr-framed", 4):
        return packet
    place, tag = 0, 1
    while tag and place + 4 <= len(packet):
        tag, length = struct.unpack_from(">HH", packet, place)
        place += 4 + length
    payload = b"mac-nr" + packet[place:place + 65000]
    return tshark.exported("udp", struct.pack(">4H", 0xBEEF, 0xDEAD, 8 + len(payload), 0) + payload)


def read(data: bytes, notes: Notes) -> Iterator[Message]:
    order = _BYTE_ORDERS.get(data[:4])
    if order and data[20:24] == struct.pack(order + "I", tshark.EXPORTED_PDU) and (
            b"mac-nr-framed" in data):
        data = tshark.capture_of(map(_in_udp, _packets(data, order)))
    text, is_whole = tshark.dissect(data, _OPTIONS)
    if not is_whole:
        notes.add("the capture is cut short or damaged, and is read up to there")
    yield from wireshark_text.read(text, notes)
