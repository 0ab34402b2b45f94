# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads interleaved samples, which lie in one or more segments with headers between them."""

from __future__ import annotations

from typing import Iterable, Iterator, NamedTuple

from .datatypes import unpack
from .format import Chunk, Recording
from .streams import ByteStream


class Segment(NamedTuple):
    #: Where its samples start in the stream.
    position: int
    #: None up to the end of the stream.
    n_bytes: int | None
    #: As Chunk.index.
    time_index: int | None = None


def warn_of_missing(stream: ByteStream, n_samples: int) -> None:
    stream.warn(f"the recording is cut short: at least {n_samples} samples that it states are "
                "missing")


def read_segments(recording: Recording, stream: ByteStream,
                  segments: Iterable[Segment]) -> Iterator[Chunk]:
    """Takes the next segment only when the last is read, so `segments` may use the stream."""
    size, trailer = recording.sample_bytes, recording.trailing_bytes
    block_bytes = recording.block_samples * size
    for position, left, index in segments:
        if stream.seek(position) < position:
            stream.warn("the recording is cut short: it ends before its last part")
            return
        while left is None or left > 0:
            wanted = block_bytes if left is None else min(block_bytes, left)
            if not trailer:
                data = stream.read(wanted)
            elif stream.size is not None:
                data = stream.read(max(min(wanted, stream.size - trailer - stream.tell()), 0))
            else:
                data = stream.read(max(len(stream.peek(wanted + trailer)) - trailer, 0))
            whole = len(data) - len(data) % size
            if whole:
                yield Chunk(unpack(data[:whole], recording.datatype, recording.n_channels), index)
                index = None
            if whole < len(data):
                stream.stray_bytes += len(data) - whole
                stream.warn(f"the last sample is cut short: {len(data) - whole} bytes ignored")
            if len(data) < wanted:
                if left is not None:
                    warn_of_missing(stream, (left - whole) // size)
                return
            left = None if left is None else left - wanted


def read_plain(recording: Recording, stream: ByteStream, sample_rate: float) -> Iterator[Chunk]:
    """By the recording's `header_bytes`, `trailing_bytes` and `runs` alone."""
    indices: dict[int, int | None] = dict(recording.runs)
    indices.setdefault(0, None)
    runs = sorted(indices.items())
    size = recording.sample_bytes
    lengths = [(end - start) * size for (start, _), (end, _) in zip(runs, runs[1:])]
    return read_segments(recording, stream, (
        Segment(recording.header_bytes + start * size, n_bytes, index)
        for (start, index), n_bytes in zip(runs, [*lengths, None])))
