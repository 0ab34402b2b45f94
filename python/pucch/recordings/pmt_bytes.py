# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a serialised PMT dictionary, within the bytes that it is given.

pmt.deserialize allocates whatever a length field says and recurses without limit, so a corrupt
header would exhaust memory or crash the process.
"""

from __future__ import annotations

import io
import struct
from typing import Any

_TRUE, _FALSE, _SYMBOL, _NULL, _UNIFORM_VECTOR = 0x00, 0x01, 0x02, 0x06, 0x0A
_PAIRS, _SEQUENCES = (0x07, 0x09), (0x08, 0x0C)
_NUMBERS = {0x03: ">i", 0x04: ">d", 0x05: ">dd", 0x0B: ">Q", 0x0D: ">q"}
_ELEMENT_BYTES = (1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16)
_MAX_DEPTH = 32


def _take(file: io.BytesIO, layout: str) -> Any:
    fields = struct.unpack(layout, file.read(struct.calcsize(layout)))
    return fields[0] if len(fields) == 1 else fields


def _value(file: io.BytesIO, tag: int, depth: int) -> Any:
    """A chain of pairs becomes a list that ends with its last tail. Uniform vectors are skipped."""
    if depth > _MAX_DEPTH:
        raise ValueError("its File Meta header is nested too deeply")
    if tag in _PAIRS:
        items = []
        while tag in _PAIRS:
            items.append(_value(file, _take(file, "B"), depth + 1))
            tag = _take(file, "B")
        return [*items, _value(file, tag, depth + 1)]
    if tag in _SEQUENCES:
        return tuple(_value(file, _take(file, "B"), depth + 1) for _ in range(_take(file, ">I")))
    if tag == _SYMBOL:
        return _take(file, f"{_take(file, '>H')}s").decode(errors="replace")
    if tag == _UNIFORM_VECTOR:
        kind, count, n_padding = _take(file, ">BIB")
        file.seek(n_padding + count * _ELEMENT_BYTES[kind & 0x7F], io.SEEK_CUR)
        return None
    if tag in _NUMBERS:
        return _take(file, _NUMBERS[tag])
    return {_TRUE: True, _FALSE: False, _NULL: None}[tag]


def read_dictionary(data: bytes) -> dict[str, Any]:
    file = io.BytesIO(data)
    try:
        entries = _value(file, _take(file, "B"), 0)
    except (struct.error, LookupError):
        raise ValueError("its File Meta header is corrupt") from None
    return {entry[0]: entry[1] for entry in (entries if isinstance(entries, list) else [])
            if isinstance(entry, list) and isinstance(entry[0], str)}
