# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells from a file's content which form it has, and reads its messages."""

from __future__ import annotations

import re
from typing import Callable, Iterator

from .. import document
from . import (
    amarisoft, capture, containers, encoded, hex_dump, sib_conf, srsran, value_notation,
    wireshark_json, wireshark_text, xer,
)
from .message import MARKERS, Message, Notes, has_parts
from .tree import ABSENT

MAX_BYTES = 256 << 20
MAX_KEPT_VALUES = 5_000_000  # In all messages of a file that configure something
MAX_MESSAGES = 100_000

_Reader = Callable[[str, Notes], Iterator[Message]]
# The first that is found decides.
_TEXT_FORMS: list[tuple[re.Pattern[str], _Reader]] = [
    (re.compile(r'"(?:nr-rrc|lte-rrc)\.\w{1,99}"\s*:'), wireshark_json.read),
    (re.compile(rf'"(?:{MARKERS})[\w-]{{0,20}}"\s*:'), srsran.read),
    (re.compile(rf"<(?:{MARKERS}|PUCCH-Config)[\w-]{{0,20}}>"), xer.read),
    (re.compile(r"pucch_cnfg\s*[=:]"), sib_conf.read),
    (amarisoft.HEADER, value_notation.read),
    (re.compile(rf"(?:{MARKERS})(?:\s+setup\s*:)?\s*\{{|(?:{MARKERS})[\w-]{{0,9}} +"
                r"(?:'|n?[0-9]{1,3}\s*[,}]|setup|release)"),
     value_notation.read),
    (re.compile(rf"(?:{MARKERS})[\w-]{{0,9}}(?:: | *\n)"), wireshark_text.read),
]
_COLOUR = re.compile(r"\x1b\[[0-9;]{0,20}m")
# What mail, chat and word processors make of plain text.
_PLAIN = {"\r\n": "\n", "\r": "\n", "\u00a0": " ", "\u2018": "'", "\u2019": "'", "\u201c": '"',
          "\u201d": '"', "\u2212": "-", "\ufeff": "", "\u200b": "", "\x1a": ""}
_PACKED = (b"\x1f\x8b\x08", b"\xfd7zXZ", b"PK\x03\x04", b"BZh9", b"\x28\xb5\x2f\xfd")


def _is_text(data: bytes) -> bool:
    sample = document.decode(data[:4096])
    return sum(" " <= c <= "~" or c in "\t\r\n\u00a0" for c in sample) >= 0.8 * len(sample)


def _read(data: bytes, types: tuple[str, ...], notes: Notes) -> Iterator[Message]:
    if data.startswith(capture.MAGICS):
        return capture.read(data, notes)
    if data.startswith(_PACKED):
        raise ValueError("it is compressed: unpack it first")
    if not _is_text(data):
        return hex_dump.read_binary(data, types)
    text = _COLOUR.sub("", document.decode(data))
    for written, plain in _PLAIN.items():
        text = text.replace(written, plain)
    if "<pdml" in text[:4096]:
        raise ValueError("PDML is not read: give the capture itself, or export it as JSON")
    for pattern, reader in _TEXT_FORMS:
        if pattern.search(text):
            return reader(text, notes)
    if re.search(r"\[RRC(?:-NR)? *\] \[[IW]\]", text):
        raise ValueError("srsRAN logs its RRC messages only at the level debug: set rrc_level")
    if re.search(r"Active_[eg]NBs\s*=", text):
        raise ValueError("OpenAirInterface's configuration file lacks the phones' resources: give "
                         "its log, written with --log_config.ASN1_debug 1, or a capture of F1AP")
    return hex_dump.read(text, types, notes)


def read(data: bytes, message_type: str | None, notes: Notes) -> list[Message]:
    """Those that configure something, and what the log says of cells and phones."""
    if len(data) > MAX_BYTES:
        raise ValueError(f"larger than the limit of {MAX_BYTES >> 20} MiB")
    if not data.strip():
        raise ValueError("the file is empty")
    messages: list[Message] = []
    n_values = 0
    for message in _read(data, (message_type,) if message_type else tuple(encoded.TYPES), notes):
        if not has_parts(message.tree):
            message.tree = ABSENT
        if (message.tree or message.standard) and [message] != messages[-1:]:
            messages.append(message)
            n_values += sum(1 for _ in message.tree.walk())
        if len(messages) > MAX_MESSAGES or n_values > MAX_KEPT_VALUES:
            raise ValueError(f"more than the limit of {MAX_MESSAGES} messages or "
                             f"{MAX_KEPT_VALUES} values: keep the part with the connection")
    return containers.open_all(messages, notes)
