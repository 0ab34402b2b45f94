# SPDX-License-Identifier: GPL-3.0-or-later
"""I/Q in WAV and RF64 files: each pair of channels is an antenna, with I on the left.

Python's `wave` reads neither floats nor RF64, and SciPy's reader does not stream.
"""

from __future__ import annotations

import functools
import re
import struct
from typing import Iterator

from ..document import decode
from .format import Chunk, Recording, Stated
from .segments import Segment, read_segments
from .streams import ByteStream, Origin

PCM, FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
#: By the format's tag and the bytes of a value.
WAV_DATATYPES = {(PCM, 1): "cu8", (PCM, 2): "ci16", (PCM, 3): "ci24", (PCM, 4): "ci32",
                 (FLOAT, 4): "cf32", (FLOAT, 8): "cf64"}
UNKNOWN_SIZE = 0xFFFFFFFF
#: In the `auxi` chunk, the centre frequency follows the times of the start and the stop.
AUXI_FREQUENCY_AT = 32
_MAX_CHUNK_BYTES = 1 << 16


def _read_chunks(stream: ByteStream, chunks: dict[bytes, bytes]) -> int | None:
    """Up to the samples, whose stated size it returns. None if the file ends first."""
    while len(header := stream.read(8)) == 8:
        name, size = struct.unpack("<4sI", header)
        if name == b"data":
            return int(size)
        if not re.fullmatch(rb"[ -~]{4}", name):
            break
        if name in (b"fmt ", b"ds64", b"auxi"):
            chunks[name] = stream.peek(min(size, _MAX_CHUNK_BYTES))
        stream.seek(stream.tell() + size + size % 2)
    return None


def _layout(fmt: bytes) -> tuple[str, int, int]:
    """The datatype, the antennas and the sample rate."""
    if len(fmt) < 16:
        raise ValueError("its WAV header has no whole 'fmt ' chunk before the samples")
    tag, n_channels, rate, _, frame_bytes, bits = struct.unpack_from("<HHIIHH", fmt)
    if tag == _EXTENSIBLE:
        tag = int.from_bytes(fmt[24:26], "little")
    if n_channels % 2 or not n_channels:
        what = "is a mono WAV file" if n_channels == 1 else f"has {n_channels} channels"
        raise ValueError(f"it {what}: expected I and Q as two channels, so record baseband, "
                         "not audio")
    width, rest = divmod(frame_bytes, n_channels)
    if (tag, width) not in WAV_DATATYPES or rest or not 0 < bits <= 8 * width or \
            (bits + 7) // 8 not in (width, 3):
        raise ValueError(f"its WAV encoding (format {tag}, {bits} bits, frames of {frame_bytes} "
                         "bytes) is not supported: expected PCM of 8 to 32 bits, or floats")
    return WAV_DATATYPES[tag, width], n_channels // 2, rate


def _frequency_hz(auxi: bytes) -> float | None:
    """SpectraVue's and HDSDR's binary form, or SDR Console's XML."""
    text = decode(auxi)
    if text.startswith("<"):
        match = re.search(r'RadioCenterFreq="(\d{1,15})"', text)
        return float(match[1]) or None if match else None
    field = auxi[AUXI_FREQUENCY_AT:AUXI_FREQUENCY_AT + 4]
    return float(int.from_bytes(field, "little")) or None if len(field) == 4 else None


def _true_size(size: int, ds64: bytes | None) -> int | None:
    """None for what programs write when they cannot go back: 0, or about 2 or 4 GiB."""
    if size == UNKNOWN_SIZE and ds64:
        size = int.from_bytes(ds64[8:16], "little")
        return size if 0 < size < 1 << 62 else None
    is_unset = size == 0 or 0x7FFFE000 <= size <= 0x80000000 or size > UNKNOWN_SIZE - 256
    return None if is_unset else size


def describe(origin: Origin, stream: ByteStream, stated: Stated) -> Recording:
    chunks: dict[bytes, bytes] = {}
    stream.seek(12)
    size = _read_chunks(stream, chunks)
    if size is None:
        raise ValueError("its WAV header is corrupt or cut short: it has no 'data' chunk")
    datatype, n_channels, rate = _layout(chunks.get(b"fmt ", b""))
    position, size = stream.tell(), _true_size(size, chunks.get(b"ds64"))
    if size and stream.size and b"auxi" not in chunks:  # It may follow the samples
        stream.seek(position + size + size % 2)
        _read_chunks(stream, chunks)
    note = f"The file's {2 * n_channels} channels are taken as I and Q of {n_channels} antennas."
    return Recording(
        origin.path, datatype, n_channels, float(rate) or None, header_bytes=position,
        frequency_hz=_frequency_hz(chunks.get(b"auxi", b"")),
        notes=(note,) if n_channels > 1 else (), decoder=functools.partial(_decode, size))


def _decode(size: int | None, recording: Recording, stream: ByteStream,
            sample_rate: float) -> Iterator[Chunk]:
    yield from read_segments(recording, stream, [Segment(recording.header_bytes, size)])
    if not re.match(rb"[ -~]{4}...\0", stream.peek(8), re.DOTALL) and (rest := stream.skip_rest()):
        stream.warn(f"{rest} bytes beyond the length in the WAV header are ignored")
