# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads any recording as chunks of complex64."""

from __future__ import annotations

import contextlib
from typing import Generator, Iterator

from .format import Chunk, Recording
from .segments import read_plain
from .streams import Origin, naming


class ChunkCutter:
    """Hands out chunks of any size in the sizes that are asked for."""

    def __init__(self, chunks: Iterator[Chunk]) -> None:
        self._chunks = chunks
        self._held: Chunk | None = None

    def has_more(self) -> bool:
        index = None  # An empty chunk passes its time on
        while self._held is None and (chunk := next(self._chunks, None)) is not None:
            index = index if chunk.index is None else chunk.index
            if chunk.samples.shape[1]:
                self._held = Chunk(chunk.samples, index)
        return self._held is not None

    def read(self, count: int) -> Chunk | None:
        """From 1 to `count` samples that have no gap, or None at the end."""
        if count < 1:
            raise ValueError(f"count = {count} is not allowed: expected at least 1")
        if not self.has_more():
            return None
        assert self._held is not None
        samples, index = self._held
        self._held = Chunk(samples[:, count:], None) if samples.shape[1] > count else None
        return Chunk(samples[:, :count], index)


class SampleReader(ChunkCutter):
    """`sample_rate` turns timestamps into indices. Errors are ValueError or OSError."""

    def __init__(self, recording: Recording, sample_rate: float) -> None:
        origin = recording.origin or Origin(recording.path)
        #: Whether another reader of the same recording starts again from the beginning.
        self.can_reopen = not origin.is_pipe
        with naming(origin.name):
            self._stream = origin.open()
        #: Filled while reading.
        self.warnings = self._stream.warnings
        self._decoded = self._decode(recording, sample_rate, origin.name)
        super().__init__(self._decoded)
        if not self.has_more():
            raise ValueError(f"{origin.name} is empty: it holds no whole sample"
                             + "".join(f"; {warning}" for warning in self.warnings))

    @property
    def stray_bytes(self) -> int:
        """Of a last sample that is cut short."""
        return self._stream.stray_bytes

    def close(self) -> None:
        self._held = None
        self._decoded.close()

    def _decode(self, recording: Recording, sample_rate: float,
                name: str) -> Generator[Chunk, None, None]:
        with contextlib.closing(self._stream) as stream, naming(name):
            yield from (recording.decoder or read_plain)(recording, stream, sample_rate)
            if stream.is_compressed:
                stream.skip_rest()  # The checksum comes last
